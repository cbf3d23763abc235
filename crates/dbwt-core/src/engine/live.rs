//! The rows that are asked for and not yet ruled out.

use crate::strategy::{MOST_RANGES, WindowLimit};
use crate::word::Window;

/// Disjoint windows in ascending order. They may keep rows that were ruled out, never the reverse.
pub(super) struct LiveRows {
    windows: [Window; MOST_RANGES],
    count: usize,
    /// The rows that were asked for.
    pub(super) wanted: Window,
}

impl LiveRows {
    pub(super) fn new(wanted: Window) -> Self {
        Self {
            windows: [wanted; MOST_RANGES],
            count: 1,
            wanted,
        }
    }

    pub(super) fn rule_out(&mut self, dead: Window) {
        let (old, mut count) = (self.windows, 0);
        let mut remaining = old;
        for window in &old[..self.count] {
            let before = dead
                .first
                .checked_sub(1)
                .and_then(|last| Window::new(0, last));
            let after = Window::new(dead.last + 1, window.last);
            for side in [before, after].into_iter().flatten() {
                if let Some(kept) = side.intersect(*window) {
                    if count == MOST_RANGES {
                        return;
                    }
                    remaining[count] = kept;
                    count += 1;
                }
            }
        }
        (self.windows, self.count) = (remaining, count);
    }

    /// The fraction of the live rows that come before `row`.
    pub(super) fn share_before(&self, row: usize) -> f64 {
        let before = |row: usize| -> usize {
            let windows = self.windows[..self.count].iter();
            windows
                .map(|w| row.clamp(w.first, w.last + 1) - w.first)
                .sum()
        };
        before(row) as f64 / before(usize::MAX).max(1) as f64
    }

    /// The smallest window that holds all the live rows of `rows`.
    #[inline]
    pub(super) fn trim(&self, rows: Window) -> Option<Window> {
        let mut parts = self.windows[..self.count]
            .iter()
            .filter_map(|w| w.intersect(rows));
        let first = parts.next()?;
        Window::new(first.first, parts.next_back().unwrap_or(first).last)
    }

    /// The windows that cover the live rows of `rows` at the least predicted cost.
    pub(super) fn cover(&self, rows: Window, limit: WindowLimit) -> impl Iterator<Item = Window> {
        let window_from = move |first: usize| {
            let (rest, mut ranges, mut count) =
                (Window::new(first, rows.last)?, [[0; 2]; MOST_RANGES], 0);
            for range in self.windows[..self.count]
                .iter()
                .filter_map(|w| w.intersect(rest))
            {
                ranges[count] = [range.first, range.last];
                count += 1;
            }
            let &[first, _] = ranges[..count].first()?;
            self.trim(Window::starting_at(
                first,
                limit.first_window(&ranges[..count]),
            ))
        };
        std::iter::successors(window_from(rows.first), move |window| {
            window_from(window.last + 1)
        })
    }

    /// The first live row from `row` on.
    pub(super) fn first_from(&self, row: usize) -> Option<usize> {
        Some(self.trim(Window::new(row, self.wanted.last)?)?.first)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cover_holds_each_live_row_once_in_windows_that_fit() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (len, widest) = (300, rng.usize(..=150));
            let mut live = LiveRows::new(Window::starting_at(0, len));
            for _ in 0..rng.usize(..30) {
                live.rule_out(Window::starting_at(rng.usize(..len), rng.usize(..20)));
            }
            let rows = Window::starting_at(rng.usize(..100), rng.usize(..=200));
            let cover = Vec::from_iter(live.cover(rows, WindowLimit { len, widest }));
            assert!(
                cover
                    .iter()
                    .all(|w| w.elements() <= widest && w.intersect(rows) == Some(*w))
            );
            assert!(cover.is_sorted_by(|a, b| a.last < b.first));
            for row in rows.first..=rows.last {
                let is_live = live.trim(Window::single(row)).is_some();
                assert!(!is_live || cover.iter().any(|w| w.contains(row)));
            }
        }
    }
}
