//! The standard permutation as an array, with room to mark and to list its rows.

use crate::error::Result;
use crate::options::{Options, Sentinel, Settings};
use crate::runtime::{Arena, Control, Memory, Need};
use crate::word::lf::build_array;
use crate::word::{SymbolStats, Window, Word};

#[derive(Clone, Copy)]
pub(super) struct Permutation<'a> {
    /// The row that each element maps to.
    pub(super) targets: &'a [u64],
    /// The row that holds the sentinel, if it is inserted.
    pub(super) sentinel: Option<usize>,
    order: Sentinel,
}

impl Permutation<'_> {
    pub(super) fn len(&self) -> usize {
        self.targets.len() + usize::from(self.sentinel.is_some())
    }

    pub(super) fn apply(&self, row: usize) -> usize {
        match self.sentinel {
            None => self.targets[row] as usize,
            Some(sentinel) if sentinel == row => self.order.row(self.targets.len()),
            Some(sentinel) => self.targets[Window::single(sentinel).element_in(row)] as usize,
        }
    }

    /// Lists the cycle that starts with `first` at the front of `list`.
    pub(super) fn cycle<'l>(
        &self,
        first: usize,
        list: &'l mut [u64],
        control: &mut Control<'_>,
    ) -> Result<&'l mut [u64]> {
        let (mut row, mut len) = (first, 0);
        while len == 0 || row != first {
            control.advance(1, len, self.len())?;
            list[len] = row as u64;
            (row, len) = (self.apply(row), len + 1);
        }
        Ok(&mut list[..len])
    }
}

/// A bit for each row.
pub(super) struct Marks<'a>(&'a mut [u64]);

impl Marks<'_> {
    pub(super) fn get(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    pub(super) fn toggle(&mut self, row: usize) {
        self.0[row / 64] ^= 1 << (row % 64);
    }

    pub(super) fn clear(&mut self) {
        self.0.fill(0);
    }
}

pub(super) struct Table<'a> {
    pub(super) permutation: Permutation<'a>,
    /// All clear at first.
    pub(super) marks: Marks<'a>,
    /// Room for every row.
    pub(super) list: &'a mut [u64],
}

pub(crate) fn need(word: Word<'_>) -> Result<Need> {
    let len = word.expanded_len()?;
    let parts = [len, len / 64 + 1, len + 1];
    Ok(Need::exactly(
        parts.map(Arena::bytes_for::<u64>).iter().sum(),
    ))
}

/// Runs a whole call on the table of `word`, with the sentinel at `sentinel_at`.
pub(super) fn with_table<R>(
    word: Word<'_>,
    sentinel_at: Option<u64>,
    options: &mut Options<'_>,
    work: impl FnOnce(&mut Table<'_>, &Settings, &mut Control<'_>) -> Result<R>,
) -> Result<R> {
    options.call(|settings, control, memory| {
        let row_of = |position| settings.numbering.row_of(position, word.elements());
        let sentinel = sentinel_at.map(row_of).transpose()?;
        Table::lend(
            word,
            sentinel,
            settings.sentinel,
            control,
            memory,
            |table, control| work(table, settings, control),
        )
    })
}

impl Table<'_> {
    pub(super) fn lend<R>(
        word: Word<'_>,
        sentinel: Option<usize>,
        order: Sentinel,
        control: &mut Control<'_>,
        memory: Memory<'_>,
        work: impl FnOnce(&mut Table<'_>, &mut Control<'_>) -> Result<R>,
    ) -> Result<R> {
        memory.provide(need(word)?, |mut arena| {
            let first_row = sentinel.map_or(0, |_| order.first_symbol_row());
            let targets = control.within(0.0, 0.05, |control| {
                let stats = SymbolStats::of(word, control)?;
                build_array::<u64>(word, &stats, first_row, &mut arena, control)
            })?;
            let mut table = Table {
                permutation: Permutation {
                    targets,
                    sentinel,
                    order,
                },
                marks: Marks(arena.take(targets.len() / 64 + 1)),
                list: arena.take(targets.len() + 1),
            };
            table.marks.clear();
            control.within(0.05, 1.0, |control| work(&mut table, control))
        })
    }

    /// Visits each cycle from its minimum, in the order of the minima, and counts them. Marks all.
    pub(super) fn for_each_cycle(
        &mut self,
        control: &mut Control<'_>,
        visit: &mut dyn FnMut(&mut [u64]) -> Result<()>,
    ) -> Result<u64> {
        let mut count = 0;
        for first in 0..self.permutation.len() {
            control.tick(1)?;
            if !self.marks.get(first) {
                let cycle = self.permutation.cycle(first, self.list, control)?;
                for &row in &*cycle {
                    control.tick(1)?;
                    self.marks.toggle(row as usize);
                }
                visit(cycle)?;
                count += 1;
            }
        }
        Ok(count)
    }
}
