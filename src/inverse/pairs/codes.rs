//! The two symbols that led to a row, as a code that has the first above the second.

use std::iter::zip;

use super::Source;
use crate::runtime::Arena;
use crate::sys::{Cpu, equal_mask};
use crate::walk::Group;
use crate::word::Survey;
use crate::word::map::{GROUP, Lanes};

/// The rows are cut into at most so many stretches, most of which have one code.
const STRETCHES: usize = 1 << 15;
/// Marks a stretch that holds several pairs. The pair that has this code is looked up like those.
const UNSURE: u16 = u16::MAX;

/// The row after a pair's last, and its code.
type Pair = [u32; 2];

/// The memory of [`Codes`].
pub(super) struct Room<'a> {
    pairs: &'a mut [Pair],
    codes: &'a mut [u16],
    first_pairs: &'a mut [u32],
}

pub(in crate::inverse) struct Codes<'a> {
    /// In order of their rows. One more ends after all echoes, and has the code 0.
    pairs: &'a [Pair],
    /// For each stretch of `1 << shift` rows: its code, and the first pair that ends in it or later.
    codes: &'a [u16],
    first_pairs: &'a [u32],
    shift: u32,
    /// The row after each symbol's last.
    symbol_ends: [u32; 256],
}

impl<'a> Codes<'a> {
    pub(super) fn bytes(survey: &Survey) -> usize {
        Arena::bytes_for::<Pair>(most_pairs(survey))
            + Arena::bytes_for::<u16>(STRETCHES)
            + Arena::bytes_for::<u32>(STRETCHES)
    }

    pub(super) fn carve(survey: &Survey, arena: &mut Arena<'a>) -> Room<'a> {
        Room {
            pairs: arena.take(most_pairs(survey)),
            codes: arena.take(STRETCHES),
            first_pairs: arena.take(STRETCHES),
        }
    }

    /// From the pairs that occur, in order, each with the row after its last.
    pub(super) fn new(
        source: Source<'_>,
        occurring: impl Iterator<Item = (u32, [u8; 2])>,
        room: Room<'a>,
    ) -> Self {
        let Room {
            pairs,
            codes,
            first_pairs,
        } = room;
        for (pair, (end, symbols)) in zip(&mut *pairs, occurring.chain([(u32::MAX, [0; 2])])) {
            *pair = [end, u16::from_be_bytes(symbols).into()];
        }
        // The last stretch lies past the last row, so it can stand for all that follow.
        let stretch_len = (source.symbols.len() / (STRETCHES - 1) + 1).next_power_of_two();
        let mut pair = 0;
        for (stretch, (code, first_pair)) in zip(&mut *codes, &mut *first_pairs).enumerate() {
            let start = stretch * stretch_len;
            while pairs[pair][0] as usize <= start {
                pair += 1;
            }
            let is_sure = pairs[pair][0] as usize >= start + stretch_len;
            *code = if is_sure {
                pairs[pair][1] as u16
            } else {
                UNSURE
            };
            *first_pair = pair as u32;
        }
        let survey = source.survey;
        let ends = survey.rows_from(survey.segment_count(), source.first_row);
        Self {
            pairs,
            codes,
            first_pairs,
            shift: stretch_len.ilog2(),
            symbol_ends: ends.map(|end| end as u32),
        }
    }

    /// The code of a single step to `row`, with 0 for the second symbol.
    #[inline(always)]
    pub(in crate::inverse) fn of_single_step(&self, row: usize) -> usize {
        self.symbol_ends.partition_point(|&end| end as usize <= row) << 8
    }

    /// Shifts the code of each walk's steps to `rows` into its load. An echo's code is 0.
    #[inline(always)]
    pub(in crate::inverse) fn append(&self, cpu: Cpu, group: &mut Group, rows: &Lanes) {
        let (codes, mut stretches, mut found) = (&self.codes[..STRETCHES], [0; GROUP], [0; GROUP]);
        for (stretch, &row) in zip(&mut stretches, rows) {
            *stretch = (row as u32 >> self.shift).min(STRETCHES as u32 - 1) as u16;
        }
        for (code, &stretch) in zip(&mut found, &stretches) {
            *code = codes[usize::from(stretch) % STRETCHES];
        }
        let mut unsure = equal_mask(cpu, &found.map(|code| u8::from(code == UNSURE)), 1);
        while let Some(&row) = rows[..group.len].get(unsure.trailing_zeros() as usize) {
            let lane = unsure.trailing_zeros() as usize;
            let mut pair = self.first_pairs[usize::from(stretches[lane])] as usize;
            // Most such stretches have two pairs, and no branch could predict which.
            pair += usize::from(self.pairs[pair][0] as usize <= row);
            while self.pairs[pair][0] as usize <= row {
                pair += 1;
            }
            found[lane] = self.pairs[pair][1] as u16;
            unsure &= unsure - 1;
        }
        for (load, code) in zip(&mut group.loads, found) {
            *load = *load << 16 | usize::from(code);
        }
    }
}

fn most_pairs(survey: &Survey) -> usize {
    survey.alphabet_size().pow(2) + 1
}
