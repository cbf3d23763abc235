//! The walks between the splitters of a word, measured on its runs without being walked.
//!
//! A row is put in front of the elements for each splitter. What maps to the splitter goes there
//! instead, and on to the splitter's element in no steps. Contracting to those rows measures
//! the walks.

use super::lists::{ELEMENTS, NEXT, ROWS};
use super::returns::{MARKERS, Returns};
use super::zones::{Borders, Chain};
use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control};
use crate::walk::Splitters;
use crate::word::{SymbolStats, Word, pieces};

/// A walk has an interval of its own, and cuts two more out of a run.
pub(crate) fn intervals(runs: usize, walks: usize) -> usize {
    runs + 3 * walks
}

/// Sets each walk's number of `steps`, and the rank of the splitter where it ends.
#[inline(never)]
pub(crate) fn measure(
    (word, stats): (Word<'_>, &SymbolStats),
    sentinel: Sentinel,
    splitters: Splitters,
    (steps, ranks): (&mut [usize], &mut [u32]),
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let walks = steps.len();
    let mut returns = Returns::new(intervals(stats.runs(), walks), &mut arena);
    let borders = returns.borders(walks + word.elements(), walks, control.tuning);
    let mut loader = Loader {
        returns: &mut returns,
        splitters,
        borders,
        arrivals: ranks,
    };
    control.within(0.0, 0.05, |control| {
        loader.load(word, stats, sentinel, control)
    })?;
    control.within(0.05, 1.0, |control| returns.empty_zones(borders, control))?;
    // A walk's interval has length 1, so it was never cut.
    let mut node = 0;
    for rank in 0..walks {
        control.tick(1)?;
        node = returns.lists.link(node, ROWS + NEXT);
        let walk = node as usize - MARKERS;
        (steps[walk], ranks[walk]) = (returns.height(node), rank as u32);
    }
    Ok(())
}

struct Loader<'a, 'r> {
    returns: &'a mut Returns<'r>,
    splitters: Splitters,
    borders: Borders,
    /// For each splitter, the interval that maps to it.
    arrivals: &'a mut [u32],
}

/// Where the intervals of one symbol go next.
struct Target {
    row: usize,
    chain: Chain,
}

impl Loader<'_, '_> {
    #[inline(never)]
    fn load(
        &mut self,
        word: Word<'_>,
        stats: &SymbolStats,
        sentinel: Sentinel,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (walks, borders, window) = (self.arrivals.len(), self.borders, self.splitters.window);
        let mut elements = Chain::at(0, borders);
        for _ in 0..walks {
            control.tick(1)?;
            elements.room(&mut self.returns.lists, ELEMENTS, borders);
            let node = self.returns.add(1, 0);
            elements.append(&mut self.returns.lists, ELEMENTS, node, 1);
        }
        let target = |row| Target {
            row,
            chain: Chain::at(walks + window.element_in(row), borders),
        };
        let mut own = target(sentinel.row(word.elements()));
        let mut targets = stats.rows_from(0, sentinel.first_symbol_row()).map(target);
        self.place(&mut own, (MARKERS + walks - 1) as u32, 1);
        word.for_each_run(control, |symbol, mut left| {
            let target = &mut targets[symbol as usize];
            while left > 0 {
                let room = elements.room(&mut self.returns.lists, ELEMENTS, borders);
                let length = left.min(room).min(self.room(target));
                let node = self.returns.add(length, 1);
                elements.append(&mut self.returns.lists, ELEMENTS, node, length);
                self.place(target, node, length);
                left -= length;
            }
        })?;

        let mut stopping = Chain::at(0, borders);
        for piece in pieces(0..walks) {
            control.tick(piece.len())?;
            for &node in &self.arrivals[piece] {
                stopping.room(&mut self.returns.lists, ROWS, borders);
                stopping.append(&mut self.returns.lists, ROWS, node, 1);
            }
        }
        let (first, last) = match sentinel {
            Sentinel::First => (Some(&own), None),
            Sentinel::Last => (None, Some(&own)),
        };
        let in_order = first.into_iter().chain(&targets).chain(last);
        let rows = [&stopping]
            .into_iter()
            .chain(in_order.map(|target| &target.chain));
        self.returns.close(&elements, rows, borders);
        Ok(())
    }

    /// The most rows that the next interval may take.
    #[inline(always)]
    fn room(&mut self, target: &mut Target) -> usize {
        match self.splitters.first_from(target.row) - target.row {
            0 => 1,
            rows => rows.min(
                target
                    .chain
                    .room(&mut self.returns.lists, ROWS, self.borders),
            ),
        }
    }

    #[inline(always)]
    fn place(&mut self, target: &mut Target, mut node: u32, length: usize) {
        let (row, splitters, lists) = (target.row, &self.splitters, &mut self.returns.lists);
        target.row += length;
        if splitters.contains(row) {
            self.arrivals[splitters.rank(row)] = node;
            // A window has one row more than it has elements.
            if row == splitters.window.last {
                return;
            }
            node = (MARKERS + splitters.reduced_window().element_in(splitters.rank(row))) as u32;
        }
        target.chain.room(lists, ROWS, self.borders);
        target.chain.append(lists, ROWS, node, length);
    }
}
