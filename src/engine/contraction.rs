//! Window contraction: cover the live rows with windows, contract to each, drop the dead, recurse.
//!
//! A contracted instance has the same nice rows as its window. The windows are as wide as the arena
//! allows, so less memory costs passes.

use super::plan::WindowPlan;
use super::search::Search;
use super::{leaf, pass};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::word::map::RowMap;
use crate::word::permutation::SHORT_LEN;
use crate::word::{Window, pieces};

/// Past this many windows, it is cheaper to test halves first, which stores nothing.
const MOST_UNTESTED_WINDOWS: usize = 6;
/// The share of a window's progress that its own pass gets.
const PASS_SHARE: f64 = 0.7;

#[derive(Clone, Copy)]
pub(super) struct Instance<M> {
    pub(super) map: M,
    pub(super) sentinel_row: usize,
    /// The row of the whole word that this instance's row 0 stands for.
    pub(super) origin: usize,
}

impl<M> Instance<M> {
    pub(super) fn whole(map: M, sentinel_row: usize) -> Self {
        Self {
            map,
            sentinel_row,
            origin: 0,
        }
    }
}

impl Search<'_, '_> {
    /// Finds the nice ones among `rows`, which lie in `instance`.
    pub(super) fn in_instance(
        &mut self,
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
            return self.sink.push_mask(mask, instance.origin, self.live.wanted);
        }
        let Some(rows) = self.live.trim(rows) else {
            return Ok(());
        };
        let mut widest = WindowPlan::widest(len, &arena, control.tuning).elements;
        let count_windows = |widest| {
            self.live
                .cover(rows, widest)
                .take(MOST_UNTESTED_WINDOWS + 1)
                .count()
        };
        let count = count_windows(widest);
        if count > MOST_UNTESTED_WINDOWS {
            return self.in_tested_halves(instance, rows, arena, control);
        }
        // Equal windows leave the most room for the levels below.
        let equal = rows.elements() / count;
        if equal < widest && count_windows(equal) == count {
            widest = equal;
        }
        let (mut from, mut done) = (rows.first, 0.0);
        while let Some(window) = self.live.next_window(from, rows, widest) {
            let end = done + 1.0 / count as f64;
            control.within(done, end, |control| {
                self.in_window(instance, window, arena.scope(), control)
            })?;
            (from, done) = (window.last + 1, end);
        }
        Ok(())
    }

    #[inline(never)]
    fn in_tested_halves(
        &mut self,
        instance: Instance<impl RowMap>,
        rows: Window,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        for (half, start) in rows.halves().into_iter().zip([0.0, 0.5]) {
            let Some(half) = self.live.trim(half) else {
                continue;
            };
            let alive = control.within(start, start + 0.1, |control| {
                self.contract(instance, half, &mut [], arena.scope(), control)
            })?;
            if alive {
                control.within(start + 0.1, start + 0.5, |control| {
                    self.in_instance(instance, half, arena.scope(), control)
                })?;
            }
        }
        Ok(())
    }

    fn in_window(
        &mut self,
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
            self.contract(instance, window, landings, arena.scope(), control)
        })?;
        if !alive {
            return Ok(());
        }
        control.within(PASS_SHARE, 1.0, |control| {
            self.in_landings(landings, window.first, arena, control)
        })
    }

    fn contract(
        &mut self,
        instance: Instance<impl RowMap>,
        window: Window,
        landings: &mut [u32],
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<bool> {
        self.sink.flush_before(instance.map.len())?;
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

    /// Searches a contracted instance: the row of each element, then the sentinel's.
    pub(super) fn in_landings(
        &mut self,
        landings: &[u32],
        origin: usize,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let len = landings.len() - 1;
        let instance = Instance {
            map: &landings[..len],
            sentinel_row: landings[len] as usize,
            origin,
        };
        self.in_array(instance, Window::starting_at(origin, len), arena, control)
    }

    /// Like [`Self::in_instance`], after a sequential look for fixed points and long intervals.
    pub(super) fn in_array(
        &mut self,
        instance: Instance<&[u32]>,
        mut rows: Window,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let len = instance.map.len();
        if len > control.tuning.leaf_len {
            let (spared, intervals) = scan(instance.map, control)?;
            let spared =
                spared.map(|w| Window::starting_at(instance.origin + w.first, w.elements()));
            match spared.and_then(|spared| spared.intersect(rows)) {
                Some(spared) => rows = spared,
                None => return Ok(()),
            }
            if intervals * control.tuning.interval_ratio <= len
                && super::runs::suits_array(intervals, &arena, control.tuning)
            {
                return self.in_array_runs(instance, intervals, rows, arena, control);
            }
        }
        self.in_instance(instance, rows, arena, control)
    }
}

/// The rows that no fixed point rules out, and the number of intervals that map as a whole.
fn scan(targets: &[u32], control: &mut Control<'_>) -> Result<(Option<Window>, usize)> {
    const STRETCH: usize = 512;
    let (mut first, mut last, mut intervals) = (0, targets.len(), 1);
    for piece in pieces(0..targets.len()) {
        control.tick(piece.len() / 8)?;
        control.tuning.cpu.run(
            #[inline(always)]
            || {
                for start in piece.clone().step_by(STRETCH) {
                    let stretch = &targets[start..piece.end.min(start + STRETCH)];
                    let shifts = || {
                        let pairs = stretch.iter().zip(start as u32..);
                        pairs.map(|(target, element)| target.wrapping_sub(element))
                    };
                    let breaks = stretch.iter().zip(&targets[start + 1..]);
                    intervals += breaks.map(|(a, b)| u32::from(a + 1 != *b)).sum::<u32>() as usize;
                    if shifts().fold(u32::MAX, u32::min) > 1 {
                        continue;
                    }
                    for (shift, element) in shifts().zip(start..) {
                        match shift {
                            // A loop while the sentinel is after the element, or not after it.
                            0 => last = last.min(element),
                            1 => first = element + 1,
                            _ => {}
                        }
                    }
                }
            },
        );
    }
    Ok((Window::new(first, last), intervals))
}
