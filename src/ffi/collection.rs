//! BWTs of several strings.

use std::ffi::c_void;

use super::call::{call, wish};
use super::text::with_symbols;
use super::types::*;
use crate::{Error, Result};

/// Whether `column` is the BWT of a collection of strings, as ropebwt, sga and grlBWT build it.
/// Unlike a word, a column includes its sentinels, one for each string. They are its smallest symbol,
/// and sort by string number; `DBWT_SENTINEL_LAST` is refused. Sets `*strings` to their number, and
/// `*unreached_rows` to the rows that no string reaches, which is 0 exactly for a BWT. Either answer
/// is a success. On runs, time and memory depend on their number and hardly on their lengths.
/// Since 0.2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_check_collection(
    column: *const dbwt_word,
    strings: *mut u64,
    unreached_rows: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let column = arguments.word(column)?;
            let results = (
                arguments.result(strings)?,
                arguments.result(unreached_rows)?,
            );
            let found = crate::check_collection(column, options)?;
            (*results.0, *results.1) = (found.strings, found.unreached_rows);
            Ok(())
        })
    }
}

/// Writes the length of each string of `column`, and sets `*count` to their number, also with
/// `DBWT_OUTPUT_TOO_SMALL`. If the column is no BWT, the status is `DBWT_NOT_NICE` and nothing is
/// written. NULL with capacity 0 only counts the sentinels, and checks nothing. Since 0.2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_string_lengths(
    column: *const dbwt_word,
    lengths: *mut u64,
    capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (column, count) = (arguments.word(column)?, arguments.result(count)?);
            let output = arguments.output(lengths, capacity)?;
            let outcome = match lengths.is_null() {
                true => dbwt_core::internal::count_strings(column, options),
                false => crate::string_lengths(column, output, options),
            };
            report_size(outcome, count)
        })
    }
}

/// Writes up to `count` strings of `column` in order, from number `first` on, each followed by the
/// sentinel. Strings always count from 0; 0 and `UINT64_MAX` take them all, in as many symbols as the
/// column has. Sets `*length` to the symbols that they take, also with `DBWT_OUTPUT_TOO_SMALL`. If
/// the column is no BWT, the status is `DBWT_NOT_NICE` and nothing is written. Since 0.2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_invert_collection(
    column: *const dbwt_word,
    first: u64,
    count: u64,
    text: *mut c_void,
    capacity: usize,
    length: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (column, length) = (arguments.word(column)?, arguments.result(length)?);
            let strings = first..first.saturating_add(count);
            let outcome = with_symbols!(
                arguments,
                column,
                text,
                capacity,
                crate::invert_collection(column, strings, text, options)
            );
            report_size(outcome, length)
        })
    }
}

/// Hands `callback` the positions where inserting one more sentinel makes `column` the BWT of a
/// collection, in ascending batches. There can be as many as the column has rows, and one more. A
/// named sentinel need not occur; then these are the nice positions. It takes O(n log n) time and 16
/// bytes a row, and expands runs. Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_stream_collection_nice_positions(
    column: *const dbwt_word,
    callback: dbwt_positions_callback,
    context: *mut c_void,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let callback = callback.ok_or(Error::InvalidArgument("the callback is NULL"))?;
            let deliver = |batch: &[u64]| wish(callback(context, batch.as_ptr(), batch.len()));
            crate::stream_collection_nice_positions(arguments.word(column)?, options, deliver)
                .map(drop)
        })
    }
}

/// Tells the items that were written, or that would have been.
fn report_size(outcome: Result<u64>, size: &mut u64) -> Result<()> {
    if let Ok(needed) | Err(Error::OutputTooSmall { needed }) = outcome {
        *size = needed;
    }
    outcome.map(drop)
}
