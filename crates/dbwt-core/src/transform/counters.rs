//! Induced sorting with no room beside the suffix array, for a text of integers with many different
//! ones. As in Nong's SACA-K, the array itself keeps track of the buckets.
//!
//! A bucket's suffixes of type L fill it from the front, and those of type S from the end. The slot
//! that each type fills last holds a *counter* of the suffixes yet to come, until the last of them
//! overwrites it. Each symbol is replaced by twice that slot, plus 1 for type S, which keeps the
//! order of the suffixes.
//!
//! An entry's top bit says that the suffix before it is of type S. An entry of 0 places nothing.

use std::hint::select_unpredictable;

use super::lms::{AHEAD, Named, clear, for_each_lms, top_bit};
use crate::error::Result;
use crate::runtime::Control;
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::pieces;

/// See [`super::integers::sort_suffixes`]. Some symbol occurs twice.
pub(super) fn sort<I: Index + Ord>(
    text: &mut [I],
    alphabet: usize,
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<()> {
    point_at_counters(text, &mut space[..=alphabet], control)?;
    let text = &*text;
    let named = control.within(0.0, 0.4, |control| {
        let entries = &mut space[..text.len()];
        Buckets { text, entries }.name_lms_substrings(control)
    })?;
    control.within(0.4, 0.7, |control| {
        named.sort_suffixes(text, space, control)
    })?;
    control.within(0.7, 1.0, |control| {
        let entries = &mut space[..text.len()];
        Buckets { text, entries }.complete(named.count, control)
    })
}

#[inline(never)]
fn point_at_counters<I: Index>(
    text: &mut [I],
    first_s: &mut [I],
    control: &mut Control<'_>,
) -> Result<()> {
    clear(first_s, control)?;
    let (len, mut next) = (text.len(), 0);
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for offset in piece.map(|step| len - 1 - step) {
            prefetch(first_s, text[offset.saturating_sub(AHEAD)].get());
            let symbol = text[offset].get();
            let is_s = usize::from(2 * symbol < next);
            next = 2 * symbol + is_s;
            text[offset] = I::new(next);
            first_s[symbol + is_s] = I::new(first_s[symbol + is_s].get() + 1);
        }
    }
    let mut total = 0;
    for piece in pieces(0..first_s.len()) {
        control.tick(piece.len())?;
        for slot in &mut first_s[piece] {
            total += slot.get();
            *slot = I::new(total);
        }
    }
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for offset in piece {
            prefetch(first_s, text.get(offset + AHEAD).map_or(0, |s| s.get() / 2));
            let (symbol, is_s) = (text[offset].get() / 2, text[offset].get() % 2);
            text[offset] = I::new(2 * (first_s[symbol].get() + is_s - 1) + is_s);
        }
    }
    Ok(())
}

struct Buckets<'a, I> {
    text: &'a [I],
    entries: &'a mut [I],
}

impl<I: Index + Ord> Buckets<'_, I> {
    /// Leaves the names as [`Named::sort_suffixes`] takes them.
    #[inline(never)]
    fn name_lms_substrings(mut self, control: &mut Control<'_>) -> Result<Named> {
        let text = self.text;
        clear(self.entries, control)?;
        for_each_lms(text, control, |offset| self.count(text[offset], true))?;
        for_each_lms(text, control, |offset| {
            self.place::<true>(text[offset], offset);
        })?;
        self.scan::<false, false>(control)?;
        self.scan::<true, false>(control)?;
        // Only the LMS suffixes are left.
        let mut count = 0;
        for piece in pieces(0..text.len()) {
            control.tick(piece.len())?;
            for slot in piece {
                let entry = self.entries[slot];
                self.entries[count] = entry;
                count += usize::from(entry.get() != 0);
            }
        }
        // Each name replaces its substring's length. The last reaches the sentinel, so it is like no
        // other, and alone has the length 0.
        let ((sorted, names), mut end) = (self.entries.split_at_mut(count), 0usize);
        for_each_lms(text, control, |offset| {
            names[offset / 2] = I::new(end.saturating_sub(offset));
            end = offset + 1;
        })?;
        let (mut alphabet, mut previous) = (0, &text[..1]);
        for piece in pieces(0..count) {
            control.tick(piece.len())?;
            for rank in piece {
                let soon = sorted.get(rank + AHEAD).map_or(0, |at| at.get());
                prefetch(text, soon);
                prefetch(names, soon / 2);
                let offset = sorted[rank].get();
                let substring = &text[offset..][..names[offset / 2].get()];
                alphabet += usize::from(!substring.iter().eq(previous));
                names[offset / 2] = I::new(alphabet - 1);
                previous = substring;
            }
        }
        Ok(Named { count, alphabet })
    }

    /// Sorts all suffixes, given the sorted LMS suffixes at the front of the entries.
    #[inline(never)]
    fn complete(mut self, lms_count: usize, control: &mut Control<'_>) -> Result<()> {
        clear(&mut self.entries[lms_count..], control)?;
        // Those with one symbol go to the slots from its counter's on, which lie no further left.
        let mut end = lms_count;
        while end > 0 {
            let (symbol, mut start) = (self.text[self.entries[end - 1].get()], end);
            while start > 0 && self.text[self.entries[start - 1].get()] == symbol {
                control.tick(1)?;
                prefetch(self.text, self.entries[start.saturating_sub(AHEAD)].get());
                start -= 1;
            }
            for rank in (start..end).rev() {
                control.tick(1)?;
                let offset = std::mem::replace(&mut self.entries[rank], I::new(0));
                self.entries[symbol.get() / 2 + rank - start] = offset;
            }
            end = start;
        }
        self.scan::<false, true>(control)?;
        self.scan::<true, true>(control)
    }

    /// Counts one more suffix that starts with `symbol`, if it is of this type.
    #[inline(always)]
    fn count(&mut self, symbol: I, is_s: bool) {
        let counter = &mut self.entries[symbol.get() / 2];
        *counter = I::new(counter.get() + usize::from(symbol.get() % 2 == usize::from(is_s)));
    }

    #[inline(always)]
    fn place<const IS_S: bool>(&mut self, symbol: I, entry: usize) {
        let last = symbol.get() / 2;
        let left = self.entries[last].get() - 1;
        self.entries[last] = I::new(left);
        self.entries[if IS_S { last + left } else { last - left }] = I::new(entry);
    }

    #[inline(always)]
    fn place_before<const IS_S: bool>(&mut self, offset: usize) {
        let Some(&[before, symbol]) = self.text.get(offset.wrapping_sub(2)..offset) else {
            return self.place::<IS_S>(self.text[0], 0);
        };
        self.place::<IS_S>(symbol, (offset - 1) | (before.get() % 2 * top_bit::<I>()));
    }

    /// Places all suffixes of one type, whose slots are 0. Unless `KEEP`, the entries that have
    /// served are cleared. The scan upwards clears those of type S in any case.
    #[inline(never)]
    fn scan<const IS_S: bool, const KEEP: bool>(
        &mut self,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (text, len) = (self.text, self.text.len());
        for piece in pieces(0..len) {
            control.tick(piece.len())?;
            for offset in piece {
                prefetch(
                    self.entries,
                    text.get(offset + AHEAD).map_or(0, |s| s.get() / 2),
                );
                self.count(text[offset], IS_S);
            }
        }
        if !IS_S {
            self.place_before::<false>(len);
        }
        // The offset of the suffix in a slot if it serves this scan, and else 0.
        let serving = |entries: &[I], slot: usize| {
            let flag = usize::from(IS_S) * top_bit::<I>();
            let offset = entries.get(slot).map_or(0, |entry| entry.get()) ^ flag;
            select_unpredictable(offset < len, offset, 0)
        };
        let slot_of = |step: usize| match IS_S {
            true => (len - 1).wrapping_sub(step),
            false => step,
        };
        // Invariant: a slot is filled before the scan comes to it, so no counter is taken for a suffix.
        for piece in pieces(0..len) {
            control.advance(piece.len(), piece.start, len)?;
            for step in piece {
                let later = serving(self.entries, slot_of(step + 2 * AHEAD));
                prefetch(text, later.wrapping_sub(1));
                let soon = serving(self.entries, slot_of(step + AHEAD));
                prefetch(self.entries, text[soon.saturating_sub(1)].get() / 2);
                let offset = serving(self.entries, slot_of(step));
                if offset > 0 {
                    let stays = KEEP && (IS_S || text[offset].get() % 2 == 0);
                    self.entries[slot_of(step)] = I::new(offset * usize::from(stays));
                    self.place_before::<IS_S>(offset);
                }
            }
        }
        Ok(())
    }
}
