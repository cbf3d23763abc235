//! A thread that is joined when it is dropped.
//!
//! On Unix it is a plain pthread. Rust's own would abort if a small allocation failed, and would
//! leave a handle behind in the host's thread.

/// What a thread runs. It must not unwind.
pub(super) trait Body: Sync + 'static {
    fn run(&self);
}

#[cfg(unix)]
pub(super) struct Thread(libc::pthread_t);

#[cfg(unix)]
impl Thread {
    /// `None` if the system refuses.
    ///
    /// # Safety
    /// `body` must stay where it is until the thread has been dropped.
    pub(super) unsafe fn start<B: Body>(body: &B) -> Option<Self> {
        use std::ffi::c_void;

        extern "C" fn run<B: Body>(body: *mut c_void) -> *mut c_void {
            // SAFETY: this is the address of `body` below, which outlives the thread.
            unsafe { &*body.cast::<B>() }.run();
            std::ptr::null_mut()
        }

        let mut thread = std::mem::MaybeUninit::uninit();
        let argument = std::ptr::from_ref(body).cast_mut().cast();
        // SAFETY: `body` is `Sync` and is only read. On success, `thread` has been written.
        super::host::with_signals_blocked(|| unsafe {
            let status =
                libc::pthread_create(thread.as_mut_ptr(), std::ptr::null(), run::<B>, argument);
            (status == 0).then(|| Self(thread.assume_init()))
        })
    }
}

#[cfg(unix)]
impl Drop for Thread {
    fn drop(&mut self) {
        // SAFETY: the thread was started as joinable, and this is its only join.
        unsafe { libc::pthread_join(self.0, std::ptr::null_mut()) };
    }
}

#[cfg(not(unix))]
pub(super) struct Thread(Option<std::thread::JoinHandle<()>>);

#[cfg(not(unix))]
impl Thread {
    /// As on Unix.
    ///
    /// # Safety
    /// `body` must stay where it is until the thread has been dropped.
    pub(super) unsafe fn start<B: Body>(body: &B) -> Option<Self> {
        // SAFETY: `body` outlives the thread.
        let thread = unsafe { std::thread::Builder::new().spawn_unchecked(|| body.run()) };
        thread.ok().map(|thread| Self(Some(thread)))
    }
}

#[cfg(not(unix))]
impl Drop for Thread {
    fn drop(&mut self) {
        self.0.take().map(std::thread::JoinHandle::join);
    }
}
