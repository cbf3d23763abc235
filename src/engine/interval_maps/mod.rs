//! Window contraction for a repetitive word, on tables of intervals.
//!
//! Nearly every window of such a word is alive for several levels, and contracts to no more
//! intervals than the word has runs. So those levels are stored as intervals and walked in bundles.
//! Once the intervals are short, a window is expanded and handed back to the search.

mod directory;
mod map;
mod pass;
mod ranks;
#[cfg(test)]
mod tests;
mod work_queue;

use super::memory::WindowPlan;
use super::search::Search;
use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control, Tuning};
use crate::word::permutation::SHORT_LEN;
use crate::word::{Survey, Symbols, Window, Word};
use map::IntervalMap;
use pass::Outcome;

/// The levels below want this many times the room of the word's own table.
const ROOM_FACTOR: usize = 3;
/// A search of a narrower share of the rows takes a single pass on a map of the word.
const LEAST_ROWS_DIVISOR: usize = 16;
/// Two passes that halve are cheaper than one to a narrower share.
const LEAST_WINDOW_DIVISOR: usize = 4;
/// If only a narrower share has room, the passes are too many.
const NARROWEST_WINDOW_DIVISOR: usize = 32;

/// Whether tables are the faster way to search `rows` of a word, in this much room.
pub(super) fn suit(
    word: Word<'_>,
    runs: usize,
    rows: Window,
    arena: &Arena<'_>,
    tuning: &Tuning,
) -> bool {
    let (len, segment_len) = (word.elements(), tuning.segment_len);
    matches!(word.symbols, Symbols::Bytes(_) | Symbols::Packed(_))
        && (1..=tuning.narrow_len).contains(&len)
        && runs <= len / tuning.interval_map_ratio
        && rows.elements() >= len / LEAST_ROWS_DIVISOR
        && ROOM_FACTOR * IntervalMap::bytes(runs, len, segment_len)
            + pass::least_bytes(len, segment_len)
            <= arena.free_bytes()
}

/// Finds the nice rows of a word that [suits](suit). If walks prove long or room short, it gives up
/// and returns the first row that it has not searched.
pub(super) fn search_word(
    search: &mut Search<'_, '_>,
    word: Word<'_>,
    survey: &Survey,
    sentinel: Sentinel,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Option<usize>> {
    let map = control.within(0.0, 0.02, |control| {
        IntervalMap::of_word(word, survey, sentinel, &mut arena, control)
    })?;
    in_halves(search, &map, map.rows, arena, control)
}

fn in_halves(
    search: &mut Search<'_, '_>,
    map: &IntervalMap<'_>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Option<usize>> {
    for half in rows.halves() {
        if let Some(live) = search.live.trim(half) {
            let least = half.elements().min(map.len() / LEAST_WINDOW_DIVISOR);
            let window = Window::starting_at(
                live.first.min(half.last - least),
                live.elements().max(least),
            );
            if let Some(rest) = in_window(search, map, window, arena.scope(), control)? {
                return Ok(Some(rest));
            }
        }
    }
    Ok(None)
}

fn in_window(
    search: &mut Search<'_, '_>,
    map: &IntervalMap<'_>,
    window: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Option<usize>> {
    let (len, intervals, tuning) = (window.elements(), map.intervals.len(), control.tuning);
    let (plan, room) = (WindowPlan { len, elements: len }, arena.free_bytes());
    let (array, scratch) = (
        Arena::bytes_for::<u32>(len + 1),
        pass::least_bytes(map.len(), tuning.segment_len),
    );
    let stored = IntervalMap::bytes(intervals, len, tuning.segment_len);
    let array_fits = len <= super::pass::MOST_ELEMENTS && plan.bytes().max(array + scratch) <= room;
    let map_fits = len > 0 && stored + scratch.max(2 * stored) <= room;
    // Twice the array lets every level below take halves.
    let array_is_faster = len
        <= (tuning.interval_map_expansion_ratio * intervals).max(tuning.segment_len)
        && 2 * array <= room;
    let work = intervals + len;
    if array_fits && (array_is_faster || !map_fits) {
        search.begin(window, work, control)?;
        let short = &mut [0; SHORT_LEN + 1];
        let first_returns = plan.carve(short, &mut arena);
        match pass::to_array(map, window, first_returns, arena.scope(), control)? {
            Outcome::Alive(()) => search
                .descend(first_returns, window, arena, control)
                .map(|()| None),
            Outcome::Dead => Ok(None),
            Outcome::Abandoned => Ok(Some(window.first)),
        }
    } else if map_fits {
        search.begin(window, work, control)?;
        match pass::to_map(map, window, &mut arena, control)? {
            Outcome::Alive(inner) => in_halves(search, &inner, window, arena, control),
            Outcome::Dead => Ok(None),
            Outcome::Abandoned => Ok(Some(window.first)),
        }
    } else if len > map.len() / NARROWEST_WINDOW_DIVISOR {
        in_halves(search, map, window, arena, control)
    } else {
        Ok(Some(window.first))
    }
}
