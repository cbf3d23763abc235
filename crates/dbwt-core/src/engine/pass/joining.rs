//! A pass whose few samples only cut the long walks into pieces.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Shareable, prefetch};
use crate::walk::{Arrival, PayloadLayout, SampledRows, Splitters, Walker, Walks};
use crate::word::pieces;

/// The most elements that a stored window can have, since one bit of an entry marks a sample.
pub(in crate::engine) const MOST_ELEMENTS: usize = SAMPLE as usize - 1;
/// Set in an entry that names a sample and not a row of the window.
const SAMPLE: u32 = 1 << 31;
const UNCLAIMED: u32 = u32::MAX;

pub(super) fn join_bytes(len: usize, samples: SampledRows) -> usize {
    2 * Arena::bytes_for::<u32>(samples.id(len) + 1)
}

/// Notes where each walk ends. The samples outside the window are numbered from 0.
struct Joining<'a> {
    splitters: Splitters,
    /// Then walks end in no order of their origins.
    is_bucketed: bool,
    first_returns: &'a [AtomicU32],
    /// For each sample, where its own walk stopped.
    onward: &'a [AtomicU32],
    /// For each sample, the element of the window whose walk stopped there, if any.
    claimant: &'a [AtomicU32],
}

impl Walks for Joining<'_> {
    fn layout(&self) -> PayloadLayout {
        PayloadLayout::tagged_up_to(self.splitters.sentinel_walk())
    }

    fn finish(&self, arrivals: &[Arrival]) {
        let (window, first) = (self.splitters.window, self.splitters.reduced_window().first);
        let (elements, slots) = (window.elements(), self.first_returns);
        if self.is_bucketed {
            arrivals
                .iter()
                .for_each(|arrival| prefetch(slots, arrival.tag.wrapping_sub(first)));
        }
        for &Arrival { tag, row, .. } in arrivals {
            let origin = tag.wrapping_sub(first);
            if origin >= elements || !window.contains(row) {
                self.finish_at_sample(tag, row);
            } else if let Some(slot) = slots.get(origin) {
                slot.store((row - window.first) as u32, Relaxed);
            }
        }
    }
}

impl Joining<'_> {
    /// For a walk that is the sentinel's, or that starts or ends at a sample.
    #[inline(never)]
    fn finish_at_sample(&self, index: usize, row: usize) {
        let (splitters, own) = (&self.splitters, self.splitters.reduced_window());
        let sample_of = |index: usize| {
            if index < own.first {
                index
            } else {
                index - own.elements()
            }
        };
        // A window too wide for 31 bits is only ever tested, and then any value will do.
        let truncated = |value: usize| value as u32 & !SAMPLE;
        let origin = match index == splitters.sentinel_walk() {
            true => Some(own.elements()),
            false => index
                .checked_sub(own.first)
                .filter(|&origin| origin < own.elements()),
        };
        let first_return = truncated(row.wrapping_sub(splitters.window.first));
        let (slot, value) = match (origin, splitters.walk_from(row).map(sample_of)) {
            (Some(origin), None) => (self.first_returns.get(origin), first_return),
            (Some(origin), Some(sample)) => (Some(&self.claimant[sample]), truncated(origin)),
            (None, None) => (Some(&self.onward[sample_of(index)]), first_return),
            (None, Some(sample)) => (Some(&self.onward[sample_of(index)]), SAMPLE | sample as u32),
        };
        slot.inspect(|slot| slot.store(value, Relaxed));
    }
}

/// Walks between few samples, and then joins the pieces.
pub(super) fn by_joining(
    walker: &Walker<'_>,
    first_returns: &mut [u32],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let samples = walker.splitters.samples_outside();
    let (onward, claimant) = (arena.take::<u32>(samples), arena.take::<u32>(samples));
    for piece in pieces(0..samples) {
        control.tick(piece.len() / 8)?;
        claimant[piece].fill(UNCLAIMED);
    }
    let walks = Joining {
        splitters: walker.splitters,
        is_bucketed: walker.lf.bucket_stride.is_some(),
        first_returns: u32::share(first_returns),
        onward: u32::share(onward),
        claimant: u32::share(claimant),
    };
    if walker.run_in(&walks, arena, control)? != walker.lf.len {
        return Ok(false);
    }
    // A sample that no walk from the window reaches lies on a closed cycle.
    // Invariant: each sample has one predecessor, so the chains are disjoint and end in the window.
    let mut reached = 0;
    for piece in pieces(0..samples) {
        control.tick(piece.len())?;
        for sample in piece.filter(|&sample| claimant[sample] != UNCLAIMED) {
            let mut splitter = SAMPLE | sample as u32;
            while splitter & SAMPLE != 0 {
                control.tick(1)?;
                splitter = onward[(splitter & !SAMPLE) as usize];
                reached += 1;
                debug_assert!(reached <= samples);
            }
            if let Some(first_return) = first_returns.get_mut(claimant[sample] as usize) {
                *first_return = splitter;
            }
        }
    }
    Ok(reached == samples)
}
