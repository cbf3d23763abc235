//! The memory that windows get, and the choice of how each is stored.

use super::{Engine, Tuning, WordShape, is_leaf};

/// At the minimum of memory, a window holds this fraction of the word.
pub(crate) const LEAST_WINDOW_DIVISOR: usize = 256;
/// Every memory plan leaves room for windows of this fraction of its own.
pub(crate) const INNER_WINDOW_DIVISOR: usize = 4;
/// Short words may go this far over their budget, which leaves room for splicing or the run engine.
pub(crate) const SHORT_WORD_ROOM: usize = 32 << 10;

/// On a compact LF table, a search takes so many bytes a symbol, up to so many bytes. That holds
/// the table and a window of half the word, and more gains little.
const SEARCH_BYTES_A_SYMBOL: usize = 3;
const MOST_SEARCH_BYTES: usize = 512 << 20;
/// A pass takes about this many times as long with ranks counted in place as with a rank table.
const IN_PLACE_SLOWDOWN: usize = 3;
/// On an interval map, two passes that halve are cheaper than one to a narrower share.
const LEAST_MAP_WINDOW_DIVISOR: usize = 4;
/// If only a narrower share of an interval map has room, the passes are too many.
const NARROWEST_MAP_WINDOW_DIVISOR: usize = 32;

/// Whether the word has runs so long that nearly every window is alive.
pub(crate) fn is_repetitive(tuning: &Tuning, word: &WordShape) -> bool {
    word.is_indexed_bytes() && word.has_runs_of(tuning.repetitive_ratio)
}

/// What a search on a compact LF table takes by default, beyond the byte a symbol of every call. A
/// caller who names an engine gets none: programs for 0.2 do that, and count on the one byte.
pub(crate) fn extra_search_bytes(engine: Engine, len: usize) -> usize {
    if engine != Engine::Auto {
        return 0;
    }
    (SEARCH_BYTES_A_SYMBOL * len)
        .min(MOST_SEARCH_BYTES)
        .saturating_sub(len)
}

/// Whether a search gives up its rank table for wider windows. One window of all its rows would
/// take `wanted` bytes, and there are `beside_table` with the table and `in_place` without.
pub(crate) fn spares_rank_table(wanted: usize, beside_table: usize, in_place: usize) -> bool {
    wanted.min(in_place) > IN_PLACE_SLOWDOWN * beside_table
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_takes_three_bytes_a_symbol_until_that_is_512_mib_and_never_less_than_one() {
        let total = |len: usize| len + extra_search_bytes(Engine::Auto, len);
        assert_eq!(total(8_000_000), 24_000_000);
        assert_eq!(total(250_000_000), 512 << 20);
        assert_eq!(total(6_200_000_000), 6_200_000_000);
    }
}
