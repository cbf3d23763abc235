//! Window contraction: cover the live rows with windows, contract to each, drop the dead, recurse.
//!
//! A contracted instance has the same nice rows as its window. The windows are as wide as the arena
//! allows, so less memory costs passes.

use super::instance::Instance;
use super::memory::WindowPlan;
use super::pass;
use super::search::Search;
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy;
use crate::word::Window;
use crate::word::lf::Lf;
use crate::word::permutation::SHORT_LEN;

/// Finds the nice ones among `rows`, which lie in `instance`. That has at least one element.
pub(super) fn search(
    search: &mut Search<'_, '_>,
    instance: Instance<Lf<'_>>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let len = instance.lf.len;
    let Some(rows) = search.live.trim(rows) else {
        return Ok(());
    };
    let mut widest = WindowPlan::widest(len, &arena, control.tuning).elements;
    let most_untested = strategy::most_untested_windows(instance.lf.is_repetitive);
    let count_windows = |widest| {
        search
            .live
            .cover(rows, widest)
            .take(most_untested + 1)
            .count()
    };
    let count = count_windows(widest);
    if count > most_untested {
        return in_tested_halves(search, instance, rows, arena, control);
    }
    // Equal windows leave the most room for the levels below.
    let equal = rows.elements() / count;
    if equal < widest && count_windows(equal) == count {
        widest = equal;
    }
    let mut from = rows.first;
    while let Some(window) = search.live.next_window(from, rows, widest) {
        let (elements, short) = (window.elements(), &mut [0; SHORT_LEN + 1]);
        let mut arena = arena.scope();
        let first_returns = WindowPlan { len, elements }.carve(short, &mut arena);
        if contract(
            search,
            instance,
            window,
            first_returns,
            arena.scope(),
            control,
        )? {
            search.descend(first_returns, window, arena, control)?;
        }
        from = window.last + 1;
    }
    Ok(())
}

#[inline(never)]
fn in_tested_halves(
    search: &mut Search<'_, '_>,
    instance: Instance<Lf<'_>>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    for half in rows.halves() {
        if let Some(half) = search.live.trim(half)
            && contract(search, instance, half, &mut [], arena.scope(), control)?
        {
            self::search(search, instance, half, arena.scope(), control)?;
        }
    }
    Ok(())
}

fn contract(
    search: &mut Search<'_, '_>,
    instance: Instance<Lf<'_>>,
    window: Window,
    first_returns: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    search.begin(window, instance.lf.len, control)?;
    let window = window.relative_to(instance.origin);
    pass::contract(
        instance.lf,
        instance.sentinel_row,
        window,
        first_returns,
        arena,
        control,
    )
}
