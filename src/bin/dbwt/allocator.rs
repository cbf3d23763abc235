//! Ends the command with a message and status 2 when memory runs out, where Rust would abort.

use std::alloc::{GlobalAlloc, Layout, System};

struct Reporting;

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

fn or_exit(pointer: *mut u8, size: usize) -> *mut u8 {
    if pointer.is_null() {
        // Formatting to stderr does not allocate.
        crate::output::note(format_args!("out of memory: this needs {size} bytes more"));
        crate::signals::remove_registered();
        std::process::exit(2);
    }
    pointer
}

// SAFETY: every request goes to the system's allocator unchanged, and nothing here unwinds.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        or_exit(unsafe { System.alloc(layout) }, layout.size())
    }

    /// The library takes its scratch memory this way and makes do with less, so a large request may
    /// fail. The command itself therefore never asks for a large `vec![0; n]`.
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        const LARGE: usize = 1 << 20;
        // SAFETY: the caller's contract is the same.
        let pointer = unsafe { System.alloc_zeroed(layout) };
        if layout.size() < LARGE {
            or_exit(pointer, layout.size())
        } else {
            pointer
        }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller's contract is the same.
        or_exit(unsafe { System.realloc(pointer, layout, size) }, size)
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// `len` zeros, through the allocation that reports its failure.
pub fn zeros<T: Clone + Default>(len: usize) -> Vec<T> {
    std::iter::repeat_n(std::hint::black_box(T::default()), len).collect()
}
