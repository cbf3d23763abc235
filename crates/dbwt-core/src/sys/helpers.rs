//! Threads that live for one call, and help with each of its jobs.
//!
//! On a busy virtual machine, starting or waking a thread takes milliseconds, which is as long as
//! many jobs last. So helpers stay, they keep awake for a while, and no job waits for one to come.

use std::time::{Duration, Instant};

use super::lock::{Event, Guard, Lock};
use super::threads::{Body, Thread};

pub(crate) const MAX_THREADS: usize = 256;
/// How long a thread keeps looking before it sleeps.
const SPIN_TIME: Duration = Duration::from_millis(2);

/// Must not unwind.
type Job<'a> = &'a (dyn Fn() + Sync);

#[derive(Default)]
struct State {
    /// The lifetime is false: the job is withdrawn, and no helper is busy, before it ends.
    job: Option<Job<'static>>,
    /// The helpers that may still take the job.
    slots: usize,
    busy: usize,
    is_dismissed: bool,
}

#[derive(Default)]
struct PoolState {
    state: Lock<State>,
    on_change: Event,
}

impl PoolState {
    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state.lock());
        self.on_change.notify();
    }

    /// The state once it is `ready`, or after about `patience`.
    fn wait(&self, patience: Duration, ready: impl Fn(&State) -> bool) -> Guard<'_, State> {
        let start = Instant::now();
        loop {
            let (generation, waited) = (self.on_change.generation(), start.elapsed());
            let state = self.state.lock();
            if ready(&state) || waited >= patience {
                return state;
            }
            drop(state);
            while self.on_change.generation() == generation && start.elapsed() < SPIN_TIME {
                std::thread::yield_now();
            }
            if self.on_change.generation() == generation {
                self.on_change.sleep(generation, patience - waited);
            }
        }
    }
}

impl Body for PoolState {
    fn run(&self) {
        loop {
            let mut state = self.wait(Duration::from_secs(60), |state| {
                state.slots > 0 || state.is_dismissed
            });
            if state.is_dismissed {
                return;
            }
            if let Some(job) = state.job.filter(|_| state.slots > 0) {
                (state.slots, state.busy) = (state.slots - 1, state.busy + 1);
                drop(state);
                job();
                self.change(|state| state.busy -= 1);
            }
        }
    }
}

/// None at first, which costs nothing. All are joined when this is dropped.
#[derive(Default)]
pub(crate) struct Helpers {
    /// Dropped before the pool state.
    threads: Vec<Thread>,
    /// At most one. A vector can be allocated without the risk of an abort.
    pool: Vec<PoolState>,
}

/// A job on offer. Dropping it waits for those who took it.
pub(crate) struct Offer<'a>(Option<&'a PoolState>);

impl Offer<'_> {
    /// Withdraws the job, and tells whether those who took it are done, after up to `patience`.
    pub(crate) fn is_done(&self, patience: Duration) -> bool {
        self.0.is_none_or(|pool| {
            pool.change(|state| (state.job, state.slots) = (None, 0));
            pool.wait(patience, |state| state.busy == 0).busy == 0
        })
    }
}

impl Drop for Offer<'_> {
    fn drop(&mut self) {
        while !self.is_done(Duration::from_secs(60)) {}
    }
}

impl Helpers {
    /// Offers `job` to up to `wanted` threads while `lead` runs. There may be no taker, and one
    /// thread may take it twice.
    pub(crate) fn offer<R>(
        &mut self,
        wanted: usize,
        job: Job<'_>,
        lead: impl FnOnce(&Offer<'_>) -> R,
    ) -> R {
        if self.pool.is_empty() && self.pool.try_reserve_exact(1).is_ok() {
            self.pool.push(PoolState::default());
        }
        let offer = Offer(self.pool.first());
        if let Some(pool) = offer.0 {
            // SAFETY: `offer` is dropped, also by a panic, before this function returns. That
            // withdraws the job and waits until no thread runs it.
            let job = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) };
            pool.change(|state| (state.job, state.slots) = (Some(job), wanted));
            while self.threads.len() < wanted && self.threads.try_reserve(1).is_ok() {
                // SAFETY: the pool state never moves, and is dropped after the threads.
                let Some(thread) = (unsafe { Thread::start(pool) }) else {
                    break;
                };
                self.threads.push(thread);
            }
        }
        lead(&offer)
    }
}

impl Drop for Helpers {
    #[inline]
    fn drop(&mut self) {
        if let Some(pool) = self.pool.first() {
            pool.change(|state| state.is_dismissed = true);
        }
    }
}
