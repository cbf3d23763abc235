//! An instance as two linked lists of intervals, shrunk from either end by Rauzy induction.
//!
//! One list orders the intervals by their elements, the other by the rows that they map to. The
//! sentinel is an interval of length 1 in the second only. The outermost rows hold the outermost
//! elements, so whatever maps to the end of one list continues from the end of the other.

use super::frame::Frame;
use super::lists::{ELEMENTS, Lists, NEXT, PREVIOUS, ROWS, STEP_WORK, Streak};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::word::{Window, pieces};

/// The links and the length.
const NODE_WORDS: usize = 6;

/// Both lists are rings through this node.
const ANCHOR: u32 = 0;
const SENTINEL: u32 = 1;
const FIRST_INTERVAL: u32 = 2;
/// A contraction cuts at most one interval at each end, and no search is deeper than 64 levels.
const MOST_CUTS: usize = 2 * 65;

pub(super) struct Exchange<'a> {
    lists: Lists<'a, NODE_WORDS>,
    unused: u32,
    intervals: usize,
    rows: Window,
}

impl<'a> Exchange<'a> {
    fn capacity(intervals: usize) -> usize {
        FIRST_INTERVAL as usize + intervals + MOST_CUTS
    }

    pub(super) fn bytes(intervals: usize) -> usize {
        Lists::<NODE_WORDS>::bytes(Self::capacity(intervals))
    }

    pub(super) fn new(intervals: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            lists: Lists::new(Self::capacity(intervals), arena),
            unused: FIRST_INTERVAL,
            intervals: 0,
            rows: Window::single(0),
        }
    }

    /// The memory of the nodes, for use before the first [`Self::load`].
    pub(super) fn as_scratch(&mut self) -> &mut [u32] {
        self.lists.nodes.as_flattened_mut()
    }

    pub(super) fn intervals(&self) -> usize {
        self.intervals
    }

    #[inline(never)]
    pub(super) fn load(&mut self, frame: &Frame<'_>, control: &mut Control<'_>) -> Result<()> {
        let count = frame.intervals;
        (self.intervals, self.rows) = (count, frame.rows);
        self.unused = FIRST_INTERVAL + count as u32;
        self.lists.set_length(SENTINEL, 1);
        let (mut last_element, mut last_row) = (ANCHOR, ANCHOR);
        for piece in pieces(0..count + 1) {
            control.tick(piece.len())?;
            for index in piece {
                if index < count {
                    let node = FIRST_INTERVAL + index as u32;
                    self.lists.set_length(node, frame.lengths[index]);
                    self.lists.connect(ELEMENTS, NEXT, last_element, node);
                    last_element = node;
                }
                let node = match frame.row_order[index] {
                    interval if interval as usize == count => SENTINEL,
                    interval => FIRST_INTERVAL + interval,
                };
                self.lists.connect(ROWS, NEXT, last_row, node);
                last_row = node;
            }
        }
        self.lists.connect(ELEMENTS, NEXT, last_element, ANCHOR);
        self.lists.connect(ROWS, NEXT, last_row, ANCHOR);
        Ok(())
    }

    /// Contracts to `rows`. False if a cycle closes outside them.
    #[inline(never)]
    pub(super) fn shrink_to(&mut self, rows: Window, control: &mut Control<'_>) -> Result<bool> {
        let old = std::mem::replace(&mut self.rows, rows);
        Ok(self.shrink::<NEXT>(old.last - rows.last, control)?
            && self.shrink::<PREVIOUS>(rows.first - old.first, control)?)
    }

    /// Removes `excess` rows from the end that lies in the direction `OUTWARD`, by Rauzy induction.
    ///
    /// Invariant: the lists hold the first-return map on the rows that are left, and no interval is
    /// empty. So one that ends both lists maps to itself, and is a closed cycle.
    fn shrink<const OUTWARD: usize>(
        &mut self,
        mut excess: usize,
        control: &mut Control<'_>,
    ) -> Result<bool> {
        let end = |this: &Self, list: usize| this.lists.link(ANCHOR, list + 1 - OUTWARD);
        let mut streak = Streak::default();
        while excess > 0 {
            control.tick(STEP_WORK)?;
            let (source, target) = (end(self, ELEMENTS), end(self, ROWS));
            if source == target {
                return Ok(false);
            }
            let (source_len, target_len) = (self.lists.length(source), self.lists.length(target));
            let cut = source_len.min(target_len);
            debug_assert!(cut > 0);
            if cut > excess {
                let outer = self.unused;
                self.unused += 1;
                self.intervals += 1;
                self.lists.set_length(source, source_len - excess);
                self.lists.set_length(outer, excess);
                self.lists.insert(ELEMENTS, OUTWARD, source, outer);
                self.lists.insert(ROWS, OUTWARD, source, outer);
                streak = Streak::default();
                continue;
            }
            if source_len == target_len {
                self.lists.unlink(ROWS, target);
                self.lists.insert(ROWS, OUTWARD, source, target);
                self.lists.unlink(ROWS, source);
                self.lists.unlink(ELEMENTS, source);
                self.intervals -= 1;
                excess -= cut;
                streak = Streak::default();
                continue;
            }
            let (winner, loser, list) = std::hint::select_unpredictable(
                source_len > target_len,
                (source, target, ROWS),
                (target, source, ELEMENTS),
            );
            let length = source_len.max(target_len);
            if let Some(round) = streak.extend(winner, loser, length) {
                // The same losers would come round again and again: skip whole rounds.
                let skipped = excess.min(length - 1) / round * round;
                self.lists.set_length(winner, length - skipped);
                excess -= skipped;
                streak = Streak::default();
                continue;
            }
            self.lists.set_length(winner, length - cut);
            self.lists.unlink(list, loser);
            self.lists.insert(list, OUTWARD, winner, loser);
            excess -= cut;
        }
        Ok(true)
    }

    /// Writes the instance to `frame`, fusing intervals that are neighbours in both lists. The
    /// lists are used up.
    #[inline(never)]
    pub(super) fn store(&mut self, frame: &mut Frame<'_>, control: &mut Control<'_>) -> Result<()> {
        const FUSED: u32 = u32::MAX;
        const NUMBER: usize = ELEMENTS + PREVIOUS;
        let (mut count, mut previous) = (0, ANCHOR);
        let mut node = self.lists.link(ANCHOR, ELEMENTS + NEXT);
        while node != ANCHOR {
            control.tick(1)?;
            if previous != ANCHOR && self.lists.link(node, ROWS + PREVIOUS) == previous {
                frame.lengths[count - 1] += self.lists.length(node);
                self.lists.nodes[node as usize][NUMBER] = FUSED;
            } else {
                frame.lengths[count] = self.lists.length(node);
                self.lists.nodes[node as usize][NUMBER] = count as u32;
                count += 1;
            }
            (previous, node) = (node, self.lists.link(node, ELEMENTS + NEXT));
        }
        self.lists.nodes[SENTINEL as usize][NUMBER] = count as u32;
        (frame.intervals, frame.rows) = (count, self.rows);
        for slot in &mut frame.row_order[..=count] {
            *slot = FUSED;
            while *slot == FUSED {
                control.tick(1)?;
                node = self.lists.link(node, ROWS + NEXT);
                *slot = self.lists.link(node, NUMBER);
            }
        }
        Ok(())
    }

    /// Writes the row of each element and then the sentinel's. The lists are used up.
    pub(super) fn expand(
        &mut self,
        first_returns: &mut [u32],
        control: &mut Control<'_>,
    ) -> Result<()> {
        const FIRST_ROW: usize = ROWS + PREVIOUS;
        let (mut node, mut row) = (self.lists.link(ANCHOR, ROWS + NEXT), 0);
        while node != ANCHOR {
            control.tick(1)?;
            self.lists.nodes[node as usize][FIRST_ROW] = row;
            row += self.lists.length(node) as u32;
            node = self.lists.link(node, ROWS + NEXT);
        }
        let mut element = 0;
        node = self.lists.link(ANCHOR, ELEMENTS + NEXT);
        while node != ANCHOR {
            let interval = &mut first_returns[element..][..self.lists.length(node)];
            control.tick(interval.len())?;
            element += interval.len();
            let first_row = self.lists.link(node, FIRST_ROW);
            for (offset, first_return) in interval.iter_mut().enumerate() {
                *first_return = first_row + offset as u32;
            }
            node = self.lists.link(node, ELEMENTS + NEXT);
        }
        first_returns[element] = self.lists.link(SENTINEL, FIRST_ROW);
        Ok(())
    }
}
