//! A global allocator that counts, and fails on demand. Including this file installs it.
#![allow(dead_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub allocations: usize,
    pub peak_bytes: usize,
    live_bytes: isize,
    /// Allocations of at least this size fail...
    failing_size: Option<usize>,
    /// ...once this many of them have succeeded.
    spared: usize,
    pub failures: usize,
}

thread_local! {
    // For each thread, so that tests can run side by side. The library allocates its scratch
    // memory on the calling thread.
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

pub fn measure<R>(work: impl FnOnce() -> R) -> (Usage, R) {
    watch(Usage::default(), work)
}

/// Runs `work` with allocations of `size` bytes or more failing, after the first `spared`.
pub fn failing<R>(size: usize, spared: usize, work: impl FnOnce() -> R) -> (Usage, R) {
    let usage = Usage {
        failing_size: Some(size),
        spared,
        ..Usage::default()
    };
    watch(usage, work)
}

fn watch<R>(usage: Usage, work: impl FnOnce() -> R) -> (Usage, R) {
    USAGE.set(Some(usage));
    let answer = work();
    (USAGE.take().unwrap(), answer)
}

fn admit(size: usize) -> bool {
    let Some(mut usage) = USAGE.get() else {
        return true;
    };
    let large = usage.failing_size.is_some_and(|failing| size >= failing);
    let refused = large && usage.spared == 0;
    if refused {
        usage.failures += 1;
    } else {
        usage.spared -= usize::from(large);
        usage.allocations += 1;
        usage.live_bytes += size as isize;
        usage.peak_bytes = usage.peak_bytes.max(usage.live_bytes.max(0) as usize);
    }
    USAGE.set(Some(usage));
    !refused
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to the system's allocator unchanged, or fails.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if !admit(layout.size()) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        if !admit(layout.size()) {
            return std::ptr::null_mut();
        }
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        if let Some(mut usage) = USAGE.get() {
            usage.live_bytes -= layout.size() as isize;
            USAGE.set(Some(usage));
        }
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}
