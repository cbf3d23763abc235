//! A rank table of half a byte a symbol, in which each block of 64 has its own four-letter alphabet.
//!
//! A block holds a 2-bit code for each symbol and, for each code, the row of its first occurrence.
//! So a run of N costs nothing extra, and a step reads one cache line. In the rare block with more
//! than four symbols, the last code links to an overflow block of the same shape for the rest.

use super::{Batch, GROUP, LfTable, Mapped};
use crate::error::Result;
use crate::runtime::{Arena, Control, POLL_WORK};
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::word::SymbolStats;
use crate::word::histogram::for_each_block;

const BLOCK_LEN: usize = 64;

/// The low bits of the codes, their high bits, then four 32-bit rows. A "row" past the last one is
/// the link to an overflow block.
type Block = [u64; 4];

#[derive(Clone, Copy)]
pub(super) struct BlockAlphabetTable<'a> {
    blocks: &'a [Block],
    len: usize,
}

/// The overflow blocks of a block with this many different symbols.
#[inline(always)]
pub(in crate::word) fn overflow_blocks(distinct: usize) -> usize {
    if distinct > 4 { (distinct - 1) / 3 } else { 0 }
}

/// The symbols of one block, as a source of (symbol, places) pairs.
struct Unsorted<'a> {
    cpu: Cpu,
    symbols: &'a [u8; BLOCK_LEN],
    places: u64,
}

impl Unsorted<'_> {
    #[inline(always)]
    fn next(&mut self) -> Option<(usize, u64)> {
        let &symbol = self.symbols.get(self.places.trailing_zeros() as usize)?;
        let places = equal_mask(self.cpu, self.symbols, symbol) & self.places;
        self.places &= !places;
        Some((symbol.into(), places))
    }
}

/// Writes the blocks of one segment.
struct Builder<'a> {
    next_row: [usize; 256],
    overflow: &'a mut [Block],
    overflow_used: usize,
    /// The link that stands for `overflow[0]`.
    first_link: usize,
    /// Four different symbols of earlier blocks, which mostly serve the next one too.
    recent: [u8; 4],
}

impl Builder<'_> {
    #[inline(always)]
    fn take_row(&mut self, symbol: usize, places: u64) -> u32 {
        let row = self.next_row[symbol];
        self.next_row[symbol] += places.count_ones() as usize;
        row as u32
    }

    /// Gives codes 0 to 2 to the next three symbols. All other places get code 3.
    #[inline(always)]
    fn encode_three(&mut self, symbols: &mut Unsorted<'_>) -> ([u64; 2], [u32; 4]) {
        let (mut places, mut rows) = ([0; 3], [0; 4]);
        for code in 0..3 {
            if let Some((symbol, found)) = symbols.next() {
                places[code] = found;
                rows[code] = self.take_row(symbol, found);
            }
        }
        ([!(places[0] | places[2]), !(places[0] | places[1])], rows)
    }

    #[inline(always)]
    fn encode(&mut self, symbols: Unsorted<'_>) -> Block {
        let mut places = [0; 4];
        for (places, &symbol) in places.iter_mut().zip(&self.recent) {
            *places = equal_mask(symbols.cpu, symbols.symbols, symbol) & symbols.places;
        }
        let [a, b, c, d] = places;
        let strangers = symbols.places & !(a | b | c | d);
        if let Some(&stranger) = symbols.symbols.get(strangers.trailing_zeros() as usize) {
            if let Some(unused) = places.iter().position(|&places| places == 0) {
                self.recent[unused] = stranger;
            }
            return self.encode_afresh(symbols);
        }
        let mut rows = [0; 4];
        for code in 0..4 {
            rows[code] = self.take_row(self.recent[code].into(), places[code]);
        }
        join([b | d, c | d], rows)
    }

    #[inline(always)]
    fn encode_afresh(&mut self, mut symbols: Unsorted<'_>) -> Block {
        let (planes, mut rows) = self.encode_three(&mut symbols);
        let rest = symbols.places;
        if let Some((symbol, places)) = symbols.next() {
            if places == rest {
                rows[3] = self.take_row(symbol, places);
            } else {
                symbols.places = rest;
                rows[3] = self.encode_overflow(symbols);
            }
        }
        join(planes, rows)
    }

    #[cold]
    fn encode_overflow(&mut self, mut symbols: Unsorted<'_>) -> u32 {
        let link = self.first_link + self.overflow_used;
        while symbols.places != 0 {
            let (planes, mut rows) = self.encode_three(&mut symbols);
            rows[3] = (self.first_link + self.overflow_used + 1) as u32;
            self.overflow[self.overflow_used] = join(planes, rows);
            self.overflow_used += 1;
        }
        link as u32
    }
}

#[inline(always)]
fn join(planes: [u64; 2], rows: [u32; 4]) -> Block {
    let [a, b, c, d] = rows.map(u64::from);
    [planes[0], planes[1], a | b << 32, c | d << 32]
}

impl<'a> BlockAlphabetTable<'a> {
    pub(super) fn bytes(len: usize, stats: &SymbolStats) -> usize {
        Arena::bytes_for::<Block>(len.div_ceil(BLOCK_LEN) + stats.overflow_blocks().unwrap_or(0))
    }

    #[inline(never)]
    pub(super) fn build(
        symbols: &[u8],
        stats: &SymbolStats,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, cpu) = (symbols.len(), control.tuning.cpu);
        let main_len = len.div_ceil(BLOCK_LEN);
        let blocks = arena.take::<Block>(main_len + stats.overflow_blocks().unwrap_or(0));
        let (main, overflow) = blocks.split_at_mut(main_len);
        let segments = symbols
            .chunks(stats.segment_len)
            .zip(main.chunks_mut(stats.segment_len / BLOCK_LEN))
            .zip(stats.deal(overflow, |tally| tally.overflow_blocks))
            .enumerate();
        control.share(len, segments, |(segment, parts), worker| {
            let ((symbols, blocks), (earlier_blocks, overflow)) = parts;
            let mut builder = Builder {
                next_row: stats.rows_from(segment, first_row),
                overflow,
                overflow_used: 0,
                first_link: len + 1 + main_len + earlier_blocks,
                recent: [0, 1, 2, 3],
            };
            let block_pieces = blocks.chunks_mut(POLL_WORK / BLOCK_LEN);
            for (piece, blocks) in symbols.chunks(POLL_WORK).zip(block_pieces) {
                worker.tick(piece.len())?;
                cpu.run_with(
                    #[inline(always)]
                    |cpu| {
                        for_each_block(
                            piece,
                            #[inline(always)]
                            |index, symbols, places| {
                                blocks[index] = builder.encode(Unsorted {
                                    cpu,
                                    symbols,
                                    places,
                                })
                            },
                        );
                    },
                );
            }
            Ok(())
        })?;
        Ok(Self { blocks, len })
    }
}

/// The row or link of the code at `place`, and how often that code occurs before `place`.
#[inline(always)]
fn decode(block: &Block, place: usize) -> (usize, usize) {
    let spread = |plane: u64| ((plane << (63 - place)) as i64 >> 63) as u64;
    let (low, high) = (spread(block[0]), spread(block[1]));
    let same = !((block[0] ^ low) | (block[1] ^ high));
    let pair = block[2] & !high | block[3] & high;
    let row = (pair >> (low & 32)) as u32 as usize;
    (row, (same & !(u64::MAX << place)).count_ones() as usize)
}

#[cold]
fn overflow_row(blocks: &[Block], len: usize, mut link: usize, place: usize) -> usize {
    loop {
        let (row, before) = decode(&blocks[link - len - 1], place);
        if row <= len {
            return row + before;
        }
        link = row;
    }
}

impl LfTable for BlockAlphabetTable<'_> {
    #[inline(always)]
    fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    fn row(&self, element: usize) -> usize {
        let place = element % BLOCK_LEN;
        let (row, before) = decode(&self.blocks[element / BLOCK_LEN], place);
        if row > self.len {
            return overflow_row(self.blocks, self.len, row, place);
        }
        row + before
    }

    fn rows(&self, cpu: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        #[cfg(target_arch = "x86_64")]
        {
            let Self { blocks, len } = *self;
            let blocks = crate::sys::avx2::AlphabetBlocks { blocks, len };
            let Batch {
                elements,
                used,
                ahead,
            } = *batch;
            if let Some(links) = blocks.rows(cpu, elements, used, ahead, &mut mapped.rows) {
                return batch.fix_up(self, links, mapped);
            }
        }
        batch.in_vectors(
            self,
            cpu,
            mapped,
            #[inline(always)]
            |batch, Mapped { rows, blocks, .. }| {
                let lf = *self;
                batch.read(
                    &lf,
                    #[inline(always)]
                    |lane, element| blocks[lane] = lf.blocks[element / BLOCK_LEN],
                );
                for lane in 0..GROUP {
                    let (row, before) = decode(&blocks[lane], batch.elements[lane] % BLOCK_LEN);
                    rows[lane] = row + before;
                }
            },
        );
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self.blocks, element / BLOCK_LEN);
    }
}
