//! A lock and a signal that never allocate. On macOS the standard ones do, and abort if they cannot.

use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::time::Duration;

/// For what is held a moment only, since others spin meanwhile. A panic does not poison it.
#[derive(Default)]
pub(crate) struct Lock<T> {
    is_held: AtomicBool,
    value: UnsafeCell<T>,
}

// SAFETY: only the one guard reaches the value.
unsafe impl<T: Send> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub(crate) fn new(value: T) -> Self {
        Self {
            is_held: AtomicBool::new(false),
            value: UnsafeCell::new(value),
        }
    }

    pub(crate) fn lock(&self) -> Guard<'_, T> {
        while self.is_held.swap(true, Acquire) {
            std::thread::yield_now();
        }
        Guard {
            is_held: &self.is_held,
            value: self.value.get(),
        }
    }

    pub(crate) fn into_inner(self) -> T {
        self.value.into_inner()
    }
}

pub(crate) struct Guard<'a, T> {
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
pub(super) struct Bell(AtomicU32);

impl Bell {
    pub(super) fn rings(&self) -> u32 {
        self.0.load(Acquire)
    }

    pub(super) fn ring(&self) {
        self.0.fetch_add(1, Release);
        #[cfg(target_os = "linux")]
        self.futex(libc::FUTEX_WAKE, i32::MAX as u32, Duration::ZERO);
    }

    /// Returns after `patience` or sooner, and promptly if it has rung more than `rings` times.
    pub(super) fn sleep(&self, rings: u32, patience: Duration) {
        #[cfg(target_os = "linux")]
        self.futex(libc::FUTEX_WAIT, rings, patience);
        #[cfg(not(target_os = "linux"))]
        if self.rings() == rings {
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
    fn threads_take_turns_and_miss_no_ring() {
        let (count, bell) = (Lock::new(0), Bell::default());
        std::thread::scope(|scope| {
            for turn in 0..3 {
                let (count, bell) = (&count, &bell);
                scope.spawn(move || {
                    for round in 0..200 {
                        let mut rings = bell.rings();
                        while *count.lock() != 3 * round + turn {
                            bell.sleep(rings, Duration::from_secs(3600));
                            rings = bell.rings();
                        }
                        *count.lock() += 1;
                        bell.ring();
                    }
                });
            }
        });
        assert_eq!(count.into_inner(), 600);
    }
}
