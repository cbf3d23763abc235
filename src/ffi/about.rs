//! The version, messages, and sizes.

use std::ffi::c_char;

use super::arguments::encoded_size;
use super::call::call;
use super::types::*;
use crate::{Encoding, Error, Result, Task};

/// The version of the library in use, as major * 1000000 + minor * 1000 + patch. Compare it with
/// `DBWT_VERSION`, the header's.
#[unsafe(no_mangle)]
pub extern "C" fn dbwt_version() -> u32 {
    let parts = env!("CARGO_PKG_VERSION").split(['.', '-']).take(3);
    parts.fold(0, |version, part| {
        1000 * version + part.parse().unwrap_or(0)
    })
}

/// The version of the library in use, as a static string.
#[unsafe(no_mangle)]
pub extern "C" fn dbwt_version_string() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A static English description of any status, known or not. `dbwt_options.message` says more.
#[unsafe(no_mangle)]
pub extern "C" fn dbwt_status_message(status: dbwt_status) -> *const c_char {
    let message = match status {
        DBWT_OK => c"success",
        DBWT_INVALID_ARGUMENT => c"invalid argument",
        DBWT_OUTPUT_TOO_SMALL => c"the output buffer is too small",
        DBWT_WORKSPACE_TOO_SMALL => c"the workspace or memory limit is too small",
        DBWT_OUT_OF_MEMORY => c"out of memory",
        DBWT_CANCELLED => c"cancelled",
        DBWT_NOT_NICE => c"the sentinel there does not make the word a BWT",
        DBWT_INTERNAL_ERROR => c"internal error; this is a bug in dbwt",
        DBWT_INVALID_WORD => c"the word's data contradict its encoding",
        DBWT_TOO_LARGE => c"the input is past a limit of dbwt",
        DBWT_NOT_SOUND => c"the index is not sound",
        DBWT_NOT_JUDGED => c"the index could not be judged",
        _ => c"unknown status",
    };
    message.as_ptr()
}

/// The most nice positions that a word of `length` symbols can have: a capacity that always suffices.
#[unsafe(no_mangle)]
pub extern "C" fn dbwt_max_nice_positions(length: u64) -> u64 {
    crate::max_nice_positions(length)
}

/// Sets `*bytes` to the extent of `dbwt_word.symbols` for `length` symbols in any encoding but
/// runs. Compare it with the size of a file before passing that file's contents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_encoded_size(
    encoding: u32,
    length: u64,
    bytes: *mut u64,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(std::ptr::null(), |arguments, _| {
            *arguments.result(bytes)? = encoded_size(encoding, length)? as u64;
            Ok(())
        })
    }
}

/// The scratch memory of a `DBWT_TASK_` on this word with these options, whose workspace and memory
/// limit do not count. With less than `*minimum` bytes the call is refused. `*preferred` is what it
/// allocates when left to itself, which `memory_budget` can raise; in between, it makes more passes.
/// The sizes depend on the word's symbols, so this may read them once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_workspace_size(
    word: *const dbwt_word,
    task: u32,
    minimum: *mut u64,
    preferred: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            let (minimum, preferred) = (arguments.result(minimum)?, arguments.result(preferred)?);
            let size = crate::workspace_size(task_of(task)?, word, options)?;
            (*minimum, *preferred) = (size.minimum, size.preferred);
            Ok(())
        })
    }
}

/// Sets `*bytes` to a workspace size that suffices for a `DBWT_TASK_` on every word of at most
/// `length` symbols in this encoding, with `DBWT_ENGINE_AUTO` and any other options. It is for a host
/// that allocates before it has data. It bounds `dbwt_workspace_size`'s minimum, so a larger
/// workspace may save passes. Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_workspace_bound(
    task: u32,
    encoding: u32,
    length: u64,
    bytes: *mut u64,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(std::ptr::null(), |arguments, _| {
            let encoding = match encoding {
                DBWT_ENCODING_BYTES => Encoding::Bytes,
                DBWT_ENCODING_U16 => Encoding::U16,
                DBWT_ENCODING_U32 => Encoding::U32,
                DBWT_ENCODING_PACKED => Encoding::Packed,
                DBWT_ENCODING_BWA_PACKED => Encoding::BwaPacked,
                DBWT_ENCODING_BWA_BLOCKS => Encoding::BwaBlocks,
                DBWT_ENCODING_RUNS => Encoding::Runs,
                _ => return Err(Error::InvalidArgument("unknown encoding")),
            };
            *arguments.result(bytes)? = crate::workspace_bound(task_of(task)?, encoding, length)?;
            Ok(())
        })
    }
}

fn task_of(task: u32) -> Result<Task> {
    Ok(match task {
        DBWT_TASK_NICE_POSITIONS => Task::NicePositions,
        DBWT_TASK_TEST_POSITION => Task::TestPosition,
        DBWT_TASK_INVERT => Task::Invert,
        DBWT_TASK_TRANSFORM => Task::Transform,
        DBWT_TASK_CYCLES => Task::Cycles,
        DBWT_TASK_TRACE => Task::Trace,
        DBWT_TASK_CHECK_COLLECTION => Task::CheckCollection,
        DBWT_TASK_INVERT_COLLECTION => Task::InvertCollection,
        DBWT_TASK_COLLECTION_POSITIONS => Task::CollectionPositions,
        DBWT_TASK_SAMPLE => Task::Sample,
        DBWT_TASK_INVERT_IN_PLACE => Task::InvertInPlace,
        _ => return Err(Error::InvalidArgument("unknown task")),
    })
}
