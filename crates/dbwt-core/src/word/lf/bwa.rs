//! A rank table that is bwa's blocks themselves, whose counts `SymbolStats` has checked.
//!
//! In a file the blocks start at byte 40, so a cache line holds one block's symbols and the *next*
//! block's counts of A, C and G. Counting back from those reads one line, where bwa reads two.

use std::hint::select_unpredictable;

use super::{Batch, LfTable, Mapped};
use crate::sys::{Cpu, prefetch};
use crate::word::SymbolStats;
use crate::word::packed::{BLOCK_LEN, BWA_GROUP_LEN, LOW_BITS, Packed};

/// Where the first line starts in the blocks.
const LINE_OFFSET: usize = 24;

/// A count that is not used, 128 symbols in eight 32-bit integers, and three counts.
type Line = [u8; 64];

/// For each place in a line, the low bits of the symbols from there on.
static FROM_HERE: [[u32; 8]; BWA_GROUP_LEN] = {
    let mut masks = [[0; 8]; BWA_GROUP_LEN];
    let mut place = BWA_GROUP_LEN;
    while place > 0 {
        place -= 1;
        masks[place] = masks[(place + 1) % BWA_GROUP_LEN];
        masks[place][place / 16] |= 1 << (2 * (15 - place % 16));
    }
    masks
};

#[derive(Clone, Copy)]
pub(super) struct BwaTable<'a> {
    packed: Packed<'a>,
    len: usize,
    /// One for each whole block.
    lines: &'a [Line],
    is_aligned: bool,
    /// The row of each symbol's first occurrence.
    first_rows: [usize; 4],
}

impl<'a> BwaTable<'a> {
    pub(super) fn new(
        packed: Packed<'a>,
        len: usize,
        stats: &SymbolStats,
        first_row: usize,
    ) -> Self {
        let lines = &packed.bytes()[LINE_OFFSET..].as_chunks().0[..len / BWA_GROUP_LEN];
        let rows = stats.rows_from(0, first_row);
        Self {
            packed,
            len,
            lines,
            is_aligned: lines.as_ptr().addr().is_multiple_of(size_of::<Line>()),
            first_rows: std::array::from_fn(|symbol| rows[symbol]),
        }
    }

    #[inline(always)]
    fn row_in_line(&self, line: &Line, element: usize) -> usize {
        let place = element % BWA_GROUP_LEN;
        let own = u32::from_ne_bytes(line.as_chunks().0[2 + place / 16]);
        let symbol = (own >> (2 * (15 - place % 16))) as usize % 4;
        let word = |index: usize| u64::from_ne_bytes(line.as_chunks().0[index]);
        let masks: [u64; 4] = bytemuck::cast(FROM_HERE[place]);
        let same_from_here = |index: usize| {
            let same = word(1 + index) ^ !(LOW_BITS * symbol as u64);
            same & same >> 1 & masks[index]
        };
        let later = (same_from_here(0) | same_from_here(1) << 1).count_ones()
            + (same_from_here(2) | same_from_here(3) << 1).count_ones();
        let t = (element - place + BWA_GROUP_LEN) as u64 - word(5) - word(6) - word(7);
        let count = select_unpredictable(symbol == 3, t, word((5 + symbol) % 8));
        self.first_rows[symbol] + count as usize - later as usize
    }

    #[cold]
    fn row_in_short_block(&self, element: usize) -> usize {
        let (block, place) = (self.packed.block(element / BLOCK_LEN), element % BLOCK_LEN);
        let (symbol, start) = (block.get(place), element - element % BWA_GROUP_LEN);
        let stored = self.packed.stored_counts(start).unwrap_or_default();
        let first_half = self.packed.block(start / BLOCK_LEN);
        self.first_rows[usize::from(symbol)]
            + stored[usize::from(symbol)] as usize
            + first_half.count(symbol, element - place - start)
            + block.count(symbol, place)
    }
}

impl LfTable for BwaTable<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        match self.lines.get(element / BWA_GROUP_LEN) {
            Some(line) => self.row_in_line(line, element),
            None => self.row_in_short_block(element),
        }
    }

    fn rows(&self, cpu: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        #[cfg(target_arch = "x86_64")]
        {
            let lines = crate::sys::BwaLines {
                lines: self.lines,
                first_rows: self.first_rows,
                overhang: if self.is_aligned {
                    0
                } else {
                    size_of::<Line>() - 1
                },
            };
            if let Some(left) = lines.rows(
                cpu,
                batch.elements,
                batch.used,
                batch.ahead,
                &mut mapped.rows,
            ) {
                return batch.fix_up(self, left, mapped);
            }
        }
        cpu.run(
            #[inline(always)]
            || batch.one_by_one(self, mapped),
        );
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self.lines, element / BWA_GROUP_LEN);
        if !self.is_aligned {
            prefetch(
                self.lines.as_flattened(),
                element / BWA_GROUP_LEN * size_of::<Line>() + 63,
            );
        }
    }
}
