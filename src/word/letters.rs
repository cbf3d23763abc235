//! The symbol that led to a row. Each symbol's elements map to consecutive rows, so a walk learns
//! what it has read from where it arrives, without another look at the word.

use super::Survey;
use super::map::Lanes;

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
    pub(crate) fn of_symbols(survey: &Survey, first_row: usize) -> Option<Self> {
        let symbols = survey
            .rows_from(0, first_row)
            .into_iter()
            .zip(survey.counts());
        let mut ranges = Self::default();
        for (first, _) in symbols.filter(|&(_, &count)| count > 0).skip(1) {
            *ranges.cuts.get_mut(ranges.cut_count)? = first;
            ranges.cut_count += 1;
        }
        Some(ranges)
    }

    /// A range, which may be empty, for each of the symbols 0 to 3.
    pub(crate) fn of_bases(survey: &Survey, first_row: usize) -> Self {
        let mut cuts = [0; MOST_CUTS];
        cuts[..3].copy_from_slice(&survey.rows_from(0, first_row)[1..4]);
        Self { cuts, cut_count: 3 }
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

/// The symbol for each row of a word of bytes, through a table that is nearly always right.
pub(crate) struct SymbolTable {
    /// The symbol of the first row in each stretch of `1 << shift`.
    guesses: [u8; Self::STRETCHES],
    shift: u32,
    /// The row after each symbol's last.
    ends: [usize; 256],
}

impl SymbolTable {
    const STRETCHES: usize = 8192;

    pub(crate) fn new(survey: &Survey, first_row: usize) -> Self {
        let starts = survey.rows_from(0, first_row);
        let mut ends: [usize; 256] = std::array::from_fn(|s| starts[s] + survey.counts()[s]);
        let shift = (ends[255] / Self::STRETCHES + 1)
            .next_power_of_two()
            .ilog2();
        let (mut guesses, mut filled) = ([u8::MAX; Self::STRETCHES], 0);
        for (symbol, end) in (0..=u8::MAX).zip(ends) {
            let reached = end.div_ceil(1 << shift);
            guesses[filled..reached].fill(symbol);
            filled = reached;
        }
        ends[255] = usize::MAX;
        Self {
            guesses,
            shift,
            ends,
        }
    }

    #[inline(always)]
    pub(crate) fn symbol(&self, row: usize) -> u8 {
        let mut symbol = self.guesses[(row >> self.shift) % Self::STRETCHES];
        while row >= self.ends[usize::from(symbol)] {
            symbol += 1;
        }
        symbol
    }
}
