//! The state of one search: the rows still in question, and where the nice ones go.

use std::ops::ControlFlow;

use super::live::LiveRows;
use crate::error::{Result, proceed};
use crate::options::Numbering;
use crate::runtime::{Arena, Control, Stage};
use crate::word::Window;

/// Fewer steps than this take no time that a caller would notice.
const NOTABLE_WORK: usize = 4096;

/// Receives ascending batches of nice positions.
pub(crate) type Consumer<'a> = dyn FnMut(&[u64]) -> ControlFlow<()> + 'a;

/// Finds the nice rows of a window from its first returns, with an engine of its choice.
type Chooser = fn(&mut Search<'_, '_>, &[u32], Window, Arena<'_>, &mut Control<'_>) -> Result<()>;

/// Rows here are those of the whole word, however far an instance has been contracted.
pub(super) struct Search<'a, 'c> {
    pub(super) live: LiveRows,
    pub(super) sink: Sink<'a, 'c>,
    chooser: Chooser,
    /// The part of the call's progress that the whole search stands for.
    stage: Stage,
}

impl<'a, 'c> Search<'a, 'c> {
    pub(super) fn new(rows: Window, sink: Sink<'a, 'c>, chooser: Chooser, stage: Stage) -> Self {
        Self {
            live: LiveRows::new(rows),
            sink,
            chooser,
            stage,
        }
    }

    /// Leaves only `rest` to search, with the progress that is still to be made.
    pub(super) fn go_on_with(&mut self, rest: Window) {
        self.stage = self.stage.part(self.live.share_before(rest.first), 1.0);
        self.live = LiveRows::new(rest);
    }

    /// Announces `work` steps on `window`. Windows come in ascending order, so progress is the share
    /// of the live rows that lie behind.
    #[inline]
    pub(super) fn begin(
        &mut self,
        window: Window,
        work: usize,
        control: &mut Control<'_>,
    ) -> Result<()> {
        if work >= NOTABLE_WORK {
            let (start, end) = (
                self.live.share_before(window.first),
                self.live.share_before(window.last + 1),
            );
            // What is left for the levels below grows with the window.
            let own = 1.0 / (1.0 + 4.0 * (window.elements() as f64 / work as f64).min(1.0));
            control.stage = self.stage.part(start, start + own * (end - start));
        }
        self.sink.flush_before(work)
    }

    /// Goes on in the instance that `window` was contracted to.
    pub(super) fn descend(
        &mut self,
        first_returns: &[u32],
        window: Window,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        (self.chooser)(self, first_returns, window, arena, control)
    }
}

/// Turns nice rows into batches of positions.
pub(crate) struct Sink<'a, 'c> {
    batch: &'a mut [u64],
    filled: usize,
    delivered: u64,
    numbering: Numbering,
    consumer: &'a mut Consumer<'c>,
}

impl<'a, 'c> Sink<'a, 'c> {
    pub(crate) fn new(
        batch: &'a mut [u64],
        numbering: Numbering,
        consumer: &'a mut Consumer<'c>,
    ) -> Self {
        Self {
            batch,
            filled: 0,
            delivered: 0,
            numbering,
            consumer,
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, row: usize) -> Result<()> {
        if self.filled == self.batch.len() {
            self.flush()?;
        }
        self.batch[self.filled] = self.numbering.position_of(row);
        self.filled += 1;
        Ok(())
    }

    /// Pushes `origin + i` for each bit i of `mask`, where that is `wanted`.
    #[inline]
    pub(crate) fn push_mask(
        &mut self,
        mut mask: u128,
        origin: usize,
        wanted: Window,
    ) -> Result<()> {
        while mask != 0 {
            let row = origin + mask.trailing_zeros() as usize;
            if wanted.contains(row) {
                self.push(row)?;
            }
            mask &= mask - 1;
        }
        Ok(())
    }

    /// Delivers what has been found if `work` steps lie ahead, so that a consumer that needs only
    /// the first positions does not wait for them.
    #[inline]
    pub(crate) fn flush_before(&mut self, work: usize) -> Result<()> {
        if work < NOTABLE_WORK {
            Ok(())
        } else {
            self.flush()
        }
    }

    #[inline]
    fn flush(&mut self) -> Result<()> {
        let filled = std::mem::take(&mut self.filled);
        self.delivered += filled as u64;
        if filled > 0 {
            proceed((self.consumer)(&self.batch[..filled]))?;
        }
        Ok(())
    }

    /// Delivers the rest, and returns the count of all.
    #[inline]
    pub(crate) fn finish(&mut self) -> Result<u64> {
        self.flush()?;
        Ok(self.delivered)
    }
}
