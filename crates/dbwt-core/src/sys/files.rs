//! Folders, links and the system's messages, without the standard library's allocations, a failure
//! of which would abort. On Windows it is the standard library after all.

use std::ffi::OsStr;
use std::ops::ControlFlow;
use std::path::Path;
use std::{fmt, io};

/// The most bytes in a path, as on Linux.
pub const LONGEST_PATH: usize = 4095;

pub use imp::{describe, for_each_name, with_link_target};

#[cfg(unix)]
mod imp {
    use std::ffi::CStr;
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    /// The path and a NUL.
    fn terminated(path: &Path) -> io::Result<[u8; LONGEST_PATH + 1]> {
        let (bytes, mut buffer) = (path.as_os_str().as_bytes(), [0; LONGEST_PATH + 1]);
        if bytes.len() > LONGEST_PATH || bytes.contains(&0) {
            return Err(io::ErrorKind::InvalidFilename.into());
        }
        buffer[..bytes.len()].copy_from_slice(bytes);
        Ok(buffer)
    }

    struct Folder(*mut libc::DIR);

    impl Drop for Folder {
        fn drop(&mut self) {
            // SAFETY: the stream is open, and is not used again.
            unsafe { libc::closedir(self.0) };
        }
    }

    fn clear_errno() {
        #[cfg(any(target_os = "android", target_os = "netbsd", target_os = "openbsd"))]
        use libc::__errno as errno;
        #[cfg(any(target_os = "linux", target_os = "dragonfly"))]
        use libc::__errno_location as errno;
        #[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
        use libc::__error as errno;
        // SAFETY: this is the calling thread's own errno.
        unsafe { *errno() = 0 };
    }

    /// Visits the names in a folder, `.` and `..` among them, until `visit` breaks.
    pub fn for_each_name<B>(
        folder: &Path,
        mut visit: impl FnMut(&OsStr) -> ControlFlow<B>,
    ) -> io::Result<ControlFlow<B>> {
        // SAFETY: the name ends in a NUL.
        let stream = unsafe { libc::opendir(terminated(folder)?.as_ptr().cast()) };
        if stream.is_null() {
            return Err(io::Error::last_os_error());
        }
        let folder = Folder(stream);
        loop {
            // Only errno tells the end from an error.
            clear_errno();
            // SAFETY: the stream is open, and no other thread has it.
            let entry = unsafe { libc::readdir(folder.0) };
            if entry.is_null() {
                let error = io::Error::last_os_error();
                return match error.raw_os_error() {
                    Some(0) => Ok(ControlFlow::Continue(())),
                    _ => Err(error),
                };
            }
            // SAFETY: the name ends in a NUL, and lasts until the next read. An entry may be shorter
            // than its type, so no reference to it is made.
            let name = unsafe { CStr::from_ptr((&raw const (*entry).d_name).cast()) };
            if let stop @ ControlFlow::Break(_) = visit(OsStr::from_bytes(name.to_bytes())) {
                return Ok(stop);
            }
        }
    }

    /// `None` if `path` is no symbolic link.
    pub fn with_link_target<R>(path: &Path, visit: impl FnOnce(&Path) -> R) -> Option<R> {
        let (name, mut target) = (terminated(path).ok()?, [0u8; LONGEST_PATH]);
        // SAFETY: the name ends in a NUL, and the buffer has the length that is given.
        let len = unsafe {
            libc::readlink(
                name.as_ptr().cast(),
                target.as_mut_ptr().cast(),
                target.len(),
            )
        };
        let target = &target[..usize::try_from(len).ok()?];
        Some(visit(Path::new(OsStr::from_bytes(target))))
    }

    /// Writes what the error's `Display` would.
    pub fn describe(error: &io::Error, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(code) = error.raw_os_error() else {
            return write!(f, "{error}");
        };
        let mut buffer = [0u8; 128];
        // SAFETY: the buffer has the length that is given.
        unsafe { libc::strerror_r(code, buffer.as_mut_ptr().cast(), buffer.len()) };
        let text = CStr::from_bytes_until_nul(&buffer).unwrap_or_default();
        write!(f, "{} (os error {code})", text.to_str().unwrap_or_default())
    }
}

#[cfg(not(unix))]
mod imp {
    use super::*;

    pub fn for_each_name<B>(
        folder: &Path,
        mut visit: impl FnMut(&OsStr) -> ControlFlow<B>,
    ) -> io::Result<ControlFlow<B>> {
        for entry in folder.read_dir()? {
            if let stop @ ControlFlow::Break(_) = visit(&entry?.file_name()) {
                return Ok(stop);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    pub fn with_link_target<R>(path: &Path, visit: impl FnOnce(&Path) -> R) -> Option<R> {
        path.read_link().ok().map(|target| visit(&target))
    }

    pub fn describe(error: &io::Error, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{error}")
    }
}
