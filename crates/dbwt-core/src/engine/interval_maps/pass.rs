//! One contraction of an interval map, to another or to an array. Each segment is a job.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::directory::Directory;
use super::map::{Extent, Interval, IntervalMap, expand};
use super::work_queue::{Contraction, WorkQueue};
use crate::engine::pass::report;
use crate::error::Result;
use crate::runtime::{Arena, Control, Worker};
use crate::strategy::{self, PassMethod};
use crate::sys::Lock;
use crate::word::Window;

/// In steps of an LF interval: a round's wait for its reads.
const WAIT_COST: usize = 8;
/// An LF interval's step, in steps of an interleaved walk.
const STEP_WORK: usize = 3;

pub(super) enum Outcome<T> {
    Alive(T),
    Dead,
    /// The LF intervals have come to cost more than single walks would.
    Abandoned,
}

/// The room that a pass over `len` elements needs while it runs, on one thread.
pub(super) fn least_bytes(len: usize, segment_len: usize) -> usize {
    Directory::bytes(len) + WorkQueue::bytes(segment_len)
}

/// Contracts to `rows`, and keeps the result in `arena`.
pub(super) fn to_map<'a>(
    map: &IntervalMap<'_>,
    rows: Window,
    arena: &mut Arena<'a>,
    control: &mut Control<'_>,
) -> Result<Outcome<IntervalMap<'a>>> {
    let (len, segment_len) = (rows.elements(), control.tuning.segment_len);
    let extents = arena.take::<Extent>(len.div_ceil(segment_len));
    let mut scratch = arena.scope();
    let room =
        scratch.take::<Interval>(IntervalMap::capacity(map.intervals.len(), len, segment_len));
    let rest = Lock::new((0, room));
    let store = |extent: &mut Extent, _, intervals: &[Interval]| {
        let (start, room) = {
            let (used, room) = &mut *rest.lock();
            *used += intervals.len();
            (
                *used - intervals.len(),
                room.split_off_mut(..intervals.len()),
            )
        };
        room.expect("within the capacity")
            .copy_from_slice(intervals);
        *extent = [start as u32, (start + intervals.len()) as u32];
    };
    let outcome = contract(map, rows, extents.iter_mut(), store, scratch, control)?;
    let used = rest.into_inner().0;
    Ok(outcome.map(|sentinel_row| IntervalMap {
        intervals: arena.take(used),
        extents,
        rows,
        sentinel_row,
    }))
}

/// Contracts to `rows`, and gives `first_returns` the row of each element, then the sentinel's.
pub(super) fn to_array(
    map: &IntervalMap<'_>,
    rows: Window,
    first_returns: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Outcome<()>> {
    let (cpu, len) = (control.tuning.cpu, rows.elements());
    let parts = first_returns[..len].chunks_mut(control.tuning.segment_len);
    let store = |part: &mut [u32], first, intervals: &[Interval]| {
        cpu.run(
            #[inline(always)]
            || expand(intervals, first, part),
        );
    };
    let outcome = contract(map, rows, parts, store, arena, control)?;
    Ok(outcome.map(|sentinel_row| first_returns[len] = sentinel_row as u32))
}

/// Has `store` put each segment's intervals, from their first element on, in its one of `parts`.
/// Gives the sentinel's row.
fn contract<P: Send>(
    map: &IntervalMap<'_>,
    rows: Window,
    parts: impl Iterator<Item = P> + Send,
    store: impl Fn(P, usize, &[Interval]) + Sync,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Outcome<usize>> {
    let (tuning, segment_len) = (control.tuning, control.tuning.segment_len);
    let window = rows.relative_to(map.rows.first);
    report(PassMethod::OnIntervals, map.len(), window, control);
    let directory = control.within(0.0, 0.1, |control| {
        Directory::outside(window, map, &mut arena, control)
    })?;
    let pass = Pass {
        contraction: Contraction {
            map: *map,
            directory,
            window,
        },
        budget: strategy::map_pass_budget(tuning, map.len()),
        steps: AtomicUsize::new(window.elements()),
        cost: AtomicUsize::new(0),
    };
    // A thread that finds no room for its work queue leaves the jobs to the others.
    let arena = Lock::new(arena);
    let new_queue = || {
        let arena = &mut *arena.lock();
        (WorkQueue::bytes(segment_len) <= arena.free_bytes())
            .then(|| WorkQueue::new(segment_len, arena))
    };
    let sentinel_row = AtomicUsize::new(0);
    let jobs = parts.zip((0..).step_by(segment_len)).map(Some);
    let jobs = Lock::new(std::iter::once(None).chain(jobs));
    let next_job = || jobs.lock().next().filter(|_| !pass.is_abandoned());
    let work = STEP_WORK * map.intervals.len() + window.elements() / 4;
    control.on_threads(work, &|worker| {
        let Some(mut queue) = new_queue() else {
            return Ok(());
        };
        tuning.cpu.run(
            #[inline(always)]
            || {
                while let Some(job) = next_job() {
                    let first = job.as_ref().map_or(0, |&(_, first)| first);
                    let len = segment_len.min(window.elements() - first);
                    match job {
                        Some(_) => queue.start(&pass.contraction, window.first + first, len),
                        None => queue.start_sentinel(&pass.contraction),
                    }
                    worker.tick(len / 4)?;
                    if !pass.drain(&mut queue, worker)? {
                        break;
                    }
                    let intervals = queue.intervals(window, first);
                    match job {
                        Some((part, _)) => store(part, first, intervals),
                        None => sentinel_row.store(intervals[0][1] as usize, Relaxed),
                    }
                }
                Ok(())
            },
        )
    })?;
    Ok(if pass.is_abandoned() {
        Outcome::Abandoned
    } else if pass.steps.into_inner() == map.len() {
        Outcome::Alive(sentinel_row.into_inner())
    } else {
        Outcome::Dead
    })
}

/// One contraction, and what its jobs have done so far.
struct Pass<'a> {
    contraction: Contraction<'a>,
    budget: usize,
    steps: AtomicUsize,
    cost: AtomicUsize,
}

impl Pass<'_> {
    fn is_abandoned(&self) -> bool {
        self.cost.load(Relaxed) > self.budget
    }

    /// Takes all walks to their first returns, unless the pass is abandoned.
    #[inline(always)]
    fn drain(&self, queue: &mut WorkQueue<'_>, worker: &mut Worker<'_, '_>) -> Result<bool> {
        const REPORTED_COST: usize = 1 << 14;
        while queue.queued() > 0 && !self.is_abandoned() {
            let (mut steps, mut cost) = (0, 0);
            while queue.queued() > 0 && cost < REPORTED_COST {
                cost += queue.queued() + WAIT_COST;
                steps += queue.round(&self.contraction);
            }
            self.steps.fetch_add(steps, Relaxed);
            self.cost.fetch_add(cost, Relaxed);
            worker.tick(STEP_WORK * cost)?;
        }
        Ok(queue.queued() == 0)
    }
}

impl<T> Outcome<T> {
    fn map<U>(self, convert: impl FnOnce(T) -> U) -> Outcome<U> {
        match self {
            Self::Alive(value) => Outcome::Alive(convert(value)),
            Self::Dead => Outcome::Dead,
            Self::Abandoned => Outcome::Abandoned,
        }
    }
}
