//! The rows that are asked for and not yet ruled out.

use crate::word::Window;

const MOST_WINDOWS: usize = 16;

/// Disjoint windows in ascending order. They may keep rows that were ruled out, never the reverse.
pub(super) struct LiveRows {
    windows: [Window; MOST_WINDOWS],
    count: usize,
    /// The rows that were asked for.
    pub(super) wanted: Window,
}

impl LiveRows {
    pub(super) fn new(wanted: Window) -> Self {
        Self {
            windows: [wanted; MOST_WINDOWS],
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
                    if count == MOST_WINDOWS {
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

    /// The fewest windows of at most `widest` elements that cover the live rows of `rows`.
    pub(super) fn cover(&self, rows: Window, widest: usize) -> impl Iterator<Item = Window> {
        std::iter::successors(self.next_window(rows.first, rows, widest), move |window| {
            self.next_window(window.last + 1, rows, widest)
        })
    }

    /// The first window of [`Self::cover`] from the row `from` on.
    #[inline]
    pub(super) fn next_window(&self, from: usize, rows: Window, widest: usize) -> Option<Window> {
        let rest = self.trim(Window::new(from, rows.last)?)?;
        self.trim(Window::starting_at(rest.first, widest.min(rest.elements())))
    }
}
