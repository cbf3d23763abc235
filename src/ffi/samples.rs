//! Samples of the suffix array and of its inverse.

use super::call::call;
use super::types::*;

/// Sets `samples[k]` to the offset of the suffix in row k * `interval`, for the text whose BWT is
/// `word` with the sentinel at `position`. That makes n / `interval` + 1 values; `interval` is at
/// least 1. Rows and offsets count from 0 whatever the flags, over all n + 1 suffixes. These are
/// bwa's samples, except that bwa stores all ones for the n in row 0. If there is no such text, the
/// status is `DBWT_NOT_NICE`. A small power of two takes one pass, and other intervals two. Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_sample_suffix_array(
    word: *const dbwt_word,
    position: u64,
    interval: u64,
    samples: *mut u64,
    capacity: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, samples) = (arguments.word(word)?, arguments.output(samples, capacity)?);
            crate::sample_suffix_array(word, position, interval, samples, options)
        })
    }
}

/// Like `dbwt_sample_suffix_array`, and sets `samples[k]` to the row of the suffix at the offset
/// k * `interval`. These are libsais's auxiliary indexes. It takes two passes. Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_sample_inverse_suffix_array(
    word: *const dbwt_word,
    position: u64,
    interval: u64,
    samples: *mut u64,
    capacity: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, samples) = (arguments.word(word)?, arguments.output(samples, capacity)?);
            crate::sample_inverse_suffix_array(word, position, interval, samples, options)
        })
    }
}
