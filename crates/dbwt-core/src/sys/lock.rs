//! A lock and a signal that never allocate. On macOS the standard ones do, and abort if they cannot.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::time::Duration;

/// For what is held a moment only, since others spin meanwhile. A panic does not poison it.
#[derive(Default)]
#[doc(hidden)]
pub struct Lock<T> {
    is_held: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: only the one guard reaches the value.
unsafe impl<T: Send> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub fn new(value: T) -> Self {
        Self {
            is_held: AtomicBool::new(false),
            value: UnsafeCell::new(value),
        }
    }

    pub fn lock(&self) -> Guard<'_, T> {
        while self.is_held.swap(true, Acquire) {
            std::thread::yield_now();
        }
        Guard {
            is_held: &self.is_held,
            value: self.value.get(),
        }
    }

    pub fn into_inner(self) -> T {
        self.value.into_inner()
    }
}

#[doc(hidden)]
pub struct Guard<'a, T> {
    is_held: &'a AtomicBool,
    value: *mut T,
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: the lock outlives the guard, and has no other.
        unsafe { &*self.value }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: as in `deref`.
        unsafe { &mut *self.value }
    }
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        self.is_held.store(false, Release);
    }
}

/// Wakes the threads that wait for a change. Read `rings`, look for the change, and then `sleep`.
#[derive(Default)]
pub(super) struct Event(AtomicU32);

impl Event {
    pub(super) fn generation(&self) -> u32 {
        self.0.load(Acquire)
    }

    pub(super) fn notify(&self) {
        self.0.fetch_add(1, Release);
        #[cfg(target_os = "linux")]
        self.futex(libc::FUTEX_WAKE, i32::MAX as u32, Duration::ZERO);
    }

    /// Returns after `patience` or sooner, and promptly if it has rung more than `rings` times.
    pub(super) fn sleep(&self, generation: u32, patience: Duration) {
        #[cfg(target_os = "linux")]
        self.futex(libc::FUTEX_WAIT, generation, patience);
        #[cfg(not(target_os = "linux"))]
        if self.generation() == generation {
            std::thread::sleep(patience.min(Duration::from_micros(500)));
        }
    }

    #[cfg(target_os = "linux")]
    fn futex(&self, operation: i32, value: u32, patience: Duration) {
        let timeout = libc::timespec {
            tv_sec: patience.as_secs() as _,
            tv_nsec: patience.subsec_nanos().into(),
        };
        let operation = operation | libc::FUTEX_PRIVATE_FLAG;
        // SAFETY: both pointers are valid, and are only read. Any failure is an early return.
        unsafe { libc::syscall(libc::SYS_futex, self.0.as_ptr(), operation, value, &timeout) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn threads_take_turns_and_miss_no_event() {
        let (count, event) = (Lock::new(0), Event::default());
        std::thread::scope(|scope| {
            for turn in 0..3 {
                let (count, event) = (&count, &event);
                scope.spawn(move || {
                    for round in 0..200 {
                        let mut generation = event.generation();
                        while *count.lock() != 3 * round + turn {
                            event.sleep(generation, Duration::from_secs(3600));
                            generation = event.generation();
                        }
                        *count.lock() += 1;
                        event.notify();
                    }
                });
            }
        });
        assert_eq!(count.into_inner(), 600);
    }
}
