//! All walks in flight at once, each waiting in the queue of its element's bucket.
//!
//! A *lap* goes up through the buckets and down again, as a lift does. It takes each queue's walks a
//! few steps on, and queues them anew. Those that land ahead of the lift go on in the same lap, so a
//! bucket gathers about three times its share before it is read. The order affects only speed.

mod job;
mod pool;
mod queues;
mod shape;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::step::{GROUPS, Stepper, with_lead};
use super::{Group, Walker, Walks};
use crate::error::Result;
use crate::runtime::{Arena, Control, Worker};
use crate::sys::{Cpu, Lock, Shareable};
use crate::word::lf::{BUCKETS, GROUP};
use job::{Job, Reader};
use pool::{List, Pool, Stock};
use queues::Queues;
pub(super) use shape::Shape;

/// More steps between two queues would scatter a job over so many buckets that the lift gains little.
const LONGEST_LEG: usize = 2;

/// The walks and chunks that no thread holds.
struct Lift<'a> {
    new: Range<usize>,
    queues: Queues<'a>,
    stock: Stock,
    /// The buckets passed in this lap.
    passed: usize,
}

impl<'a> Lift<'a> {
    /// `None` if other threads hold all walks that are left. They then need no help.
    fn next_job(&mut self, chunks: usize, pool: Pool<'a>) -> Option<Job<'a>> {
        if !self.new.is_empty() {
            let first = self.new.start;
            self.new.start = self.new.end.min(first + chunks * pool.chunk_len);
            return Some(Job::New(first..self.new.start));
        }
        let mut list = List::default();
        for _ in 0..2 * BUCKETS {
            let bucket = self.passed.min(2 * BUCKETS - 1 - self.passed);
            list.append(self.queues.take(bucket), pool);
            self.passed = (self.passed + 1) % (2 * BUCKETS);
            if list.chunks >= chunks {
                break;
            }
        }
        (list.chunks > 0).then(|| Job::Queued(Reader::new(list, pool)))
    }
}

/// Runs the walks `0..count`, and returns the number of steps.
#[inline(never)]
pub(super) fn run(
    walker: &Walker<'_>,
    walks: &dyn Walks,
    count: usize,
    shape: Shape,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<usize> {
    let pool = Pool {
        words: usize::share(arena.take(shape.pool_len)),
        chunk_len: shape.chunk_len,
    };
    let lift = &Lock::new(Lift {
        new: 0..count,
        queues: Queues::new(pool),
        stock: Stock::default(),
        passed: 0,
    });
    let leg_len = walker.lf.round_len.unwrap_or(1).min(LONGEST_LEG);
    let (cpu, seated, steps) = (control.tuning.cpu, AtomicUsize::new(0), AtomicUsize::new(0));
    control.on_threads(walker.lf.len, &|worker| {
        if seated.fetch_add(1, Relaxed) >= shape.seats {
            return Ok(());
        }
        let runner = &mut Runner {
            stepper: Stepper::new(walker, walks),
            shape,
            leg_len,
            pool,
            lift,
            queues: Queues::new(pool),
            free: List::default(),
        };
        let groups = &mut [Group::EMPTY; GROUPS];
        while let Some(job) = runner.trade() {
            let taken = cpu.run_with(
                #[inline(always)]
                |cpu| runner.run(cpu, job, groups, worker),
            )?;
            steps.fetch_add(taken, Relaxed);
        }
        runner.stepper.finish();
        Ok(())
    })?;
    Ok(steps.into_inner())
}

/// One thread's state.
struct Runner<'a, 'l> {
    stepper: Stepper<'a>,
    shape: Shape,
    /// The steps between two queues.
    leg_len: usize,
    pool: Pool<'a>,
    lift: &'l Lock<Lift<'a>>,
    /// The walks that this job has stepped.
    queues: Queues<'a>,
    /// The chunks that it has read. They are written first, while they are in the cache.
    free: List,
}

impl<'a> Runner<'a, '_> {
    /// Hands in what the last job left, and takes the next.
    #[inline(never)]
    fn trade(&mut self) -> Option<Job<'a>> {
        let lift = &mut *self.lift.lock();
        (lift.stock.returned).prepend(std::mem::take(&mut self.free), self.pool);
        lift.queues.absorb(&mut self.queues, &mut lift.stock);
        lift.next_job(self.shape.job_chunks, self.pool)
    }

    /// Returns the number of steps.
    #[inline(always)]
    fn run(
        &mut self,
        cpu: Cpu,
        mut job: Job<'_>,
        groups: &mut [Group; GROUPS],
        worker: &mut Worker<'_, '_>,
    ) -> Result<usize> {
        let mut steps = 0;
        while !job.is_done() || groups.iter().any(|group| group.len > 0) {
            let before = steps;
            for age in 1..=self.leg_len {
                for index in 0..GROUPS {
                    let (group, ahead) = with_lead(groups, index);
                    steps += self.stepper.step(cpu, group, ahead, age);
                    if age == self.leg_len {
                        self.queue(group);
                        self.fill(group, &mut job);
                    }
                }
            }
            worker.tick(steps - before)?;
        }
        Ok(steps)
    }

    #[inline(always)]
    fn queue(&mut self, group: &mut Group) {
        let (shape, pool, mut walks, mut buckets) = (self.shape, self.pool, [0; GROUP], [0; GROUP]);
        group.pack(shape.element_bits, &mut walks);
        for (bucket, element) in buckets.iter_mut().zip(group.elements) {
            *bucket = element >> shape.bucket_shift;
        }
        let (free, lift) = (&mut self.free, self.lift);
        let new_chunk = &mut || (free.pop(pool)).unwrap_or_else(|| lift.lock().stock.take(pool));
        let len = std::mem::take(&mut group.len);
        self.queues.add(&walks[..len], &buckets, new_chunk);
    }

    #[inline(always)]
    fn fill(&mut self, group: &mut Group, job: &mut Job<'_>) {
        match job {
            _ if job.is_done() => {}
            Job::New(indexes) => {
                let end = indexes.end.min(indexes.start + GROUP);
                (self.stepper.walker).begin(self.stepper.walks, indexes.start..end, group);
                indexes.start = end;
            }
            Job::Queued(reader) => {
                reader.fill(group, &mut self.free);
                group.unpack(self.shape.element_bits);
            }
        }
    }
}
