//! From words to texts and back.

use std::ffi::c_void;

use dbwt_core::internal::prefix;

use super::call::call;
use super::types::*;

/// Evaluates `$body` with `$output` as a slice of the symbol type that `$word` calls for.
macro_rules! with_symbols {
    ($arguments:ident, $word:ident, $output:ident, $capacity:ident, $body:expr) => {
        match $word.symbol_bytes() {
            1 => with_symbols!(u8: $arguments, $output, $capacity, $body),
            2 => with_symbols!(u16: $arguments, $output, $capacity, $body),
            _ => with_symbols!(u32: $arguments, $output, $capacity, $body),
        }
    };
    ($symbol:ty: $arguments:ident, $output:ident, $capacity:ident, $body:expr) => {{
        let $output = $arguments.output($output.cast::<$symbol>(), $capacity)?;
        $body
    }};
}
pub(super) use with_symbols;

/// Like `with_symbols`, for an output that may replace the word. `$in_place` then gets its n symbols,
/// and not the word, whose reference is never used again.
macro_rules! with_either {
    ($arguments:ident, $word:ident, $output:ident, $capacity:ident, $apart:expr, $in_place:expr) => {{
        let (len, replaces) = ($word.elements(), $arguments.replaces($word, $output));
        with_symbols!($arguments, $word, $output, $capacity, {
            if replaces {
                let $output = prefix($output, len)?;
                $in_place
            } else {
                $apart
            }
        })
    }};
}

/// Writes the n symbols of the text whose BWT is `word` with the sentinel at `position`; the text's
/// own final sentinel is not written. If there is no such text, the status is `DBWT_NOT_NICE` and
/// nothing is written. `capacity` counts symbols.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_invert(
    word: *const dbwt_word,
    position: u64,
    text: *mut c_void,
    capacity: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            with_either!(
                arguments,
                word,
                text,
                capacity,
                crate::invert(word, position, text, options),
                crate::invert_in_place(text, position, options)
            )
        })
    }
}

/// Writes the BWT of `text` followed by the sentinel, as n symbols without the sentinel, and sets
/// `*position` to the sentinel's. Linear time, on one thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_transform(
    text: *const dbwt_word,
    word: *mut c_void,
    capacity: usize,
    position: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (position, text) = (arguments.result(position)?, arguments.word(text)?);
            *position = with_either!(
                arguments,
                text,
                word,
                capacity,
                crate::transform(text, word, options),
                crate::transform_in_place(word, options)
            )?;
            Ok(())
        })
    }
}

/// Like `dbwt_transform`, without a sentinel, as in bzip2: writes the last column of the sorted
/// rotations of `text`, and sets `*position` to the first row that is `text` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_transform_rotations(
    text: *const dbwt_word,
    word: *mut c_void,
    capacity: usize,
    position: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (position, text) = (arguments.result(position)?, arguments.word(text)?);
            *position = with_either!(
                arguments,
                text,
                word,
                capacity,
                crate::transform_rotations(text, word, options),
                crate::transform_rotations_in_place(word, options)
            )?;
            Ok(())
        })
    }
}

/// Undoes `dbwt_transform_rotations`: writes the n symbols of the rotation in the row at `position`,
/// from 1 to n. With `DBWT_PRIMARY_INDEX` that is the number that bzip2 stores. If `word` is no BWT
/// of rotations, the status is `DBWT_NOT_NICE` and nothing is written. Every row of one has a text,
/// so a wrong position goes unnoticed. `DBWT_SENTINEL_LAST` is ignored. Since 0.2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_invert_rotations(
    word: *const dbwt_word,
    position: u64,
    text: *mut c_void,
    capacity: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            with_either!(
                arguments,
                word,
                text,
                capacity,
                crate::invert_rotations(word, position, text, options),
                crate::invert_rotations_in_place(text, position, options)
            )
        })
    }
}

/// Whether `word` is the BWT of the rotations of some text. Sets `*power` to 0 if not, to 1 if the
/// text is primitive or empty, and to k if it is a k-th power. Unless `*power` is 0, writes the
/// smallest such text. NULL with capacity 0 only classifies.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_rotation_preimage(
    word: *const dbwt_word,
    text: *mut c_void,
    capacity: usize,
    power: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, power) = (arguments.word(word)?, arguments.result(power)?);
            let found = if text.is_null() && capacity == 0 {
                crate::rotation_power(word, options)
            } else {
                with_symbols!(
                    arguments,
                    word,
                    text,
                    capacity,
                    crate::rotation_preimage(word, text, options)
                )
            };
            *power = found?.unwrap_or(0);
            Ok(())
        })
    }
}
