//! One contraction of a table, to another or to an array. Each segment of the window is a job.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::directory::Directory;
use super::map::{Extent, Interval, Table, expand};
use super::work_queue::{Course, Flight};
use crate::error::Result;
use crate::runtime::{Arena, Control, Worker};
use crate::sys::Lock;
use crate::word::Window;

/// In steps of a bundle: a round's wait for its reads.
const WAIT_COST: usize = 8;
/// A bundle's step, in steps of a walk in a lane.
const STEP_WORK: usize = 3;

pub(super) enum Outcome<T> {
    Alive(T),
    Dead,
    /// The bundles have come to cost more than single walks would.
    Abandoned,
}

/// The room that a pass over `len` elements needs while it runs, on one thread.
pub(super) fn least_bytes(len: usize, segment_len: usize) -> usize {
    Directory::bytes(len) + Flight::bytes(segment_len)
}

/// Contracts to `rows`, and keeps the result in `arena`.
pub(super) fn to_table<'a>(
    table: &Table<'_>,
    rows: Window,
    arena: &mut Arena<'a>,
    control: &mut Control<'_>,
) -> Result<Outcome<Table<'a>>> {
    let (len, segment_len) = (rows.elements(), control.tuning.segment_len);
    let extents = arena.take::<Extent>(len.div_ceil(segment_len));
    let mut scratch = arena.scope();
    let room = scratch.take::<Interval>(Table::capacity(table.intervals.len(), len, segment_len));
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
    let outcome = contract(table, rows, extents.iter_mut(), store, scratch, control)?;
    let used = rest.into_inner().0;
    Ok(outcome.map(|sentinel_row| Table {
        intervals: arena.take(used),
        extents,
        rows,
        sentinel_row,
    }))
}

/// Contracts to `rows`, and gives `landings` the row of each element, then the sentinel's.
pub(super) fn to_array(
    table: &Table<'_>,
    rows: Window,
    landings: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Outcome<()>> {
    let (cpu, len) = (control.tuning.cpu, rows.elements());
    let parts = landings[..len].chunks_mut(control.tuning.segment_len);
    let store = |part: &mut [u32], first, intervals: &[Interval]| {
        cpu.run(
            #[inline(always)]
            || expand(intervals, first, part),
        );
    };
    let outcome = contract(table, rows, parts, store, arena, control)?;
    Ok(outcome.map(|sentinel_row| landings[len] = sentinel_row as u32))
}

/// Has `store` put each segment's intervals, from their first element on, in its one of `parts`.
/// Gives the sentinel's row.
fn contract<P: Send>(
    table: &Table<'_>,
    rows: Window,
    parts: impl Iterator<Item = P> + Send,
    store: impl Fn(P, usize, &[Interval]) + Sync,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Outcome<usize>> {
    let (tuning, segment_len) = (control.tuning, control.tuning.segment_len);
    let window = rows.relative_to(table.rows.first);
    let directory = control.within(0.0, 0.1, |control| {
        Directory::outside(window, table, &mut arena, control)
    })?;
    let pass = Pass {
        course: Course {
            table: *table,
            directory,
            window,
        },
        budget: table.len().max(tuning.least_budget),
        steps: AtomicUsize::new(window.elements()),
        cost: AtomicUsize::new(0),
    };
    // A thread that finds no room for its flight leaves the jobs to the others.
    let arena = Lock::new(arena);
    let new_flight = || {
        let arena = &mut *arena.lock();
        (Flight::bytes(segment_len) <= arena.free_bytes()).then(|| Flight::new(segment_len, arena))
    };
    let sentinel_row = AtomicUsize::new(0);
    let jobs = parts.zip((0..).step_by(segment_len)).map(Some);
    let jobs = Lock::new(std::iter::once(None).chain(jobs));
    let next_job = || jobs.lock().next().filter(|_| !pass.is_abandoned());
    let work = STEP_WORK * table.intervals.len() + window.elements() / 4;
    control.on_threads(work, &|worker| {
        let Some(mut flight) = new_flight() else {
            return Ok(());
        };
        tuning.cpu.run(
            #[inline(always)]
            || {
                while let Some(job) = next_job() {
                    let first = job.as_ref().map_or(0, |&(_, first)| first);
                    let len = segment_len.min(window.elements() - first);
                    match job {
                        Some(_) => flight.start(&pass.course, window.first + first, len),
                        None => flight.start_sentinel(&pass.course),
                    }
                    worker.tick(len / 4)?;
                    if !pass.fly(&mut flight, worker)? {
                        break;
                    }
                    let intervals = flight.intervals(window, first);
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
    } else if pass.steps.into_inner() == table.len() {
        Outcome::Alive(sentinel_row.into_inner())
    } else {
        Outcome::Dead
    })
}

/// One contraction, and what its jobs have done so far.
struct Pass<'a> {
    course: Course<'a>,
    budget: usize,
    steps: AtomicUsize,
    cost: AtomicUsize,
}

impl Pass<'_> {
    fn is_abandoned(&self) -> bool {
        self.cost.load(Relaxed) > self.budget
    }

    /// Takes all walks to their landings, unless the pass is abandoned.
    #[inline(always)]
    fn fly(&self, flight: &mut Flight<'_>, worker: &mut Worker<'_, '_>) -> Result<bool> {
        const REPORTED_COST: usize = 1 << 14;
        while flight.queued() > 0 && !self.is_abandoned() {
            let (mut steps, mut cost) = (0, 0);
            while flight.queued() > 0 && cost < REPORTED_COST {
                cost += flight.queued() + WAIT_COST;
                steps += flight.round(&self.course);
            }
            self.steps.fetch_add(steps, Relaxed);
            self.cost.fetch_add(cost, Relaxed);
            worker.tick(STEP_WORK * cost)?;
        }
        Ok(flight.queued() == 0)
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
