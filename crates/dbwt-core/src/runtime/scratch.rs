//! Where a call's scratch memory comes from: the caller's workspace, or one fallible allocation.

use std::cell::Cell;
use std::sync::atomic::AtomicUsize;

use super::arena::{ALIGNMENT, Arena};
use crate::error::{Error, Result};
use crate::sys;

/// The scratch memory of a call, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WorkspaceSize {
    /// With less, the call is refused.
    pub minimum: u64,
    /// What the call allocates when left to itself, which a [budget](crate::Options::memory_budget)
    /// can raise. With less it makes more passes, and a larger workspace can save some.
    pub preferred: u64,
}

/// The room that an algorithm wants in its [`Arena`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    pub(crate) minimum: usize,
    pub(crate) preferred: usize,
    /// More than this gains nothing.
    pub(crate) most: usize,
}

impl Need {
    pub(crate) const fn exactly(bytes: usize) -> Self {
        Self {
            minimum: bytes,
            preferred: bytes,
            most: bytes,
        }
    }

    pub(crate) fn at_least(self, bytes: usize) -> Self {
        Self {
            minimum: self.minimum.max(bytes),
            preferred: self.preferred.max(bytes),
            most: self.most.max(bytes),
        }
    }

    pub(crate) fn plus(self, bytes: usize) -> Self {
        Self {
            minimum: self.minimum + bytes,
            preferred: self.preferred + bytes,
            most: self.most + bytes,
        }
    }

    pub(crate) fn workspace_size(self, budget: usize) -> WorkspaceSize {
        let usual = padded(self.preferred.max(self.minimum));
        WorkspaceSize {
            minimum: padded(self.minimum) as u64,
            preferred: budget.min(padded(self.most)).max(usual) as u64,
        }
    }
}

/// The bytes, at any address, that hold an arena of this size.
fn padded(bytes: usize) -> usize {
    match bytes {
        0 => 0,
        _ => bytes.next_multiple_of(ALIGNMENT) + ALIGNMENT,
    }
}

/// A call's source of scratch memory.
pub(crate) struct Memory<'a> {
    pub(crate) workspace: Option<&'a mut [u8]>,
    pub(crate) limit: usize,
    pub(crate) budget: usize,
    /// Gets the bytes that were provided, and the most in use at once.
    pub(crate) usage: &'a Cell<Option<(usize, usize)>>,
}

impl Memory<'_> {
    /// Runs `work` in an arena of at least `need.minimum` bytes: the whole workspace if there is one,
    /// else up to `need.preferred`, or as much of the budget as is of use.
    pub(crate) fn provide<R>(
        self,
        need: Need,
        work: impl FnOnce(Arena<'_>) -> Result<R>,
    ) -> Result<R> {
        let size = need.workspace_size(self.budget);
        let (minimum, needed) = (size.minimum as usize, size.minimum);
        let offered = self.workspace.as_ref().map(|workspace| workspace.len());
        let mut len = offered.unwrap_or(size.preferred as usize).min(self.limit);
        if len < minimum {
            return Err(Error::WorkspaceTooSmall { needed });
        }
        let mut owned;
        let bytes = match self.workspace {
            Some(workspace) => &mut workspace[..len],
            None => {
                owned = loop {
                    match sys::zeroed_bytes(len) {
                        Some(bytes) => break bytes,
                        None if len == minimum => return Err(Error::OutOfMemory { needed }),
                        None => len = minimum.max(len / 4 * 3),
                    }
                };
                &mut owned[..]
            }
        };
        let least_free = AtomicUsize::new(usize::MAX);
        let arena = Arena::new(bytes, &least_free);
        let room = arena.free_bytes();
        let answer = work(arena);
        let peak = room.saturating_sub(least_free.into_inner());
        self.usage.set(Some((len, peak)));
        answer
    }
}
