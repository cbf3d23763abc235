//! Words of two bits a symbol, read in place 64 symbols at a time.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::sys;

/// The symbols in a [`Block`].
#[doc(hidden)]
pub const BLOCK_LEN: usize = 64;
const BLOCK_BYTES: usize = 16;
pub(super) const BWA_GROUP_LEN: usize = 128;
const BWA_GROUP_BYTES: usize = 64;
const BWA_COUNTS_BYTES: usize = 32;
pub(super) const LOW_BITS: u64 = 0x5555_5555_5555_5555;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Layout {
    LowBitsFirst,
    BwaPacked,
    BwaBlocks,
}

impl Layout {
    /// The size of a word of `len` symbols, which is at most `MAX_LEN`.
    pub fn bytes(self, len: usize) -> usize {
        match self {
            Self::LowBitsFirst => len.div_ceil(4),
            Self::BwaPacked => 4 * len.div_ceil(16),
            Self::BwaBlocks => {
                Self::BwaPacked.bytes(len) + BWA_COUNTS_BYTES * (len.div_ceil(BWA_GROUP_LEN) + 1)
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Packed<'a> {
    pub(crate) layout: Layout,
    data: &'a [u8],
    len: usize,
}

impl<'a> Packed<'a> {
    pub fn new(layout: Layout, data: &'a [u8], len: usize) -> Result<Self> {
        match data.get(..layout.bytes(len)) {
            Some(data) => Ok(Self { layout, data, len }),
            None => Err(Error::InvalidWord(
                "the packed data are too short for the word's length",
            )),
        }
    }

    pub(super) fn bytes(&self) -> &'a [u8] {
        self.data
    }

    #[inline(always)]
    fn offset_of(&self, block: usize) -> usize {
        let counts = match self.layout {
            Layout::BwaBlocks => BWA_COUNTS_BYTES * (block / 2 + 1),
            _ => 0,
        };
        BLOCK_BYTES * block + counts
    }

    /// Symbols past the end of the word are arbitrary.
    #[inline(always)]
    pub(crate) fn block(&self, block: usize) -> Block {
        let rest = &self.data[self.offset_of(block)..];
        let bytes = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
        if self.layout == Layout::LowBitsFirst {
            let halves: [u64; 2] = bytemuck::cast(bytes);
            return Block {
                halves: halves.map(u64::from_le),
                high_first: false,
            };
        }
        let [a, b, c, d] = bytemuck::cast::<_, [u32; 4]>(bytes).map(u64::from);
        Block {
            halves: [a << 32 | b, c << 32 | d],
            high_first: true,
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, element: usize) -> u8 {
        self.block(element / BLOCK_LEN).get(element % BLOCK_LEN)
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, element: usize) {
        // A block that is not aligned can straddle two cache lines.
        let offset = self.offset_of(element / BLOCK_LEN);
        sys::prefetch(self.data, offset);
        sys::prefetch(self.data, offset + BLOCK_BYTES - 1);
    }

    /// Each block of `elements`, which start at a block, with the number of its symbols in use.
    #[inline(always)]
    pub fn blocks(&self, elements: Range<usize>) -> impl Iterator<Item = (Block, usize)> {
        let end = elements.end;
        elements
            .step_by(BLOCK_LEN)
            .map(move |start| (self.block(start / BLOCK_LEN), BLOCK_LEN.min(end - start)))
    }

    /// Reports `elements`, which start at a block, as runs that need not be maximal.
    pub(super) fn for_each_run(&self, elements: Range<usize>, extend: &mut impl FnMut(u32, usize)) {
        for (block, used) in self.blocks(elements) {
            if block.count(block.get(0), used) == used {
                extend(block.get(0).into(), used);
            } else {
                (0..used).for_each(|index| extend(block.get(index).into(), 1));
            }
        }
    }

    /// The length of the run from `element` on, up to 64. It may reach past the end of the word.
    #[inline(always)]
    pub(super) fn run_len(&self, element: usize) -> usize {
        let (block, place) = (self.block(element / BLOCK_LEN), element % BLOCK_LEN);
        let mut end = block.first_other(block.get(place), place);
        if end == BLOCK_LEN && element - place + BLOCK_LEN < self.len {
            end += self
                .block(element / BLOCK_LEN + 1)
                .first_other(block.get(place), 0);
        }
        BLOCK_LEN.min(end - place)
    }

    /// The counts that bwa stored for the symbols before `element`, if it stores any there.
    #[inline(always)]
    pub fn stored_counts(&self, element: usize) -> Option<[u64; 4]> {
        let offset = match self.layout {
            Layout::BwaBlocks if element == self.len => self.data.len() - BWA_COUNTS_BYTES,
            Layout::BwaBlocks if element.is_multiple_of(BWA_GROUP_LEN) => {
                element / BWA_GROUP_LEN * BWA_GROUP_BYTES
            }
            _ => return None,
        };
        Some(bytemuck::pod_read_unaligned(
            &self.data[offset..][..BWA_COUNTS_BYTES],
        ))
    }
}

#[cold]
fn padded(rest: &[u8]) -> [u8; BLOCK_BYTES] {
    let mut bytes = [0; BLOCK_BYTES];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}

/// 64 symbols, 32 in each half.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Block {
    halves: [u64; 2],
    high_first: bool,
}

impl Block {
    #[inline(always)]
    pub(crate) fn get(self, index: usize) -> u8 {
        let half = std::hint::select_unpredictable(index < 32, self.halves[0], self.halves[1]);
        let slot = if self.high_first { !index } else { index } % 32;
        (half >> (2 * slot)) as u8 & 3
    }

    /// The occurrences of `symbol` among the first `len` symbols.
    #[inline(always)]
    pub fn count(self, symbol: u8, len: usize) -> usize {
        let pattern = LOW_BITS * u64::from(symbol);
        len - self.nonzero_pairs(self.halves.map(|half| half ^ pattern), len)
    }

    /// The first place from `start` on that does not hold `symbol`, or the end of the block.
    #[inline(always)]
    fn first_other(self, symbol: u8, start: usize) -> usize {
        let earlier = PREFIX_MASKS[usize::from(self.high_first)][start];
        let first_in = |half: usize| {
            let pairs = self.halves[half] ^ (LOW_BITS * u64::from(symbol));
            let marks = (pairs | pairs >> 1) & LOW_BITS & !earlier[half];
            (if self.high_first {
                marks.leading_zeros()
            } else {
                marks.trailing_zeros()
            }) as usize
                / 2
        };
        first_in(0) + if first_in(0) == 32 { first_in(1) } else { 0 }
    }

    /// How many of the first `len` symbols differ from the one before, which for the first is `before`.
    #[inline(always)]
    pub(super) fn changes(self, before: u8, len: usize) -> usize {
        let [first, second] = self.halves;
        let before = u64::from(before);
        let delayed = if self.high_first {
            [first >> 2 | before << 62, second >> 2 | first << 62]
        } else {
            [first << 2 | before, second << 2 | first >> 62]
        };
        self.nonzero_pairs([first ^ delayed[0], second ^ delayed[1]], len)
    }

    #[inline(always)]
    fn nonzero_pairs(self, pairs: [u64; 2], len: usize) -> usize {
        let masks = PREFIX_MASKS[usize::from(self.high_first)][len];
        let marks = |half: usize| (pairs[half] | pairs[half] >> 1) & masks[half];
        (marks(0) | marks(1) << 1).count_ones() as usize
    }
}

/// By bit order and length: the low bit of each symbol in that prefix of a block.
static PREFIX_MASKS: [[[u64; 2]; BLOCK_LEN + 1]; 2] = {
    let mut masks = [[[0; 2]; BLOCK_LEN + 1]; 2];
    let mut index = 0;
    while index < BLOCK_LEN {
        masks[0][index + 1] = masks[0][index];
        masks[1][index + 1] = masks[1][index];
        masks[0][index + 1][index / 32] |= 1 << (2 * (index % 32));
        masks[1][index + 1][index / 32] |= 1 << (2 * (31 - index % 32));
        index += 1;
    }
    masks
};
