//! The options of a call, and the one place where positions become 0-based rows and back.

use std::cell::Cell;
use std::ops::{Bound, ControlFlow, RangeBounds};
use std::time::Duration;

use crate::error::{Error, Result};
use crate::runtime::{Control, Memory, Progress};
pub use crate::strategy::Engine;
use crate::strategy::{Event, Observer, Tuning};
use crate::sys::Cpu;
use crate::word::Window;

/// Where the sentinel sorts among the symbols.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sentinel {
    /// Before every symbol, as in the paper, bwa, libsais and libdivsufsort.
    #[default]
    First,
    /// After every symbol, as in bowtie.
    Last,
}

impl Sentinel {
    /// The row that the smallest symbol maps to.
    #[doc(hidden)]
    pub fn first_symbol_row(self) -> usize {
        usize::from(self == Self::First)
    }

    /// The row that the sentinel maps to, in a word of `len` symbols.
    #[doc(hidden)]
    pub fn row(self, len: usize) -> usize {
        match self {
            Self::First => 0,
            Self::Last => len,
        }
    }
}

/// How the positions that go into and come out of a call are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Numbering {
    /// 1 to n + 1, as in the paper.
    #[default]
    Position,
    /// 0 to n: the primary index that BWT tools store.
    PrimaryIndex,
}

impl Numbering {
    /// The number of the first position.
    pub fn first(self) -> u64 {
        u64::from(self == Self::Position)
    }

    pub(crate) fn position_of(self, row: usize) -> u64 {
        row as u64 + self.first()
    }

    /// The row of `position` in a word of `len` symbols.
    pub(crate) fn row_of(self, position: u64, len: usize) -> Result<usize> {
        match position.checked_sub(self.first()) {
            Some(row) if row <= len as u64 => Ok(row as usize),
            _ => Err(Error::InvalidArgument(match self {
                Self::Position => "a position must be from 1 to the word's length plus 1",
                Self::PrimaryIndex => "a primary index must be from 0 to the word's length",
            })),
        }
    }
}

/// The options that decide what a call computes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub(crate) engine: Engine,
    pub(crate) sentinel: Sentinel,
    pub(crate) numbering: Numbering,
    /// What the sentinels of a collection must be.
    pub(crate) sentinel_symbol: Option<u32>,
    range: (Bound<u64>, Bound<u64>),
}

impl Settings {
    /// The rows to search in a word of `len` symbols, or `None` for an empty range.
    pub(crate) fn rows(&self, len: usize) -> Result<Option<Window>> {
        let origin = self.numbering.first();
        let first = match self.range.0 {
            Bound::Unbounded => origin,
            Bound::Included(start) => start.max(origin),
            Bound::Excluded(start) => start.saturating_add(1),
        };
        let first = self.numbering.row_of(first, len)?;
        let last = match self.range.1 {
            Bound::Unbounded => Some(u64::MAX),
            Bound::Included(end) => end.checked_sub(origin),
            Bound::Excluded(end) => end.checked_sub(origin + 1),
        };
        Ok(last.and_then(|last| Window::new(first, len.min(last as usize))))
    }
}

/// How a call runs. The defaults are one thread, all positions, the paper's conventions, and
/// scratch memory allocated for the call.
///
/// ```
/// # use dbwt_core as dbwt;
/// use dbwt::{Numbering, Options};
///
/// let mut options = Options::new().threads(2).numbering(Numbering::PrimaryIndex);
/// assert_eq!(dbwt::nice_positions("annbaa", &mut options)?, [4, 6]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub struct Options<'a> {
    pub(crate) settings: Settings,
    pub(crate) tuning: Tuning,
    threads: usize,
    memory_limit: usize,
    memory_budget: usize,
    workspace: Option<&'a mut [u8]>,
    progress: Option<&'a mut Progress<'a>>,
    progress_interval: Duration,
    pub(crate) observer: Option<&'a Observer<'a>>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self::new()
    }
}

// The builders are inlined, since copying the options is a large part of a call on a short word.
impl<'a> Options<'a> {
    /// The defaults.
    #[inline]
    pub fn new() -> Self {
        Self {
            settings: Settings {
                engine: Engine::Auto,
                sentinel: Sentinel::First,
                numbering: Numbering::Position,
                sentinel_symbol: None,
                range: (Bound::Unbounded, Bound::Unbounded),
            },
            tuning: Tuning::for_cpu(Cpu::detect()),
            threads: 1,
            memory_limit: usize::MAX,
            memory_budget: 0,
            workspace: None,
            progress: None,
            progress_interval: Duration::ZERO,
            observer: None,
        }
    }

    /// Uses up to this many threads, the calling one included. 0 counts as 1.
    #[must_use]
    #[inline]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads.max(1);
        self
    }

    /// Selects the algorithm that finds nice positions.
    #[must_use]
    #[inline]
    pub fn engine(mut self, engine: Engine) -> Self {
        self.settings.engine = engine;
        self
    }

    /// Sets where the sentinel sorts.
    #[must_use]
    #[inline]
    pub fn sentinel(mut self, sentinel: Sentinel) -> Self {
        self.settings.sentinel = sentinel;
        self
    }

    /// Names the symbol that stands for the sentinels of a [collection](crate::check_collection). A
    /// column that lacks it, or has a smaller one, is then an [invalid word](Error::InvalidWord).
    #[must_use]
    #[inline]
    pub fn sentinel_symbol(mut self, symbol: u32) -> Self {
        self.settings.sentinel_symbol = Some(symbol);
        self
    }

    /// Sets how every position in and out of a call is counted, the range included.
    #[must_use]
    #[inline]
    pub fn numbering(mut self, numbering: Numbering) -> Self {
        self.settings.numbering = numbering;
        self
    }

    /// Searches only these positions. The range may end past the last position, but not start there.
    #[must_use]
    #[inline]
    pub fn range(mut self, positions: impl RangeBounds<u64>) -> Self {
        self.settings.range = (
            positions.start_bound().cloned(),
            positions.end_bound().cloned(),
        );
        self
    }

    /// Caps the scratch memory. Less memory costs passes; see [`workspace_size`](crate::workspace_size).
    #[must_use]
    #[inline]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.memory_limit = bytes as usize;
        self
    }

    /// Lets the call allocate up to this much, where that saves passes. It takes no more than it
    /// can use, and a budget below its preferred size changes nothing. The limit still holds.
    #[must_use]
    #[inline]
    pub fn memory_budget(mut self, bytes: u64) -> Self {
        self.memory_budget = bytes as usize;
        self
    }

    /// Takes scratch memory from this buffer, whose contents do not matter. A call on one thread
    /// then allocates nothing but the vector that it may return.
    #[must_use]
    #[inline]
    pub fn workspace<'b>(self, workspace: &'b mut [u8]) -> Options<'b>
    where
        'a: 'b,
    {
        Options {
            workspace: Some(workspace),
            ..self.shortened()
        }
    }

    /// Reports an estimate of the fraction done, on the calling thread only. It starts at 0, never
    /// decreases, and is 1 just before success. `Break` cancels, except at 1.
    #[must_use]
    #[inline]
    pub fn progress<'b>(self, callback: &'b mut dyn FnMut(f64) -> ControlFlow<()>) -> Options<'b>
    where
        'a: 'b,
    {
        Options {
            progress: Some(callback),
            ..self.shortened()
        }
    }

    /// Leaves at least this long between reports, for a callback that is costly. By default they
    /// come every 65,536 steps of work, which can be several in a millisecond.
    #[must_use]
    #[inline]
    pub fn progress_interval(mut self, interval: Duration) -> Self {
        self.progress_interval = interval;
        self
    }

    /// Reports the paths that a call takes, on the calling thread. No part of the stable interface.
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub fn observer<'b>(self, observer: &'b dyn Fn(Event)) -> Options<'b>
    where
        'a: 'b,
    {
        Options {
            observer: Some(observer),
            ..self.shortened()
        }
    }

    #[doc(hidden)]
    pub fn conventions(&self) -> (Sentinel, Numbering) {
        (self.settings.sentinel, self.settings.numbering)
    }

    /// The callback makes the lifetime invariant, so it has to be shortened by hand.
    fn shortened<'b>(self) -> Options<'b>
    where
        'a: 'b,
    {
        Options {
            settings: self.settings,
            tuning: self.tuning,
            threads: self.threads,
            memory_limit: self.memory_limit,
            memory_budget: self.memory_budget,
            workspace: self.workspace,
            progress: self.progress.map(|p| p as &mut Progress<'b>),
            progress_interval: self.progress_interval,
            observer: self.observer,
        }
    }

    /// Moves the thresholds between code paths so that short words reach them all.
    #[cfg(any(test, fuzzing))]
    #[must_use]
    #[inline]
    pub fn miniature(mut self, variant: u8) -> Self {
        self.tuning = Tuning::miniature(variant);
        self
    }

    /// Runs one call, with the first and last report of its progress.
    pub(crate) fn call<R>(
        &mut self,
        work: impl FnOnce(&Settings, &mut Control<'_>, Memory<'_>) -> Result<R>,
    ) -> Result<R> {
        let usage = Cell::new(None);
        let memory = Memory {
            workspace: self.workspace.as_deref_mut(),
            limit: self.memory_limit,
            budget: self.memory_budget,
            usage: &usage,
        };
        let progress = self
            .progress
            .as_mut()
            .map(|p| &mut **p as &mut Progress<'_>);
        let mut control =
            Control::new(&self.tuning, self.threads, progress, self.progress_interval);
        control.observer = self.observer;
        control.poll(0, 1)?;
        let answer = work(&self.settings, &mut control, memory);
        if let Some((provided, peak)) = usage.get() {
            control.report(Event::Scratch { provided, peak });
        }
        answer.inspect(|_| control.finish())
    }
}
