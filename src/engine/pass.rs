//! One contraction: where each element of a window, and the sentinel, next lands in the window.
//!
//! The walks are disjoint, so they cover every element exactly when no cycle is closed outside the
//! window. Counting steps therefore replaces visited bits.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::walker::{Samples, Walker, Walks};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::Shareable;
use crate::word::map::RowMap;
use crate::word::{Window, pieces};

/// The most elements that a stored window can have, since one bit of an entry marks a sample.
pub(super) const MOST_ELEMENTS: usize = SAMPLE as usize - 1;
/// Set in an entry that names a sample and not a row of the window.
const SAMPLE: u32 = 1 << 31;
const UNCLAIMED: u32 = u32::MAX;

/// The room that a pass over `len` elements needs while it runs.
pub(super) fn scratch_bytes(len: usize) -> usize {
    2 * Arena::bytes_for::<u32>(Samples::new(len).count())
}

/// Whether any row of `window` can be nice. If so, `landings` gets the contracted instance: the row
/// of each element, then the sentinel's. Pass an empty `landings` to store nothing.
#[inline]
pub(super) fn contract(
    map: impl RowMap,
    sentinel_row: usize,
    window: Window,
    landings: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    if map.len() >= control.tuning.batch_len {
        let walker = Walker::new(map, window);
        return contract_in_batches(walker, sentinel_row, landings, arena, control);
    }
    control.tick(map.len())?;
    let mut steps = window.elements();
    let first_rows = (window.first..window.last).map(|element| map.row(element));
    for (origin, mut row) in first_rows.chain([sentinel_row]).enumerate() {
        while !window.contains(row) {
            row = map.row(window.element_in(row));
            steps += 1;
        }
        if let Some(landing) = landings.get_mut(origin) {
            *landing = (row - window.first) as u32;
        }
    }
    Ok(steps == map.len())
}

/// Walks are numbered: the window's elements, the sentinel, then the samples.
#[derive(Clone, Copy)]
struct Landings<'a> {
    window: Window,
    samples: Samples,
    /// The element that the sentinel's walk starts with, unless it stops at once.
    sentinel_start: Option<usize>,
    landings: &'a [AtomicU32],
    /// For each sample, where its own walk stopped.
    onward: &'a [AtomicU32],
    /// For each sample, the element of the window whose walk stopped there, if any.
    claimant: &'a [AtomicU32],
}

impl Walks for Landings<'_> {
    #[inline(always)]
    fn start(&self, index: usize, _: usize) -> Option<(usize, usize)> {
        let elements = self.window.elements();
        let element = if index < elements {
            self.window.first + index
        } else if index == elements {
            self.sentinel_start?
        } else {
            let row = self
                .samples
                .row_outside(index - elements - 1, self.window)?;
            self.window.element_in(row)
        };
        Some((element, index))
    }

    #[inline(always)]
    fn finish(&self, index: usize, row: usize, _: usize) {
        // A window too wide for 31 bits is only ever tested, and then any value will do.
        let truncated = |value: usize| value as u32 & !SAMPLE;
        let landing = truncated(row.wrapping_sub(self.window.first));
        let (landed, sample) = (self.window.contains(row), self.samples.id(row));
        if let Some(id) = index.checked_sub(self.window.elements() + 1) {
            let stop = if landed {
                landing
            } else {
                SAMPLE | sample as u32
            };
            self.onward[id].store(stop, Relaxed);
        } else if !landed {
            self.claimant[sample].store(truncated(index), Relaxed);
        } else if let Some(slot) = self.landings.get(index) {
            slot.store(landing, Relaxed);
        }
    }
}

#[inline(never)]
fn contract_in_batches(
    walker: Walker<impl RowMap>,
    sentinel_row: usize,
    landings: &mut [u32],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let (window, samples) = (walker.window, walker.samples);
    let onward = arena.take::<u32>(samples.count());
    let claimant = arena.take::<u32>(samples.count());
    claimant.fill(UNCLAIMED);
    let walks = Landings {
        window,
        samples,
        sentinel_start: (!walker.stops_at(sentinel_row)).then(|| window.element_in(sentinel_row)),
        landings: u32::share(landings),
        onward: u32::share(onward),
        claimant: u32::share(claimant),
    };
    if walks.sentinel_start.is_none() {
        walks.finish(window.elements(), sentinel_row, 0);
    }
    let count = window.elements() + 1 + samples.count();
    if walker.run(walks, count, control)? != walker.map.len() {
        return Ok(false);
    }
    // Join the pieces. A sample that no walk from the window reaches lies on a closed cycle.
    let (mut walked, mut reached) = (0, 0);
    for piece in pieces(0..samples.count()) {
        control.tick(piece.len())?;
        for id in piece {
            walked += usize::from(samples.row_outside(id, window).is_some());
            if claimant[id] == UNCLAIMED {
                continue;
            }
            let mut stop = SAMPLE | id as u32;
            while stop & SAMPLE != 0 {
                control.tick(1)?;
                stop = onward[(stop & !SAMPLE) as usize];
                reached += 1;
            }
            if let Some(landing) = landings.get_mut(claimant[id] as usize) {
                *landing = stop;
            }
        }
    }
    Ok(reached == walked)
}
