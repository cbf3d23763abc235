//! How much scratch memory is enough for any word of some length.
//!
//! Each term bounds what a `need` function gives as its minimum, and grows with the length.

use crate::error::{Error, Result};
use crate::options::Options;
use crate::runtime::Need;
use crate::strategy;
use crate::transform;
use crate::word::MAX_LEN;
use crate::workspace::Task;

/// Covers the padding of every piece of an arena, and the fixed parts of its tables.
const FIXED_BYTES: usize = 32 << 10;
/// The most that the run engine takes for each run.
const RUN_BYTES: usize = 96;

/// How a [`Word`](crate::Word) holds its symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// A slice of `u8`.
    Bytes,
    /// A slice of `u16`.
    U16,
    /// A slice of `u32`.
    U32,
    /// [`Word::packed`](crate::Word::packed).
    Packed,
    /// [`Word::bwa_packed`](crate::Word::bwa_packed).
    BwaPacked,
    /// [`Word::bwa_blocks`](crate::Word::bwa_blocks).
    BwaBlocks,
    /// [`Word::runs`](crate::Word::runs).
    Runs,
}

/// A workspace size that suffices for `task` on every word of at most `len` symbols in this encoding,
/// with [`Engine::Auto`](crate::Engine::Auto) and any other options. It bounds the minimum of
/// [`workspace_size`](crate::workspace_size), so a larger workspace may save passes.
///
/// ```
/// # use dbwt_core as dbwt;
/// use dbwt::{Encoding, Task};
///
/// let bytes = dbwt::workspace_bound(Task::Transform, Encoding::Bytes, 900_000)?;
/// assert!(bytes <= 4 * 900_000 + 256 * 1024);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn workspace_bound(task: Task, encoding: Encoding, len: u64) -> Result<u64> {
    if len > MAX_LEN {
        return Err(Error::TooLarge("there is no bound past 2^40 symbols"));
    }
    let (len, tuning) = (len as usize, &Options::new().tuning);
    let index_bytes = if strategy::is_wide(tuning, len) { 8 } else { 4 };
    let array = 4 * len.min(strategy::longest_array_word(tuning));
    // The leanest LF table. Wide symbols are sorted into an array, by way of a second.
    let (width, table) = match encoding {
        Encoding::Bytes => (1, array.max(len / 16 * 9)),
        Encoding::U16 => (2, 2 * index_bytes * len),
        Encoding::U32 => (4, 2 * index_bytes * len),
        Encoding::Packed | Encoding::BwaPacked => (1, array.max(len / 7)),
        Encoding::BwaBlocks => (1, array),
        Encoding::Runs => (1, 16 * len),
    };
    // The splitters of a pass, and the narrowest window.
    let walking = table + len / 16;
    let searched_runs = match encoding {
        Encoding::Runs => len,
        _ => len / strategy::LONG_RUN,
    };
    let bytes = match task {
        Task::Transform => {
            return Ok(transform::need(len, width, tuning)
                .workspace_size(0)
                .minimum);
        }
        Task::NicePositions | Task::TestPosition => walking.max(RUN_BYTES * searched_runs),
        Task::Invert | Task::Sample => walking,
        Task::InvertInPlace => walking + width * len,
        // Every symbol may end a string.
        Task::CheckCollection | Task::InvertCollection => walking + 16 * len,
        Task::Cycles => 16 * len + len / 8,
        Task::Trace => 4 * index_bytes * len,
        Task::CollectionPositions if strategy::is_wide_with_marks(tuning, len) => 32 * len,
        Task::CollectionPositions => 16 * len,
    };
    Ok(Need::exactly(bytes + FIXED_BYTES).workspace_size(0).minimum)
}
