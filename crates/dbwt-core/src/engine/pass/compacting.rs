//! A contraction of an array to a wide window, whose walks last only a few steps.
//!
//! Starting and ending a walk then cost more than its steps, so there are no sampled rows. A round
//! steps each walk of a queue, stores its row as the first return, and compacts the queue to the
//! walks whose rows are still outside.

use std::cell::Cell;
use std::iter::zip;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::runtime::{Control, Worker};
use crate::strategy::{self, Tuning};
use crate::sys::{Cpu, gather_outside, prefetch, retain_outside};
use crate::word::Window;

const QUEUE_LEN: usize = 2048;
const PREFETCH_DISTANCE: usize = 128;
const UNROLLED: usize = 4;
/// Fewer walks than this wait for their reads.
const FEW_WALKS: usize = 16;

/// One contraction, and what its jobs have done so far.
struct Pass<'a> {
    rows: &'a [u32],
    window: Window,
    most_walks: usize,
    /// The rounds that a job's last few walks may take.
    patience: usize,
    steps: AtomicUsize,
    is_abandoned: AtomicBool,
}

/// Like [`pass::contract`](super::contract). `None` if a walk is so
/// long that samples should cut it.
#[inline(never)]
pub(super) fn contract(
    rows: &[u32],
    sentinel_row: usize,
    window: Window,
    first_returns: &mut [u32],
    control: &mut Control<'_>,
) -> Result<Option<bool>> {
    let (cpu, job_len) = (control.tuning.cpu, control.tuning.compacting_job_len);
    let pass = Pass::new(rows, window, control.tuning);
    let sentinel_row = [sentinel_row as u32];
    let (own, sentinel_return) = first_returns.split_at_mut(first_returns.len().saturating_sub(1));
    let mut parts = own.chunks_mut(job_len);
    let jobs = rows[window.first..window.last]
        .chunks(job_len)
        .map(|first_rows| (first_rows, parts.next().unwrap_or_default()));
    let jobs = std::iter::once((&sentinel_row[..], sentinel_return))
        .chain(jobs)
        .take_while(|_| !pass.is_abandoned());
    control.share(rows.len(), jobs, |(first_rows, first_returns), worker| {
        cpu.run_with(
            #[inline(always)]
            |cpu| pass.walk(cpu, first_rows, first_returns, worker),
        )
    })?;
    Ok((!pass.is_abandoned()).then(|| pass.is_alive()))
}

impl<'a> Pass<'a> {
    fn new(rows: &'a [u32], window: Window, tuning: &Tuning) -> Self {
        Self {
            rows,
            window,
            most_walks: (tuning.compacting_job_len / 8).clamp(2 * FEW_WALKS, QUEUE_LEN),
            patience: strategy::compacting_patience(tuning, rows.len(), window.elements()),
            steps: AtomicUsize::new(window.elements()),
            is_abandoned: AtomicBool::new(false),
        }
    }

    fn is_abandoned(&self) -> bool {
        self.is_abandoned.load(Relaxed)
    }

    /// Once all walks have returned.
    fn is_alive(&self) -> bool {
        self.steps.load(Relaxed) == self.rows.len()
    }

    /// Takes the walks that have come to `first_rows` to their first returns.
    ///
    /// Invariant: the slot of each walk that has begun holds its latest row, less the window's first.
    /// So the slot is right once the walk leaves the queue, with no branch on when that is.
    #[inline(always)]
    fn walk(
        &self,
        cpu: Cpu,
        first_rows: &[u32],
        first_returns: &mut [u32],
        worker: &mut Worker<'_, '_>,
    ) -> Result<()> {
        let count = first_rows.len();
        let (first, last) = (self.window.first as u32, self.window.last as u32);
        worker.tick(count)?;
        // For each walk in flight, its row or element, and its place among those of the job.
        let (rows, origins) = (&mut [0; QUEUE_LEN], &mut [0; QUEUE_LEN]);
        let mut patience = self.patience;
        let (mut queued, mut begun, mut steps) = (0, 0, 0);
        while patience > 0 && (queued > 0 || begun < count) {
            queued = retain_outside(cpu, &mut rows[..queued], origins, [first, last]);
            let fresh = begun..count.min(begun + self.most_walks - queued);
            let walks = (&first_rows[fresh.clone()], begun as u32);
            let ends = (&mut rows[queued..], &mut origins[queued..]);
            queued += gather_outside(cpu, walks, ends.0, ends.1, [first, last]);
            begun = fresh.end;
            let fresh_returns = first_returns.get_mut(fresh.clone()).unwrap_or_default();
            zip(fresh_returns, &first_rows[fresh])
                .for_each(|(first_return, row)| *first_return = row.wrapping_sub(first));
            worker.tick(queued)?;
            debug_assert!(queued <= self.most_walks);
            steps += queued;
            patience -= usize::from(queued < FEW_WALKS && begun == count);
            self.step(&mut rows[..queued], origins, first_returns);
        }
        self.is_abandoned.fetch_or(queued > 0, Relaxed);
        self.steps.fetch_add(steps, Relaxed);
        Ok(())
    }

    /// Turns each walk's element into its row, and stores that as its first return.
    #[inline(always)]
    fn step(&self, walks: &mut [u32], origins: &[u32], first_returns: &mut [u32]) {
        let (rows, first) = (self.rows, self.window.first as u32);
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
}
