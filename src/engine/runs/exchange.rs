//! An instance as two linked lists of intervals, shrunk from either end by Rauzy induction.
//!
//! One list orders the intervals by their elements, the other by the rows that they map to. The
//! sentinel is an interval of length 1 in the second only. The outermost rows hold the outermost
//! elements, so whatever maps to the end of one list continues from the end of the other.

use super::frame::Frame;
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::word::{Window, pieces};

/// The links of both lists, then the length in two halves.
type Node = [u32; 6];

// A link's index is its list plus its direction.
const ELEMENTS: usize = 0;
const ROWS: usize = 2;
const PREVIOUS: usize = 0;
const NEXT: usize = 1;

/// Both lists are rings through this node.
const ANCHOR: u32 = 0;
const SENTINEL: u32 = 1;
const FIRST_INTERVAL: u32 = 2;
/// A contraction cuts at most one interval at each end, and no search is deeper than 64 levels.
const MOST_CUTS: usize = 2 * 65;
/// A step here, with its cache misses, in steps of a batched walk.
const STEP_WORK: usize = 4;

pub(super) struct Exchange<'a> {
    nodes: &'a mut [Node],
    unused: u32,
    intervals: usize,
    rows: Window,
}

impl<'a> Exchange<'a> {
    fn capacity(intervals: usize) -> usize {
        FIRST_INTERVAL as usize + intervals + MOST_CUTS
    }

    pub(super) fn bytes(intervals: usize) -> usize {
        Arena::bytes_for::<Node>(Self::capacity(intervals))
    }

    pub(super) fn new(intervals: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            nodes: arena.take(Self::capacity(intervals)),
            unused: FIRST_INTERVAL,
            intervals: 0,
            rows: Window::single(0),
        }
    }

    /// The memory of the nodes, for use before the first [`Self::load`].
    pub(super) fn as_scratch(&mut self) -> &mut [u32] {
        self.nodes.as_flattened_mut()
    }

    pub(super) fn intervals(&self) -> usize {
        self.intervals
    }

    #[inline(always)]
    fn link(&self, node: u32, link: usize) -> u32 {
        self.nodes[node as usize][link]
    }

    #[inline(always)]
    fn length(&self, node: u32) -> usize {
        let [.., low, high] = self.nodes[node as usize];
        (high as usize) << 32 | low as usize
    }

    #[inline(always)]
    fn set_length(&mut self, node: u32, length: usize) {
        self.nodes[node as usize][4..].copy_from_slice(&[length as u32, (length >> 32) as u32]);
    }

    /// Makes `to` the neighbour of `from` in a direction.
    #[inline(always)]
    fn connect(&mut self, list: usize, direction: usize, from: u32, to: u32) {
        self.nodes[from as usize][list + direction] = to;
        self.nodes[to as usize][list + 1 - direction] = from;
    }

    #[inline(always)]
    fn unlink(&mut self, list: usize, node: u32) {
        self.connect(
            list,
            NEXT,
            self.link(node, list + PREVIOUS),
            self.link(node, list + NEXT),
        );
    }

    #[inline(always)]
    fn insert(&mut self, list: usize, direction: usize, beside: u32, node: u32) {
        self.connect(list, direction, node, self.link(beside, list + direction));
        self.connect(list, direction, beside, node);
    }

    #[inline(never)]
    pub(super) fn load(&mut self, frame: &Frame<'_>, control: &mut Control<'_>) -> Result<()> {
        let count = frame.intervals;
        (self.intervals, self.rows) = (count, frame.rows);
        self.unused = FIRST_INTERVAL + count as u32;
        self.set_length(SENTINEL, 1);
        let (mut last_element, mut last_row) = (ANCHOR, ANCHOR);
        for piece in pieces(0..count + 1) {
            control.tick(piece.len())?;
            for index in piece {
                if index < count {
                    let node = FIRST_INTERVAL + index as u32;
                    self.set_length(node, frame.lengths[index]);
                    self.connect(ELEMENTS, NEXT, last_element, node);
                    last_element = node;
                }
                let node = match frame.row_order[index] {
                    interval if interval as usize == count => SENTINEL,
                    interval => FIRST_INTERVAL + interval,
                };
                self.connect(ROWS, NEXT, last_row, node);
                last_row = node;
            }
        }
        self.connect(ELEMENTS, NEXT, last_element, ANCHOR);
        self.connect(ROWS, NEXT, last_row, ANCHOR);
        Ok(())
    }

    /// Contracts to `rows`. False if a cycle closes outside them.
    #[inline(never)]
    pub(super) fn shrink_to(&mut self, rows: Window, control: &mut Control<'_>) -> Result<bool> {
        let old = std::mem::replace(&mut self.rows, rows);
        Ok(self.shrink::<NEXT>(old.last - rows.last, control)?
            && self.shrink::<PREVIOUS>(rows.first - old.first, control)?)
    }

    /// Removes `excess` rows from the end that lies in the direction `OUTWARD`.
    fn shrink<const OUTWARD: usize>(
        &mut self,
        mut excess: usize,
        control: &mut Control<'_>,
    ) -> Result<bool> {
        let end = |this: &Self, list: usize| this.link(ANCHOR, list + 1 - OUTWARD);
        let mut streak = Streak::default();
        while excess > 0 {
            control.tick(STEP_WORK)?;
            let (source, target) = (end(self, ELEMENTS), end(self, ROWS));
            if source == target {
                return Ok(false);
            }
            let (source_len, target_len) = (self.length(source), self.length(target));
            let cut = source_len.min(target_len);
            if cut > excess {
                let outer = self.unused;
                self.unused += 1;
                self.intervals += 1;
                self.set_length(source, source_len - excess);
                self.set_length(outer, excess);
                self.insert(ELEMENTS, OUTWARD, source, outer);
                self.insert(ROWS, OUTWARD, source, outer);
                streak = Streak::default();
                continue;
            }
            if source_len == target_len {
                self.unlink(ROWS, target);
                self.insert(ROWS, OUTWARD, source, target);
                self.unlink(ROWS, source);
                self.unlink(ELEMENTS, source);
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
            if streak.rivals == (winner, loser) && streak.length > length {
                // The same losers would come round again and again: skip whole rounds.
                let round = streak.length - length;
                let skipped = excess.min(length - 1) / round * round;
                self.set_length(winner, length - skipped);
                excess -= skipped;
                streak = Streak::default();
                continue;
            }
            let fresh = Streak {
                rivals: (winner, loser),
                length,
            };
            streak = std::hint::select_unpredictable(streak.rivals.0 == winner, streak, fresh);
            self.set_length(winner, length - cut);
            self.unlink(list, loser);
            self.insert(list, OUTWARD, winner, loser);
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
        let mut node = self.link(ANCHOR, ELEMENTS + NEXT);
        while node != ANCHOR {
            control.tick(1)?;
            if previous != ANCHOR && self.link(node, ROWS + PREVIOUS) == previous {
                frame.lengths[count - 1] += self.length(node);
                self.nodes[node as usize][NUMBER] = FUSED;
            } else {
                frame.lengths[count] = self.length(node);
                self.nodes[node as usize][NUMBER] = count as u32;
                count += 1;
            }
            (previous, node) = (node, self.link(node, ELEMENTS + NEXT));
        }
        self.nodes[SENTINEL as usize][NUMBER] = count as u32;
        (frame.intervals, frame.rows) = (count, self.rows);
        for slot in &mut frame.row_order[..=count] {
            *slot = FUSED;
            while *slot == FUSED {
                control.tick(1)?;
                node = self.link(node, ROWS + NEXT);
                *slot = self.link(node, NUMBER);
            }
        }
        Ok(())
    }

    /// Writes the row of each element and then the sentinel's. The lists are used up.
    pub(super) fn expand(&mut self, landings: &mut [u32], control: &mut Control<'_>) -> Result<()> {
        const FIRST_ROW: usize = ROWS + PREVIOUS;
        let (mut node, mut row) = (self.link(ANCHOR, ROWS + NEXT), 0);
        while node != ANCHOR {
            control.tick(1)?;
            self.nodes[node as usize][FIRST_ROW] = row;
            row += self.length(node) as u32;
            node = self.link(node, ROWS + NEXT);
        }
        let mut element = 0;
        node = self.link(ANCHOR, ELEMENTS + NEXT);
        while node != ANCHOR {
            let interval = &mut landings[element..][..self.length(node)];
            control.tick(interval.len())?;
            element += interval.len();
            let first_row = self.link(node, FIRST_ROW);
            for (offset, landing) in interval.iter_mut().enumerate() {
                *landing = first_row + offset as u32;
            }
            node = self.link(node, ELEMENTS + NEXT);
        }
        landings[element] = self.link(SENTINEL, FIRST_ROW);
        Ok(())
    }
}

/// The start of one interval's unbroken series of wins.
#[derive(Clone, Copy, Default)]
struct Streak {
    /// The winner and its first loser.
    rivals: (u32, u32),
    /// The winner's length then.
    length: usize,
}
