//! A contraction of a repetitive word, in which neighbouring walks step as one.
//!
//! Walks in consecutive elements stay neighbours while those lie in one run. Such a *bundle* costs
//! one step, however wide it is. There are no samples, so the window must be wide.

use std::array::from_fn;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::runtime::{Control, Worker};
use crate::sys::Cpu;
use crate::word::map::{Batch, GROUP, Map, Mapped};
use crate::word::{Window, Word};

const QUEUE_LEN: usize = 1024;
/// Bundles that are enough for their cache misses to overlap.
const ENOUGH_BUNDLES: usize = 3 * GROUP;
/// In steps of a walk in a lane: a bundle's step, and the wait of a group that is not full.
const STEP_COST: usize = 5;
const WAIT_COST: usize = 32;
/// Walks into a narrower share of the rows last until their bundles have fallen apart.
const LEAST_WINDOW_DIVISOR: usize = 64;

#[derive(Clone, Copy, Default)]
struct Bundle {
    element: usize,
    /// The first walk's place among those of its job.
    origin: u32,
    len: u32,
}

/// One contraction, and what its jobs have done so far.
struct Pass<'a> {
    map: Map<'a>,
    budget: usize,
    steps: AtomicUsize,
    cost: AtomicUsize,
}

/// The walks of one job.
struct Flight<'a> {
    word: Word<'a>,
    window: Window,
    /// Empty if nothing is stored.
    landings: &'a mut [u32],
    /// It goes round.
    queue: &'a mut [Bundle; QUEUE_LEN],
    taken: usize,
    added: usize,
}

/// Like [`pass::contract`](super::pass::contract). `None` if bundles do not suit, or have come to
/// cost as much as single walks.
#[inline(never)]
pub(super) fn contract(
    map: Map<'_>,
    sentinel_row: usize,
    window: Window,
    landings: &mut [u32],
    control: &mut Control<'_>,
) -> Result<Option<bool>> {
    let Some(word) = map
        .repetitive
        .filter(|_| window.elements() >= map.len / LEAST_WINDOW_DIVISOR)
    else {
        return Ok(None);
    };
    let (tuning, job_len) = (control.tuning, control.tuning.bundle_job_len);
    let budget = map.len.max(tuning.least_budget);
    let pass = Pass {
        map,
        budget,
        steps: AtomicUsize::new(0),
        cost: AtomicUsize::new(0),
    };
    let mut parts = landings.chunks_mut(job_len);
    let jobs = (0..=window.elements())
        .step_by(job_len)
        .map(|first| (first, parts.next().unwrap_or_default()));
    control.share(map.len / 2, jobs, |(first, landings), worker| {
        let (len, queue) = (
            job_len.min(window.elements() - first),
            &mut [Bundle::default(); QUEUE_LEN],
        );
        tuning.cpu.run_with(
            #[inline(always)]
            |cpu| {
                let mut flight = Flight {
                    word: *word,
                    window,
                    landings,
                    queue,
                    taken: 0,
                    added: 0,
                };
                if len < job_len {
                    flight.arrive(sentinel_row, len, 1);
                }
                pass.fly(cpu, &mut flight, window.first + first, len, worker)
            },
        )
    })?;
    Ok((pass.cost.into_inner() <= budget).then(|| pass.steps.into_inner() == map.len))
}

impl Pass<'_> {
    /// Takes the walks from `len` elements, and any that are in flight, to their landings.
    #[inline(always)]
    fn fly(
        &self,
        cpu: Cpu,
        flight: &mut Flight<'_>,
        first: usize,
        len: usize,
        worker: &mut Worker<'_, '_>,
    ) -> Result<()> {
        const REPORTED_COST: usize = 1 << 14;
        let (mut begun, mut steps, mut cost, mut mapped) = (0, 0, 0, Mapped::EMPTY);
        loop {
            while begun < len && flight.queued() < ENOUGH_BUNDLES {
                let width = flight.word.run_len(cpu, first + begun).min(len - begun);
                flight.add(first + begun, begun, width);
                begun += width;
            }
            // A step can add a group's remainders, and cut two bundles at the window's edges.
            let is_crowded = flight.queued() + 2 * GROUP > QUEUE_LEN;
            if flight.queued() == 0 || cost >= REPORTED_COST || is_crowded {
                worker.tick(cost)?;
                self.steps.fetch_add(std::mem::take(&mut steps), Relaxed);
                cost += if is_crowded { self.budget } else { 0 };
                let spent = self.cost.fetch_add(cost, Relaxed) + std::mem::take(&mut cost);
                if flight.queued() == 0 || spent > self.budget {
                    return Ok(());
                }
            }
            let used = flight.queued().min(GROUP);
            cost += STEP_COST * used + if used < GROUP { WAIT_COST } else { 0 };
            steps += flight.step(cpu, self.map, used, &mut mapped);
        }
    }
}

impl Flight<'_> {
    #[inline(always)]
    fn queued(&self) -> usize {
        self.added - self.taken
    }

    /// Steps the first run of each of `used` bundles, and returns the number of their walks.
    #[inline(always)]
    fn step(&mut self, cpu: Cpu, map: Map<'_>, used: usize, mapped: &mut Mapped) -> usize {
        let element = |lane: usize| self.queue[(self.taken + lane) % QUEUE_LEN].element;
        let (elements, ahead) = (from_fn(element), from_fn(|lane| element(GROUP + lane)));
        let (mut lens, mut steps) = ([0; GROUP], 0);
        let batch = &Batch {
            elements: &elements,
            used,
            ahead: &ahead,
        };
        map.rows
            .intervals(cpu, &self.word, batch, mapped, &mut lens);
        for (&row, &known) in mapped.rows.iter().zip(&lens[..used]) {
            let Bundle {
                element,
                origin,
                len,
            } = self.queue[self.taken % QUEUE_LEN];
            let width = len.min(known as u32);
            // Written whether it is empty or not, which no branch could predict.
            self.queue[self.added % QUEUE_LEN] = Bundle {
                element: element + width as usize,
                origin: origin + width,
                len: len - width,
            };
            (self.taken, self.added) = (self.taken + 1, self.added + usize::from(width < len));
            self.arrive(row, origin as usize, width as usize);
            steps += width as usize;
        }
        steps
    }

    #[inline(always)]
    fn arrive(&mut self, row: usize, origin: usize, len: usize) {
        let Window { first, last } = self.window;
        if (row + len - 1).wrapping_sub(first) >= self.window.elements() + len {
            return self.add(self.window.element_in(row), origin, len);
        }
        let (start, end) = (first.saturating_sub(row), len.min(last + 1 - row));
        if let Some(landings) = self.landings.get_mut(origin + start..origin + end) {
            let rows = (row + start - first) as u32..;
            landings
                .iter_mut()
                .zip(rows)
                .for_each(|(landing, row)| *landing = row);
        }
        if start > 0 {
            self.add(row, origin, start);
        }
        if end < len {
            self.add(last, origin + end, len - end);
        }
    }

    #[inline(always)]
    fn add(&mut self, element: usize, origin: usize, len: usize) {
        self.queue[self.added % QUEUE_LEN] = Bundle {
            element,
            origin: origin as u32,
            len: len as u32,
        };
        self.added += 1;
    }
}
