//! Sorts all suffixes, given the order of the LMS suffixes.
//!
//! An entry's top bit says that the suffix before it is of type S, so that it serves the scan
//! downwards. A scan takes a block of slots at a time, and visits those that serve it by a mask.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::{Parts, advance};
use crate::error::Result;
use crate::runtime::Control;
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::transform::lms::{shift, top_bit};
use crate::word::permutation::Index;

const BLOCK_LEN: usize = 64;
/// How many slots ahead the text is prefetched.
const LEAD: usize = 2 * BLOCK_LEN;
/// The same for the slots that a cursor is about to fill.
const CURSOR_LEAD: usize = 24;

/// `entries` starts with the sorted LMS suffixes. See [`super::sort`] for the result.
#[inline(never)]
pub(super) fn induce<const COLUMN: bool, S: Index, I: Index>(
    text: &[S],
    wanted: usize,
    parts: &Parts<'_, I>,
    mut lms_count: usize,
    cursors: &mut [I],
    entries: &mut [I],
    control: &mut Control<'_>,
) -> Result<usize> {
    let (len, symbols) = (text.len(), 0..cursors.len());
    let start = |symbol: usize| parts.before(symbol) + usize::from(symbol > text[0].get());
    let lms = |symbol: usize| start(symbol + 1) - parts.lms(symbol).len()..start(symbol + 1);
    for symbol in symbols.clone().rev() {
        let slots = lms(symbol);
        lms_count -= slots.len();
        control.tick(1)?;
        shift(entries, (lms_count, slots.start), slots.len(), control)?;
        cursors[symbol] = I::new(start(symbol));
    }
    let mut scan = Scan::<COLUMN, S, I> {
        text,
        entries,
        cursors,
        wanted,
        wanted_rank: 0,
    };

    // Invariant: a block lies behind its bucket's cursor, so all its slots are filled.
    scan.place_before::<false>(len);
    for symbol in symbols.clone() {
        let (mut slot, lms) = (start(symbol), lms(symbol));
        while slot < scan.cursors[symbol].get() {
            let end = scan.cursors[symbol].get().min(slot + BLOCK_LEN);
            control.advance(end - slot, slot, 2 * len)?;
            scan.serve::<false>(slot..end);
            slot = end;
        }
        for slot in lms.clone().step_by(BLOCK_LEN) {
            control.tick(BLOCK_LEN)?;
            scan.serve::<false>(slot..lms.end.min(slot + BLOCK_LEN));
        }
        scan.cursors[symbol] = I::new(lms.end);
    }
    let mut end = len;
    for symbol in symbols.rev() {
        let first = start(symbol);
        while end > first {
            // Once the scan meets the cursor, the bucket has all its suffixes of type S.
            let cursor = scan.cursors[symbol].get();
            let filled = if cursor < end { cursor } else { first };
            let slot = filled.max(end.saturating_sub(BLOCK_LEN));
            control.advance(end - slot, 2 * len - end, 2 * len)?;
            scan.serve::<true>(slot..end);
            end = slot;
        }
    }
    Ok(scan.wanted_rank)
}

/// If `COLUMN`, an entry that has served, or never will, is the symbol before its suffix.
struct Scan<'a, const COLUMN: bool, S, I> {
    text: &'a [S],
    entries: &'a mut [I],
    cursors: &'a mut [I],
    wanted: usize,
    wanted_rank: usize,
}

impl<const COLUMN: bool, S: Index, I: Index> Scan<'_, COLUMN, S, I> {
    /// Lets each suffix of a block that serves this scan place the one before it.
    #[inline(always)]
    fn serve<const IS_S: bool>(&mut self, slots: Range<usize>) {
        let (after_s, len) = (top_bit::<I>(), slots.len());
        let further = further::<IS_S>;
        for line in slots.clone().step_by(64 / size_of::<I>()) {
            prefetch(self.entries, further(line, 4 * LEAD));
        }
        let (first, ahead) = (
            if IS_S { slots.end - 1 } else { slots.start },
            further(slots.start, LEAD),
        );
        let mut mask = serving::<IS_S, I>(&self.entries[slots]);
        let mut soon =
            (self.entries.get(ahead..ahead.wrapping_add(len))).map_or(0, serving::<IS_S, I>);
        // Prefetches are spread among the steps, since a burst of them would stall.
        let prefetch_next = |scan: &Self, soon: &mut u64| {
            let entry = scan
                .entries
                .get(further(first, LEAD + soon.trailing_zeros() as usize));
            prefetch(
                scan.text,
                (entry.map_or(0, |at| at.get()) & !after_s).wrapping_sub(1),
            );
            *soon &= soon.wrapping_sub(1);
        };
        while mask != 0 {
            prefetch_next(self, &mut soon);
            let slot = further(first, mask.trailing_zeros() as usize);
            mask &= mask - 1;
            let offset = self.entries[slot].get() & !after_s;
            let symbol = self.place_before::<IS_S>(offset);
            if COLUMN || IS_S {
                self.entries[slot] = I::new(if COLUMN { symbol } else { offset });
            }
        }
        while soon != 0 {
            prefetch_next(self, &mut soon);
        }
    }

    /// Returns the symbol cyclically before `offset`.
    #[inline(always)]
    fn place_before<const IS_S: bool>(&mut self, offset: usize) -> usize {
        let (before, symbol, after_s) = match self.text.get(offset.wrapping_sub(2)..offset) {
            Some(&[before, symbol]) => {
                let after_s = before.get() < symbol.get() + usize::from(IS_S);
                (before.get(), symbol.get(), after_s)
            }
            // The whole text is served last, and places nothing.
            _ if offset == 1 => (0, self.text[0].get(), true),
            _ => return self.text[self.text.len() - 1].get(),
        };
        let slot = advance::<IS_S, I>(&mut self.cursors[symbol]);
        let after_l = if COLUMN && IS_S { before } else { offset - 1 };
        let entry = select_unpredictable(after_s, (offset - 1) | top_bit::<I>(), after_l);
        self.entries[slot] = I::new(entry);
        prefetch(self.entries, further::<IS_S>(slot, CURSOR_LEAD));
        if COLUMN && offset - 1 == self.wanted {
            self.wanted_rank = slot;
        }
        symbol
    }
}

/// A mask of the entries of a block that serve a scan. The one that it meets first has the lowest bit.
#[inline(always)]
fn serving<const IS_S: bool, I: Index>(block: &[I]) -> u64 {
    let after_s = |entry: &I| u8::from(entry.get() >= top_bit::<I>());
    let mut flags = [0; BLOCK_LEN];
    let mask = match block.first_chunk::<BLOCK_LEN>() {
        Some(block) => {
            (flags.iter_mut().zip(block)).for_each(|(flag, entry)| *flag = after_s(entry));
            equal_mask(Cpu::PORTABLE, &flags, 1)
        }
        None => (block.iter().rev()).fold(0, |mask, entry| 2 * mask + u64::from(after_s(entry))),
    };
    let unused = BLOCK_LEN - block.len();
    match IS_S {
        true => mask.reverse_bits() >> unused,
        false => !mask & u64::MAX >> unused,
    }
}

/// The slot that a scan meets so many steps after `slot`. It may be out of range.
#[inline(always)]
fn further<const IS_S: bool>(slot: usize, steps: usize) -> usize {
    if IS_S {
        slot.wrapping_sub(steps)
    } else {
        slot + steps
    }
}
