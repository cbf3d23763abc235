//! The text, cut into pieces that were measured side by side, and now put in order.

use std::ops::Range;

use crate::error::{Error, Result};
use crate::runtime::{Arena, Control, Worker};

/// What comes after the piece that starts the text. Walks decode backwards.
pub(super) const NO_PIECE: u32 = u32::MAX;

const LISTS_AT_ONCE: usize = 16;
/// The work of following one link, in steps of a pass.
const LINK_WORK: usize = 4;

/// Pieces before they are in order. The last is the sentinel's, which ends the text.
pub(super) struct Measures<'a> {
    pub(super) next: &'a mut [u32],
    pub(super) lengths: &'a mut [usize],
    order: &'a mut [u32],
}

pub(super) struct Pieces<'a> {
    next: &'a [u32],
    /// The offset after each piece.
    pub(super) ends: &'a [usize],
    /// From the end of the text to its start.
    order: &'a [u32],
}

impl<'a> Measures<'a> {
    pub(super) fn bytes(count: usize) -> usize {
        Arena::bytes_for::<usize>(2 * count)
    }

    pub(super) fn carve(count: usize, arena: &mut Arena<'a>) -> Self {
        let (lengths, numbers) = arena.take::<usize>(2 * count).split_at_mut(count);
        let (next, order) = bytemuck::cast_slice_mut(numbers).split_at_mut(count);
        Self {
            next,
            lengths,
            order,
        }
    }

    /// Follows the pieces from the sentinel's on, and then those from the last piece of each of the
    /// `strings`, in reverse. Fails unless they make up `len` symbols.
    pub(super) fn into_order(
        self,
        len: usize,
        strings: Range<usize>,
        control: &mut Control<'_>,
    ) -> Result<Pieces<'a>> {
        let Self {
            next,
            lengths,
            order,
        } = self;
        let (mut piece, mut end) = (next.len() as u32 - 1, len);
        let (mut slots, mut earlier) = (order.iter_mut(), strings.clone());
        while piece != NO_PIECE {
            control.tick(1)?;
            *slots.next().ok_or(Error::Internal)? = piece;
            end -= std::mem::replace(&mut lengths[piece as usize], end);
            let link = &mut next[piece as usize];
            if *link == NO_PIECE {
                *link = earlier.next_back().map_or(NO_PIECE, |string| string as u32);
            }
            piece = *link;
        }
        match end as u64 {
            0 => Ok(Pieces {
                next,
                ends: lengths,
                order,
            }),
            _ if strings.is_empty() => Err(Error::NotNice),
            unreached_rows => Err(Error::NotCollection { unreached_rows }),
        }
    }
}

impl Pieces<'_> {
    /// The offsets of a piece's symbols.
    #[inline]
    pub(super) fn span(&self, piece: usize) -> Range<usize> {
        let start = self.ends.get(self.next[piece] as usize);
        start.map_or(0, |&start| start)..self.ends[piece]
    }

    /// The pieces that hold any of the symbols at `offsets`.
    pub(super) fn overlapping(&self, offsets: Range<usize>) -> &[u32] {
        let first = self
            .order
            .partition_point(|&piece| self.span(piece as usize).start >= offsets.end);
        let rest = &self.order[first..];
        &rest[..rest.partition_point(|&piece| self.ends[piece as usize] > offsets.start)]
    }
}

/// Calls `advance` on each of `lists` until it gives false, a few lists in turn.
#[inline(always)]
pub(super) fn interleave<C>(
    mut lists: impl Iterator<Item = C>,
    worker: &mut Worker<'_, '_>,
    mut advance: impl FnMut(&mut C) -> bool,
) -> Result<()> {
    let mut slots: [Option<C>; LISTS_AT_ONCE] = std::array::from_fn(|_| lists.next());
    let mut left = slots.iter().flatten().count();
    while left > 0 {
        worker.tick(left * LINK_WORK)?;
        for slot in &mut slots {
            if slot.as_mut().is_some_and(|list| !advance(list)) {
                *slot = lists.next();
                left -= usize::from(slot.is_none());
            }
        }
    }
    Ok(())
}
