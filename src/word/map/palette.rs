//! A map of half a byte a symbol in which each block of 64 symbols has its own four-letter alphabet.
//!
//! A block holds a 2-bit code for each symbol and, for each code, the row of its first occurrence.
//! So a run of N costs nothing extra, and a step reads one cache line. In the rare block with more
//! than four symbols, the last code links to an overflow block of the same shape for the rest.

use super::{GROUP, Mapped, RowMap};
use crate::error::Result;
use crate::runtime::{Arena, Control, POLL_WORK};
use crate::sys::{equal_mask, prefetch};
use crate::word::Survey;

const BLOCK_LEN: usize = 64;
/// With more different symbols than this in a block, counting one by one is faster.
const MOST_COUNTED_BY_MASK: usize = 7;

/// The low bits of the codes, their high bits, then four 32-bit rows. A "row" past the last one is
/// the link to an overflow block.
pub(super) type Block = [u64; 4];

#[derive(Clone, Copy)]
pub(super) struct PaletteMap<'a> {
    blocks: &'a [Block],
    len: usize,
}

/// Whether overflow blocks, each a cache miss that is not prefetched, are rare enough.
pub(super) fn suits(len: usize, survey: &Survey) -> bool {
    survey.overflow_blocks() <= len / BLOCK_LEN / 8
}

/// The symbols of one block, as a source of (symbol, places) pairs.
struct Unsorted<'a> {
    symbols: &'a [u8; BLOCK_LEN],
    places: u64,
}

impl Unsorted<'_> {
    #[inline(always)]
    fn next(&mut self) -> Option<(usize, u64)> {
        let &symbol = self.symbols.get(self.places.trailing_zeros() as usize)?;
        let places = equal_mask(self.symbols, symbol) & self.places;
        self.places &= !places;
        Some((symbol.into(), places))
    }
}

#[inline(always)]
fn for_each_block(symbols: &[u8], mut visit: impl FnMut(usize, Unsorted<'_>)) {
    let mut padded = [0; BLOCK_LEN];
    for (index, block) in symbols.chunks(BLOCK_LEN).enumerate() {
        let places = u64::MAX >> (BLOCK_LEN - block.len());
        let symbols = block.first_chunk().unwrap_or_else(|| {
            padded[..block.len()].copy_from_slice(block);
            &padded
        });
        visit(index, Unsorted { symbols, places });
    }
}

/// Adds `symbols` to `counts`, and returns an upper bound on their overflow blocks.
#[inline(always)]
pub(in crate::word) fn count(symbols: &[u8], counts: &mut [usize; 256]) -> usize {
    let mut overflow_blocks = 0;
    for_each_block(
        symbols,
        #[inline(always)]
        |_, mut block| {
            let mut distinct = 0;
            while distinct < MOST_COUNTED_BY_MASK
                && let Some((symbol, places)) = block.next()
            {
                counts[symbol] += places.count_ones() as usize;
                distinct += 1;
            }
            while let Some(&symbol) = block.symbols.get(block.places.trailing_zeros() as usize) {
                counts[usize::from(symbol)] += 1;
                block.places &= block.places - 1;
                distinct += 1;
            }
            if distinct > 4 {
                overflow_blocks += (distinct - 1) / 3;
            }
        },
    );
    overflow_blocks
}

/// Writes the blocks of one segment.
struct Builder<'a> {
    next_row: [usize; 256],
    overflow: &'a mut [Block],
    overflow_used: usize,
    /// The link that stands for `overflow[0]`.
    first_link: usize,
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
    fn encode(&mut self, mut symbols: Unsorted<'_>) -> Block {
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

impl<'a> PaletteMap<'a> {
    pub(super) fn bytes(len: usize, survey: &Survey) -> usize {
        Arena::bytes_for::<Block>(len.div_ceil(BLOCK_LEN) + survey.overflow_blocks())
    }

    #[inline(never)]
    pub(super) fn build(
        symbols: &[u8],
        survey: &Survey,
        first_row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, cpu) = (symbols.len(), control.tuning.cpu);
        let main_len = len.div_ceil(BLOCK_LEN);
        let blocks = arena.take::<Block>(main_len + survey.overflow_blocks());
        let (main, mut unassigned) = blocks.split_at_mut(main_len);
        let mut next_link = len + 1 + main_len;
        let overflows = survey.segments().iter().map(move |tally| {
            let overflow;
            (overflow, unassigned) =
                std::mem::take(&mut unassigned).split_at_mut(tally.overflow_blocks);
            next_link += overflow.len();
            (next_link - overflow.len(), overflow)
        });
        let segments = symbols
            .chunks(survey.segment_len)
            .zip(main.chunks_mut(survey.segment_len / BLOCK_LEN))
            .zip(overflows)
            .enumerate();
        control.share(len, segments, |(segment, parts), worker| {
            let ((symbols, blocks), (first_link, overflow)) = parts;
            let mut builder = Builder {
                next_row: survey.rows_from(segment, first_row),
                overflow,
                overflow_used: 0,
                first_link,
            };
            let block_pieces = blocks.chunks_mut(POLL_WORK / BLOCK_LEN);
            for (piece, blocks) in symbols.chunks(POLL_WORK).zip(block_pieces) {
                worker.tick(piece.len())?;
                cpu.run(
                    #[inline(always)]
                    || {
                        for_each_block(
                            piece,
                            #[inline(always)]
                            |index, block| blocks[index] = builder.encode(block),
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
    let row = (pair >> (low & 32)) as u32;
    let before = (same & !(u64::MAX << place)).count_ones();
    (row as usize, before as usize)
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

impl RowMap for PaletteMap<'_> {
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

    /// Copying the blocks first lets the decoding compile to vector code.
    #[inline(always)]
    fn rows(
        &self,
        elements: &[usize; GROUP],
        used: usize,
        mapped: &mut Mapped,
        mut between: impl FnMut(usize),
    ) {
        if used < GROUP {
            return self.rows_one_by_one(elements, used, mapped, between);
        }
        let Mapped { rows, blocks } = mapped;
        for lane in 0..GROUP {
            between(lane);
            blocks[lane] = self.blocks[elements[lane] / BLOCK_LEN];
        }
        let mut past_the_end = 0;
        for lane in 0..GROUP {
            let (row, before) = decode(&blocks[lane], elements[lane] % BLOCK_LEN);
            past_the_end |= self.len.wrapping_sub(row);
            rows[lane] = row + before;
        }
        if past_the_end >> 63 != 0 {
            for (row, &element) in rows.iter_mut().zip(elements) {
                if *row > self.len {
                    *row = self.row(element);
                }
            }
        }
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        prefetch(self.blocks, element / BLOCK_LEN);
    }
}
