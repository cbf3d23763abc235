//! Induced sorting with tables of the buckets, for an alphabet that is small beside the text.
//!
//! A sorted suffix places the one before it: those of type L in a scan upwards, those of type S in
//! a scan downwards. `naming` sorts the LMS substrings that way, and `inducing` all suffixes. Neither
//! has a branch that depends on a suffix's type.

mod inducing;
mod naming;

use std::ops::Range;

use super::lms::{AHEAD, clear, for_each_block};
use crate::error::Result;
use crate::runtime::Control;
use crate::sys::prefetch;
use crate::word::permutation::Index;

/// The entries of `tables` that [`sort`] needs.
pub(super) const fn entries_for(alphabet: usize) -> usize {
    8 * alphabet + 4
}

/// Writes to the front of `space` the offsets of the non-empty suffixes of `text` in their order, or
/// if `COLUMN` the symbol cyclically before each. Returns the rank of the one at the offset `wanted`.
pub(super) fn sort<const COLUMN: bool, S: Index + Ord, I: Index + Ord>(
    text: &[S],
    wanted: usize,
    tables: &mut [I],
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<usize> {
    let (cursors, starts) = tables.split_at_mut(tables.len() / 8 * 4);
    let parts = &Parts::of(text, starts, control)?;
    let named = control.within(0.0, 0.3, |control| {
        naming::name_lms_substrings(text, parts, cursors.as_chunks_mut().0, space, control)
    })?;
    control.within(0.3, 0.7, |control| {
        named.sort_suffixes(text, space, control)
    })?;
    control.within(0.7, 1.0, |control| {
        let (entries, cursors) = (&mut space[..text.len()], &mut cursors[..parts.alphabet()]);
        inducing::induce::<COLUMN, S, I>(
            text,
            wanted,
            parts,
            named.count,
            cursors,
            entries,
            control,
        )
    })
}

/// Each suffix serves just one scan, so while substrings are sorted each scan has a queue of its
/// own. That of the scan upwards comes first, and holds the suffixes after an L. Within a queue the
/// suffixes are in order: by first symbol, and L before S. The whole text is in no queue.
///
/// For each symbol and one more, this holds where its four parts start, by [`part`].
struct Parts<'a, I>(&'a [[I; 4]]);

#[inline(always)]
fn part(is_s: bool, after_s: bool) -> usize {
    usize::from(is_s) + 2 * usize::from(after_s)
}

impl<'a, I: Index> Parts<'a, I> {
    #[inline(never)]
    fn of<S: Index + Ord>(
        text: &[S],
        room: &'a mut [I],
        control: &mut Control<'_>,
    ) -> Result<Self> {
        clear(room, control)?;
        let starts = room.as_chunks_mut::<4>().0;
        for_each_block(text, control, |start, mut s_bits, mut after_s| {
            let block = start.max(1)..text.len().min(start + 64);
            let unused = start + 64 - block.end;
            (s_bits, after_s) = (s_bits >> unused, after_s >> unused);
            for (offset, symbol) in block.clone().zip(&text[block]).rev() {
                if size_of::<S>() > 1 {
                    prefetch(starts, text[offset.saturating_sub(AHEAD)].get());
                }
                let count = &mut starts[symbol.get()][part(s_bits & 1 == 1, after_s & 1 == 1)];
                *count = I::new(count.get() + 1);
                (s_bits, after_s) = (s_bits >> 1, after_s >> 1);
            }
        })?;
        let mut total = 0;
        for queue in [0, 2] {
            for starts in &mut *starts {
                control.tick(1)?;
                for start in &mut starts[queue..queue + 2] {
                    total += std::mem::replace(start, I::new(total)).get();
                }
            }
        }
        Ok(Self(starts))
    }

    fn alphabet(&self) -> usize {
        self.0.len() - 1
    }

    #[inline(always)]
    fn range(&self, symbol: usize, is_s: bool, after_s: bool) -> Range<usize> {
        let end = self.0[symbol + usize::from(is_s)][part(!is_s, after_s)];
        self.0[symbol][part(is_s, after_s)].get()..end.get()
    }

    #[inline(always)]
    fn lms(&self, symbol: usize) -> Range<usize> {
        self.range(symbol, true, false)
    }

    /// The slots of the queue that serves the scan downwards, or of the other.
    fn queue(&self, after_s: bool) -> Range<usize> {
        let part = part(false, after_s);
        self.0[0][part].get()..self.0[self.alphabet()][part].get()
    }

    /// The number of queued suffixes that start with a smaller symbol.
    #[inline(always)]
    fn before(&self, symbol: usize) -> usize {
        self.0[symbol][0].get() + self.0[symbol][2].get() - self.0[0][2].get()
    }
}

/// The next slot of a cursor. Suffixes of type S fill their places from the end.
#[inline(always)]
fn advance<const IS_S: bool, I: Index>(cursor: &mut I) -> usize {
    let old = cursor.get();
    *cursor = I::new(if IS_S { old - 1 } else { old + 1 });
    old - usize::from(IS_S)
}
