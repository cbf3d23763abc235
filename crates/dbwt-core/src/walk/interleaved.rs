//! A few hundred walks in flight on each thread, each replaced when it ends. This needs no memory,
//! and costs one prefetched random read a step.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::step::{GROUPS, Stepper, with_lead};
use super::{Group, Walker, Walks};
use crate::error::Result;
use crate::runtime::{Control, Worker};
use crate::sys::Cpu;
use crate::word::lf::GROUP;

/// Starting fewer walks at once costs more than their idle lanes.
const LEAST_REFILL: usize = 4;

/// Runs the walks `0..count`, and returns the number of steps.
#[inline(never)]
pub(super) fn run(
    walker: &Walker<'_>,
    walks: &dyn Walks,
    count: usize,
    control: &mut Control<'_>,
) -> Result<usize> {
    let (len, cpu) = (walker.lf.len, control.tuning.cpu);
    let share = (count / control.threads_for(len) / 32).clamp(GROUP, 1 << 13);
    let (claimed, steps) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let claim = || {
        let first = claimed.fetch_add(share, Relaxed).min(count);
        first..count.min(first + share)
    };
    control.on_threads(len, &|worker| {
        let taken = cpu.run_with(
            #[inline(always)]
            |cpu| work(cpu, &mut Stepper::new(walker, walks), &claim, worker),
        )?;
        steps.fetch_add(taken, Relaxed);
        Ok(())
    })?;
    Ok(steps.into_inner())
}

/// Invariant: walks begin only where an epoch ends, so all in flight have the same `age`.
#[inline(always)]
fn work(
    cpu: Cpu,
    stepper: &mut Stepper<'_>,
    claim: &dyn Fn() -> Range<usize>,
    worker: &mut Worker<'_, '_>,
) -> Result<usize> {
    let (mut groups, mut pending) = ([Group::EMPTY; GROUPS], claim());
    let epoch = stepper.epoch.unwrap_or(1);
    // The first round only fills the groups, as if an epoch ended with it.
    let (mut age, mut steps) = (epoch, 0);
    loop {
        debug_assert!((1..=epoch).contains(&age));
        let mut taken = 0;
        for index in 0..GROUPS {
            let (group, ahead) = with_lead(&mut groups, index);
            taken += stepper.step(cpu, group, ahead, age);
            if age < epoch {
                continue;
            }
            if stepper.epoch.is_some() && group.len > 0 {
                stepper.walks.flush(group);
            }
            if group.len + LEAST_REFILL <= GROUP && !pending.is_empty() {
                let end = pending.end.min(pending.start + GROUP - group.len);
                stepper
                    .walker
                    .begin(stepper.walks, pending.start..end, group);
                pending = if end < pending.end {
                    end..pending.end
                } else {
                    claim()
                };
            }
        }
        steps += taken;
        worker.tick(taken.max(GROUPS))?;
        age = if age == epoch { 1 } else { age + 1 };
        if pending.is_empty() && !compact(&mut groups) {
            stepper.finish();
            return Ok(steps);
        }
    }
}

/// Empties the last group that has walks into the others, if they fit. False if no walk is left.
#[inline(always)]
fn compact(groups: &mut [Group; GROUPS]) -> bool {
    let Some(last) = groups.iter().rposition(|group| group.len > 0) else {
        return false;
    };
    if groups.iter().map(|group| group.len).sum::<usize>() <= last * GROUP {
        let (others, last) = groups.split_at_mut(last);
        for group in others {
            while group.len < GROUP && last[0].len > 0 {
                last[0].move_to(0, group);
            }
        }
    }
    true
}
