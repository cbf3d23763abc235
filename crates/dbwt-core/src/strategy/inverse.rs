//! The choices of the inverse.

use super::{Encoding, Tuning, WordShape, dense_shift, sparse_shift};

/// Whether the first pass also decodes the text into chunks, if there is room for those.
pub(crate) fn inverts_in_one_pass(tuning: &Tuning, word: &WordShape) -> bool {
    // Long runs stand for more symbols than memory may hold.
    let is_dense = word.encoding == Encoding::Runs && word.has_short_runs();
    (word.is_indexed_bytes() || is_dense) && word.len >= tuning.one_pass_len
}

/// The shift of the sampled rows in one pass. A lane that falls idle stays so until the epoch ends,
/// so walks should last several.
pub(crate) fn one_pass_shift(tuning: &Tuning, len: usize, can_bucket: bool) -> u32 {
    match can_bucket {
        true => tuning.bucketed_shift + 1,
        false => dense_shift(len).max(7),
    }
}

/// The same in two passes. The pieces of a very long text grow, up to 2^14 symbols, to keep their
/// number near 2^24.
pub(crate) fn two_pass_shift(len: usize) -> u32 {
    let shift = (len | 1).ilog2().saturating_sub(24).min(14);
    shift.max(sparse_shift(len))
}

/// Whether the run engine finds the walks' lengths from so many `intervals`, on one thread, sooner
/// than `threads` walk them.
pub(crate) fn measures_on_runs(
    tuning: &Tuning,
    word: &WordShape,
    intervals: usize,
    threads: usize,
) -> bool {
    word.encoding == Encoding::Runs && word.len / threads / intervals >= tuning.measuring_ratio
}
