//! Rank on the caller's symbols in place: a table gives each symbol's row at the start of a
//! block, and the rest is counted on the spot.

use std::ops::Range;

use super::{LfTable, SUPERBLOCK_LEN};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::word::SymbolStats;
use crate::word::packed::{BLOCK_LEN, Packed};

#[derive(Clone, Copy)]
struct Shape {
    /// Columns in the table, one for each symbol in use.
    width: usize,
    block_shift: u32,
}

impl Shape {
    const PACKED: Self = Self {
        width: 4,
        block_shift: BLOCK_LEN.ilog2(),
    };

    /// Blocks just long enough to keep the table within half a byte a symbol.
    fn for_bytes(stats: &SymbolStats) -> Self {
        let width = stats.alphabet_size().max(1);
        Self {
            width,
            block_shift: (4 * width).next_power_of_two().max(64).ilog2(),
        }
    }

    fn entries(self, len: usize) -> (usize, usize) {
        (
            len.div_ceil(SUPERBLOCK_LEN) * self.width,
            len.div_ceil(1 << self.block_shift) * self.width,
        )
    }

    fn bytes(self, len: usize) -> usize {
        let (rows, offsets) = self.entries(len);
        Arena::bytes_for::<usize>(rows) + Arena::bytes_for::<u16>(offsets)
    }
}

#[derive(Clone, Copy)]
struct Table<'a> {
    rows: &'a [usize],
    offsets: &'a [u16],
}

/// The word as a table's builder sees it.
struct Input<'a, F> {
    len: usize,
    /// The symbol of each column.
    alphabet: &'a [u8],
    /// Advances each symbol's row over a block of elements.
    count_block: F,
}

impl<'a> Table<'a> {
    #[inline(never)]
    fn build(
        shape: Shape,
        source: Input<'_, impl Fn(Range<usize>, &mut [usize; 256]) + Sync>,
        stats: &SymbolStats,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, block_len, cpu) = (source.len, 1 << shape.block_shift, control.tuning.cpu);
        let (rows, offsets) = shape.entries(len);
        let (rows, offsets) = (arena.take(rows), arena.take(offsets));
        let (segment_rows, segment_offsets) = shape.entries(stats.segment_len);
        let superblock_offsets = shape.entries(SUPERBLOCK_LEN).1;
        let segments = rows
            .chunks_mut(segment_rows)
            .zip(offsets.chunks_mut(segment_offsets))
            .enumerate();
        control.share(len, segments, |(segment, (rows, offsets)), worker| {
            let mut next = stats.rows_from(segment, first_row);
            let mut start = segment * stats.segment_len;
            let superblocks = offsets.chunks_mut(superblock_offsets);
            for (rows, offsets) in rows.chunks_mut(shape.width).zip(superblocks) {
                worker.tick(SUPERBLOCK_LEN)?;
                for (row, &symbol) in rows.iter_mut().zip(source.alphabet) {
                    *row = next[usize::from(symbol)];
                }
                cpu.run(
                    #[inline(always)]
                    || {
                        for block in offsets.chunks_mut(shape.width) {
                            for (column, &symbol) in source.alphabet.iter().enumerate() {
                                block[column] = (next[usize::from(symbol)] - rows[column]) as u16;
                            }
                            (source.count_block)(start..len.min(start + block_len), &mut next);
                            start += block_len;
                        }
                    },
                );
            }
            Ok(())
        })?;
        Ok(Self { rows, offsets })
    }

    /// The row of the first occurrence of a column's symbol from the start of `element`'s block.
    #[inline(always)]
    fn block_row(&self, shape: Shape, element: usize, column: usize) -> usize {
        self.rows[element / SUPERBLOCK_LEN * shape.width + column]
            + usize::from(self.offsets[(element >> shape.block_shift) * shape.width + column])
    }

    #[inline(always)]
    fn prefetch(&self, shape: Shape, element: usize) {
        prefetch(self.rows, element / SUPERBLOCK_LEN * shape.width);
        prefetch(self.offsets, (element >> shape.block_shift) * shape.width);
    }
}

#[derive(Clone, Copy)]
pub(super) struct ByteOccurrences<'a> {
    symbols: &'a [u8],
    columns: &'a [u8; 256],
    shape: Shape,
    table: Table<'a>,
}

impl<'a> ByteOccurrences<'a> {
    pub(super) fn bytes(len: usize, stats: &SymbolStats) -> usize {
        Arena::bytes_for::<[u8; 256]>(1) + Shape::for_bytes(stats).bytes(len)
    }

    pub(super) fn build(
        symbols: &'a [u8],
        stats: &SymbolStats,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let shape = Shape::for_bytes(stats);
        let columns = &mut arena.take::<[u8; 256]>(1)[0];
        let mut alphabet = [0; 256];
        let used = (0..=255).filter(|&symbol| stats.counts()[usize::from(symbol)] > 0);
        for (column, symbol) in used.enumerate() {
            alphabet[column] = symbol;
            columns[usize::from(symbol)] = column as u8;
        }
        let source = Input {
            len: symbols.len(),
            alphabet: &alphabet[..shape.width],
            count_block: |block: Range<usize>, next: &mut [usize; 256]| {
                for &symbol in &symbols[block] {
                    next[usize::from(symbol)] += 1;
                }
            },
        };
        Ok(Self {
            symbols,
            columns,
            shape,
            table: Table::build(shape, source, stats, first_row, arena, control)?,
        })
    }
}

impl LfTable for ByteOccurrences<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.symbols.len()
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        let symbol = self.symbols[element];
        let column = self.columns[usize::from(symbol)].into();
        let mut row = self.table.block_row(self.shape, element, column);
        let (lines, tail) = self.symbols.as_chunks::<64>();
        let first_line = (element >> self.shape.block_shift << self.shape.block_shift) / 64;
        for line in &lines[first_line..element / 64] {
            row += equal_mask(Cpu::PORTABLE, line, symbol).count_ones() as usize;
        }
        let place = element % 64;
        row + match lines.get(element / 64) {
            Some(line) => {
                (equal_mask(Cpu::PORTABLE, line, symbol) & ((1 << place) - 1)).count_ones() as usize
            }
            None => tail[..place].iter().filter(|&&s| s == symbol).count(),
        }
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        self.table.prefetch(self.shape, element);
        prefetch(self.symbols, element & !63);
        prefetch(self.symbols, element | 63);
    }
}

#[derive(Clone, Copy)]
pub(super) struct PackedOccurrences<'a> {
    packed: Packed<'a>,
    len: usize,
    table: Table<'a>,
}

impl<'a> PackedOccurrences<'a> {
    pub(super) fn bytes(len: usize) -> usize {
        Shape::PACKED.bytes(len)
    }

    pub(super) fn build(
        (packed, len): (Packed<'a>, usize),
        stats: &SymbolStats,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let source = Input {
            len,
            alphabet: &[0, 1, 2, 3],
            count_block: move |elements: Range<usize>, next: &mut [usize; 256]| {
                let block = packed.block(elements.start / BLOCK_LEN);
                for symbol in 0..4 {
                    next[usize::from(symbol)] += block.count(symbol, elements.len());
                }
            },
        };
        let table = Table::build(Shape::PACKED, source, stats, first_row, arena, control)?;
        Ok(Self { packed, len, table })
    }
}

impl LfTable for PackedOccurrences<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        let (block, place) = (self.packed.block(element / BLOCK_LEN), element % BLOCK_LEN);
        let symbol = block.get(place);
        self.table.block_row(Shape::PACKED, element, symbol.into()) + block.count(symbol, place)
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        self.table.prefetch(Shape::PACKED, element);
        self.packed.prefetch(element);
    }
}
