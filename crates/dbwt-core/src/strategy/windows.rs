//! The choice of the windows that are contracted, and of how each is stored.

use super::{Tuning, WordShape, is_leaf};

/// At the minimum of memory, a window holds this fraction of the word.
pub(crate) const LEAST_WINDOW_DIVISOR: usize = 256;
/// Every memory plan leaves room for windows of this fraction of its own.
pub(crate) const INNER_WINDOW_DIVISOR: usize = 4;
/// Short words may go this far over their budget, which lets them hand over to the run engine.
pub(crate) const SHORT_WORD_ROOM: usize = 16 << 10;

/// Past this many windows, it is cheaper to test halves first, which stores nothing.
const MOST_UNTESTED_WINDOWS: usize = 6;
/// The same for a repetitive word, of which nearly every half is alive.
const MOST_UNTESTED_REPETITIVE: usize = 32;
/// On an interval map, two passes that halve are cheaper than one to a narrower share.
const LEAST_MAP_WINDOW_DIVISOR: usize = 4;
/// If only a narrower share of an interval map has room, the passes are too many.
const NARROWEST_MAP_WINDOW_DIVISOR: usize = 32;

/// Whether the word has runs so long that nearly every window is alive.
pub(crate) fn is_repetitive(tuning: &Tuning, word: &WordShape) -> bool {
    word.is_indexed_bytes() && word.has_runs_of(tuning.repetitive_ratio)
}

/// With more windows than this, halves are tested first.
pub(crate) fn most_untested_windows(is_repetitive: bool) -> usize {
    match is_repetitive {
        true => MOST_UNTESTED_REPETITIVE,
        false => MOST_UNTESTED_WINDOWS,
    }
}

/// The fewest elements that an interval map of `len` is contracted to at once.
pub(crate) fn least_map_window(len: usize) -> usize {
    len / LEAST_MAP_WINDOW_DIVISOR
}

/// A window of an interval map, and what there is room for.
pub(crate) struct MapWindow {
    /// The elements and the intervals of the map.
    pub(crate) map_len: usize,
    pub(crate) intervals: usize,
    /// The elements of the window.
    pub(crate) len: usize,
    pub(crate) map_fits: bool,
    pub(crate) array_fits: bool,
    /// Twice the array lets every level below take halves.
    pub(crate) array_fits_twice: bool,
}

/// What becomes of a [`MapWindow`].
pub(crate) enum MapStep {
    ToArray,
    ToMap,
    Halve,
    /// The rest of the word is searched without interval maps.
    GiveUp,
}

pub(crate) fn map_step(tuning: &Tuning, window: &MapWindow) -> MapStep {
    let dense_len = tuning.interval_map_expansion_ratio * window.intervals;
    let array_is_faster =
        window.len <= dense_len.max(tuning.segment_len) && window.array_fits_twice;
    if window.array_fits && (array_is_faster || !window.map_fits) {
        MapStep::ToArray
    } else if window.map_fits {
        MapStep::ToMap
    } else if window.len > window.map_len / NARROWEST_MAP_WINDOW_DIVISOR {
        MapStep::Halve
    } else {
        MapStep::GiveUp
    }
}

/// The steps of LF intervals after which a pass over `len` elements is abandoned, since single walks
/// would have cost no more.
pub(crate) fn map_pass_budget(tuning: &Tuning, len: usize) -> usize {
    len.max(tuning.least_budget)
}

/// The most elements that the run engine writes out as an array, from this many intervals.
pub(crate) fn expansion_len(tuning: &Tuning, intervals: usize) -> usize {
    (intervals * tuning.expansion_ratio).max(tuning.leaf_len)
}

/// Whether the run engine writes a window of `len` elements out as an array. `fits` tells if there
/// is room for that.
pub(crate) fn expands_runs(tuning: &Tuning, len: usize, intervals: usize, fits: bool) -> bool {
    is_leaf(tuning, len) || len <= expansion_len(tuning, intervals) && fits
}
