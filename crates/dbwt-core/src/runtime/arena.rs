//! Scratch memory handed out like a stack, so that no algorithm allocates.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;

/// Every piece starts on a cache line.
pub(super) const ALIGNMENT: usize = 64;

/// Free scratch memory. Its contents are arbitrary: write before you read.
pub(crate) struct Arena<'a> {
    free: &'a mut [u8],
    /// The least that `free` has been in any scope. Only the innermost can take, so none races.
    least_free: &'a AtomicUsize,
}

impl<'a> Arena<'a> {
    /// Always gives up `ALIGNMENT` bytes, so that the room left does not depend on the address.
    pub(super) fn new(bytes: &'a mut [u8], least_free: &'a AtomicUsize) -> Self {
        let usable = bytes.len().saturating_sub(ALIGNMENT) / ALIGNMENT * ALIGNMENT;
        let skipped = (bytes.as_ptr().addr().wrapping_neg() % ALIGNMENT).min(bytes.len());
        Self {
            free: &mut bytes[skipped..][..usable],
            least_free,
        }
    }

    /// The room that `take::<T>(len)` uses.
    pub(crate) const fn bytes_for<T>(len: usize) -> usize {
        (len * size_of::<T>()).next_multiple_of(ALIGNMENT)
    }

    pub(crate) fn free_bytes(&self) -> usize {
        self.free.len()
    }

    /// Panics if the room is not there: callers size the arena beforehand.
    pub(crate) fn take<T: Pod>(&mut self, len: usize) -> &'a mut [T] {
        if len == 0 {
            return &mut [];
        }
        let (taken, rest) = std::mem::take(&mut self.free).split_at_mut(Self::bytes_for::<T>(len));
        let least_free = self.least_free.load(Relaxed).min(rest.len());
        self.least_free.store(least_free, Relaxed);
        self.free = rest;
        bytemuck::cast_slice_mut(&mut taken[..len * size_of::<T>()])
    }

    /// An arena over the same room. What is taken from it is free again once it is dropped,
    /// but not cleared, so a result of unknown length can be written there and then taken.
    pub(crate) fn scope(&mut self) -> Arena<'_> {
        Arena {
            free: self.free,
            least_free: self.least_free,
        }
    }
}
