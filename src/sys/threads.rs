//! Helper threads that are joined before the call returns.
//!
//! On Unix they are plain pthreads. Rust's own would abort if a small allocation failed, and would
//! leave a handle behind in the host's thread.

pub(crate) const MAX_THREADS: usize = 256;

/// Must not unwind.
type Helper<'a> = &'a (dyn Fn() + Sync);

/// Starts `helper` on up to `wanted` threads, and runs `lead` with the number that did start.
#[cfg(unix)]
pub(crate) fn with_helpers<R>(
    wanted: usize,
    helper: Helper<'_>,
    lead: impl FnOnce(usize) -> R,
) -> R {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;

    struct Started([Option<libc::pthread_t>; MAX_THREADS]);

    impl Drop for Started {
        fn drop(&mut self) {
            for &thread in self.0.iter().flatten() {
                // SAFETY: the thread was started as joinable, and this is its only join.
                unsafe { libc::pthread_join(thread, std::ptr::null_mut()) };
            }
        }
    }

    extern "C" fn start(helper: *mut c_void) -> *mut c_void {
        // SAFETY: this is the address of `helper` below, which outlives the thread.
        unsafe { (*helper.cast::<Helper<'_>>())() };
        std::ptr::null_mut()
    }

    // Dropped, also by a panic, before `helper` and all that it borrows.
    let (mut started, mut count) = (Started([None; MAX_THREADS]), 0);
    while count < wanted.min(MAX_THREADS) {
        let (mut thread, argument) = (MaybeUninit::uninit(), (&raw const helper).cast_mut().cast());
        // SAFETY: `helper` is `Sync` and is only read. On success, `thread` has been written.
        started.0[count] = unsafe {
            match libc::pthread_create(thread.as_mut_ptr(), std::ptr::null(), start, argument) {
                0 => Some(thread.assume_init()),
                _ => break,
            }
        };
        count += 1;
    }
    lead(count)
}

#[cfg(not(unix))]
pub(crate) fn with_helpers<R>(
    wanted: usize,
    helper: Helper<'_>,
    lead: impl FnOnce(usize) -> R,
) -> R {
    std::thread::scope(|scope| {
        let start = |_| std::thread::Builder::new().spawn_scoped(scope, helper).ok();
        lead((0..wanted).map_while(start).count())
    })
}
