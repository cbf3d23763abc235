//! The LMS suffixes of a text, which induced sorting (SA-IS, by Nong, Zhang and Chan) starts from,
//! and the shorter text that they make.
//!
//! A suffix is of type S if it is smaller than the next one, and else of type L; so is the last one.
//! An LMS suffix is an S after an L. Its *LMS substring* reaches to the next one, inclusive.

use crate::error::Result;
use crate::runtime::{Control, POLL_WORK};
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::pieces;

/// How many steps ahead a random access is prefetched.
pub(super) const AHEAD: usize = 48;

/// A bit for each suffix, set if it rises.
pub(super) struct SuffixTypes<'a> {
    bits: &'a [u64],
    pub(super) lms_count: usize,
}

impl<'a> SuffixTypes<'a> {
    /// The words that a text of `len` symbols takes together with all its shorter texts.
    pub(super) fn words_for_all_levels(len: usize) -> usize {
        2 * (len / 64) + 64
    }

    /// Takes its bits from the front of `room`, and returns the rest.
    pub(super) fn of<S: Copy + Ord>(
        text: &[S],
        room: &'a mut [u64],
        control: &mut Control<'_>,
    ) -> Result<(Self, &'a mut [u64])> {
        let (bits, rest) = room.split_at_mut(text.len().div_ceil(64));
        let mut next_is_s = false;
        for (index, word) in bits.iter_mut().enumerate().rev() {
            control.tick(16)?;
            let block = &text[64 * index..text.len().min(64 * index + 65)];
            let (less, equal) = (pairs(block, |a, b| a < b), pairs(block, |a, b| a == b));
            // A rise spreads leftwards over equal symbols as a carry does in a sum.
            let (less, equal) = (less.reverse_bits(), equal.reverse_bits());
            let sum = (less | equal)
                .wrapping_add(less)
                .wrapping_add(next_is_s.into());
            *word = (less | equal & !sum).reverse_bits();
            next_is_s = *word & 1 == 1;
        }
        let mut types = Self { bits, lms_count: 0 };
        for piece in pieces(0..bits.len()) {
            control.tick(piece.len())?;
            let counts = piece.map(|index| types.lms_bits(index).count_ones() as usize);
            types.lms_count += counts.sum::<usize>();
        }
        Ok((types, rest))
    }

    /// The 64 suffixes from `64 * index` on: which rise, and which follow one that does.
    #[inline(always)]
    pub(super) fn s_bits(&self, index: usize) -> (u64, u64) {
        let carried = index.checked_sub(1).map_or(1, |i| self.bits[i] >> 63);
        (self.bits[index], self.bits[index] << 1 | carried)
    }

    #[inline(always)]
    fn lms_bits(&self, index: usize) -> u64 {
        let (s_bits, after_s) = self.s_bits(index);
        s_bits & !after_s
    }

    /// Calls `visit` with the number and the offset of each LMS suffix, from left to right.
    #[inline(always)]
    pub(super) fn for_each_lms(
        &self,
        control: &mut Control<'_>,
        mut visit: impl FnMut(usize, usize),
    ) -> Result<()> {
        let mut number = 0;
        for index in 0..self.bits.len() {
            control.tick(16)?;
            let mut bits = self.lms_bits(index);
            while bits != 0 {
                visit(number, 64 * index + bits.trailing_zeros() as usize);
                number += 1;
                bits &= bits - 1;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, offset: usize) {
        prefetch(self.bits, offset / 64);
    }

    /// The first LMS suffix after `offset`.
    #[inline(always)]
    pub(super) fn lms_after(&self, offset: usize) -> Option<usize> {
        let mut index = offset / 64;
        let mut bits = self.lms_bits(index) & !1 << (offset % 64);
        while bits == 0 {
            index += 1;
            self.bits.get(index)?;
            bits = self.lms_bits(index);
        }
        Some(64 * index + bits.trailing_zeros() as usize)
    }

    /// Turns the name of each LMS substring, at half its offset, into a text at the front.
    pub(super) fn gather_names<I: Index>(
        &self,
        names: &mut [I],
        control: &mut Control<'_>,
    ) -> Result<()> {
        self.for_each_lms(control, |number, offset| names[number] = names[offset / 2])
    }

    /// `space` starts with the text of names and its sorted suffixes. Leaves the offsets of the
    /// sorted LMS suffixes in place of the latter.
    pub(super) fn locate<I: Index>(
        &self,
        space: &mut [I],
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (offsets, sorted) = space[..2 * self.lms_count].split_at_mut(self.lms_count);
        self.for_each_lms(control, |number, offset| offsets[number] = I::new(offset))?;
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

/// Bit i tells whether `holds` for the symbols i and i + 1 of a block of at most 65.
#[inline(always)]
fn pairs<S: Copy>(block: &[S], holds: impl Fn(S, S) -> bool) -> u64 {
    let mut flags = [0; 64];
    for (flag, (&this, &next)) in flags.iter_mut().zip(block.iter().zip(&block[1..])) {
        *flag = u8::from(holds(this, next));
    }
    crate::sys::equal_mask(crate::sys::Cpu::PORTABLE, &flags, 1)
}

/// `copy_within`, with pauses to report its work.
pub(super) fn shift<T: Copy>(
    items: &mut [T],
    (from, to): (usize, usize),
    len: usize,
    control: &mut Control<'_>,
) -> Result<()> {
    for done in (0..len).step_by(POLL_WORK) {
        let piece = POLL_WORK.min(len - done);
        control.tick(piece / 8)?;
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
