//! A contraction to a wide window, whose walks last only a few steps.
//!
//! Starting and ending a walk then cost more than its steps, so there are no sampled rows. A round
//! steps each walk of a queue, stores its row as the first return, and compacts the queue to the
//! walks whose rows are still outside.

use std::cell::Cell;
use std::iter::zip;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::runtime::{Control, Worker};
use crate::strategy::{self, Tuning};
use crate::sys::{Cpu, gather_outside, prefetch, retain_outside};
use crate::word::Window;
use crate::word::lf::{Batch, GROUP, Lf, Mapped};

const QUEUE_LEN: usize = 2048;
const PREFETCH_DISTANCE: usize = 128;
const UNROLLED: usize = 4;
/// Fewer walks than this wait for their reads.
const FEW_WALKS: usize = 16;

/// One contraction, and what its jobs have done so far.
struct Pass<'a> {
    lf: Lf<'a>,
    array: Option<&'a [u32]>,
    window: Window,
    most_walks: usize,
    /// The rounds that a job's last few walks may take, and those that any job may add.
    patience: usize,
    spare_rounds: AtomicUsize,
    steps: AtomicUsize,
    is_abandoned: AtomicBool,
}

/// Where the walks of a job start.
enum Starts<'a> {
    /// After their first step, which an array has stored.
    Rows(&'a [u32]),
    Elements(Range<usize>),
}

/// Like [`pass::contract`](super::contract), for rows of 32 bits. `None` if a walk is so long that
/// samples should cut it.
#[inline(never)]
pub(super) fn contract(
    lf: Lf<'_>,
    sentinel_row: usize,
    window: Window,
    first_returns: &mut [u32],
    control: &mut Control<'_>,
) -> Result<Option<bool>> {
    let (cpu, job_len) = (control.tuning.cpu, control.tuning.compacting_job_len);
    let pass = Pass::new(lf, window, control.tuning);
    let sentinel_row = [sentinel_row as u32];
    let (own, sentinel_return) = first_returns.split_at_mut(first_returns.len().saturating_sub(1));
    let mut parts = own.chunks_mut(job_len);
    let jobs = (window.first..window.last).step_by(job_len).map(|first| {
        let elements = first..window.last.min(first + job_len);
        let starts = match pass.array {
            Some(rows) => Starts::Rows(&rows[elements]),
            None => Starts::Elements(elements),
        };
        (starts, parts.next().unwrap_or_default())
    });
    let jobs = std::iter::once((Starts::Rows(&sentinel_row), sentinel_return))
        .chain(jobs)
        .take_while(|_| !pass.is_abandoned());
    control.share(lf.len, jobs, |(starts, first_returns), worker| {
        cpu.run_with(
            #[inline(always)]
            |cpu| pass.walk(cpu, starts, first_returns, worker),
        )
    })?;
    Ok((!pass.is_abandoned()).then(|| pass.is_alive()))
}

impl<'a> Pass<'a> {
    fn new(lf: Lf<'a>, window: Window, tuning: &Tuning) -> Self {
        let array = lf.table.as_array();
        Self {
            lf,
            array,
            window,
            most_walks: (tuning.compacting_job_len / 8).clamp(2 * FEW_WALKS, QUEUE_LEN),
            patience: strategy::compacting_patience(tuning, lf.len, window.elements()),
            spare_rounds: AtomicUsize::new(strategy::spare_compacting_rounds(lf.len)),
            steps: AtomicUsize::new(array.map_or(0, |_| window.elements())),
            is_abandoned: AtomicBool::new(false),
        }
    }

    fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }

    fn takes_spare_round(&self) -> bool {
        let one_less = |rounds: usize| rounds.checked_sub(1);
        self.spare_rounds
            .fetch_update(Relaxed, Relaxed, one_less)
            .is_ok()
    }

    /// Once all walks have returned.
    fn is_alive(&self) -> bool {
        self.steps.load(Relaxed) == self.lf.len
    }

    /// Takes the walks of one job to their first returns.
    ///
    /// Invariant: the slot of each walk that has begun holds its latest row, less the window's first.
    /// So the slot is right once the walk leaves the queue, with no branch on when that is.
    #[inline(always)]
    fn walk(
        &self,
        cpu: Cpu,
        starts: Starts<'_>,
        first_returns: &mut [u32],
        worker: &mut Worker<'_, '_>,
    ) -> Result<()> {
        let count = match &starts {
            Starts::Rows(rows) => rows.len(),
            Starts::Elements(elements) => elements.len(),
        };
        let (first, last) = (self.window.first as u32, self.window.last as u32);
        worker.tick(count)?;
        // For each walk in flight, its row or element, and its place among those of the job.
        let (rows, origins) = (&mut [0; QUEUE_LEN], &mut [0; QUEUE_LEN]);
        let (mut patience, mut mapped) = (self.patience, Mapped::EMPTY);
        let (mut queued, mut begun, mut steps) = (0, 0, 0);
        while (queued > 0 || begun < count) && (patience > 0 || self.takes_spare_round()) {
            queued = retain_outside(cpu, &mut rows[..queued], origins, [first, last]);
            let fresh = begun..count.min(begun + self.most_walks - queued);
            let ends = (&mut rows[queued..], &mut origins[queued..]);
            begun = fresh.end;
            queued += match &starts {
                Starts::Rows(first_rows) => {
                    let walks = (&first_rows[fresh.clone()], fresh.start as u32);
                    let fresh_returns = first_returns.get_mut(fresh).unwrap_or_default();
                    zip(fresh_returns, walks.0)
                        .for_each(|(first_return, row)| *first_return = row.wrapping_sub(first));
                    gather_outside(cpu, walks, ends.0, ends.1, [first, last])
                }
                Starts::Elements(elements) => {
                    for ((element, origin), index) in zip(ends.0, ends.1).zip(fresh.clone()) {
                        (*element, *origin) = ((elements.start + index) as u32, index as u32);
                    }
                    fresh.len()
                }
            };
            worker.tick(queued)?;
            debug_assert!(queued <= self.most_walks);
            steps += queued;
            patience = patience.saturating_sub(usize::from(queued < FEW_WALKS && begun == count));
            match self.array {
                Some(array) => self.step(array, &mut rows[..queued], origins, first_returns),
                None => {
                    self.step_on_table(cpu, rows, &origins[..queued], &mut mapped, first_returns)
                }
            }
        }
        self.is_abandoned.fetch_or(queued > 0, Relaxed);
        self.steps.fetch_add(steps, Relaxed);
        Ok(())
    }

    /// Turns each walk's element into its row, and stores that as its first return.
    #[inline(always)]
    fn step(&self, rows: &[u32], walks: &mut [u32], origins: &[u32], first_returns: &mut [u32]) {
        let first = self.window.first as u32;
        let walks = Cell::from_mut(walks).as_slice_of_cells();
        let fetch = |walk: &Cell<u32>| prefetch(rows, walk.get() as usize);
        let mut step = |(walk, &origin): (&Cell<u32>, &u32)| {
            let row = rows[walk.get() as usize];
            walk.set(row);
            if let Some(first_return) = first_returns.get_mut(origin as usize) {
                *first_return = row.wrapping_sub(first);
            }
        };
        let (nearest, ahead) = walks.split_at(walks.len().min(PREFETCH_DISTANCE));
        let (ahead, farthest) = ahead.as_chunks::<UNROLLED>();
        let groups = zip(
            walks.as_chunks::<UNROLLED>().0,
            origins.as_chunks::<UNROLLED>().0,
        );
        nearest.iter().for_each(fetch);
        for ((walks, origins), ahead) in groups.zip(ahead) {
            for lane in 0..UNROLLED {
                fetch(&ahead[lane]);
                step((&walks[lane], &origins[lane]));
            }
        }
        farthest.iter().for_each(fetch);
        let done = UNROLLED * ahead.len();
        zip(&walks[done..], &origins[done..]).for_each(step);
    }

    /// The same by rank queries, a group at a time, for as many walks as have `origins`.
    #[inline(always)]
    fn step_on_table(
        &self,
        cpu: Cpu,
        walks: &mut [u32; QUEUE_LEN],
        origins: &[u32],
        mapped: &mut Mapped,
        first_returns: &mut [u32],
    ) {
        const LEAD: usize = PREFETCH_DISTANCE / GROUP;
        let (table, first) = (self.lf.table, self.window.first as u32);
        for &element in &walks[..origins.len().min(PREFETCH_DISTANCE)] {
            table.prefetch(element as usize);
        }
        let groups = walks.as_chunks_mut::<GROUP>().0;
        let (mut elements, mut ahead) = ([0; GROUP], [0; GROUP]);
        for (index, origins) in origins.chunks(GROUP).enumerate() {
            for lane in 0..GROUP {
                elements[lane] = groups[index][lane] as usize;
                ahead[lane] = groups[(index + LEAD) % groups.len()][lane] as usize;
            }
            let batch = Batch {
                elements: &elements,
                used: origins.len(),
                ahead: &ahead,
            };
            table.rows(cpu, &batch, mapped);
            for (walk, &row) in groups[index].iter_mut().zip(&mapped.rows) {
                *walk = row as u32;
            }
            // With `get_mut`, this loop compiles to slow masked vector code.
            if !first_returns.is_empty() {
                for (&origin, &row) in zip(origins, &mapped.rows) {
                    first_returns[origin as usize] = (row as u32).wrapping_sub(first);
                }
            }
        }
    }
}
