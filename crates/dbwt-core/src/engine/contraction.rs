//! Window contraction: cover the live rows with windows, contract to each, drop the dead, recurse.
//!
//! A contracted instance has the same nice rows as its window. The arena limits how wide a window
//! can be, so less memory costs passes.

use super::instance::Instance;
use super::memory::WindowPlan;
use super::pass;
use super::search::Search;
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy::{self, WindowLimit};
use crate::word::Window;
use crate::word::lf::Lf;
use crate::word::permutation::SHORT_LEN;

/// Finds the nice ones among `rows`, which lie in `instance`. That has at least one element.
pub(super) fn search(
    search: &mut Search<'_, '_>,
    instance: Instance<Lf<'_>>,
    rows: Window,
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let limit = WindowPlan::limit(instance.lf.len, &arena, control.tuning);
    Level { instance, limit }.search(search, rows, instance.lf.len, arena, control)
}

/// An instance, and how wide its windows can be.
struct Level<'a> {
    instance: Instance<Lf<'a>>,
    limit: WindowLimit,
}

impl Level<'_> {
    /// `rows` lie in a window of `alive` elements that is known to be alive.
    fn search(
        &self,
        search: &mut Search<'_, '_>,
        rows: Window,
        mut alive: usize,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let Some(rows) = search.live.trim(rows) else {
            return Ok(());
        };
        let (lf, windows) = (
            self.instance.lf,
            search.live.cover(rows, self.limit).count(),
        );
        // Cutting where a window ends adds none.
        let Some(middle) = (windows / 2).checked_sub(1) else {
            return self.in_window(search, rows, arena, control);
        };
        if strategy::tests_first(lf.len, [alive, rows.elements()], windows, lf.is_repetitive) {
            if !self.contract(search, rows, &mut [], arena.scope(), control)? {
                return Ok(());
            }
            alive = rows.elements();
        }
        let cut = search.live.cover(rows, self.limit).nth(middle);
        let cut = cut.expect("it was counted").last;
        let parts = [
            Window::new(rows.first, cut),
            Window::new(cut + 1, rows.last),
        ];
        for part in parts.into_iter().flatten() {
            self.search(search, part, alive, arena.scope(), control)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn in_window(
        &self,
        search: &mut Search<'_, '_>,
        window: Window,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (len, elements) = (self.limit.len, window.elements());
        let short = &mut [0; SHORT_LEN + 1];
        let first_returns = WindowPlan { len, elements }.carve(short, &mut arena);
        match self.contract(search, window, first_returns, arena.scope(), control)? {
            true => search.descend(first_returns, window, arena, control),
            false => Ok(()),
        }
    }

    fn contract(
        &self,
        search: &mut Search<'_, '_>,
        window: Window,
        first_returns: &mut [u32],
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<bool> {
        let instance = self.instance;
        search.begin(window, instance.lf.len, control)?;
        pass::contract(
            instance.lf,
            instance.sentinel_row,
            window.relative_to(instance.origin),
            first_returns,
            arena,
            control,
        )
    }
}
