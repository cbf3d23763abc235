//! Removes half-written files when a signal, or a lack of memory, ends the command.

use std::ffi::{CString, c_char};
use std::path::Path;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, Ordering::SeqCst};

/// More than the parts of all indexes with one prefix. A name is never freed, as a handler may be
/// reading it.
static NAMES: [AtomicPtr<c_char>; 32] = [const { AtomicPtr::new(null_mut()) }; 32];
static IS_DEFERRING: AtomicBool = AtomicBool::new(false);
static DEFERRED: AtomicI32 = AtomicI32::new(0);

/// While it lives, its file is removed at a sudden end.
pub struct Registration(Option<&'static AtomicPtr<c_char>>);

pub fn register(path: &Path) -> Registration {
    static HANDLERS: std::sync::Once = std::sync::Once::new();
    HANDLERS.call_once(install);
    let name = CString::new(path.as_os_str().as_encoded_bytes())
        .unwrap_or_default()
        .into_raw();
    Registration(NAMES.iter().find(|slot| {
        slot.compare_exchange(null_mut(), name, SeqCst, SeqCst)
            .is_ok()
    }))
}

impl Drop for Registration {
    fn drop(&mut self) {
        self.0.inspect(|slot| slot.store(null_mut(), SeqCst));
    }
}

/// Allocates nothing.
pub fn remove_registered() {
    for name in NAMES
        .iter()
        .map(|slot| slot.load(SeqCst))
        .filter(|name| !name.is_null())
    {
        // SAFETY: the name ends in a NUL, and is never freed.
        unsafe { libc::unlink(name) };
    }
}

/// A signal that comes during `work` takes effect after it.
pub fn deferring<R>(work: impl FnOnce() -> R) -> R {
    IS_DEFERRING.store(true, SeqCst);
    let result = work();
    IS_DEFERRING.store(false, SeqCst);
    if let signal @ 1.. = DEFERRED.load(SeqCst) {
        on_signal(signal);
    }
    result
}

extern "C" fn on_signal(signal: i32) {
    if IS_DEFERRING.load(SeqCst) {
        return DEFERRED.store(signal, SeqCst);
    }
    remove_registered();
    // SAFETY: both may be called from a handler. The signal then ends the process as usual.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

fn install() {
    #[cfg(unix)]
    let signals = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP];
    #[cfg(not(unix))]
    let signals = [libc::SIGINT, libc::SIGTERM];
    let handler: extern "C" fn(i32) = on_signal;
    // SAFETY: the handler touches only atomics, and calls only what a handler may.
    unsafe {
        for signal in signals {
            // One that is ignored, as under nohup, stays so.
            if libc::signal(signal, libc::SIG_IGN) != libc::SIG_IGN {
                libc::signal(signal, handler as libc::sighandler_t);
            }
        }
        // A write past the limit on a file's size then fails like any other.
        #[cfg(unix)]
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
}
