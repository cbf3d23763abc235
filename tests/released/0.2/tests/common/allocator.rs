//! A global allocator that counts, and fails on demand. Including this file installs it.
//!
//! On Linux the library maps its large blocks itself, so this file also stands in for `mmap`.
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
    /// The addresses of the live maps that were counted.
    maps: [usize; 32],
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

#[cfg(target_os = "linux")]
mod maps {
    use libc::{c_int, c_void, off_t};

    use super::{USAGE, admit};

    /// Puts `new` in the place of `old` if that is among the counted maps.
    fn replace(old: usize, new: usize, freed: usize) {
        if let Some(mut usage) = USAGE.get()
            && let Some(slot) = usage.maps.iter_mut().find(|slot| **slot == old)
        {
            *slot = new;
            usage.live_bytes -= freed as isize;
            USAGE.set(Some(usage));
        }
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn mmap(
        start: *mut c_void,
        len: usize,
        protection: c_int,
        flags: c_int,
        file: c_int,
        offset: off_t,
    ) -> *mut c_void {
        let is_memory = protection & libc::PROT_WRITE != 0 && flags & libc::MAP_ANONYMOUS != 0;
        if is_memory && !admit(len) {
            return libc::MAP_FAILED;
        }
        let [protection, flags, file] = [protection, flags, file].map(i64::from);
        // SAFETY: the caller's contract is the same.
        let map =
            unsafe { libc::syscall(libc::SYS_mmap, start, len, protection, flags, file, offset) };
        if is_memory {
            replace(0, map as usize, 0);
        }
        map as *mut c_void
    }

    #[unsafe(no_mangle)]
    unsafe extern "C" fn munmap(start: *mut c_void, len: usize) -> c_int {
        replace(start.addr(), 0, len);
        // SAFETY: the caller's contract is the same.
        unsafe { libc::syscall(libc::SYS_munmap, start, len) as c_int }
    }
}
