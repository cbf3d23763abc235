//! The LMS suffixes of a text, which induced sorting (SA-IS, by Nong, Zhang and Chan) starts from,
//! and the shorter text that they make.
//!
//! A suffix is of type S if it is smaller than the next one, and else of type L; so is the last one.
//! An LMS suffix is an S after an L. Its *LMS substring* reaches to the next one, inclusive. There
//! is no room to store the types, so each reader derives them, from right to left.

use crate::error::Result;
use crate::runtime::{Control, POLL_WORK};
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::word::permutation::Index;
use crate::word::pieces;

/// How many steps ahead a random access is prefetched.
pub(super) const AHEAD: usize = 48;

/// The bit of an entry that no offset uses.
pub(super) const fn top_bit<I>() -> usize {
    1 << (8 * size_of::<I>() - 1)
}

/// Calls `visit` for each 64 suffixes, the last first, with the offset of their first and two masks:
/// those of type S, and those after one. The first suffix has the highest bit. The whole text counts
/// as after an S.
#[inline(always)]
pub(super) fn for_each_block<S: Index + Ord>(
    text: &[S],
    control: &mut Control<'_>,
    mut visit: impl FnMut(usize, u64, u64),
) -> Result<()> {
    let mut next_is_s = 0;
    for start in (0..text.len()).step_by(64).rev() {
        control.tick(32)?;
        let (less, equal) = match text[start..].first_chunk::<65>() {
            Some(block) => (pairs(block, |a, b| a < b), pairs(block, |a, b| a == b)),
            None => (
                pairs(&text[start..], |a, b| a < b),
                pairs(&text[start..], |a, b| a == b),
            ),
        };
        // Type S spreads leftwards over equal symbols as a carry does in a sum.
        let sum = (less | equal).wrapping_add(less).wrapping_add(next_is_s);
        let s_bits = less | equal & !sum;
        next_is_s = s_bits >> 63;
        let after_s = start == 0 || text[start - 1].get() < text[start].get() + next_is_s as usize;
        visit(start, s_bits, s_bits >> 1 | u64::from(after_s) << 63);
    }
    Ok(())
}

/// Bit 63 - i tells whether `holds` for the symbols i and i + 1 of a block of at most 65.
#[inline(always)]
fn pairs<S: Copy>(block: &[S], holds: impl Fn(S, S) -> bool) -> u64 {
    let mut flags = [0; 64];
    for (flag, (&this, &next)) in flags.iter_mut().zip(block.iter().zip(&block[1..])) {
        *flag = u8::from(holds(this, next));
    }
    equal_mask(Cpu::PORTABLE, &flags, 1).reverse_bits()
}

/// Calls `visit` with the offset of each LMS suffix, from right to left.
#[inline(always)]
pub(super) fn for_each_lms<S: Index + Ord>(
    text: &[S],
    control: &mut Control<'_>,
    mut visit: impl FnMut(usize),
) -> Result<()> {
    for_each_block(
        text,
        control,
        #[inline(always)]
        |start, s_bits, after_s| {
            let mut bits = s_bits & !after_s;
            while bits != 0 {
                visit(start + 63 - bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        },
    )
}

/// The LMS substrings of a text, once each has a name: its rank among the different ones.
#[derive(Clone, Copy)]
pub(super) struct Named {
    pub(super) count: usize,
    /// The number of different names.
    pub(super) alphabet: usize,
}

impl Named {
    /// `space` holds the name of the substring at each offset in `count + offset / 2`. Writes the
    /// offsets of the LMS suffixes to its front, in their order.
    #[inline(never)]
    pub(super) fn sort_suffixes<S: Index + Ord, I: Index + Ord>(
        self,
        text: &[S],
        space: &mut [I],
        control: &mut Control<'_>,
    ) -> Result<()> {
        // LMS suffixes lie at least 2 apart, so no name is overwritten before it is read.
        let mut start = space.len();
        for_each_lms(text, control, |offset| {
            start -= 1;
            space[start] = space[self.count + offset / 2];
        })?;
        let (space, shorter) = space.split_at_mut(start);
        super::integers::sort_suffixes(shorter, self.alphabet, space, control)?;

        let (offsets, mut number) = (shorter, self.count);
        for_each_lms(text, control, |offset| {
            number -= 1;
            offsets[number] = I::new(offset);
        })?;
        let sorted = &mut space[..self.count];
        for piece in pieces(0..sorted.len()) {
            control.tick(piece.len())?;
            for rank in piece {
                prefetch(offsets, sorted.get(rank + AHEAD).map_or(0, |at| at.get()));
                sorted[rank] = offsets[sorted[rank].get()];
            }
        }
        Ok(())
    }
}

/// `copy_within`, with pauses to report its work.
#[inline]
pub(super) fn shift<T: Copy>(
    items: &mut [T],
    (from, to): (usize, usize),
    len: usize,
    control: &mut Control<'_>,
) -> Result<()> {
    for done in (0..len).step_by(POLL_WORK) {
        let piece = POLL_WORK.min(len - done);
        control.tick(1 + piece / 8)?;
        let start = if to < from { done } else { len - done - piece };
        items.copy_within(from + start..from + start + piece, to + start);
    }
    Ok(())
}

/// Fills `items` with zeros, with pauses to report its work.
pub(super) fn clear<I: Index>(items: &mut [I], control: &mut Control<'_>) -> Result<()> {
    for piece in items.chunks_mut(POLL_WORK) {
        control.tick(piece.len() / 8)?;
        piece.fill(I::new(0));
    }
    Ok(())
}
