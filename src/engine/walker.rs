//! Many independent walks at once, so that their cache misses overlap.
//!
//! A walk follows the map until it lands on a *stop*: a row of the window, or one of the sampled
//! rows. Samples start walks of their own, which cuts every long chain into pieces that can be
//! walked side by side.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::runtime::{Control, Worker};
use crate::word::Window;
use crate::word::map::{GROUP, Mapped, RowMap};

const GROUPS: usize = 4;
/// While one group steps, the reads of the one that is this far ahead are prefetched.
const LEAD: usize = 2;
/// Walks in flight on one thread.
const LANES: usize = GROUP * GROUPS;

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

    /// How far `row` lies past its block's sample, going round the block.
    #[inline(always)]
    fn distance(self, row: usize) -> usize {
        (row + self.id(row)) & ((1 << self.shift) - 1)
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

    /// Sees each element on the way.
    #[inline(always)]
    fn visit(&self, _tag: &mut usize, _element: usize) {}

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
        self.window.contains(row) || self.samples.distance(row) == 0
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
        let mut queue = Queue {
            pending: 0..0,
            claim,
        };
        let (mut elements, mut tags, mut mapped) = ([0; LANES], [0; LANES], Mapped::EMPTY);
        let (mut active, mut steps, mut clock) = (0, 0, 0);
        while active < LANES
            && let Some(walk) = queue.start(walks, clock)
        {
            (elements[active], tags[active]) = walk;
            active += 1;
        }
        while active > 0 {
            clock += 1;
            let mut idle = [0u64; GROUPS];
            for (group, idle) in idle.iter_mut().enumerate().take(active.div_ceil(GROUP)) {
                let used = GROUP.min(active - group * GROUP);
                let tags = &mut tags.as_chunks_mut::<GROUP>().0[group];
                let groups = elements.as_chunks_mut::<GROUP>().0;
                let (these, ahead) = (&groups[group], &groups[(group + LEAD) % GROUPS]);
                self.map.rows(
                    these,
                    used,
                    &mut mapped,
                    #[inline(always)]
                    |lane| {
                        self.map.prefetch(ahead[lane]);
                        walks.prefetch(ahead[lane]);
                        walks.visit(&mut tags[lane], these[lane]);
                    },
                );
                let elements = &mut groups[group];
                let mut stopped = self.arrive(&mapped.rows, elements) & u64::MAX >> (GROUP - used);
                while stopped != 0 {
                    let lane = stopped.trailing_zeros() as usize;
                    stopped &= stopped - 1;
                    walks.finish(tags[lane], mapped.rows[lane], clock);
                    match queue.start(walks, clock) {
                        Some(walk) => (elements[lane], tags[lane]) = walk,
                        None => *idle |= 1 << lane,
                    }
                }
            }
            steps += active;
            worker.tick(active)?;
            // Once the queue is empty, the last walks move into the lanes that fall idle.
            for (group, mut idle) in idle.into_iter().enumerate().rev() {
                while let Some(lane) = idle.checked_ilog2() {
                    idle ^= 1 << lane;
                    active -= 1;
                    let lane = group * GROUP + lane as usize;
                    (elements[lane], tags[lane]) = (elements[active], tags[active]);
                }
            }
        }
        Ok(steps)
    }

    /// Sets `elements` to those in `rows`, and returns a mask of the rows that are stops. This is
    /// [`Self::stops_at`] in sign bits, which compiles to vector code on every instruction set.
    #[inline(always)]
    fn arrive(&self, rows: &[usize; GROUP], elements: &mut [usize; GROUP]) -> u64 {
        let mut stops = 0;
        for (lane, (&row, element)) in rows.iter().zip(elements).enumerate() {
            let before = row.wrapping_sub(self.window.first);
            let after = self.window.last.wrapping_sub(row);
            let sampled = self.samples.distance(row).wrapping_sub(1);
            *element = row - (after >> 63);
            stops |= (!(before | after) | sampled) as u64 >> 63 << lane;
        }
        stops
    }
}

/// The walks that one thread has claimed and not yet started.
struct Queue<'a> {
    pending: Range<usize>,
    claim: &'a dyn Fn() -> Range<usize>,
}

impl Queue<'_> {
    /// The first element and tag of the next walk.
    #[inline(always)]
    fn start(&mut self, walks: impl Walks, clock: usize) -> Option<(usize, usize)> {
        loop {
            if self.pending.is_empty() {
                self.pending = (self.claim)();
            }
            if let Some(walk) = walks.start(self.pending.next()?, clock) {
                return Some(walk);
            }
        }
    }
}
