//! Finds the interval that an element lies in, by counting those that end before it.

use super::map::IntervalMap;
use super::ranks::{self, BLOCK_LEN, Block};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::prefetch;
use crate::word::Window;

/// The last element of each interval is marked. A segment is whole blocks.
#[derive(Clone, Copy)]
pub(super) struct Directory<'a> {
    blocks: &'a [Block],
}

impl<'a> Directory<'a> {
    pub(super) fn bytes(len: usize) -> usize {
        Arena::bytes_for::<Block>(len.div_ceil(BLOCK_LEN))
    }

    /// For the elements outside `window`, which are all that a walk can come to.
    pub(super) fn outside(
        window: Window,
        map: &IntervalMap<'_>,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, tuning) = (map.len(), control.tuning);
        let blocks = arena.take::<Block>(len.div_ceil(BLOCK_LEN));
        let inside = window.first.div_ceil(tuning.segment_len)..window.last / tuning.segment_len;
        let segments = blocks
            .chunks_mut(tuning.segment_len / BLOCK_LEN)
            .enumerate()
            .filter(|(segment, _)| !inside.contains(segment));
        control.share(len / 4, segments, |(segment, blocks), worker| {
            tuning.cpu.run(
                #[inline(always)]
                || fill(blocks, map, segment, segment * tuning.segment_len),
            );
            worker.tick(tuning.segment_len / 4)
        })?;
        Ok(Self { blocks })
    }

    #[inline(always)]
    pub(super) fn place_of(self, element: u32) -> u32 {
        ranks::rank(self.blocks, element as usize)
    }

    #[inline(always)]
    pub(super) fn prefetch(self, element: u32) {
        prefetch(self.blocks, element as usize / BLOCK_LEN);
    }
}

#[inline(always)]
fn fill(blocks: &mut [Block], map: &IntervalMap<'_>, segment: usize, first_element: usize) {
    let places = map.places(segment);
    let intervals = map.intervals[places.clone()].iter();
    let lasts = intervals.map(|&[end, _]| end as usize - 1 - first_element);
    ranks::mark(blocks, places.start as u32, lasts);
}
