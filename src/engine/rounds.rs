//! A contraction of an array to a wide window, whose walks last only a few steps.
//!
//! Starting and landing then cost more than the steps, so there are no samples. A round steps each
//! walk of a queue, stores its row as the landing, and keeps the walk if that row is outside.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::runtime::{Control, Worker};
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::word::Window;
use crate::word::map::GROUP;

const QUEUE_LEN: usize = 1024;
/// Walks into a narrower share of the rows are long enough for lanes.
const LEAST_WINDOW_DIVISOR: usize = 16;
/// Fewer walks than this wait for their reads.
const FEW_WALKS: usize = 16;
/// How long a job's last few walks may go on, in mean lengths of a walk.
const PATIENCE: usize = 64;

/// The walks of one job that have not landed.
struct Queue {
    elements: [u32; QUEUE_LEN],
    /// Each walk's place among those of the job.
    origins: [u32; QUEUE_LEN],
    len: usize,
}

/// One contraction, and what its jobs have done so far.
struct Pass<'a> {
    rows: &'a [u32],
    window: Window,
    most_walks: usize,
    steps: AtomicUsize,
    is_abandoned: AtomicBool,
}

/// Like [`pass::contract`](super::pass::contract). `None` if the window is narrow, or a walk is so
/// long that samples should cut it.
#[inline(never)]
pub(super) fn contract(
    rows: &[u32],
    sentinel_row: usize,
    window: Window,
    landings: &mut [u32],
    control: &mut Control<'_>,
) -> Result<Option<bool>> {
    if window.elements() <= rows.len() / LEAST_WINDOW_DIVISOR {
        return Ok(None);
    }
    let (cpu, job_len) = (control.tuning.cpu, control.tuning.round_job_len);
    let pass = Pass {
        rows,
        window,
        most_walks: (job_len / 16).clamp(GROUP, QUEUE_LEN),
        steps: AtomicUsize::new(window.elements()),
        is_abandoned: AtomicBool::new(false),
    };
    let sentinel_row = [sentinel_row as u32];
    let (own, sentinel_landing) = landings.split_at_mut(landings.len().saturating_sub(1));
    let mut parts = own.chunks_mut(job_len);
    let jobs = rows[window.first..window.last]
        .chunks(job_len)
        .map(|first_rows| (first_rows, parts.next().unwrap_or_default()));
    let jobs = std::iter::once((&sentinel_row[..], sentinel_landing))
        .chain(jobs)
        .take_while(|_| !pass.is_abandoned.load(Relaxed));
    control.share(rows.len(), jobs, |(first_rows, landings), worker| {
        cpu.run_with(
            #[inline(always)]
            |cpu| pass.walk(cpu, first_rows, landings, worker),
        )
    })?;
    Ok((!pass.is_abandoned.into_inner()).then(|| pass.steps.into_inner() == rows.len()))
}

impl Pass<'_> {
    /// Takes the walks that have come to `first_rows` to their landings.
    #[inline(always)]
    fn walk(
        &self,
        cpu: Cpu,
        first_rows: &[u32],
        landings: &mut [u32],
        worker: &mut Worker<'_, '_>,
    ) -> Result<()> {
        worker.tick(first_rows.len())?;
        for (landing, row) in landings.iter_mut().zip(first_rows) {
            *landing = row.wrapping_sub(self.window.first as u32);
        }
        let queue = &mut Queue {
            elements: [0; QUEUE_LEN],
            origins: [0; QUEUE_LEN],
            len: 0,
        };
        let mut fresh = first_rows.chunks(GROUP).zip((0..).step_by(GROUP));
        let mut patience = PATIENCE * (self.rows.len() / self.window.elements());
        let (mut padded, mut steps) = ([0; GROUP], 0);
        while patience > 0 {
            while queue.len + GROUP <= self.most_walks
                && let Some((rows, origin)) = fresh.next()
            {
                let group = rows.try_into().unwrap_or_else(|_| {
                    padded[..rows.len()].copy_from_slice(rows);
                    &padded
                });
                self.keep_outside(cpu, group, rows.len(), queue, |_, lane| {
                    origin + lane as u32
                });
            }
            if queue.len == 0 {
                self.steps.fetch_add(steps, Relaxed);
                return Ok(());
            }
            worker.tick(queue.len)?;
            steps += queue.len;
            patience -= usize::from(queue.len < FEW_WALKS);
            self.round(cpu, queue, landings);
        }
        self.is_abandoned.store(true, Relaxed);
        Ok(())
    }

    /// Steps each walk once. Those that go on close ranks, behind the group that is being read.
    #[inline(always)]
    fn round(&self, cpu: Cpu, queue: &mut Queue, landings: &mut [u32]) {
        let (rows, first) = (self.rows, self.window.first as u32);
        let (len, mut group) = (std::mem::take(&mut queue.len), [0; GROUP]);
        for start in (0..len).step_by(GROUP) {
            let walks = queue.elements[start..len]
                .iter()
                .zip(&queue.origins[start..]);
            for (row, (&element, &origin)) in group.iter_mut().zip(walks) {
                *row = rows[element as usize];
                if let Some(landing) = landings.get_mut(origin as usize) {
                    *landing = row.wrapping_sub(first);
                }
            }
            self.keep_outside(cpu, &group, GROUP.min(len - start), queue, |queue, lane| {
                queue.origins[(start + lane) % QUEUE_LEN]
            });
        }
    }

    /// Queues those of `used` walks whose `rows` are outside the window.
    #[inline(always)]
    fn keep_outside(
        &self,
        cpu: Cpu,
        rows: &[u32; GROUP],
        used: usize,
        queue: &mut Queue,
        origin_of: impl Fn(&Queue, usize) -> u32,
    ) {
        let (first, last) = (self.window.first as u32, self.window.last as u32);
        let mut is_outside = [0; GROUP];
        for (flag, row) in is_outside.iter_mut().zip(rows) {
            *flag = u8::from(row.wrapping_sub(first) > last - first);
        }
        let mut lanes = equal_mask(cpu, &is_outside, 1) & u64::MAX >> (GROUP - used);
        let mut len = queue.len;
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            let element = rows[lane] - u32::from(rows[lane] > last);
            prefetch(self.rows, element as usize);
            queue.origins[len % QUEUE_LEN] = origin_of(queue, lane);
            queue.elements[len % QUEUE_LEN] = element;
            (len, lanes) = (len + 1, lanes & (lanes - 1));
        }
        queue.len = len;
    }
}
