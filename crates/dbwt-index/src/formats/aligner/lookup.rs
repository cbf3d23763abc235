//! The lookup table: for each string of t letters, the first row that starts with it.
//!
//! The t suffixes that are shorter lie between those strings' rows. An entry that has some of them
//! just before it is the complement of a number in an extra table, which has the rows on both
//! sides of them. The sentinel sorts last.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dbwt_core::Result;
use dbwt_core::internal::{Control, Lock};

use super::arrangement::IndexedText;
use super::bases::pieces;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, collect, filled};
use crate::formats::source::{Source, integer};

/// Symbols that a thread takes at a time.
const BATCH_LEN: usize = 1 << 16;
/// Symbols that pay for a thread's own table, for each of its entries.
const SYMBOLS_AN_ENTRY: usize = 64;

/// For each string of so many letters, the rows that start with it, as bowtie lays them out.
#[derive(Clone)]
pub(crate) struct LookupTable {
    pub(crate) range: Range<usize>,
    pub(crate) letters: usize,
    pub(crate) width: usize,
}

impl LookupTable {
    pub(crate) fn check(
        &self,
        file: &dyn Source,
        text: &IndexedText<'_>,
        control: &mut Control<'_>,
    ) -> ReadResult<()> {
        let counts = self.count_on_threads(text, control)?;
        self.check_counts(file, text, 0..text.len(), &counts)
    }

    /// Against a short part of a text.
    pub(crate) fn check_part(
        &self,
        file: &dyn Source,
        text: &IndexedText<'_>,
        part: Range<usize>,
    ) -> ReadResult<()> {
        let mut counts = filled(0, 1 << (2 * self.letters))?;
        self.count(
            text,
            part.start..(part.end + 1).saturating_sub(self.letters),
            &mut counts,
        );
        self.check_counts(file, text, part, &counts)
    }

    /// Adds the strings that start at these offsets to `counts`, which are in sorted order.
    fn count(&self, text: &IndexedText<'_>, starts: Range<usize>, counts: &mut [u64]) {
        if starts.is_empty() {
            return;
        }
        let mut string = value(text, starts.start, self.letters - 1);
        for (start, len) in pieces(starts.len()) {
            let piece = text.piece(starts.start + self.letters - 1 + start, len) as usize;
            for index in 0..len {
                string = (string << 2 | piece >> (2 * index) & 3) & (counts.len() - 1);
                counts[string] += 1;
            }
        }
    }

    fn count_on_threads(
        &self,
        text: &IndexedText<'_>,
        control: &mut Control<'_>,
    ) -> Result<Vec<u64>> {
        let (entries, starts) = (
            1 << (2 * self.letters),
            (text.len() + 1).saturating_sub(self.letters),
        );
        let (next, total) = (AtomicUsize::new(0), Lock::new(Vec::new()));
        let tables = AtomicUsize::new(0);
        control.on_threads(starts, &|worker| {
            if tables.fetch_add(1, Relaxed) > starts / entries / SYMBOLS_AN_ENTRY {
                return Ok(());
            }
            let mut counts = filled(0u64, entries)?;
            let batches = std::iter::repeat_with(|| next.fetch_add(BATCH_LEN, Relaxed));
            for first in batches.take_while(|&first| first < starts) {
                self.count(text, first..starts.min(first + BATCH_LEN), &mut counts);
                worker.tick(BATCH_LEN)?;
            }
            let mut total = total.lock();
            for (count, other) in counts.iter_mut().zip(&*total) {
                *count += other;
            }
            *total = counts;
            Ok(())
        })?;
        Ok(total.into_inner())
    }

    fn check_counts(
        &self,
        file: &dyn Source,
        text: &IndexedText<'_>,
        part: Range<usize>,
        counts: &[u64],
    ) -> ReadResult<()> {
        // A short suffix follows every string that starts with it.
        let first_after =
            |len| (value(text, part.end - len, len) + 1) << (2 * (self.letters - len));
        let mut short_suffixes = collect((0..self.letters.min(part.len() + 1)).map(first_after))?;
        short_suffixes.sort_unstable_by(|first, second| second.cmp(first));
        let mut row = 0;
        self.check_bounds(file, |entry| {
            let (low, count) = (row, counts.get(entry).copied());
            while count != Some(0) && short_suffixes.pop_if(|&mut first| first <= entry).is_some() {
                row += 1;
            }
            let high = row;
            row += count.unwrap_or(0);
            [low, high]
        })
    }

    /// `bounds` is asked in order for each string, and for one more. It gives the end of the rows of
    /// the string before, and the start of this one's.
    pub(crate) fn check_bounds(
        &self,
        file: &dyn Source,
        mut bounds: impl FnMut(usize) -> [u64; 2],
    ) -> ReadResult<()> {
        let (strings, width, mut extra) = (1 << (2 * self.letters), self.width, Vec::new());
        let mut expected = |entry: usize| -> Result<u64> {
            if entry > strings {
                return Ok(extra.get(entry - strings - 1).copied().unwrap_or(0));
            }
            let [low, high] = bounds(entry);
            if high == low {
                return Ok(low);
            }
            extra.try_extend([low, high])?;
            Ok(!(extra.len() as u64 / 2 - 1) & u64::MAX >> (64 - 8 * width))
        };
        file.for_chunks(self.range.clone(), width, |start, entries| {
            for (offset, stored) in (start..).step_by(width).zip(entries.chunks(width)) {
                let (stored, expected) = (
                    integer(stored),
                    expected((offset - self.range.start) / width)?,
                );
                if stored != expected {
                    flaw!(
                        WrongLookupTable,
                        "its lookup table has {stored} at byte {offset}, but should have {expected}"
                    );
                }
            }
            Ok(())
        })
    }
}

/// Some symbols as a number, the first being the highest digit.
fn value(text: &IndexedText<'_>, start: usize, len: usize) -> usize {
    (start..start + len).fold(0, |value, offset| {
        value << 2 | text.piece(offset, 1) as usize
    })
}
