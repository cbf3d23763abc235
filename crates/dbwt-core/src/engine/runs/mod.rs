//! The run engine: window contraction on intervals, in memory proportional to their number.
//!
//! A word of r runs maps r intervals of elements onto r intervals of rows, and so does each of its
//! contractions, give or take the cuts at the window's edges. Once a window is little wider than its
//! number of intervals, it is expanded and handed back to the search.

mod exchange;
mod frame;
mod lists;
mod returns;
pub(crate) mod walk_lengths;
mod zones;

use super::instance::Stored;
use super::memory::WindowPlan;
use super::pass;
use super::search::Search;
use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control, Need};
use crate::strategy::{self, Tuning};
use crate::word::permutation::SHORT_LEN;
use crate::word::{Window, Word, check_run_count};
use exchange::Exchange;
use frame::Frame;
pub(crate) use returns::Returns;

/// Stored levels that keep the whole within 300 bytes a run. Deeper ones restart from these.
const PREFERRED_FRAMES: usize = 16;

/// The room to search `rows` of a word of `len` symbols in `runs` runs.
pub(super) fn need(len: usize, runs: usize, rows: Window, tuning: &Tuning) -> Result<Need> {
    check_run_count(runs)?;
    let expansion = expansion_bytes(runs, rows.elements(), tuning);
    let minimum = Frame::bytes(runs) + Exchange::bytes(runs) + expansion;
    let levels = (rows.elements().min(len) / runs.max(1) + 1).ilog2() as usize;
    // Words of very few runs go deep, but their frames are small.
    let frames = levels.min(PREFERRED_FRAMES) * Frame::bytes(runs) + levels * Frame::bytes(64);
    Ok(Need {
        minimum,
        preferred: minimum + frames,
        most: minimum + frames.max(levels * Frame::bytes(runs)),
    })
}

/// Whether there is room to search an expanded instance as intervals, with a few levels stored.
pub(super) fn fits(intervals: usize, arena: &Arena<'_>, tuning: &Tuning) -> bool {
    let expansion = expansion_bytes(intervals, usize::MAX, tuning);
    Exchange::bytes(intervals) + 4 * Frame::bytes(intervals) + expansion <= arena.free_bytes()
}

fn expansion_bytes(intervals: usize, elements: usize, tuning: &Tuning) -> usize {
    let len = strategy::expansion_len(tuning, intervals).min(elements.min(pass::MOST_ELEMENTS));
    expansion_plan(len).bytes()
}

/// An expansion is the window that takes all of its instance.
fn expansion_plan(len: usize) -> WindowPlan {
    WindowPlan { len, elements: len }
}

pub(super) fn search_word(
    search: &mut Search<'_, '_>,
    word: Word<'_>,
    runs: usize,
    sentinel: Sentinel,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let mut exchange = Exchange::new(runs, &mut arena);
    let mut frame = Frame::new(runs, &mut arena);
    control.within(0.0, 0.02, |control| {
        frame.fill_from_word(word, runs, sentinel, exchange.as_scratch(), control)
    })?;
    in_frame(
        search,
        &mut frame,
        true,
        search.live.wanted,
        &mut exchange,
        arena,
        control,
    )
}

pub(super) fn search_stored(
    search: &mut Search<'_, '_>,
    instance: Stored<'_>,
    intervals: usize,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let mut exchange = Exchange::new(intervals, &mut arena);
    let mut frame = Frame::new(intervals, &mut arena);
    frame.fill_from_array(instance, intervals, exchange.as_scratch(), control)?;
    in_frame(
        search,
        &mut frame,
        true,
        rows,
        &mut exchange,
        arena,
        control,
    )
}

/// Finds the nice ones among `rows`. On its `last_use`, the frame may be overwritten.
fn in_frame(
    search: &mut Search<'_, '_>,
    frame: &mut Frame<'_>,
    last_use: bool,
    rows: Window,
    exchange: &mut Exchange<'_>,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let Some(rows) = search.live.trim(rows) else {
        return Ok(());
    };
    search.begin(rows, frame.intervals, control)?;
    exchange.load(frame, control)?;
    if !exchange.shrink_to(rows, control)? {
        return Ok(());
    }
    let (len, intervals, tuning) = (rows.elements(), exchange.intervals(), control.tuning);
    let reserve = expansion_bytes(intervals, len, tuning);
    let fits = len <= pass::MOST_ELEMENTS && reserve <= arena.free_bytes();
    if strategy::expands_runs(tuning, len, intervals, fits) {
        return in_expansion(search, exchange, rows, arena, control);
    }
    if last_use && frame.holds(intervals) {
        exchange.store(frame, control)?;
    } else if Frame::bytes(intervals) + reserve <= arena.free_bytes() {
        let mut own = Frame::new(intervals, &mut arena);
        exchange.store(&mut own, control)?;
        return in_halves(search, &mut own, true, rows, exchange, arena, control);
    }
    // Without room for a frame, the halves start again from the one that there is.
    in_halves(search, frame, last_use, rows, exchange, arena, control)
}

fn in_halves(
    search: &mut Search<'_, '_>,
    frame: &mut Frame<'_>,
    last_use: bool,
    rows: Window,
    exchange: &mut Exchange<'_>,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let [left, right] = rows.halves();
    in_frame(search, frame, false, left, exchange, arena.scope(), control)?;
    in_frame(search, frame, last_use, right, exchange, arena, control)
}

#[inline(never)]
fn in_expansion(
    search: &mut Search<'_, '_>,
    exchange: &mut Exchange<'_>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let short = &mut [0; SHORT_LEN + 1];
    let first_returns = expansion_plan(rows.elements()).carve(short, &mut arena);
    exchange.expand(first_returns, control)?;
    search.descend(first_returns, rows, arena, control)
}
