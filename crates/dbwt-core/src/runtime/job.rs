//! One call that is made of several others, with one account of its progress.

use std::ops::ControlFlow;

use super::{Control, Memory};
use crate::error::{Error, Result};
use crate::options::{Engine, Numbering, Options, Sentinel};

#[doc(hidden)]
pub struct Job<'a, 'c> {
    pub control: &'a mut Control<'c>,
    memory: Memory<'a>,
    engine: Engine,
}

impl Job<'_, '_> {
    pub fn run<R>(
        options: &mut Options<'_>,
        work: impl FnOnce(&mut Job<'_, '_>) -> Result<R>,
    ) -> Result<R> {
        options.call(|settings, control, memory| {
            work(&mut Job {
                control,
                memory,
                engine: settings.engine,
            })
        })
    }

    /// Whether the caller has set neither a workspace nor a limit.
    pub(crate) fn may_allocate_freely(&self) -> bool {
        self.memory.workspace.is_none() && self.memory.limit == usize::MAX
    }

    /// Runs `work` as the part between two fractions of the current stage.
    pub fn within<R>(&mut self, from: f64, to: f64, work: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.control.stage;
        self.control.stage = outer.part(from, to);
        let result = work(self);
        self.control.stage = outer;
        result
    }

    /// Runs `work` as one of `count` equal parts.
    pub fn share<R>(
        &mut self,
        number: usize,
        count: usize,
        work: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let fraction = |number: usize| number as f64 / count as f64;
        self.within(fraction(number), fraction(number + 1), work)
    }

    /// Makes a call in which positions are primary indexes.
    pub fn call<R>(
        &mut self,
        sentinel: Sentinel,
        call: impl FnOnce(&mut Options<'_>) -> Result<R>,
    ) -> Result<R> {
        const STEPS: usize = 1 << 20;
        let mut options = Options::new()
            .threads(self.control.threads)
            .engine(self.engine)
            .sentinel(sentinel)
            .numbering(Numbering::PrimaryIndex)
            .memory_limit(self.memory.limit as u64)
            .memory_budget(self.memory.budget as u64);
        options.tuning = *self.control.tuning;
        options.observer = self.control.observer;
        if let Some(workspace) = &mut self.memory.workspace {
            options = options.workspace(workspace);
        }
        // The inner call cannot be cancelled at its end, but this one can.
        let mut is_cancelled = false;
        let mut report = |fraction: f64| {
            is_cancelled = is_cancelled
                || (self.control.poll((fraction * STEPS as f64) as usize, STEPS)).is_err();
            match is_cancelled {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            }
        };
        let outcome = call(&mut options.progress(&mut report));
        if is_cancelled {
            return Err(Error::Cancelled);
        }
        outcome
    }
}
