//! An instance stored as intervals, in 12 bytes each.

use crate::engine::instance::Stored;
use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control};
use crate::word::sort::stable_order;
use crate::word::{Window, Word, pieces};

/// Room for the cuts of a few more contractions, so that a frame can take its own window's place.
const SPARE_INTERVALS: usize = 4;

pub(super) struct Frame<'a> {
    /// In the order of the elements.
    pub(super) lengths: &'a mut [usize],
    /// The intervals in the order of their rows. The sentinel is number `intervals`.
    pub(super) row_order: &'a mut [u32],
    pub(super) intervals: usize,
    pub(super) rows: Window,
}

impl<'a> Frame<'a> {
    pub(super) fn bytes(intervals: usize) -> usize {
        let capacity = intervals + SPARE_INTERVALS;
        Arena::bytes_for::<usize>(capacity) + Arena::bytes_for::<u32>(capacity + 1)
    }

    pub(super) fn new(intervals: usize, arena: &mut Arena<'a>) -> Self {
        let capacity = intervals + SPARE_INTERVALS;
        Self {
            lengths: arena.take(capacity),
            row_order: arena.take(capacity + 1),
            intervals: 0,
            rows: Window::single(0),
        }
    }

    pub(super) fn holds(&self, intervals: usize) -> bool {
        intervals <= self.lengths.len()
    }

    /// `scratch` has at least two entries for each run.
    #[inline(never)]
    pub(super) fn fill_from_word(
        &mut self,
        word: Word<'_>,
        runs: usize,
        sentinel: Sentinel,
        scratch: &mut [u32],
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (heads, spare) = scratch[..2 * runs].split_at_mut(runs);
        word.for_each_run(control, |symbol, length| {
            heads[self.intervals] = symbol;
            self.lengths[self.intervals] = length;
            self.intervals += 1;
        })?;
        self.rows = Window::starting_at(0, word.elements());
        self.row_order[sentinel.row(runs)] = runs as u32;
        let order = &mut self.row_order[sentinel.first_symbol_row()..][..runs];
        stable_order(heads, order, spare, control)
    }

    /// From an instance whose elements form this many `intervals`.
    #[inline(never)]
    pub(super) fn fill_from_array(
        &mut self,
        instance: Stored<'_>,
        intervals: usize,
        scratch: &mut [u32],
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (targets, len) = (instance.lf, instance.lf.len());
        let (first_rows, spare) = scratch[..2 * (intervals + 1)].split_at_mut(intervals + 1);
        let mut start = 0;
        for piece in pieces(0..len) {
            control.tick(piece.len())?;
            for element in piece {
                if element + 1 == len || targets[element] + 1 != targets[element + 1] {
                    first_rows[self.intervals] = targets[start];
                    self.lengths[self.intervals] = element + 1 - start;
                    self.intervals += 1;
                    start = element + 1;
                }
            }
        }
        first_rows[intervals] = instance.sentinel_row as u32;
        self.rows = Window::starting_at(instance.origin, len);
        stable_order(
            first_rows,
            &mut self.row_order[..=intervals],
            spare,
            control,
        )
    }
}
