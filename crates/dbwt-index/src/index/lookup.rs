//! The lookup table: for each string of t letters, the first row that starts with it.
//!
//! The t suffixes that are shorter lie between those strings' rows. An entry that has some of them
//! just before it is the complement of a number in an extra table, which has the rows on both
//! sides of them. The sentinel sorts last.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dbwt_core::Result;
use dbwt_core::internal::{Control, Lock};

use crate::formats::aligner::{IndexedText, LookupTable, pieces};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{collect, filled, with_capacity};
use crate::formats::source::{Source, integer};

/// Symbols that a thread takes at a time.
const BATCH_LEN: usize = 1 << 16;
/// Symbols that pay for a thread's own table, for each of its entries.
const SYMBOLS_AN_ENTRY: usize = 64;

/// How often each string of `letters` letters occurs, in sorted order.
fn occurrences(
    text: &IndexedText<'_>,
    letters: usize,
    control: &mut Control<'_>,
) -> Result<Vec<u64>> {
    let (entries, starts) = (1 << (2 * letters), (text.len() + 1).saturating_sub(letters));
    let (next, total) = (AtomicUsize::new(0), Lock::new(Vec::new()));
    let tables = AtomicUsize::new(0);
    control.on_threads(starts, &|worker| {
        if tables.fetch_add(1, Relaxed) > starts / entries / SYMBOLS_AN_ENTRY {
            return Ok(());
        }
        let mut counts = filled(0u64, entries)?;
        let batches = std::iter::repeat_with(|| next.fetch_add(BATCH_LEN, Relaxed));
        for first in batches.take_while(|&first| first < starts) {
            let mut string = value(text, first, letters - 1);
            for (start, len) in pieces(BATCH_LEN.min(starts - first)) {
                let piece = text.piece(first + letters - 1 + start, len) as usize;
                for index in 0..len {
                    string = (string << 2 | piece >> (2 * index) & 3) & (entries - 1);
                    counts[string] += 1;
                }
            }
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

/// Some symbols as a number, the first being the highest digit.
fn value(text: &IndexedText<'_>, start: usize, len: usize) -> usize {
    (start..start + len).fold(0, |value, offset| {
        value << 2 | text.piece(offset, 1) as usize
    })
}

pub(super) fn check(
    table: &LookupTable,
    file: &dyn Source,
    text: &IndexedText<'_>,
    control: &mut Control<'_>,
) -> ReadResult<()> {
    let (letters, width) = (table.letters, table.width);
    let counts = occurrences(text, letters, control)?;
    // A short suffix follows every string that starts with it.
    let first_after = |len| (value(text, text.len() - len, len) + 1) << (2 * (letters - len));
    let mut short_suffixes = collect((0..letters.min(text.len() + 1)).map(first_after))?;
    short_suffixes.sort_unstable_by(|first, second| second.cmp(first));
    // Each short suffix adds at most one pair.
    let (mut row, mut extra) = (0, with_capacity(2 * letters)?);
    let mut expected = |entry: usize| {
        if entry > counts.len() {
            return extra.get(entry - counts.len() - 1).copied().unwrap_or(0);
        }
        let (low, count) = (row, counts.get(entry).copied());
        while count != Some(0) && short_suffixes.pop_if(|&mut first| first <= entry).is_some() {
            row += 1;
        }
        let high = row;
        row += count.unwrap_or(0);
        if high == low {
            return low;
        }
        extra.extend([low, high]);
        !(extra.len() as u64 / 2 - 1) & u64::MAX >> (64 - 8 * width)
    };
    file.for_chunks(table.range.clone(), width, |start, entries| {
        control.tick(entries.len())?;
        for (offset, stored) in (start..).step_by(width).zip(entries.chunks(width)) {
            let (stored, expected) = (
                integer(stored),
                expected((offset - table.range.start) / width),
            );
            if stored != expected {
                flaw!(
                    WrongLookupTable,
                    "its lookup table has {stored} at byte {offset}, but the text gives {expected}"
                );
            }
        }
        Ok(())
    })
}
