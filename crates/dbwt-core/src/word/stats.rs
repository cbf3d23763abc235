//! One sequential read of a word: its symbol counts, its runs, and whether its stored counts hold.
//!
//! The word is cut into one segment for each thread. The segments' counts let threads later build
//! their parts of an LF table independently.

use std::ops::Range;

use super::histogram::{Counts, add_blocks, add_one_by_one, add_symbols};
use super::lf::{SUPERBLOCK_LEN, bit_planes, block_alphabet};
use super::packed::{BLOCK_LEN, Packed};
use super::{Symbols, Word, pieces};
use crate::error::{Error, Result};
use crate::runtime::{Control, POLL_WORK, Worker};
use crate::strategy::{self, Encoding, WordShape, kernels::MANY_SYMBOLS};
use crate::sys::Cpu;

const WRONG_COUNTS: Error =
    Error::InvalidWord("the counts in bwa's blocks do not match the symbols");

/// How to count a short word is decided after this many bytes.
const SAMPLE_LEN: usize = 512;
/// How to count bytes is decided anew after this many.
const SECTION_LEN: usize = 1 << 13;

/// What was found in one segment.
#[derive(Clone)]
pub(crate) struct Tally {
    /// Not filled for 16- and 32-bit symbols.
    counts: Counts,
    /// Symbols that differ from the one before them.
    changes: usize,
    /// Those of the block-alphabet table. Counting ends once they are too many for it.
    pub(super) overflow_blocks: usize,
    /// Those of the bit-plane table.
    pub(super) escapes: usize,
    /// Whether comparing with each symbol has been seen to be slow.
    has_many_symbols: bool,
}

impl Tally {
    const EMPTY: Self = Self {
        counts: [0; 256],
        changes: 0,
        overflow_blocks: 0,
        escapes: 0,
        has_many_symbols: false,
    };
}

#[doc(hidden)]
pub struct SymbolStats {
    len: usize,
    /// `None` if the word is too short for a compact LF table.
    most_overflow_blocks: Option<usize>,
    /// A multiple of `SUPERBLOCK_LEN`.
    pub(crate) segment_len: usize,
    total: Tally,
    /// Empty if there is one segment, so that one thread allocates nothing.
    segments: Vec<Tally>,
}

impl SymbolStats {
    pub fn of(word: Word<'_>, control: &mut Control<'_>) -> Result<Self> {
        let len = word.elements();
        let mut stats = Self {
            len,
            most_overflow_blocks: strategy::most_overflow_blocks(control.tuning, len),
            segment_len: len.max(1).next_multiple_of(SUPERBLOCK_LEN),
            total: Tally::EMPTY,
            segments: Vec::new(),
        };
        if let Symbols::Runs { .. } = word.symbols {
            let mut runs = 0usize;
            word.for_each_run(control, |symbol, length| {
                stats.total.counts[symbol as usize] += length;
                runs += 1;
            })?;
            stats.total.changes = runs.saturating_sub(1);
            return Ok(stats);
        }
        stats.divide(control.threads_for(len));
        stats.tally(word, control)?;
        if let Symbols::Packed(packed) = word.symbols {
            stats.check_counts_between_segments(packed)?;
        }
        Ok(stats)
    }

    fn divide(&mut self, threads: usize) {
        let segment_len = self
            .segment_len
            .div_ceil(threads)
            .next_multiple_of(SUPERBLOCK_LEN);
        let count = self.len.div_ceil(segment_len);
        if count > 1 && self.segments.try_reserve_exact(count).is_ok() {
            self.segments.resize(count, Tally::EMPTY);
            self.segment_len = segment_len;
        }
    }

    fn tally(&mut self, word: Word<'_>, control: &mut Control<'_>) -> Result<()> {
        let (len, segment_len, cpu) = (self.len, self.segment_len, control.tuning.cpu);
        let most_overflow_blocks = self.most_overflow_blocks;
        let tallies = match self.segments.as_mut_slice() {
            [] => std::slice::from_mut(&mut self.total),
            segments => segments,
        };
        let segments = tallies.iter_mut().enumerate();
        control.share(len, segments, |(index, tally), worker| {
            let elements = index * segment_len..len.min((index + 1) * segment_len);
            cpu.run_with(
                #[inline(always)]
                |cpu| tally_segment(cpu, word, elements, most_overflow_blocks, tally, worker),
            )
        })?;
        for segment in &self.segments {
            for (total, count) in self.total.counts.iter_mut().zip(&segment.counts) {
                *total += count;
            }
            self.total.changes += segment.changes;
            self.total.overflow_blocks += segment.overflow_blocks;
            self.total.escapes += segment.escapes;
        }
        Ok(())
    }

    /// Each segment was checked against its own first counts, so those remain, and the totals.
    fn check_counts_between_segments(&self, packed: Packed<'_>) -> Result<()> {
        let mut counts = [0; 4];
        for index in 0..=self.segments().len() {
            let start = self.len.min(index * self.segment_len);
            if packed.stored_counts(start).is_some_and(|s| s != counts) {
                return Err(WRONG_COUNTS);
            }
            if let Some(segment) = self.segments().get(index) {
                counts = std::array::from_fn(|s| counts[s] + segment.counts[s] as u64);
            }
        }
        Ok(())
    }

    fn segments(&self) -> &[Tally] {
        match self.segments.as_slice() {
            [] => std::slice::from_ref(&self.total),
            segments => segments,
        }
    }

    /// The occurrences of each symbol; all 0 for 16- and 32-bit symbols.
    pub fn counts(&self) -> &[usize; 256] {
        &self.total.counts
    }

    /// Those that occur, in ascending order.
    pub(crate) fn used_symbols(&self) -> impl Iterator<Item = usize> {
        (0..256).filter(|&symbol| self.counts()[symbol] > 0)
    }

    pub(crate) fn alphabet_size(&self) -> usize {
        self.counts().iter().filter(|&&count| count > 0).count()
    }

    /// What the strategy goes by, for the `word` that these are of.
    pub(crate) fn shape(&self, word: Word<'_>) -> WordShape {
        WordShape {
            encoding: match word.symbols {
                Symbols::Bytes(_) => Encoding::Bytes,
                Symbols::Packed(_) => Encoding::Packed,
                Symbols::U16(_) | Symbols::U32(_) => Encoding::Wide,
                Symbols::Runs { .. } => Encoding::Runs,
            },
            len: self.len,
            runs: self.runs(),
            alphabet_size: self.alphabet_size(),
            overflow_blocks: self.overflow_blocks(),
            escapes: self.escapes(),
        }
    }

    /// The number of maximal runs.
    pub(crate) fn runs(&self) -> usize {
        self.total.changes + usize::from(self.len > 0)
    }

    /// For each segment, its symbols that differ from the one before them.
    pub(crate) fn changes(&self) -> impl Iterator<Item = usize> {
        self.segments().iter().map(|tally| tally.changes)
    }

    /// An upper bound on the block-alphabet table's overflow blocks, unless they are too many for it.
    pub(super) fn overflow_blocks(&self) -> Option<usize> {
        Some(self.total.overflow_blocks).filter(|&blocks| Some(blocks) <= self.most_overflow_blocks)
    }

    /// An upper bound on the bit-plane table's escaped symbols.
    pub(super) fn escapes(&self) -> usize {
        self.total.escapes
    }

    /// Each segment's `share` of `items`, with the number of those before it.
    pub(super) fn deal<'i, T>(
        &self,
        mut items: &'i mut [T],
        share: fn(&Tally) -> usize,
    ) -> impl Iterator<Item = (usize, &'i mut [T])> {
        let total = items.len();
        self.segments().iter().map(move |tally| {
            let (earlier, own) = (total - items.len(), items.split_off_mut(..share(tally)));
            (earlier, own.expect("the shares add up to the items"))
        })
    }

    /// For each symbol, the row that its first occurrence from `segment` on maps to.
    pub(crate) fn rows_from(&self, segment: usize, first_row: usize) -> [usize; 256] {
        let mut rows = [0; 256];
        let mut next = first_row;
        for (row, count) in rows.iter_mut().zip(self.counts()) {
            *row = next;
            next += count;
        }
        for earlier in &self.segments()[..segment] {
            for (row, count) in rows.iter_mut().zip(&earlier.counts) {
                *row += count;
            }
        }
        rows
    }
}

#[inline(always)]
fn tally_segment(
    cpu: Cpu,
    word: Word<'_>,
    elements: Range<usize>,
    most_overflow_blocks: Option<usize>,
    tally: &mut Tally,
    worker: &mut Worker<'_, '_>,
) -> Result<()> {
    let segment_start = elements.start;
    for piece in pieces(elements) {
        worker.tick(piece.len())?;
        let with_previous = piece.start.saturating_sub(1)..piece.end;
        match word.symbols {
            Symbols::Bytes(symbols) => {
                tally.changes += changes(&symbols[with_previous]);
                match most_overflow_blocks {
                    Some(most) => tally_superblock(cpu, &symbols[piece], most, tally),
                    None => tally_short(cpu, &symbols[piece], &mut tally.counts),
                }
            }
            Symbols::U16(symbols) => tally.changes += changes(&symbols[with_previous]),
            Symbols::U32(symbols) => tally.changes += changes(&symbols[with_previous]),
            Symbols::Packed(packed) => tally_packed(packed, segment_start, piece, tally)?,
            Symbols::Runs { .. } => unreachable!("runs are not cut into segments"),
        }
    }
    Ok(())
}

#[inline(always)]
fn tally_short(cpu: Cpu, symbols: &[u8], counts: &mut Counts) {
    if symbols.len() < 64 {
        return symbols
            .iter()
            .for_each(|&symbol| counts[usize::from(symbol)] += 1);
    }
    let (sample, rest) = symbols.split_at(symbols.len().min(SAMPLE_LEN));
    add_symbols(cpu, sample, counts);
    match !rest.is_empty() && are_many(counts) {
        true => add_one_by_one(rest, counts),
        false => add_symbols(cpu, rest, counts),
    }
}

/// Whether comparing with each symbol is slower than counting one by one.
#[inline(always)]
fn are_many(counts: &Counts) -> bool {
    counts.iter().filter(|&&count| count > 0).count() > MANY_SYMBOLS
}

#[inline(always)]
fn tally_superblock(cpu: Cpu, symbols: &[u8], most_overflow_blocks: usize, tally: &mut Tally) {
    const { assert!(POLL_WORK == SUPERBLOCK_LEN, "a piece is a superblock") };
    let mut counts = [0; 256];
    for section in symbols.chunks(SECTION_LEN) {
        if tally.overflow_blocks > most_overflow_blocks && tally.has_many_symbols {
            add_one_by_one(section, &mut counts);
            continue;
        }
        add_blocks(
            cpu,
            section,
            &mut counts,
            #[inline(always)]
            |distinct| tally.overflow_blocks += block_alphabet::overflow_blocks(distinct),
        );
        tally.has_many_symbols = are_many(&counts);
    }
    tally.escapes += bit_planes::escapes(&counts);
    for (total, count) in tally.counts.iter_mut().zip(counts) {
        *total += count;
    }
}

#[inline(always)]
fn changes<S: Eq>(symbols: &[S]) -> usize {
    // Sums of 128 fit a byte, which keeps the vector lanes narrow.
    let mut changes = 0;
    for (these, next) in symbols.chunks(128).zip(symbols[1..].chunks(128)) {
        let differing = these.iter().zip(next).map(|(a, b)| u8::from(a != b));
        changes += usize::from(differing.fold(0, u8::wrapping_add));
    }
    changes
}

#[inline(always)]
fn tally_packed(
    packed: Packed<'_>,
    segment_start: usize,
    piece: Range<usize>,
    tally: &mut Tally,
) -> Result<()> {
    let counts_before = packed.stored_counts(segment_start).unwrap_or_default();
    let mut previous = packed.get(piece.start.saturating_sub(1));
    let mut start = piece.start;
    for (block, used) in packed.blocks(piece) {
        if let Some(stored) = packed.stored_counts(start)
            && (0..4).any(|s| stored[s].wrapping_sub(counts_before[s]) != tally.counts[s] as u64)
        {
            return Err(WRONG_COUNTS);
        }
        for symbol in 0..4 {
            tally.counts[usize::from(symbol)] += block.count(symbol, used);
        }
        tally.changes += block.changes(previous, used);
        previous = block.get(BLOCK_LEN - 1);
        start += BLOCK_LEN;
    }
    Ok(())
}
