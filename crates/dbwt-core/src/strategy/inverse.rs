//! The choices of the inverse.

use super::{Encoding, LfKind, Tuning, WordShape, dense_shift, is_wide, lf_kinds, sparse_shift};

/// Beside its array, the inverse in place needs no more than this: labels number only so many
/// pieces. It then runs in the transform's workspace.
pub(crate) const ROOM_FOR_LABELLED_PIECES: usize = 128 << 10;

/// Whether the inverse in place builds an LF array, if there is room, and makes no copy of the word.
pub(crate) fn inverts_without_copy(tuning: &Tuning, word: &WordShape) -> bool {
    word.encoding == Encoding::Bytes
        && !is_wide(tuning, word.len)
        && lf_kinds(tuning, word).0 == LfKind::Array
}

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

/// The shift of the sampled rows, if those at `interval` can be the splitters of the only pass: they
/// are enough to keep all lanes busy, and a sample holds both another's index and a walk's length.
pub(crate) fn sampling_shift(len: usize, interval: usize) -> Option<u32> {
    let (shift, bits) = (interval.ilog2(), |number: usize| (number | 1).ilog2() + 1);
    let fits = bits(len / interval + 1) + bits(len) <= u64::BITS;
    (interval.is_power_of_two() && shift <= sparse_shift(len) + 2 && fits).then_some(shift)
}

/// The steps in an epoch of that pass. Any stride of bucketed walks divides the longer. Interleaved
/// walks idle until their epoch ends.
pub(crate) fn sampling_epoch(can_bucket: bool) -> usize {
    if can_bucket { 12 } else { 4 }
}

/// The shift of the samples that start a piece when their list is ranked. The pieces are no more
/// than two passes have.
pub(crate) fn ranking_shift(len: usize, shift: u32) -> u32 {
    sparse_shift(len >> shift).max(two_pass_shift(len).saturating_sub(shift))
}

/// The most room that bucketed walks get by default while `len` symbols are sampled.
pub(crate) fn sampling_room(len: usize) -> usize {
    len / 7 * 2
}
