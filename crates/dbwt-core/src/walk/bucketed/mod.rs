//! Millions of walks in flight, each waiting in the queue of its element's *bucket*, so that the LF
//! table is read nearly in order.
//!
//! A *scan* goes up through the buckets and down again. It takes each queue's walks a few steps on,
//! and queues them anew. LF keeps the order of rows that hold the same symbol, so a queue fills with
//! a few sorted streams. A walk that arrives ahead of the scan goes on in the same scan, so a bucket
//! gathers about three times its share before it is read. The order affects only speed.

mod pool;
mod queues;
mod reader;
mod record;
mod scan;
mod shape;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::step::{AGE_SHIFT, GROUPS, Stepper, with_lead};
use super::{Group, Walker, Walks};
use crate::error::Result;
use crate::runtime::{Arena, Control, Worker};
use crate::sys::{Cpu, Lock, Shareable, sign_mask};
use crate::word::lf::GROUP;
use pool::{List, Pool};
use queues::Queues;
use scan::{Scan, Work};
pub(super) use shape::Shape;

/// Runs the walks `0..count` by `stride` steps at a time, and returns the number of steps.
#[inline(never)]
pub(super) fn run(
    walker: &Walker<'_>,
    walks: &dyn Walks,
    (count, stride): (usize, usize),
    shape: Shape,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<usize> {
    let pool = Pool {
        words: usize::share(arena.take(shape.pool_len())),
        chunk_len: shape.chunk_len,
        column_len: shape.column_len,
    };
    let scan = &Lock::new(Scan::new(count, shape, pool));
    let (cpu, joined, steps) = (control.tuning.cpu, AtomicUsize::new(0), AtomicUsize::new(0));
    control.on_threads(walker.lf.len, &|worker| {
        if joined.fetch_add(1, Relaxed) >= shape.threads {
            return Ok(());
        }
        let runner = &mut Runner {
            stepper: Stepper::new(walker, walks),
            shape,
            stride,
            pool,
            scan,
            queues: Queues::new(pool, shape.record.words()),
            free: List::default(),
            taken: 0,
            queued: 0,
        };
        let (groups, due) = (&mut [Group::EMPTY; GROUPS], &mut { Group::EMPTY });
        while let Some(work) = runner.exchange() {
            let taken = cpu.run_with(
                #[inline(always)]
                |cpu| runner.run(cpu, work, groups, due, worker),
            )?;
            steps.fetch_add(taken, Relaxed);
        }
        runner.stepper.finish();
        Ok(())
    })?;
    debug_assert!(scan.lock().is_done());
    Ok(steps.into_inner())
}

/// One thread's state.
struct Runner<'a, 's> {
    stepper: Stepper<'a>,
    shape: Shape,
    /// The steps between two queues. It divides the epoch.
    stride: usize,
    pool: Pool<'a>,
    scan: &'s Lock<Scan<'a>>,
    /// The walks that it has stepped since the last exchange.
    queues: Queues<'a>,
    /// The chunks that it has read. They are written first, while they are in the cache.
    free: List,
    /// The walks that it has taken up since then, and those of them that are in `queues`.
    taken: usize,
    queued: usize,
}

impl<'a> Runner<'a, '_> {
    /// Hands in the walks that it has stepped, and takes others.
    #[inline(never)]
    fn exchange(&mut self) -> Option<Work<'a>> {
        let ended = std::mem::take(&mut self.taken) - std::mem::take(&mut self.queued);
        let scan = &mut *self.scan.lock();
        scan.hand_in(&mut self.queues, std::mem::take(&mut self.free), ended);
        scan.next_work()
    }

    /// Takes each walk of `work` one stride on, and returns the number of steps.
    ///
    /// Invariant: a group is filled only when empty, so all its walks are equally far into their
    /// stride. At the end each walk is queued or finished, and `groups` and `due` are empty.
    #[inline(always)]
    fn run(
        &mut self,
        cpu: Cpu,
        mut work: Work<'_>,
        groups: &mut [Group; GROUPS],
        due: &mut Group,
        worker: &mut Worker<'_, '_>,
    ) -> Result<usize> {
        let mut steps = 0;
        while !work.is_done() || groups.iter().any(|group| group.len > 0) {
            let before = steps;
            for step in 1..=self.stride {
                for index in 0..GROUPS {
                    let (group, ahead) = with_lead(groups, index);
                    steps += self.stepper.step(cpu, group, ahead, step);
                    if step == self.stride {
                        self.age(group, due);
                        self.queue(group);
                        self.fill(group, &mut work);
                    }
                }
            }
            worker.tick(steps - before)?;
        }
        self.flush(due);
        Ok(steps)
    }

    /// Adds a stride to each walk's age, and moves those whose epoch is over to `due`.
    ///
    /// Invariant: an age is a multiple of the stride, and so meets the epoch's end exactly.
    #[inline(always)]
    fn age(&mut self, group: &mut Group, due: &mut Group) {
        let Some(epoch) = self.stepper.epoch.filter(|_| group.len > 0) else {
            return;
        };
        let mut left = [0; GROUP];
        for (left, tag) in left.iter_mut().zip(&mut group.tags) {
            *tag = tag.wrapping_add(self.stride << AGE_SHIFT);
            *left = (epoch - 1).wrapping_sub(*tag >> AGE_SHIFT) as u64;
        }
        let mut lanes = sign_mask(&left) & u64::MAX >> (GROUP - group.len);
        if due.len + lanes.count_ones() as usize > GROUP {
            self.flush(due);
        }
        // From the highest lane down, so that a removal moves no walk that is still due.
        while let Some(lane) = lanes.checked_ilog2().map(|lane| lane as usize) {
            debug_assert_eq!(group.tags[lane] >> AGE_SHIFT, epoch);
            group.tags[lane] -= epoch << AGE_SHIFT;
            group.move_to(lane, due);
            lanes ^= 1 << lane;
        }
    }

    /// Ends the epoch of the walks in `due`, and queues them.
    #[inline(always)]
    fn flush(&mut self, due: &mut Group) {
        if due.len > 0 {
            self.stepper.walks.flush(due);
            self.queue(due);
        }
    }

    /// Empties `group` into the queues.
    #[inline(always)]
    fn queue(&mut self, group: &mut Group) {
        let (shape, pool) = (self.shape, self.pool);
        let mut buckets = [0; GROUP];
        for (bucket, element) in buckets.iter_mut().zip(&group.elements) {
            *bucket = element >> shape.bucket_shift;
        }
        let (free, scan) = (&mut self.free, self.scan);
        let new_chunk = &mut || (free.pop(pool)).unwrap_or_else(|| scan.lock().new_chunk());
        let (len, packed) = (std::mem::take(&mut group.len), &mut [0; GROUP]);
        let columns = shape.record.pack(group, packed);
        self.queues.add(columns, &buckets[..len], new_chunk);
        self.queued += len;
    }

    #[inline(always)]
    fn fill(&mut self, group: &mut Group, work: &mut Work<'_>) {
        debug_assert_eq!(group.len, 0);
        match work {
            _ if work.is_done() => {}
            Work::New(indexes) => {
                let first = indexes.start..indexes.end.min(indexes.start + GROUP);
                (indexes.start, self.taken) = (first.end, self.taken + first.len());
                (self.stepper.walker).begin(self.stepper.walks, first, group);
            }
            Work::Queued(reader) => {
                group.len = reader.read(self.shape.record.columns(group), &mut self.free);
                self.shape.record.unpack(group);
                self.taken += group.len;
            }
        }
    }
}
