//! A map over runs: within a run, consecutive elements map to consecutive rows.

use super::RowMap;
use crate::Result;
use crate::runtime::{Arena, Control};
use crate::word::{Survey, Word};

const SYMBOL_BITS: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct RunMap<'a> {
    /// Each run's first element.
    starts: &'a [usize],
    /// Each run's first row, shifted left over its symbol.
    targets: &'a [usize],
    len: usize,
}

impl<'a> RunMap<'a> {
    pub(super) fn bytes(survey: &Survey) -> usize {
        2 * Arena::bytes_for::<usize>(survey.runs())
    }

    #[inline(never)]
    pub(super) fn build(
        word: Word<'_>,
        survey: &Survey,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (starts, targets) = (arena.take(survey.runs()), arena.take(survey.runs()));
        let mut next_row = survey.rows_from(0, first_row);
        let (mut run, mut len) = (0, 0);
        word.for_each_run(control, |symbol, length| {
            let symbol = symbol as usize;
            starts[run] = len;
            targets[run] = next_row[symbol] << SYMBOL_BITS | symbol;
            next_row[symbol] += length;
            run += 1;
            len += length;
        })?;
        Ok(Self {
            starts,
            targets,
            len,
        })
    }

    #[inline(always)]
    fn run_of(&self, element: usize) -> usize {
        self.starts.partition_point(|&start| start <= element) - 1
    }
}

impl RowMap for RunMap<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        let run = self.run_of(element);
        (self.targets[run] >> SYMBOL_BITS) + element - self.starts[run]
    }

    #[inline(always)]
    fn prefetch(&self, _: usize) {}

    fn symbols(&self, _: &Word<'_>, elements: &[usize], symbols: &mut [u32]) {
        for (symbol, &element) in symbols.iter_mut().zip(elements) {
            *symbol = u32::from(self.targets[self.run_of(element)] as u8);
        }
    }
}
