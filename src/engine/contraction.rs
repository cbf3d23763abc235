//! Window contraction: cover the live rows with windows, contract to each, drop the dead, recurse.
//!
//! A contracted instance has the same nice rows as its window. The windows are as wide as the arena
//! allows, so less memory costs passes.

use super::instance::Instance;
use super::plan::WindowPlan;
use super::search::Search;
use super::{leaf, pass};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::word::Window;
use crate::word::map::RowMap;
use crate::word::permutation::SHORT_LEN;

/// Past this many windows, it is cheaper to test halves first, which stores nothing.
const MOST_UNTESTED_WINDOWS: usize = 6;
/// The share of a window's progress that its own pass gets.
const PASS_SHARE: f64 = 0.7;

/// Finds the nice ones among `rows`, which lie in `instance`.
pub(super) fn search(
    search: &mut Search<'_, '_>,
    instance: Instance<impl RowMap>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let len = instance.map.len();
    if len <= control.tuning.leaf_len {
        let mut targets = [0; SHORT_LEN + 1];
        for (element, target) in targets[..len].iter_mut().enumerate() {
            *target = instance.map.row(element) as u8;
        }
        let mask = leaf::nice_rows(control.tuning.cpu, &targets, len, instance.sentinel_row);
        return search
            .sink
            .push_mask(mask, instance.origin, search.live.wanted);
    }
    let Some(rows) = search.live.trim(rows) else {
        return Ok(());
    };
    let mut widest = WindowPlan::widest(len, &arena, control.tuning).elements;
    let count_windows = |widest| {
        search
            .live
            .cover(rows, widest)
            .take(MOST_UNTESTED_WINDOWS + 1)
            .count()
    };
    let count = count_windows(widest);
    if count > MOST_UNTESTED_WINDOWS {
        return in_tested_halves(search, instance, rows, arena, control);
    }
    // Equal windows leave the most room for the levels below.
    let equal = rows.elements() / count;
    if equal < widest && count_windows(equal) == count {
        widest = equal;
    }
    let (mut from, mut done) = (rows.first, 0.0);
    while let Some(window) = search.live.next_window(from, rows, widest) {
        let end = done + 1.0 / count as f64;
        control.within(done, end, |control| {
            in_window(search, instance, window, arena.scope(), control)
        })?;
        (from, done) = (window.last + 1, end);
    }
    Ok(())
}

#[inline(never)]
fn in_tested_halves(
    search: &mut Search<'_, '_>,
    instance: Instance<impl RowMap>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    for (half, start) in rows.halves().into_iter().zip([0.0, 0.5]) {
        let Some(half) = search.live.trim(half) else {
            continue;
        };
        let alive = control.within(start, start + 0.1, |control| {
            contract(search, instance, half, &mut [], arena.scope(), control)
        })?;
        if alive {
            control.within(start + 0.1, start + 0.5, |control| {
                self::search(search, instance, half, arena.scope(), control)
            })?;
        }
    }
    Ok(())
}

fn in_window(
    search: &mut Search<'_, '_>,
    instance: Instance<impl RowMap>,
    window: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let (len, elements, short) = (
        instance.map.len(),
        window.elements(),
        &mut [0; SHORT_LEN + 1],
    );
    let landings = WindowPlan { len, elements }.carve(short, &mut arena);
    let alive = control.within(0.0, PASS_SHARE, |control| {
        contract(search, instance, window, landings, arena.scope(), control)
    })?;
    if !alive {
        return Ok(());
    }
    control.within(PASS_SHARE, 1.0, |control| {
        search.descend(landings, window, arena, control)
    })
}

fn contract(
    search: &mut Search<'_, '_>,
    instance: Instance<impl RowMap>,
    window: Window,
    landings: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    search.sink.flush_before(instance.map.len())?;
    let window = window.relative_to(instance.origin);
    pass::contract(
        instance.map,
        instance.sentinel_row,
        window,
        landings,
        arena,
        control,
    )
}
