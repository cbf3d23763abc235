//! Millions of walks in flight, kept in row order, so that the map is read front to back.
//!
//! The map keeps the order of rows that hold the same symbol. So walks that start in row order are,
//! after k steps, in one ascending stream for each word of k symbols, and a stable sort by the
//! leading digit of their rows restores the order. A *round* is such steps and a sort. New walks
//! join at the end, and sort themselves in as in a radix sort. The order affects only speed.

mod frontier;

use std::ops::{Range, RangeInclusive};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::step::{GROUPS, Stepper, with_lead};
use super::{Group, Walker, Walks};
use crate::error::{Error, Result};
use crate::runtime::{Arena, Control};
use crate::sys::{Cpu, Lock};
use crate::word::lf::GROUP;
use frontier::Reader;
pub(super) use frontier::Shape;
pub(crate) use frontier::bytes;

/// The walks that one thread steps into one block.
enum Source<'a> {
    Running(Reader<'a>, usize),
    New(Range<usize>),
}

impl Source<'_> {
    fn len(&self) -> usize {
        match self {
            Self::Running(_, count) => *count,
            Self::New(indexes) => indexes.len(),
        }
    }
}

struct Round<'a> {
    walker: &'a Walker<'a>,
    walks: &'a dyn Walks,
    shape: Shape,
    /// The numbers of its steps in their epoch, from 1.
    ages: RangeInclusive<usize>,
    steps: AtomicUsize,
    survivors: AtomicUsize,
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
    let [mut read, mut written, scratch] = shape.carve(&mut arena);
    let mut round = Round {
        walker,
        walks,
        shape,
        ages: 0..=0,
        steps: AtomicUsize::new(0),
        survivors: AtomicUsize::new(0),
    };
    let round_len = walker.lf.round_len.ok_or(Error::Internal)?;
    let (epoch, block_len) = (walks.layout().epoch.unwrap_or(round_len), shape.block_len);
    let (mut begun, mut running, mut used_blocks) = (0, 0usize, 0);
    while running > 0 || begun < count {
        let age = if running == 0 {
            0
        } else {
            round.ages.end() % epoch
        };
        round.ages = age + 1..=epoch.min(age + round_len);
        let old_blocks = running.div_ceil(block_len);
        let room = if age == 0 {
            (shape.blocks - old_blocks) * block_len
        } else {
            0
        };
        let new = begun..count.min(begun + room);
        let mut reader = Reader::new(shape, &read[..used_blocks * shape.block_words()]);
        let old_sources = (0..running).step_by(block_len).map(move |first| {
            let source = Source::Running(reader.clone(), block_len.min(running - first));
            reader.skip(source.len());
            source
        });
        let new_sources = new
            .clone()
            .step_by(block_len)
            .map(|first| Source::New(first..new.end.min(first + block_len)));
        let jobs = old_sources
            .chain(new_sources)
            .zip(written.chunks_mut(shape.block_words()));

        let (done, work) = (*round.steps.get_mut(), (running + new.len()) * round_len);
        let share = |steps: usize| (steps as f64 / walker.lf.len as f64).min(1.0);
        control.within(share(done), share(done + work), |control| {
            round.run(jobs, work, scratch, control)
        })?;

        (begun, used_blocks) = (new.end, old_blocks + new.len().div_ceil(block_len));
        running = std::mem::take(round.survivors.get_mut());
        std::mem::swap(&mut read, &mut written);
    }
    Ok(round.steps.into_inner())
}

impl Round<'_> {
    fn run<'b>(
        &self,
        jobs: impl Iterator<Item = (Source<'b>, &'b mut [usize])> + Send,
        work: usize,
        scratch: &mut [usize],
        control: &mut Control<'_>,
    ) -> Result<()> {
        fn next<T>(queue: &Lock<impl Iterator<Item = T>>) -> Option<T> {
            queue.lock().next()
        }
        let (jobs, cpu) = (Lock::new(jobs), control.tuning.cpu);
        let scratch = Lock::new(scratch.chunks_mut(self.shape.block_words()));
        control.on_threads(work, &|worker| {
            let Some(scratch) = next(&scratch) else {
                return Ok(());
            };
            let (stepper, groups) = (
                &mut Stepper::new(self.walker, self.walks),
                &mut [Group::EMPTY; GROUPS],
            );
            while let Some((source, block)) = next(&jobs) {
                worker.tick(source.len())?;
                cpu.run_with(
                    #[inline(always)]
                    |cpu| self.step_block(cpu, stepper, groups, source, scratch, block),
                );
            }
            stepper.finish();
            Ok(())
        })
    }

    /// Takes the round's steps for a few groups at a time.
    #[inline(always)]
    fn step_block(
        &self,
        cpu: Cpu,
        stepper: &mut Stepper<'_>,
        groups: &mut [Group; GROUPS],
        mut source: Source<'_>,
        scratch: &mut [usize],
        block: &mut [usize],
    ) {
        let (mut steps, mut stored) = (0, 0);
        loop {
            for age in self.ages.clone() {
                for index in 0..GROUPS {
                    let (group, ahead) = with_lead(groups, index);
                    steps += stepper.step(cpu, group, ahead, age);
                    if age == *self.ages.end() {
                        self.shape.store(group, stored, scratch);
                        stored += std::mem::take(&mut group.len);
                        self.fill(group, &mut source);
                    }
                }
            }
            if source.len() == 0 && groups.iter().all(|group| group.len == 0) {
                break;
            }
        }
        self.shape.sort(scratch, stored, block);
        self.steps.fetch_add(steps, Relaxed);
        self.survivors.fetch_add(stored, Relaxed);
    }

    #[inline(always)]
    fn fill(&self, group: &mut Group, source: &mut Source<'_>) {
        let count = source.len().min(GROUP);
        match source {
            _ if count == 0 => {}
            Source::Running(reader, left) => {
                reader.fill(group, count);
                *left -= count;
                if *self.ages.start() == 1 {
                    self.walks.flush(group);
                }
            }
            Source::New(indexes) => {
                self.walker
                    .begin(self.walks, indexes.start..indexes.start + count, group);
                indexes.start += count;
            }
        }
    }
}
