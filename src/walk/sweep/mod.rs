//! Millions of walks in flight, kept in row order, so that the map is read front to back.
//!
//! The map keeps the order of rows that hold the same symbol. So after a *round*, in which each walk
//! steps once, a stable sort by class restores row order. New walks join at the end, and sort
//! themselves in as in a radix sort. The order affects only speed, never a result.

mod frontier;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::step::{GROUPS, LEAD, Stepper, in_use, with_lead};
use super::{Group, Walker, Walks};
use crate::error::{Error, Result};
use crate::runtime::{Arena, Control};
use crate::sys::Cpu;
use crate::word::letters::Ranges;
use crate::word::map::GROUP;
pub(super) use frontier::Shape;
pub(crate) use frontier::bytes;
use frontier::{MOST_GROUPS, Reader};

/// The class of a lane that holds no walk.
const VACANT: u8 = u8::MAX;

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
    classes: &'a Ranges,
    shape: Shape,
    /// The number of this step in its epoch, from 1.
    age: usize,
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
        classes: walker.map.classes.ok_or(Error::Internal)?,
        shape,
        age: 1,
        steps: AtomicUsize::new(0),
        survivors: AtomicUsize::new(0),
    };
    let (epoch, block_len) = (walks.cargo().epoch.unwrap_or(1), shape.block_len);
    let (mut begun, mut running, mut used_blocks) = (0, 0usize, 0);
    while running > 0 || begun < count {
        let old_blocks = running.div_ceil(block_len);
        let room = if round.age == 1 {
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

        let (done, work) = (*round.steps.get_mut(), running + new.len());
        let share = |steps: usize| (steps as f64 / walker.map.len as f64).min(1.0);
        control.within(share(done), share(done + work), |control| {
            round.run(jobs, work, scratch, control)
        })?;

        (begun, used_blocks) = (new.end, old_blocks + new.len().div_ceil(block_len));
        running = std::mem::take(round.survivors.get_mut());
        round.age = if round.age == epoch || running == 0 {
            1
        } else {
            round.age + 1
        };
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
        fn next<T>(queue: &Mutex<impl Iterator<Item = T>>) -> Option<T> {
            queue.lock().unwrap_or_else(PoisonError::into_inner).next()
        }
        let (jobs, cpu) = (Mutex::new(jobs), control.tuning.cpu);
        let scratch = Mutex::new(scratch.chunks_mut(self.shape.block_words()));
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
        let (count, mut steps) = (source.len().div_ceil(GROUP), 0);
        let classes = &mut [[VACANT; GROUP]; MOST_GROUPS][..count];
        for ahead in 0..count + LEAD {
            if ahead < count {
                self.fill(&mut groups[ahead % GROUPS], &mut source);
            }
            let Some(index) = ahead.checked_sub(LEAD) else {
                self.walker
                    .map
                    .rows
                    .prefetch_all(&groups[ahead].elements[..groups[ahead].len]);
                continue;
            };
            let (group, lead) = with_lead(groups, index);
            if group.len == 0 {
                continue;
            }
            steps += group.len;
            let landed = stepper.step(cpu, group, lead);
            stepper.land(group, landed, self.age, |_, _| {});
            let (found, goes_on) = (
                self.classes.find(&stepper.mapped.rows),
                in_use(group) & !landed,
            );
            for lane in 0..GROUP {
                classes[index][lane] =
                    (found[lane] as u64 | (goes_on >> lane & 1).wrapping_sub(1)) as u8;
            }
            self.shape.store(group, index, scratch);
            self.shape.prefetch(block, index);
        }
        let survivors = self
            .shape
            .sort(cpu, scratch, classes, self.classes.count(), block);
        self.steps.fetch_add(steps, Relaxed);
        self.survivors.fetch_add(survivors, Relaxed);
    }

    #[inline(always)]
    fn fill(&self, group: &mut Group, source: &mut Source<'_>) {
        let count = source.len().min(GROUP);
        match source {
            Source::Running(reader, left) => {
                reader.fill(group, count);
                *left -= count;
                if self.age == 1 {
                    self.walks.renew(group);
                }
            }
            Source::New(indexes) => {
                group.len = 0;
                self.walker
                    .begin(self.walks, indexes.start..indexes.start + count, group);
                indexes.start += count;
            }
        }
    }
}
