//! A word in each encoding, and its standard permutation.
//!
//! Inside the crate everything is 0-based. A word has n *elements*; with the sentinel inserted it
//! has n + 1 *rows*, and the sentinel's row is its primary index.

mod expansion;
mod histogram;
pub(crate) mod letters;
pub(crate) mod lf;
pub(crate) mod packed;
pub(crate) mod permutation;
pub(crate) mod sort;
mod stats;
pub(crate) mod symbol;
mod window;

use std::cell::Cell;
use std::ops::Range;

use crate::error::{Error, Result};
use crate::runtime::{Control, POLL_WORK};
use crate::sys;
pub use expansion::RunWriter;
use packed::{Layout, Packed};
pub use stats::SymbolStats;
pub use window::Window;

/// The most symbols in a word that is not given as runs, and in any word whose every symbol a call
/// has to visit.
pub const MAX_LEN: u64 = 1 << 40;
/// The most symbols in a word given as runs.
pub const MAX_RUNS_LEN: u64 = 1 << 62;
/// The most runs in a word that is given or searched as runs.
pub const MAX_RUNS: u64 = 0xF000_0000;

/// A borrowed word without a sentinel: what libsais, libdivsufsort and bwa store as a BWT.
///
/// Symbols compare as unsigned numbers, and every value is an ordinary symbol. Slices, arrays and
/// vectors of `u8`, `u16` and `u32` convert with [`From`], and so does `str`, as its UTF-8 bytes.
#[derive(Clone, Copy, Debug)]
pub struct Word<'a> {
    #[doc(hidden)]
    pub symbols: Symbols<'a>,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Symbols<'a> {
    Bytes(&'a [u8]),
    U16(&'a [u16]),
    U32(&'a [u32]),
    Packed(Packed<'a>),
    Runs { heads: &'a [u8], lengths: &'a [u64] },
}

impl<'a> Word<'a> {
    /// `len` symbols from 0 to 3, four to a byte, the first in the low bits.
    pub fn packed(data: &'a [u8], len: u64) -> Result<Self> {
        Self::two_bit(Layout::LowBitsFirst, data, len)
    }

    /// `len` symbols from 0 to 3 as bwa stores them before `bwtupdate`: sixteen to a 32-bit integer
    /// in host byte order, the first in the high bits. `data` starts after the file's 40-byte header.
    pub fn bwa_packed(data: &'a [u8], len: u64) -> Result<Self> {
        Self::two_bit(Layout::BwaPacked, data, len)
    }

    /// `len` symbols from 0 to 3 as in a finished bwa index: blocks of four counts and 128 symbols,
    /// then four totals. `data` starts after the file's 40-byte header. Each call checks the counts.
    pub fn bwa_blocks(data: &'a [u8], len: u64) -> Result<Self> {
        Self::two_bit(Layout::BwaBlocks, data, len)
    }

    #[doc(hidden)]
    pub fn two_bit(layout: Layout, data: &'a [u8], len: u64) -> Result<Self> {
        let packed = Packed::new(layout, data, expandable(len)?)?;
        Ok(Self {
            symbols: Symbols::Packed(packed),
            len: len as usize,
        })
    }

    /// `heads[i]` repeated `lengths[i]` times, for each i. Runs may be empty, and neighbours may
    /// have the same head.
    pub fn runs(heads: &'a [u8], lengths: &'a [u64]) -> Result<Self> {
        if heads.len() != lengths.len() {
            return Err(Error::InvalidWord("each run needs one head and one length"));
        }
        let len: u128 = lengths.iter().map(|&length| u128::from(length)).sum();
        if len > u128::from(MAX_RUNS_LEN) {
            return Err(Error::InvalidWord("the run lengths sum to more than 2^62"));
        }
        Ok(Self {
            symbols: Symbols::Runs { heads, lengths },
            len: len as usize,
        })
    }

    /// The number of symbols, n.
    pub fn len(&self) -> u64 {
        self.len as u64
    }

    /// Whether this is the empty word.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The bytes that one symbol of this word's text takes: 2 or 4 for wide symbols, otherwise 1.
    pub fn symbol_bytes(&self) -> usize {
        match self.symbols {
            Symbols::U16(_) => 2,
            Symbols::U32(_) => 4,
            _ => 1,
        }
    }

    /// The symbols, in order.
    pub fn symbols(&self) -> impl Iterator<Item = u32> + use<'a> {
        let word = *self;
        let (mut run, mut run_end) = (0, 0);
        (0..self.len).map(move |element| {
            let Symbols::Runs { heads, lengths } = word.symbols else {
                return word.get(element);
            };
            while run_end <= element {
                run_end += lengths[run] as usize;
                run += 1;
            }
            u32::from(heads[run - 1])
        })
    }

    #[doc(hidden)]
    pub fn elements(&self) -> usize {
        self.len
    }

    /// The length, if a call may visit every symbol.
    pub(crate) fn expanded_len(&self) -> Result<usize> {
        expandable(self.len())
    }

    /// The symbol of an element. Panics for runs, which need an index.
    #[inline(always)]
    #[doc(hidden)]
    pub fn get(&self, element: usize) -> u32 {
        match &self.symbols {
            Symbols::Bytes(symbols) => symbols[element].into(),
            Symbols::U16(symbols) => symbols[element].into(),
            Symbols::U32(symbols) => symbols[element],
            Symbols::Packed(packed) => packed.get(element).into(),
            Symbols::Runs { .. } => unreachable!("runs have no random access"),
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, element: usize) {
        match &self.symbols {
            Symbols::Bytes(symbols) => sys::prefetch(symbols, element),
            Symbols::U16(symbols) => sys::prefetch(symbols, element),
            Symbols::U32(symbols) => sys::prefetch(symbols, element),
            Symbols::Packed(packed) => packed.prefetch(element),
            Symbols::Runs { .. } => {}
        }
    }

    /// How many symbols from `element` on are known at a glance to be equal: 1 to 64. The count may
    /// reach past the end of the word.
    #[inline(always)]
    pub(crate) fn run_len(&self, cpu: sys::Cpu, element: usize) -> usize {
        match &self.symbols {
            Symbols::Bytes(symbols) => match symbols[element..].first_chunk() {
                Some(block) => sys::equal_mask(cpu, block, block[0]).trailing_ones() as usize,
                None => symbols[element..]
                    .iter()
                    .take_while(|&&symbol| symbol == symbols[element])
                    .count(),
            },
            Symbols::Packed(packed) => packed.run_len(element),
            _ => 1,
        }
    }

    /// Calls `visit` with the symbol and length of each maximal run.
    pub(crate) fn for_each_run(
        &self,
        control: &mut Control<'_>,
        mut visit: impl FnMut(u32, usize),
    ) -> Result<()> {
        self.for_each_run_while(control, |symbol, length| {
            visit(symbol, length);
            true
        })
    }

    /// Like [`Self::for_each_run`], and ends soon after `visit` has given false.
    pub(crate) fn for_each_run_while(
        &self,
        control: &mut Control<'_>,
        mut visit: impl FnMut(u32, usize) -> bool,
    ) -> Result<()> {
        let (mut head, mut pending, goes_on) = (0, 0, Cell::new(true));
        let mut extend = |symbol: u32, length: usize| {
            if symbol != head && length > 0 {
                if pending > 0 && !visit(head, pending) {
                    goes_on.set(false);
                }
                (head, pending) = (symbol, 0);
            }
            pending += length;
        };
        let items = match self.symbols {
            Symbols::Runs { heads, .. } => heads.len(),
            _ => self.len,
        };
        for piece in pieces(0..items) {
            if !goes_on.get() {
                return Ok(());
            }
            control.advance(piece.len(), piece.start, items)?;
            match self.symbols {
                Symbols::Bytes(symbols) => runs_in(&symbols[piece], &mut extend),
                Symbols::U16(symbols) => runs_in(&symbols[piece], &mut extend),
                Symbols::U32(symbols) => runs_in(&symbols[piece], &mut extend),
                Symbols::Packed(packed) => packed.for_each_run(piece, &mut extend),
                Symbols::Runs { heads, lengths } => {
                    piece.for_each(|run| extend(heads[run].into(), lengths[run] as usize));
                }
            }
        }
        if pending > 0 {
            visit(head, pending);
        }
        Ok(())
    }
}

/// Runs are numbered in 32 bits.
pub(crate) fn check_run_count(runs: usize) -> Result<()> {
    if runs as u64 > MAX_RUNS {
        return Err(Error::TooLarge(
            "a word that is held as runs has at most 4,026,531,840",
        ));
    }
    Ok(())
}

fn expandable(len: u64) -> Result<usize> {
    if len > MAX_LEN {
        return Err(Error::TooLarge(
            "this function expands the word, which then has at most 2^40 symbols; only the run engine takes more",
        ));
    }
    Ok(len as usize)
}

/// Cuts a long loop into pieces between which it reports its work.
pub(crate) fn pieces(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = range.end;
    range
        .step_by(POLL_WORK)
        .map(move |start| start..end.min(start + POLL_WORK))
}

/// Reports `symbols` as runs, which need not be maximal.
fn runs_in<S: Copy + Eq + Into<u32>>(symbols: &[S], extend: &mut impl FnMut(u32, usize)) {
    for block in symbols.chunks(32) {
        // No early exit, so that this compiles to vector code.
        let uniform = block.iter().fold(true, |same, &s| same & (s == block[0]));
        if uniform {
            extend(block[0].into(), block.len());
        } else {
            block.iter().for_each(|&symbol| extend(symbol.into(), 1));
        }
    }
}

macro_rules! word_from {
    ($($symbol:ty => $variant:ident),*) => {$(
        impl<'a> From<&'a [$symbol]> for Word<'a> {
            fn from(symbols: &'a [$symbol]) -> Self {
                Self { symbols: Symbols::$variant(symbols), len: symbols.len() }
            }
        }
        impl<'a, const N: usize> From<&'a [$symbol; N]> for Word<'a> {
            fn from(symbols: &'a [$symbol; N]) -> Self {
                symbols.as_slice().into()
            }
        }
        impl<'a> From<&'a Vec<$symbol>> for Word<'a> {
            fn from(symbols: &'a Vec<$symbol>) -> Self {
                symbols.as_slice().into()
            }
        }
    )*};
}
word_from!(u8 => Bytes, u16 => U16, u32 => U32);

impl<'a> From<&'a str> for Word<'a> {
    fn from(text: &'a str) -> Self {
        text.as_bytes().into()
    }
}
