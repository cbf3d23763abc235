//! The choice of the order in which a pass takes its walks, and of how many splitters it has.
//!
//! A *shift* s stands for one sampled row in 2^s.

use super::{Tuning, is_wide};

/// With fewer walks in flight than the preferred number over this, too few share a cache line.
const LEAST_DENSITY_DIVISOR: usize = 8;
/// A round of one compacting walk waits for memory, so a pass affords one for so many of its steps.
const STEPS_A_SPARE_ROUND: usize = 256;

/// How a pass contracts an instance to a window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PassMethod {
    /// The window is so wide that walks last only a few steps.
    Compacting,
    /// Sampled rows cut the walks into pieces.
    WithSplitters,
    /// To many splitters first, by bucketed walks, and from those to the window.
    TwoLevel,
    /// On an interval map, a whole LF interval at a step.
    OnIntervals,
}

/// For a window of `elements` in an instance of `len` that is no interval map. A pass with splitters
/// may yet [need two levels](needs_two_levels).
#[inline]
pub(crate) fn pass_method(
    tuning: &Tuning,
    len: usize,
    elements: usize,
    may_compact: bool,
) -> PassMethod {
    if may_compact && !is_wide(tuning, len) && elements * tuning.compacting_divisor > len {
        PassMethod::Compacting
    } else {
        PassMethod::WithSplitters
    }
}

/// The rounds that the last few compacting walks may take, before splitters must cut them.
pub(crate) fn compacting_patience(tuning: &Tuning, len: usize, elements: usize) -> usize {
    tuning.compacting_patience * (len / elements.max(1)).max(1)
}

/// The rounds that all jobs of a pass may take beyond that, as a walk through a tandem repeat does.
pub(crate) fn spare_compacting_rounds(len: usize) -> usize {
    len / STEPS_A_SPARE_ROUND
}

/// Whether a window has too few `elements` for their walks to be bucketed, so that a pass goes by
/// way of so many `sampled` rows.
pub(crate) fn needs_two_levels(elements: usize, sampled: usize) -> bool {
    elements < sampled / 2
}

/// The bucketed walks over `len` elements that are best in flight at once.
pub(crate) fn preferred_in_flight(tuning: &Tuning, len: usize) -> usize {
    (len >> tuning.bucketed_shift) + 2
}

/// Whether so many walks `in_flight` are faster bucketed than interleaved.
pub(crate) fn buckets_walks(tuning: &Tuning, len: usize, in_flight: usize) -> bool {
    in_flight > (len >> tuning.bucketed_shift) / LEAST_DENSITY_DIVISOR
}

/// The fewest sampled rows that give all interleaved walks work on `len` elements.
pub(crate) fn sparse_shift(len: usize) -> u32 {
    (len | 1).ilog2().saturating_sub(9).clamp(5, 10)
}

/// So many that lanes seldom idle while the last walks end.
pub(crate) fn dense_shift(len: usize) -> u32 {
    let shift = ((len | 1).ilog2() / 2).saturating_sub(3).max(5);
    shift.min(sparse_shift(len))
}
