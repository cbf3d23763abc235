//! The suffix array of a text of integers, by induced sorting within the array itself.
//!
//! Such a text can have as many different symbols as it is long, which leaves no room for the
//! queues that bytes get. It is shorter than half an entry's range, so the top bit is free to say
//! that the suffix before an entry's rises. An entry of 0 places nothing.

use std::hint::select_unpredictable;

use super::lms::{AHEAD, SuffixTypes, clear, shift};
use crate::error::Result;
use crate::runtime::Control;
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::pieces;

/// The entries of `space` that [`sort_suffixes`] needs, whatever the symbols.
pub(super) fn space_for(len: usize) -> usize {
    3 * len + 1
}

/// Writes to the front of `space` the offsets of the non-empty suffixes of `text`, in order. Every
/// number below `alphabet` occurs in `text`, and no other.
pub(super) fn sort_suffixes<I: Index + Ord>(
    text: &[I],
    alphabet: usize,
    space: &mut [I],
    bits: &mut [u64],
    control: &mut Control<'_>,
) -> Result<()> {
    if alphabet == text.len() {
        for piece in pieces(0..text.len()) {
            control.tick(piece.len())?;
            piece.for_each(|offset| space[text[offset].get()] = I::new(offset));
        }
        return Ok(());
    }
    let (types, bits) = SuffixTypes::of(text, bits, control)?;
    let names = control.within(0.0, 0.4, |control| {
        Buckets::new(text, alphabet, space, control)?.name_lms_substrings(&types, control)
    })?;
    let (shorter, rest) = space.split_at_mut(types.lms_count);
    control.within(0.4, 0.7, |control| {
        sort_suffixes(shorter, names, rest, bits, control)
    })?;
    types.locate(space, control)?;
    shift(space, (types.lms_count, 0), types.lms_count, control)?;
    control.within(0.7, 1.0, |control| {
        Buckets::new(text, alphabet, space, control)?.complete(types.lms_count, control)
    })
}

/// The suffix array, with a bucket for the suffixes that start with each symbol.
struct Buckets<'a, I> {
    text: &'a [I],
    entries: &'a mut [I],
    starts: &'a [I],
    cursors: &'a mut [I],
}

impl<'a, I: Index + Ord> Buckets<'a, I> {
    const AFTER_S: usize = 1 << (8 * size_of::<I>() - 1);

    /// Leaves the entries as they are, and each cursor at its bucket's end.
    fn new(
        text: &'a [I],
        alphabet: usize,
        space: &'a mut [I],
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (entries, tables) = space.split_at_mut(text.len());
        let (starts, cursors) = tables[..2 * alphabet + 1].split_at_mut(alphabet + 1);
        clear(cursors, control)?;
        for piece in pieces(0..text.len()) {
            control.tick(piece.len())?;
            for offset in piece {
                prefetch(cursors, text.get(offset + AHEAD).map_or(0, |s| s.get()));
                let count = &mut cursors[text[offset].get()];
                *count = I::new(count.get() + 1);
            }
        }
        let mut total = 0;
        for piece in pieces(0..alphabet) {
            control.tick(piece.len())?;
            for (start, cursor) in starts[piece.clone()].iter_mut().zip(&mut cursors[piece]) {
                *start = I::new(total);
                total += cursor.get();
                *cursor = I::new(total);
            }
        }
        starts[alphabet] = I::new(total);
        Ok(Self {
            text,
            entries,
            starts,
            cursors,
        })
    }

    /// Writes to the front of the entries the rank of each LMS substring among the different
    /// substrings, and returns how many those are.
    fn name_lms_substrings(
        mut self,
        types: &SuffixTypes<'_>,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let text = self.text;
        clear(self.entries, control)?;
        types.for_each_lms(control, |_, offset| {
            prefetch(
                self.cursors,
                text.get(offset + AHEAD).map_or(0, |s| s.get()),
            );
            let slot = self.advance::<true>(text[offset].get());
            self.entries[slot] = I::new(offset);
        })?;
        self.scan::<false, false>(control)?;
        self.scan::<true, false>(control)?;
        // Only the LMS suffixes are left.
        let mut free = text.len();
        for piece in pieces(0..text.len()) {
            control.tick(piece.len())?;
            for step in piece {
                let entry = self.entries[text.len() - 1 - step];
                self.entries[free - 1] = entry;
                free -= usize::from(entry.get() != 0);
            }
        }
        let (names, sorted) = self.entries.split_at_mut(free);
        let (mut count, mut previous) = (0, None);
        for piece in pieces(0..sorted.len()) {
            control.tick(piece.len())?;
            for rank in piece {
                let soon = sorted.get(rank + AHEAD).map_or(0, |at| at.get());
                prefetch(text, soon);
                prefetch(names, soon / 2);
                types.prefetch(soon);
                let offset = sorted[rank].get();
                // The last substring reaches the sentinel, so it is like no other.
                let substring = types.lms_after(offset).map(|end| &text[offset..=end]);
                let same = substring.zip(previous).is_some_and(|(a, b)| a.iter().eq(b));
                count += usize::from(!same);
                names[offset / 2] = I::new(count - 1);
                previous = substring;
            }
        }
        types.gather_names(names, control)?;
        Ok(count)
    }

    /// Sorts all suffixes, given the sorted LMS suffixes at the front of the entries.
    fn complete(mut self, lms_count: usize, control: &mut Control<'_>) -> Result<()> {
        clear(&mut self.entries[lms_count..], control)?;
        for piece in pieces(0..lms_count) {
            control.tick(piece.len())?;
            for rank in piece.map(|step| lms_count - 1 - step) {
                prefetch(self.text, self.entries[rank.saturating_sub(AHEAD)].get());
                let offset = std::mem::replace(&mut self.entries[rank], I::new(0));
                let slot = self.advance::<true>(self.text[offset.get()].get());
                self.entries[slot] = offset;
            }
        }
        self.scan::<false, true>(control)?;
        self.scan::<true, true>(control)
    }

    /// Rising suffixes fill their buckets from the end.
    #[inline(always)]
    fn advance<const IS_S: bool>(&mut self, symbol: usize) -> usize {
        let old = self.cursors[symbol].get();
        self.cursors[symbol] = I::new(if IS_S { old - 1 } else { old + 1 });
        old - usize::from(IS_S)
    }

    /// The first symbol and the entry of the suffix before the one at `offset`.
    #[inline(always)]
    fn before<const IS_S: bool>(&self, offset: usize) -> (I, I) {
        let Some(&[before, symbol]) = self.text.get(offset.wrapping_sub(2)..offset) else {
            return (self.text[0], I::new(0));
        };
        let after_s = before.get() < symbol.get() + usize::from(IS_S);
        let entry = (offset - 1) | (usize::from(after_s) * Self::AFTER_S);
        (symbol, I::new(entry))
    }

    /// Places all rising suffixes, or all falling ones. Unless `KEEP`, the entries that have served
    /// are cleared.
    #[inline(never)]
    fn scan<const IS_S: bool, const KEEP: bool>(
        &mut self,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let len = self.text.len();
        for piece in pieces(0..self.cursors.len()) {
            control.tick(piece.len() / 8)?;
            let starts = &self.starts[usize::from(IS_S)..];
            self.cursors[piece.clone()].copy_from_slice(&starts[piece]);
        }
        if !IS_S {
            let (symbol, entry) = self.before::<false>(len);
            let slot = self.advance::<false>(symbol.get());
            self.entries[slot] = entry;
        }
        // The offset of the suffix in a slot if it serves this scan, and else 0.
        let serving = |entries: &[I], slot: usize| {
            let flag = usize::from(IS_S) * Self::AFTER_S;
            let offset = entries.get(slot).map_or(0, |entry| entry.get()) ^ flag;
            select_unpredictable(offset < len, offset, 0)
        };
        let slot_of = |step: usize| {
            if IS_S {
                (len - 1).wrapping_sub(step)
            } else {
                step
            }
        };
        for piece in pieces(0..len) {
            control.advance(piece.len(), piece.start, len)?;
            for step in piece {
                let later = serving(self.entries, slot_of(step + 2 * AHEAD));
                prefetch(self.text, later.wrapping_sub(1));
                let soon = serving(self.entries, slot_of(step + AHEAD));
                prefetch(self.cursors, self.text[soon.saturating_sub(1)].get());
                let offset = serving(self.entries, slot_of(step));
                if offset > 0 {
                    self.entries[slot_of(step)] = I::new(if KEEP { offset } else { 0 });
                    let (symbol, entry) = self.before::<IS_S>(offset);
                    let slot = self.advance::<IS_S>(symbol.get());
                    self.entries[slot] = entry;
                }
            }
        }
        Ok(())
    }
}
