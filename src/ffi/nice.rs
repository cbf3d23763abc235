//! Nice positions.

use std::ffi::c_void;

use super::call::{call, fits, wish};
use super::types::*;
use crate::Error;

/// Finds the nice positions of `word[0..len)`, in ascending order.
///
/// `*count` is set to the number of all of them. If that exceeds `capacity`, the first `capacity`
/// are written and the status is `DBWT_OUTPUT_TOO_SMALL`. NULL with capacity 0 only counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_nice_positions(
    word: *const u8,
    len: usize,
    positions: *mut u64,
    capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    let word = dbwt_word {
        struct_size: size_of::<dbwt_word>() as u32,
        encoding: DBWT_ENCODING_BYTES,
        symbols: word.cast(),
        length: len as u64,
        run_lengths: std::ptr::null(),
        run_count: 0,
    };
    // SAFETY: the caller keeps the header's contract.
    unsafe { dbwt_find_nice_positions(&word, positions, capacity, count, options) }
}

/// `dbwt_nice_positions` for a word in any encoding.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_find_nice_positions(
    word: *const dbwt_word,
    positions: *mut u64,
    capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, count) = (arguments.word(word)?, arguments.result(count)?);
            let output = arguments.output(positions, capacity)?;
            *count = crate::nice_positions_into(word, output, options)?;
            fits(positions, capacity, *count)
        })
    }
}

/// Hands the nice positions to `callback` in ascending batches, as they are found. Use this when
/// their number is unknown or only the first are wanted: a word of long runs can have billions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_stream_nice_positions(
    word: *const dbwt_word,
    callback: dbwt_positions_callback,
    context: *mut c_void,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let callback = callback.ok_or(Error::InvalidArgument("the callback is NULL"))?;
            let deliver = |batch: &[u64]| wish(callback(context, batch.as_ptr(), batch.len()));
            crate::stream_nice_positions(arguments.word(word)?, options, deliver).map(drop)
        })
    }
}

/// `DBWT_OK` if `position` is nice, `DBWT_NOT_NICE` if not, in one pass over the word. This is the
/// precondition of an inverse BWT. The options' range is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_test_position(
    word: *const dbwt_word,
    position: u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let is_nice = crate::is_nice(arguments.word(word)?, position, options)?;
            is_nice.then_some(()).ok_or(Error::NotNice)
        })
    }
}

/// Sets `counts[i]` to the number of nice positions of word i, for `count` words. They lie one after
/// another in `words`, as bytes, `uint16_t` or `uint32_t`. Word i ends at offset `ends[i]`; with NULL,
/// all are equally long. The options' range is ignored.
///
/// Each thread takes whole words, and allocates what they need. With a workspace or a memory limit,
/// words of more than 64 bytes go one at a time, and `DBWT_TASK_NICE_POSITIONS` is theirs. Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_count_nice_positions(
    words: *const dbwt_word,
    ends: *const u64,
    counts: *mut u64,
    count: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let words = arguments.word(words)?;
            let ends = (!ends.is_null())
                .then(|| arguments.input(ends, count))
                .transpose()?;
            crate::count_nice_positions(words, ends, arguments.output(counts, count)?, options)
        })
    }
}
