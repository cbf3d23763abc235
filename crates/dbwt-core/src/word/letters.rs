//! The symbol that led to a row. Each symbol's elements map to consecutive rows, so a walk learns
//! what it has read from where it arrives, without another look at the word.

use super::SymbolStats;
use super::lf::{GROUP, Lanes};
use crate::sys::{Cpu, equal_mask};

const MOST_CUTS: usize = 15;

/// The rows, cut into a few consecutive ranges.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ranges {
    /// The first row of each range but the first.
    cuts: [usize; MOST_CUTS],
    cut_count: usize,
}

impl Ranges {
    /// A range for each symbol, if there are at most 16.
    pub(crate) fn of_symbols(stats: &SymbolStats, first_row: usize) -> Option<Self> {
        let symbols = stats
            .rows_from(0, first_row)
            .into_iter()
            .zip(stats.counts());
        let mut ranges = Self::default();
        for (first, _) in symbols.filter(|&(_, &count)| count > 0).skip(1) {
            *ranges.cuts.get_mut(ranges.cut_count)? = first;
            ranges.cut_count += 1;
        }
        Some(ranges)
    }

    /// The range of each row, from 0.
    #[inline(always)]
    pub(crate) fn find(&self, rows: &Lanes) -> Lanes {
        let mut found = [0; 64];
        for &cut in &self.cuts[..self.cut_count] {
            for lane in 0..64 {
                // AVX2 compares only signed numbers.
                found[lane] += usize::from(rows[lane] as isize >= cut as isize);
            }
        }
        found
    }
}

/// The symbol for each row of a word of bytes, through a table that nearly always has it.
pub(crate) struct SymbolTable {
    /// The symbol of each range of `1 << shift` rows, or `unsure` if it has several.
    symbols: [u8; Self::RANGES],
    shift: u32,
    /// The rarest symbol.
    unsure: u8,
    /// The row after each symbol's last.
    ends: [usize; 256],
}

impl SymbolTable {
    const RANGES: usize = 16384;

    pub(crate) fn new(stats: &SymbolStats, first_row: usize) -> Self {
        let (starts, counts) = (stats.rows_from(0, first_row), stats.counts());
        let ends: [usize; 256] = std::array::from_fn(|symbol| starts[symbol] + counts[symbol]);
        let shift = (ends[255] / Self::RANGES + 1).next_power_of_two().ilog2();
        let unsure = (0..=u8::MAX)
            .min_by_key(|&symbol| counts[usize::from(symbol)])
            .unwrap_or(0);
        let mut symbols = [unsure; Self::RANGES];
        for ((symbol, start), end) in (0..=u8::MAX).zip(starts).zip(ends) {
            let whole = symbols.get_mut(start.div_ceil(1 << shift)..end >> shift);
            whole.unwrap_or_default().fill(symbol);
        }
        Self {
            symbols,
            shift,
            unsure,
            ends,
        }
    }

    /// The symbols of the first `used` rows, of which there is at least one.
    #[inline(always)]
    pub(crate) fn find(&self, cpu: Cpu, rows: &Lanes, used: usize) -> [u8; GROUP] {
        let (mut ranges, mut found) = ([0u16; GROUP], [0; GROUP]);
        for (range, row) in ranges.iter_mut().zip(rows) {
            *range = ((row >> self.shift) % Self::RANGES) as u16;
        }
        for (symbol, &range) in found.iter_mut().zip(&ranges).take(used) {
            *symbol = self.symbols[usize::from(range) % Self::RANGES];
        }
        let mut unsure = equal_mask(cpu, &found, self.unsure) & u64::MAX >> (GROUP - used);
        while let Some(symbol) = found.get_mut(unsure.trailing_zeros() as usize) {
            let row = rows[unsure.trailing_zeros() as usize];
            *symbol = self.ends.partition_point(|&end| end <= row) as u8;
            unsure &= unsure - 1;
        }
        found
    }
}
