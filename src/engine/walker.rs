//! Many independent walks at once, so that their cache misses overlap.
//!
//! A walk follows the map until it lands on a *stop*: a row of the window, or one of the sampled
//! rows. Samples start walks of their own, which cuts every long chain into pieces that can be
//! walked side by side.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Result;
use crate::runtime::{Control, Worker};
use crate::word::Window;
use crate::word::map::RowMap;

/// Walks in flight on one thread. A power of two, so that masking replaces bounds checks.
const LANES: usize = 128;

/// One sampled row in each block of rows. Its offset drifts from block to block, so that a walk
/// with a constant stride meets samples too.
#[derive(Clone, Copy)]
pub(crate) struct Samples {
    shift: u32,
    last_row: usize,
}

impl Samples {
    pub(crate) fn new(len: usize) -> Self {
        Self {
            shift: (len | 1).ilog2().saturating_sub(9).clamp(5, 10),
            last_row: len,
        }
    }

    /// The number of blocks. A sample's id is its block's.
    pub(crate) fn count(self) -> usize {
        self.id(self.last_row) + 1
    }

    #[inline(always)]
    pub(crate) fn id(self, row: usize) -> usize {
        row >> self.shift
    }

    #[inline(always)]
    pub(crate) fn contains(self, row: usize) -> bool {
        (row + self.id(row)) & ((1 << self.shift) - 1) == 0
    }

    /// The sampled row of a block, unless it lies in `window` or past the end.
    #[inline(always)]
    pub(crate) fn row_outside(self, id: usize, window: Window) -> Option<usize> {
        let row = id << self.shift | id.wrapping_neg() & ((1 << self.shift) - 1);
        (row <= self.last_row && !window.contains(row)).then_some(row)
    }
}

/// What a set of walks is for. A *tag* identifies a walk; a *clock* counts its thread's rounds, in
/// each of which every walk takes one step.
pub(crate) trait Walks: Copy + Sync {
    /// The first element and tag of walk `index`, if there is such a walk.
    fn start(&self, index: usize, clock: usize) -> Option<(usize, usize)>;

    fn finish(&self, tag: usize, row: usize, clock: usize);

    /// Sees each element on the way, and returns the walk's new tag.
    #[inline(always)]
    fn visit(&self, tag: usize, _element: usize) -> usize {
        tag
    }

    #[inline(always)]
    fn prefetch(&self, _element: usize) {}
}

/// Where walks go and where they stop.
#[derive(Clone, Copy)]
pub(crate) struct Walker<M> {
    pub(crate) map: M,
    pub(crate) window: Window,
    pub(crate) samples: Samples,
}

impl<M: RowMap> Walker<M> {
    pub(crate) fn new(map: M, window: Window) -> Self {
        Self {
            map,
            window,
            samples: Samples::new(map.len()),
        }
    }

    #[inline(always)]
    pub(crate) fn stops_at(&self, row: usize) -> bool {
        self.window.contains(row) | self.samples.contains(row)
    }

    /// Runs the walks `0..count` on all threads, and returns the number of steps taken.
    #[inline(never)]
    pub(crate) fn run(
        self,
        walks: impl Walks,
        count: usize,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let (len, cpu) = (self.map.len(), control.tuning.cpu);
        let share = (count / control.threads_for(len) / 16).clamp(LANES / 4, 1 << 13);
        let (claimed, steps) = (AtomicUsize::new(0), AtomicUsize::new(0));
        let claim = || {
            let first = claimed.fetch_add(share, Relaxed).min(count);
            first..count.min(first + share)
        };
        control.on_threads(len, &|worker| {
            let taken = cpu.run(
                #[inline(always)]
                || self.work(walks, &claim, worker),
            )?;
            steps.fetch_add(taken, Relaxed);
            Ok(())
        })?;
        Ok(steps.into_inner())
    }

    #[inline(always)]
    fn work(
        self,
        walks: impl Walks,
        claim: &dyn Fn() -> Range<usize>,
        worker: &mut Worker<'_, '_>,
    ) -> Result<usize> {
        // (element, tag) of the walks in flight, and (row, tag) of those that just stopped.
        let mut lanes = [(0, 0); LANES];
        let mut stopped = [(0, 0); LANES];
        let (mut active, mut steps, mut clock) = (0, 0, 0);
        let mut pending = claim();
        loop {
            while active < LANES && !pending.is_empty() {
                let batch = pending.start..pending.end.min(pending.start + LANES - active);
                pending.start = batch.end;
                worker.tick(batch.len() / 8)?;
                for index in batch {
                    if let Some((element, tag)) = walks.start(index, clock) {
                        lanes[active % LANES] = (element, tag);
                        active += 1;
                    }
                }
                if pending.is_empty() {
                    pending = claim();
                }
            }
            if active == 0 {
                return Ok(steps);
            }
            let mut kept = 0;
            for lane in 0..active {
                let (element, tag) = lanes[lane % LANES];
                let row = self.map.row(element);
                let tag = walks.visit(tag, element);
                let next = self.window.element_in(row);
                self.map.prefetch(next);
                walks.prefetch(next);
                // Writing to both lists and advancing one avoids a branch that cannot be predicted.
                lanes[kept % LANES] = (next, tag);
                stopped[(lane - kept) % LANES] = (row, tag);
                kept += usize::from(!self.stops_at(row));
            }
            clock += 1;
            for &(row, tag) in &stopped[..active - kept] {
                walks.finish(tag, row, clock);
            }
            steps += active;
            worker.tick(active)?;
            active = kept;
        }
    }
}
