//! The choice of an engine: for a word, and again for each contracted instance.

use super::{Encoding, Tuning, WordShape};
use crate::word::Word;

/// The mean run length from which the run engine is faster, and within a byte a symbol.
pub(crate) const LONG_RUN: usize = 512;
/// The same for a column of several strings, which is walked only once.
const LONG_RUN_IN_COLUMN: usize = 128;
/// The levels below want this many times the room of the word's own interval map.
const INTERVAL_MAP_ROOM: usize = 3;
/// A search of a narrower share of the rows takes a single pass on an LF table.
const INTERVAL_MAP_ROWS_DIVISOR: usize = 16;
/// The search for short cycles may cost this fraction of the work that it could save.
const SHORT_CYCLES_DIVISOR: usize = 24;
/// In a repetitive word few windows are dead, and long runs make that search dear.
const REPETITIVE_SHORT_CYCLES_DIVISOR: usize = 8 * SHORT_CYCLES_DIVISOR;

/// The algorithm that finds nice positions. All give the same answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// [`Engine::Runs`] for a word given as runs or made of long ones, else [`Engine::Contraction`].
    #[default]
    Auto,
    /// Window contraction: batched, prefetching and threaded.
    Contraction,
    /// The paper's Algorithm 1 on a splay forest, started from its lower bound.
    Splay,
    /// One walk for each position, in quadratic time.
    Naive,
    /// Window contraction on runs, in memory proportional to their number.
    Runs,
}

/// The engine that searches a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WordEngine {
    Contraction,
    Runs,
    Splay,
    Naive,
}

/// The engine that searches an instance that is stored as an array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ArrayEngine {
    Contraction,
    Splicing,
    Runs,
}

/// How a short word of bytes is searched without its statistics.
#[derive(Clone, Copy)]
pub(crate) enum ShortPath {
    /// With no scratch memory.
    OnStack,
    /// By contraction, on an array as its LF table.
    OnArray,
}

/// `None` if the statistics of a word of `len` bytes could change a choice.
#[inline]
pub(crate) fn short_path(tuning: &Tuning, requested: Engine, len: usize) -> Option<ShortPath> {
    match requested {
        _ if is_leaf(tuning, len) => Some(ShortPath::OnStack),
        Engine::Auto | Engine::Contraction if len < LONG_RUN.min(tuning.compact_len) => {
            Some(ShortPath::OnArray)
        }
        _ => None,
    }
}

/// Whether an instance goes to the leaf kernel.
#[inline]
pub(crate) fn is_leaf(tuning: &Tuning, len: usize) -> bool {
    len <= tuning.leaf_len
}

/// Whether arrays over `len` elements need 64-bit entries.
pub(crate) fn is_wide(tuning: &Tuning, len: usize) -> bool {
    len > tuning.narrow_len
}

/// The same, for an index that gives its top bit to a mark.
pub(crate) fn is_wide_with_marks(tuning: &Tuning, len: usize) -> bool {
    is_wide(tuning, 2 * len + 2)
}

/// Whether a word of a batch is searched beside others, by one thread in memory of its own.
#[inline]
pub(crate) fn batch_word_takes_one_thread(
    tuning: &Tuning,
    engine: Engine,
    word: Word<'_>,
    may_allocate: bool,
) -> bool {
    let len = word.elements();
    // Nothing polls inside such a word, and the naive engine takes quadratic time.
    match may_allocate && engine != Engine::Naive {
        true => len < 2 * tuning.thread_work,
        false => {
            word.symbol_bytes() == 1
                && matches!(short_path(tuning, engine, len), Some(ShortPath::OnStack))
        }
    }
}

/// Whether a column of several strings is measured on its runs, where the run engine takes it.
pub(crate) fn column_prefers_runs(requested: Engine, column: &WordShape) -> bool {
    match (requested, column.encoding) {
        (Engine::Auto, Encoding::Runs) => {
            !column.has_short_runs() || column.len as u64 > crate::MAX_LEN
        }
        (Engine::Auto, _) => column.has_runs_of(LONG_RUN_IN_COLUMN),
        _ => requested == Engine::Runs,
    }
}

pub(crate) fn word_engine(requested: Engine, word: &WordShape) -> WordEngine {
    match requested {
        Engine::Auto if word.encoding == Encoding::Runs || word.has_runs_of(LONG_RUN) => {
            WordEngine::Runs
        }
        Engine::Auto | Engine::Contraction => WordEngine::Contraction,
        Engine::Runs => WordEngine::Runs,
        Engine::Splay => WordEngine::Splay,
        Engine::Naive => WordEngine::Naive,
    }
}

/// For `len` elements in so many `intervals`. `fits` tells if an engine has room.
#[inline]
pub(crate) fn array_engine(
    tuning: &Tuning,
    len: usize,
    intervals: usize,
    fits: impl Fn(ArrayEngine) -> bool,
) -> ArrayEngine {
    if intervals.saturating_mul(tuning.interval_ratio) <= len && fits(ArrayEngine::Runs) {
        ArrayEngine::Runs
    } else if len <= tuning.splicing_len && fits(ArrayEngine::Splicing) {
        ArrayEngine::Splicing
    } else {
        ArrayEngine::Contraction
    }
}

/// Whether contraction stores its top levels as interval maps, to search `wanted` elements in
/// `room`. `bytes` gives what the word's own map takes, and what a pass over it does.
pub(crate) fn uses_interval_maps(
    tuning: &Tuning,
    word: &WordShape,
    wanted: usize,
    room: usize,
    bytes: impl FnOnce() -> (usize, usize),
) -> bool {
    let fits = |(map, pass)| INTERVAL_MAP_ROOM * map + pass <= room;
    word.is_indexed_bytes()
        && !is_wide(tuning, word.len)
        && word.has_runs_of(tuning.interval_map_ratio)
        && wanted >= word.len / INTERVAL_MAP_ROWS_DIVISOR
        && fits(bytes())
}

/// Whether contraction starts with a search for short cycles.
pub(crate) fn searches_short_cycles(tuning: &Tuning, len: usize) -> bool {
    len >= tuning.short_cycles_len
}

/// The steps which that search may take, where it could save `saved` steps on each thread.
pub(crate) fn short_cycles_budget(tuning: &Tuning, saved: usize, is_repetitive: bool) -> usize {
    let divisor = match is_repetitive {
        true => REPETITIVE_SHORT_CYCLES_DIVISOR,
        false => SHORT_CYCLES_DIVISOR,
    };
    (saved / divisor).max(tuning.least_budget)
}

/// Whether cycles are counted on splay trees, and not by contraction.
pub(crate) fn counts_by_splay(requested: Engine, contraction_fits: bool) -> bool {
    requested == Engine::Splay || !contraction_fits
}

/// The zones in which the run engine contracts a column of so many `intervals`.
pub(crate) fn zones(tuning: &Tuning, intervals: usize) -> usize {
    intervals / tuning.zone_runs
}
