//! A map over runs: within a run, consecutive elements map to consecutive rows.
//!
//! Like a move table, it finds an element's run by one look-up and a short scan. The look-up is by
//! the element's *block*, of which there are one or two for each run. So a walk carries no run with
//! it, and a crowded block costs a binary search, where a move table would need balancing.

use super::{Batch, GROUP, LfTable, Mapped};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Cpu, prefetch};
use crate::word::{MAX_LEN, SymbolStats, Word};

/// An entry's low bits hold what its run adds to an element, going round.
const ROW_BITS: u32 = MAX_LEN.ilog2() + 1;
const ROW_MASK: usize = (1 << ROW_BITS) - 1;
/// The runs of a block that are compared without a branch.
const SCAN: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct RunTable<'a> {
    /// For each block and one more, the runs that start before it.
    runs_before: &'a [u32],
    /// For each run, the place of its first element in its block, above `ROW_BITS`.
    entries: &'a [usize],
    shift: u32,
    len: usize,
}

fn block_shift(len: usize, stats: &SymbolStats) -> u32 {
    let mean_run = len / stats.runs().max(1);
    (mean_run | 1).ilog2().min(usize::BITS - ROW_BITS)
}

/// Both tables are one piece, so that a short word needs no more room than in the first release.
fn words(len: usize, stats: &SymbolStats) -> usize {
    stats.runs() + SCAN + ((len >> block_shift(len, stats)) + 2).div_ceil(2)
}

impl<'a> RunTable<'a> {
    pub(super) fn bytes(len: usize, stats: &SymbolStats) -> usize {
        Arena::bytes_for::<usize>(words(len, stats))
    }

    #[inline(never)]
    pub(super) fn build(
        word: Word<'_>,
        stats: &SymbolStats,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, shift) = (word.elements(), block_shift(word.elements(), stats));
        let (entries, rest) = arena
            .take(words(len, stats))
            .split_at_mut(stats.runs() + SCAN);
        let runs_before: &mut [u32] = bytemuck::cast_slice_mut::<usize, _>(rest);
        let mut next_row = stats.rows_from(0, first_row);
        let (mut run, mut start, mut blocks) = (0, 0, 0);
        word.for_each_run(control, |symbol, length| {
            let row = &mut next_row[symbol as usize];
            entries[run] = (start % (1 << shift)) << ROW_BITS | row.wrapping_sub(start) & ROW_MASK;
            let reached = (start >> shift) + 1;
            runs_before[blocks..reached].fill(run as u32);
            (*row, run, start, blocks) = (*row + length, run + 1, start + length, reached);
        })?;
        runs_before[blocks..].fill(run as u32);
        Ok(Self {
            runs_before,
            entries,
            shift,
            len,
        })
    }

    /// The first run that starts in an element's block, and how many do.
    #[inline(always)]
    fn runs_near(&self, element: usize) -> (usize, usize) {
        let bounds = &self.runs_before[element >> self.shift..][..2];
        (bounds[0] as usize, (bounds[1] - bounds[0]) as usize)
    }

    #[inline(always)]
    fn row_among(&self, element: usize, (first, count): (usize, usize)) -> usize {
        let limit = (element % (1 << self.shift)) << ROW_BITS | ROW_MASK;
        let scanned = self.entries[first..][..SCAN].iter().enumerate();
        let mut begun: usize = scanned
            .map(|(index, &entry)| usize::from((index < count) & (entry <= limit)))
            .sum();
        if begun == SCAN {
            begun +=
                self.entries[first + SCAN..first + count].partition_point(|&entry| entry <= limit);
        }
        element.wrapping_add(self.entries[first + begun - 1]) & ROW_MASK
    }
}

impl LfTable for RunTable<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        self.row_among(element, self.runs_near(element))
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self.runs_before, element >> self.shift);
    }

    fn rows(&self, cpu: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        cpu.run(
            #[inline(always)]
            || {
                let (lf, used) = (*self, batch.used.min(GROUP));
                let mut near = [(0, 0); GROUP];
                for (near, &element) in near[..used].iter_mut().zip(batch.elements) {
                    *near = lf.runs_near(element);
                    prefetch(lf.entries, near.0.wrapping_sub(1));
                    prefetch(lf.entries, near.0 + SCAN - 1);
                }
                batch.read(
                    &lf,
                    #[inline(always)]
                    |lane, element| mapped.rows[lane] = lf.row_among(element, near[lane]),
                );
            },
        );
    }
}
