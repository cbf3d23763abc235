//! A map that is bwa's blocks themselves, whose counts the survey has checked.
//!
//! In a file the blocks start at byte 40, so a cache line holds one block's symbols and the *next*
//! block's counts of A, C and G. Counting back from those reads one line, where bwa reads two.

use std::hint::select_unpredictable;

use super::{Batch, GROUP, Mapped, RowMap};
use crate::sys::{Cpu, prefetch};
use crate::word::Survey;
use crate::word::packed::{BLOCK_LEN, BWA_GROUP_LEN, LOW_BITS, Packed};

/// Where the first line starts in the blocks.
const LINE_OFFSET: usize = 24;

/// A count that is not used, four words of symbols, and three counts.
type Line = [u8; 64];

pub(super) struct BwaMap<'a> {
    packed: Packed<'a>,
    len: usize,
    /// One for each whole block.
    lines: &'a [Line],
    is_aligned: bool,
    /// The row of each symbol's first occurrence.
    first_rows: [usize; 4],
}

impl<'a> BwaMap<'a> {
    pub(super) fn new(packed: Packed<'a>, len: usize, survey: &Survey, first_row: usize) -> Self {
        let lines = &packed.bytes()[LINE_OFFSET..].as_chunks().0[..len / BWA_GROUP_LEN];
        let rows = survey.rows_from(0, first_row);
        Self {
            packed,
            len,
            lines,
            is_aligned: lines.as_ptr().addr().is_multiple_of(size_of::<Line>()),
            first_rows: std::array::from_fn(|symbol| rows[symbol]),
        }
    }

    #[inline(always)]
    fn decode(&self, line: &[u64; 8], element: usize) -> usize {
        // Two of bwa's 32-bit integers, the first on top.
        let word = |index: usize| match cfg!(target_endian = "little") {
            true => line[1 + index].rotate_left(32),
            false => line[1 + index],
        };
        let pick = |high: bool, low: bool, [a, b, c, d]: [u64; 4]| {
            select_unpredictable(
                high,
                select_unpredictable(low, d, c),
                select_unpredictable(low, b, a),
            )
        };
        let (words, bit) = (
            [word(0), word(1), word(2), word(3)],
            2 * (element % BWA_GROUP_LEN) as u64,
        );
        let own = pick(bit & 128 != 0, bit & 64 != 0, words) << (bit % 64);
        let (high, low) = ((own as i64) < 0, ((own << 1) as i64) < 0);
        let pattern = pick(high, low, [0, LOW_BITS, 2 * LOW_BITS, 3 * LOW_BITS]);
        let same_from_here = |index: usize| {
            let (differing, skipped) = (
                words[index] ^ pattern,
                bit.saturating_sub(64 * index as u64),
            );
            let places = select_unpredictable(skipped < 64, LOW_BITS >> (skipped % 64), 0);
            !(differing | differing >> 1) & places
        };
        let later = (same_from_here(0) | same_from_here(1) << 1).count_ones()
            + (same_from_here(2) | same_from_here(3) << 1).count_ones();
        let end = (element | (BWA_GROUP_LEN - 1)).wrapping_add(1) as u64;
        let [.., a, c, g] = *line;
        let t = end.wrapping_sub(a).wrapping_sub(c).wrapping_sub(g);
        let first_row = pick(high, low, self.first_rows.map(|row| row as u64));
        let row = first_row
            .wrapping_add(pick(high, low, [a, c, g, t]))
            .wrapping_sub(later.into());
        // The last block may be short, and is left to `row`.
        select_unpredictable(
            element / BWA_GROUP_LEN < self.lines.len(),
            row as usize,
            self.len + 1,
        )
    }
}

impl RowMap for BwaMap<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        let (block, place) = (self.packed.block(element / BLOCK_LEN), element % BLOCK_LEN);
        let (symbol, start) = (block.get(place), element - element % BWA_GROUP_LEN);
        let stored = self.packed.stored_counts(start).unwrap_or_default();
        let first_half = self.packed.block(start / BLOCK_LEN);
        self.first_rows[usize::from(symbol)]
            + stored[usize::from(symbol)] as usize
            + first_half.count(symbol, element - place - start)
            + block.count(symbol, place)
    }

    fn rows(&self, cpu: Cpu, batch: Batch<'_>, mapped: &mut Mapped) {
        batch.in_vectors(
            self,
            cpu,
            mapped,
            #[inline(always)]
            |Mapped { rows, blocks }| {
                batch.read(
                    self,
                    #[inline(always)]
                    |lane, element| {
                        if let Some(&line) = self.lines.get(element / BWA_GROUP_LEN) {
                            blocks[lane] = bytemuck::cast(line);
                        }
                    },
                );
                for lane in 0..GROUP {
                    rows[lane] = self.decode(&blocks[lane], batch.elements[lane]);
                }
            },
        );
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self.lines, element / BWA_GROUP_LEN);
        if !self.is_aligned {
            prefetch(self.lines, element / BWA_GROUP_LEN + 1);
        }
    }
}
