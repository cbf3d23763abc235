//! The BWT of bytes by induced sorting, with no branch that depends on the text.
//!
//! A sorted suffix places the one before it: those of type L in a scan upwards, those of type S in
//! a scan downwards. Each suffix serves just one scan, so each scan has a queue of its own. Within
//! a queue the suffixes are in order: by first symbol, and L before S.

use std::ops::Range;

use super::integers::sort_suffixes;
use super::lms::{AHEAD, SuffixTypes, shift};
use crate::error::Result;
use crate::runtime::Control;
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::pieces;

/// The entries of `space` that [`last_column`] needs. It seldom touches the last third.
pub(super) fn space_for(len: usize) -> usize {
    2 * len + 2
}

/// Where each part of the two queues starts. The part of a suffix is its first symbol twice, plus 1
/// if it is of type S, plus 512 if the suffix before it is. The whole text is in no part.
struct Parts([usize; 1025]);

impl Parts {
    fn of(text: &[u8], types: &SuffixTypes<'_>, control: &mut Control<'_>) -> Result<Self> {
        let mut starts = [0; 1025];
        for (index, block) in text.chunks(64).enumerate() {
            control.tick(block.len())?;
            let (mut s_bits, mut after_s) = types.s_bits(index);
            for &symbol in block {
                starts[part(symbol, s_bits & 1 == 1, after_s & 1 == 1)] += 1;
                (s_bits, after_s) = (s_bits >> 1, after_s >> 1);
            }
        }
        starts[part(text[0], types.s_bits(0).0 & 1 == 1, true)] -= 1;
        let mut total = 0;
        for start in &mut starts {
            total += std::mem::replace(start, total);
        }
        Ok(Self(starts))
    }

    fn range(&self, symbol: u8, is_s: bool, after_s: bool) -> Range<usize> {
        let part = part(symbol, is_s, after_s);
        self.0[part]..self.0[part + 1]
    }

    fn lms(&self, symbol: u8) -> Range<usize> {
        self.range(symbol, true, false)
    }
}

#[inline(always)]
fn part(symbol: u8, is_s: bool, after_s: bool) -> usize {
    2 * usize::from(symbol) + usize::from(is_s) + 512 * usize::from(after_s)
}

/// What a scan keeps, besides the order.
trait Record {
    /// The suffix in this slot of a queue is about to place the one before it.
    fn read(&mut self, _slot: usize) {}
    /// The next suffix goes to `slot`, in `part`.
    fn enqueue(&mut self, _part: usize, _slot: usize) {}
    /// The suffix at `offset`, which follows `before`, is next of those that start with `symbol`.
    fn rank<const IS_S: bool>(&mut self, _offset: usize, _before: u8, _symbol: u8) {}
}

/// Tells equal substrings from different ones while they are being sorted.
struct Groups<'a> {
    /// 1 where a suffix differs from the one that was placed in its part before it.
    marks: &'a mut [u8],
    current: usize,
    /// The group that last placed a suffix in each part.
    latest: [usize; 1024],
}

impl Record for Groups<'_> {
    #[inline(always)]
    fn read(&mut self, slot: usize) {
        self.current += usize::from(self.marks[slot]);
    }

    #[inline(always)]
    fn enqueue(&mut self, part: usize, slot: usize) {
        let latest = std::mem::replace(&mut self.latest[part], self.current);
        self.marks[slot] = u8::from(latest != self.current);
    }
}

/// Writes the symbol before each suffix at the suffix's rank.
struct Column<'a> {
    symbols: &'a mut [u8],
    next_rank: [usize; 256],
    wanted: usize,
    wanted_rank: usize,
}

impl Record for Column<'_> {
    #[inline(always)]
    fn rank<const IS_S: bool>(&mut self, offset: usize, before: u8, symbol: u8) {
        let rank = advance::<IS_S>(&mut self.next_rank[usize::from(symbol)]);
        self.symbols[rank] = before;
        if offset == self.wanted {
            self.wanted_rank = rank;
        }
    }
}

/// Rising suffixes fill their places from the end.
#[inline(always)]
fn advance<const IS_S: bool>(cursor: &mut usize) -> usize {
    let old = *cursor;
    *cursor = if IS_S { old - 1 } else { old + 1 };
    if IS_S { old - 1 } else { old }
}

/// Places all rising suffixes, or all falling ones.
#[inline(never)]
fn scan<const IS_S: bool, I: Index, R: Record>(
    text: &[u8],
    parts: &Parts,
    queues: &mut [I],
    record: &mut R,
    control: &mut Control<'_>,
) -> Result<()> {
    let mut cursors: [usize; 1024] = std::array::from_fn(|part| parts.0[part + part % 2]);
    let mut place_before = |offset: usize, queues: &mut [I], record: &mut R| {
        let Some(&[before, symbol]) = text.get(offset.wrapping_sub(2)..offset) else {
            return record.rank::<IS_S>(0, text[text.len() - 1], text[0]);
        };
        let after_s = if IS_S {
            before <= symbol
        } else {
            before < symbol
        };
        let part = part(symbol, IS_S, after_s);
        let slot = advance::<IS_S>(&mut cursors[part]);
        queues[slot] = I::new(offset - 1);
        record.enqueue(part, slot);
        record.rank::<IS_S>(offset - 1, before, symbol);
    };
    if !IS_S {
        place_before(text.len(), queues, record);
    }
    let (middle, end) = (parts.0[512], parts.0[1024]);
    let steps = if IS_S { end - middle } else { middle };
    // Invariant: a suffix is placed before the scan comes to its slot, since the one after it, which
    // induces it, is smaller for type L and larger for type S.
    for piece in pieces(0..steps) {
        control.advance(piece.len(), piece.start, steps)?;
        for step in piece {
            let slot = if IS_S { end - 1 - step } else { step };
            let soon = if IS_S {
                slot.wrapping_sub(AHEAD)
            } else {
                slot + AHEAD
            };
            prefetch(
                text,
                queues.get(soon).map_or(0, |at| at.get().wrapping_sub(1)),
            );
            record.read(slot);
            place_before(queues[slot].get(), queues, record);
        }
    }
    Ok(())
}

/// Returns the symbol cyclically before each non-empty suffix of `text`, in their order, and the
/// rank of the suffix at the offset `wanted`.
pub(super) fn last_column<'s, I: Index + Ord>(
    text: &[u8],
    wanted: usize,
    space: &'s mut [I],
    bits: &mut [u64],
    control: &mut Control<'_>,
) -> Result<(&'s [u8], usize)> {
    let (types, bits) = SuffixTypes::of(text, bits, control)?;
    let (parts, lms_count) = (Parts::of(text, &types, control)?, types.lms_count);
    let names = control.within(0.0, 0.3, |control| {
        name_lms_substrings(text, &types, &parts, space, control)
    })?;
    let (shorter, rest) = space.split_at_mut(lms_count);
    control.within(0.3, 0.75, |control| {
        sort_suffixes(shorter, names, rest, bits, control)
    })?;
    types.locate(space, control)?;
    shift(space, (lms_count, 0), lms_count, control)?;
    let mut unplaced = lms_count;
    for part in (0..=255).rev().map(|symbol| parts.lms(symbol)) {
        unplaced -= part.len();
        shift(space, (unplaced, part.start), part.len(), control)?;
    }

    let (queues, symbols) = queues_and_bytes(space, text.len());
    let first_rank = |symbol: usize| {
        let queued = parts.0[2 * symbol] + parts.0[512 + 2 * symbol] - parts.0[512];
        queued + usize::from(symbol > text[0].into())
    };
    let mut column = Column {
        symbols,
        next_rank: std::array::from_fn(first_rank),
        wanted,
        wanted_rank: 0,
    };
    control.within(0.75, 0.87, |control| {
        scan::<false, I, _>(text, &parts, queues, &mut column, control)
    })?;
    column.next_rank = std::array::from_fn(|symbol| first_rank(symbol + 1));
    control.within(0.87, 1.0, |control| {
        scan::<true, I, _>(text, &parts, queues, &mut column, control)
    })?;
    Ok((column.symbols, column.wanted_rank))
}

fn queues_and_bytes<I: Index>(space: &mut [I], len: usize) -> (&mut [I], &mut [u8]) {
    let (queues, rest) = space.split_at_mut(len);
    (queues, &mut bytemuck::cast_slice_mut(rest)[..len])
}

/// Writes to the front of `space` the rank of each LMS substring among the different ones,
/// and returns how many those are.
#[inline(never)]
fn name_lms_substrings<I: Index>(
    text: &[u8],
    types: &SuffixTypes<'_>,
    parts: &Parts,
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<usize> {
    let (queues, marks) = queues_and_bytes(space, text.len());
    let mut cursors: [usize; 256] = std::array::from_fn(|symbol| parts.lms(symbol as u8).start);
    types.for_each_lms(control, |_, offset| {
        let slot = advance::<false>(&mut cursors[usize::from(text[offset])]);
        (queues[slot], marks[slot]) = (I::new(offset), 0);
    })?;
    let occupied = |part: &Range<usize>| !part.is_empty();
    let lms_parts = || (0..=255).map(|s| parts.lms(s)).filter(occupied);
    lms_parts().for_each(|part| marks[part.start] = 1);
    let mut groups = Groups {
        marks,
        current: 1,
        latest: [0; 1024],
    };
    control.within(0.0, 0.4, |control| {
        scan::<false, I, _>(text, parts, queues, &mut groups, control)
    })?;
    // The scan downwards meets these parts from their other end.
    for part in (0..=255)
        .map(|s| parts.range(s, false, true))
        .filter(occupied)
    {
        shift(
            groups.marks,
            (part.start + 1, part.start),
            part.len() - 1,
            control,
        )?;
        groups.marks[part.end - 1] = 1;
    }
    control.within(0.4, 0.8, |control| {
        scan::<true, I, _>(text, parts, queues, &mut groups, control)
    })?;

    let mut free = text.len();
    for part in lms_parts().rev() {
        free -= part.len();
        shift(queues, (part.start, free), part.len(), control)?;
        shift(groups.marks, (part.start, free), part.len(), control)?;
    }
    let ((names, sorted), marks) = (queues.split_at_mut(free), &groups.marks[free..]);
    let mut name = 0;
    for piece in pieces(0..sorted.len()) {
        control.tick(piece.len())?;
        for rank in piece {
            prefetch(names, sorted.get(rank + AHEAD).map_or(0, |at| at.get() / 2));
            names[sorted[rank].get() / 2] = I::new(name);
            name += usize::from(marks[rank]);
        }
    }
    types.gather_names(names, control)?;
    Ok(name)
}
