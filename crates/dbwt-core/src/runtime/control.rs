//! Progress and cancelling. Every loop whose length depends on the input reports its work here.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use crate::error::{Result, proceed};
use crate::strategy::{Event, Observer, Tuning};
use crate::sys::Helpers;

/// The caller's progress callback.
pub(crate) type Progress<'a> = dyn FnMut(f64) -> ControlFlow<()> + 'a;

/// Steps between two polls: well under a second even if each is a chain of cache misses.
pub(crate) const POLL_WORK: usize = 1 << 16;

/// The share of the whole call that some piece of work stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    start: f64,
    len: f64,
}

impl Stage {
    /// The part between two fractions of this stage.
    pub(crate) fn part(self, from: f64, to: f64) -> Self {
        Self {
            start: self.start + self.len * from,
            len: self.len * (to - from),
        }
    }
}

/// The calling thread's handle on one call.
#[doc(hidden)]
pub struct Control<'a> {
    pub(crate) tuning: &'a Tuning,
    pub(crate) threads: usize,
    pub(crate) stage: Stage,
    pub(crate) observer: Option<&'a Observer<'a>>,
    pub(super) helpers: Helpers,
    progress: Option<&'a mut Progress<'a>>,
    reported: f64,
    /// The least time between two reports, and the time of the last if that matters.
    interval: Duration,
    reported_at: Option<Instant>,
    unreported_work: usize,
}

impl<'a> Control<'a> {
    pub(crate) fn new(
        tuning: &'a Tuning,
        threads: usize,
        progress: Option<&'a mut Progress<'a>>,
        interval: Duration,
    ) -> Self {
        Self {
            tuning,
            threads,
            stage: Stage {
                start: 0.0,
                len: 1.0,
            },
            observer: None,
            helpers: Helpers::default(),
            progress,
            reported: 0.0,
            interval,
            reported_at: None,
            unreported_work: 0,
        }
    }

    /// Tells the observer, if there is one.
    #[inline]
    pub(crate) fn report(&self, event: Event) {
        if let Some(observer) = self.observer {
            observer(event);
        }
    }

    /// Runs `work` as the part between two fractions of the current stage.
    pub fn within<R>(&mut self, from: f64, to: f64, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.stage;
        self.stage = outer.part(from, to);
        let result = work(self);
        self.stage = outer;
        result
    }

    /// Counts `work` steps, and polls when enough have gathered.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<()> {
        self.advance(work, 0, 1)
    }

    /// Like [`Self::tick`], for a stage that is `done` of `total` along.
    #[inline]
    pub fn advance(&mut self, work: usize, done: usize, total: usize) -> Result<()> {
        self.unreported_work += work;
        if self.unreported_work < POLL_WORK {
            return Ok(());
        }
        self.poll(done, total)
    }

    /// Calls the callback, unless it is too soon. What it is told never decreases.
    #[inline(never)]
    pub(crate) fn poll(&mut self, done: usize, total: usize) -> Result<()> {
        self.unreported_work = 0;
        let Some(progress) = &mut self.progress else {
            return Ok(());
        };
        if !self.interval.is_zero() {
            if self
                .reported_at
                .is_some_and(|at| at.elapsed() < self.interval)
            {
                return Ok(());
            }
            self.reported_at = Some(Instant::now());
        }
        let fraction = (done as f64 / total.max(1) as f64).min(1.0);
        let overall = self.stage.start + self.stage.len * fraction;
        // 1 is kept for the end of the call.
        self.reported = self.reported.max(overall).min(0.999);
        proceed(progress(self.reported))
    }

    /// Reports completion. The answer exists by now, so a wish to stop is ignored.
    pub(crate) fn finish(&mut self) {
        if let Some(progress) = &mut self.progress {
            let _ = progress(1.0);
        }
    }
}
