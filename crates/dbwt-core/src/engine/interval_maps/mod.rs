//! Window contraction for a repetitive word, on interval maps.
//!
//! Nearly every window of such a word is alive for several levels, and contracts to no more
//! intervals than the word has runs. So those levels are stored as intervals, and neighbouring walks
//! step together as one *LF interval*, as the rows do in backward search.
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
use crate::runtime::{Arena, Control};
use crate::strategy::{self, MapStep, MapWindow, Tuning, WordShape};
use crate::word::permutation::SHORT_LEN;
use crate::word::{SymbolStats, Window, Word};
use map::IntervalMap;
use pass::Outcome;

/// Whether they are the faster way to search `rows` of a word, in this much room.
pub(super) fn suit(word: &WordShape, rows: Window, arena: &Arena<'_>, tuning: &Tuning) -> bool {
    let (len, segment_len) = (word.len, tuning.segment_len);
    strategy::uses_interval_maps(tuning, word, rows.elements(), arena.free_bytes(), || {
        (
            IntervalMap::bytes(word.runs, len, segment_len),
            pass::least_bytes(len, segment_len),
        )
    })
}

/// Finds the nice rows of a word that [suits](suit). If walks prove long or room short, it gives up
/// and returns the first row that it has not searched.
pub(super) fn search_word(
    search: &mut Search<'_, '_>,
    word: Word<'_>,
    stats: &SymbolStats,
    sentinel: Sentinel,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Option<usize>> {
    let map = control.within(0.0, 0.02, |control| {
        IntervalMap::of_word(word, stats, sentinel, &mut arena, control)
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
            let least = half.elements().min(strategy::least_map_window(map.len()));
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
    let choice = &MapWindow {
        map_len: map.len(),
        intervals,
        len,
        map_fits: len > 0 && stored + scratch.max(2 * stored) <= room,
        array_fits: len <= super::pass::MOST_ELEMENTS && plan.bytes().max(array + scratch) <= room,
        array_fits_twice: 2 * array <= room,
    };
    match strategy::map_step(tuning, choice) {
        MapStep::ToArray => {
            search.begin(window, intervals + len, control)?;
            let short = &mut [0; SHORT_LEN + 1];
            let first_returns = plan.carve(short, &mut arena);
            match pass::to_array(map, window, first_returns, arena.scope(), control)? {
                Outcome::Alive(()) => search
                    .descend(first_returns, window, arena, control)
                    .map(|()| None),
                Outcome::Dead => Ok(None),
                Outcome::Abandoned => Ok(Some(window.first)),
            }
        }
        MapStep::ToMap => {
            search.begin(window, intervals + len, control)?;
            match pass::to_map(map, window, &mut arena, control)? {
                Outcome::Alive(inner) => in_halves(search, &inner, window, arena, control),
                Outcome::Dead => Ok(None),
                Outcome::Abandoned => Ok(Some(window.first)),
            }
        }
        MapStep::Halve => in_halves(search, map, window, arena, control),
        MapStep::GiveUp => Ok(Some(window.first)),
    }
}
