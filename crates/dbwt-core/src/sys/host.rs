//! What belongs to the host's thread, and is put back as it was: its cancellation and its signals.

/// Holds back `pthread_cancel` while it lives. The unwinding that a cancellation starts would abort
/// the process in a Rust frame, and would leave helpers at work on a dead stack.
#[doc(hidden)]
pub struct Uncancellable(#[cfg(unix)] libc::c_int);

#[cfg(unix)]
unsafe extern "C" {
    fn pthread_setcancelstate(state: libc::c_int, old: *mut libc::c_int) -> libc::c_int;
}

#[expect(
    clippy::new_without_default,
    reason = "making one changes the thread's state"
)]
impl Uncancellable {
    #[cfg(unix)]
    pub fn new() -> Self {
        let disable = i32::from(!cfg!(target_vendor = "apple"));
        let mut old = 0;
        // SAFETY: this changes the calling thread's state only, and `old` is valid.
        unsafe { pthread_setcancelstate(disable, &mut old) };
        Self(old)
    }

    #[cfg(not(unix))]
    pub fn new() -> Self {
        Self()
    }
}

#[cfg(unix)]
impl Drop for Uncancellable {
    fn drop(&mut self) {
        // SAFETY: as in `new`. A deferred cancellation does not act here.
        unsafe { pthread_setcancelstate(self.0, &mut 0) };
    }
}

/// Runs `start` with signals blocked, which the threads that it starts inherit. Those that a fault
/// raises stay as they are, since blocking one would bypass the host's handler.
#[cfg(unix)]
pub(super) fn with_signals_blocked<R>(start: impl FnOnce() -> R) -> R {
    use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    // SAFETY: zeros are a valid set, and these calls touch only the two sets and this thread's mask.
    unsafe {
        let (mut blocked, mut old) = std::mem::zeroed::<(libc::sigset_t, libc::sigset_t)>();
        libc::sigfillset(&mut blocked);
        for fault in [SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP] {
            libc::sigdelset(&mut blocked, fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut old);
        let answer = start();
        libc::pthread_sigmask(libc::SIG_SETMASK, &old, std::ptr::null_mut());
        answer
    }
}
