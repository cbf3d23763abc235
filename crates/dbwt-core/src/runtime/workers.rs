//! A job on several threads. The calling thread works too, and it alone runs callbacks.
//!
//! Work is always pulled from a shared queue, so a thread that comes late or never costs only time.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use super::control::{Control, POLL_WORK};
use crate::error::{Error, Result};
use crate::sys::{Helpers, Lock, MAX_THREADS};

const IDLE_POLL: Duration = Duration::from_millis(20);

#[derive(Default)]
struct JobState {
    total_work: usize,
    done: AtomicUsize,
    stop: AtomicBool,
}

/// One thread's handle on a job.
#[doc(hidden)]
pub struct Worker<'a, 'c> {
    state: &'a JobState,
    /// Only the calling thread has it.
    control: Option<&'a mut Control<'c>>,
    unreported_work: usize,
}

impl Worker<'_, '_> {
    /// Counts `work` steps. An error means that the job is abandoned.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<()> {
        self.unreported_work += work;
        if self.unreported_work < POLL_WORK {
            return Ok(());
        }
        self.report()
    }

    #[inline(never)]
    fn report(&mut self) -> Result<()> {
        let work = std::mem::take(&mut self.unreported_work);
        let done = self.state.done.fetch_add(work, Relaxed) + work;
        if self.state.stop.load(Relaxed) {
            return Err(Error::Cancelled);
        }
        match &mut self.control {
            Some(control) => control.advance(work, done, self.state.total_work),
            None => Ok(()),
        }
    }
}

/// Stops the job unless its thread ends well, be it by an error or by a panic.
struct StopGuard<'a> {
    state: &'a JobState,
    ended_well: bool,
}

impl StopGuard<'_> {
    fn run(state: &JobState, work: impl FnOnce() -> Result<()>) -> Result<()> {
        let mut guard = StopGuard {
            state,
            ended_well: false,
        };
        let result = work();
        guard.ended_well = result.is_ok();
        result
    }
}

impl Drop for StopGuard<'_> {
    fn drop(&mut self) {
        self.state.stop.fetch_or(!self.ended_well, Relaxed);
    }
}

type Work<'j> = dyn Fn(&mut Worker<'_, '_>) -> Result<()> + Sync + 'j;

impl Control<'_> {
    /// How many threads `total_work` steps keep busy.
    pub(crate) fn threads_for(&self, total_work: usize) -> usize {
        let useful = total_work / self.tuning.thread_work;
        self.threads.min(useful).clamp(1, MAX_THREADS)
    }

    /// Lets the helpers go, before long work for one thread. The next job starts others.
    pub(crate) fn dismiss_helpers(&mut self) {
        self.helpers = Helpers::default();
    }

    /// Runs `job` on this thread, and meanwhile on as many others as are of use and at hand.
    pub fn on_threads(&mut self, total_work: usize, job: &Work<'_>) -> Result<()> {
        let state = JobState {
            total_work,
            ..JobState::default()
        };
        match self.threads_for(total_work) {
            1 => work(&state, Some(self), job),
            threads => self.lead(&state, threads, job),
        }
    }

    /// Runs `job` on each of `items`, on whichever thread is free.
    pub fn share<T>(
        &mut self,
        total_work: usize,
        items: impl Iterator<Item = T> + Send,
        job: impl Fn(T, &mut Worker<'_, '_>) -> Result<()> + Sync,
    ) -> Result<()> {
        let queue = Lock::new(items);
        let next = || queue.lock().next();
        self.on_threads(total_work, &|worker| {
            while let Some(item) = next() {
                job(item, worker)?;
            }
            Ok(())
        })
    }

    #[inline(never)]
    fn lead(&mut self, state: &JobState, threads: usize, job: &Work<'_>) -> Result<()> {
        let failure = Lock::new(None);
        let help = || {
            let guard = AssertUnwindSafe(|| StopGuard::run(state, || work(state, None, job)));
            match catch_unwind(guard).unwrap_or(Err(Error::Internal)) {
                Ok(()) | Err(Error::Cancelled) => {}
                Err(cause) => _ = failure.lock().get_or_insert(cause),
            }
        };
        let mut helpers = std::mem::take(&mut self.helpers);
        let outcome = helpers.offer(threads - 1, &help, |offer| {
            StopGuard::run(state, || {
                work(state, Some(self), job)?;
                while !offer.is_done(IDLE_POLL) {
                    self.poll(state.done.load(Relaxed), state.total_work)?;
                }
                Ok(())
            })
        });
        self.helpers = helpers;
        // A thread stopped by another's failure says `Cancelled`; the cause wins.
        failure.into_inner().map_or(outcome, Err)
    }
}

fn work<'a>(
    state: &'a JobState,
    control: Option<&'a mut Control<'_>>,
    job: &Work<'_>,
) -> Result<()> {
    let mut worker = Worker {
        state,
        control,
        unreported_work: 0,
    };
    job(&mut worker)?;
    worker.report()
}
