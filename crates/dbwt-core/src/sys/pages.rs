//! Fallible allocation, on huge pages where that pays.
//!
//! Random reads miss the TLB as often as the cache unless the pages are huge. The advice for that
//! outlives a block from the heap, which is the host's, so large blocks are maps of their own.

use std::alloc::{Layout, alloc_zeroed};
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

/// Bytes that were zero at first. Pages cost nothing until they are touched.
#[doc(hidden)]
pub struct Pages(NonNull<[u8]>);

// SAFETY: it owns its bytes, as a box does.
unsafe impl Send for Pages {}
// SAFETY: likewise.
unsafe impl Sync for Pages {}

/// `None` if there is no room.
#[doc(hidden)]
pub fn zeroed_bytes(len: usize) -> Option<Pages> {
    let layout = Layout::array::<u8>(len).ok()?;
    let start = match len {
        0 => NonNull::dangling(),
        #[cfg(target_os = "linux")]
        huge::PAGE.. => huge::map(len)?,
        // SAFETY: the layout's size is not zero.
        _ => NonNull::new(unsafe { alloc_zeroed(layout) })?,
    };
    Some(Pages(NonNull::slice_from_raw_parts(start, len)))
}

impl Drop for Pages {
    fn drop(&mut self) {
        match self.0.len() {
            #[cfg(target_os = "linux")]
            // SAFETY: a block of this size is a map, and nothing borrows it any more.
            len @ huge::PAGE.. => unsafe { huge::unmap(self.0.as_ptr().cast(), len) },
            // SAFETY: any other is empty, or from the global allocator in a box's layout.
            _ => drop(unsafe { Box::from_raw(self.0.as_ptr()) }),
        }
    }
}

impl Deref for Pages {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        // SAFETY: it owns that many initialised bytes.
        unsafe { self.0.as_ref() }
    }
}

impl DerefMut for Pages {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`.
        unsafe { self.0.as_mut() }
    }
}

#[cfg(target_os = "linux")]
mod huge {
    use std::ptr::{NonNull, null_mut};

    use libc::{MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_NONE};

    pub(super) const PAGE: usize = 2 << 20;

    /// It starts on a huge page, so addresses are reserved with one to spare.
    pub(super) fn map(len: usize) -> Option<NonNull<u8>> {
        const PRIVATE: i32 = MAP_PRIVATE | MAP_ANONYMOUS;
        const WRITABLE: i32 = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: the first map takes fresh addresses, and every later call stays within them.
        unsafe {
            let used = len.next_multiple_of(libc::sysconf(libc::_SC_PAGESIZE) as usize);
            let reserved = libc::mmap(null_mut(), used + PAGE, PROT_NONE, PRIVATE, -1, 0);
            if reserved == MAP_FAILED {
                return None;
            }
            let skipped = reserved.addr().wrapping_neg() % PAGE;
            let start = reserved.byte_add(skipped);
            // A second map over the first could leave a hole if it failed, for the host to map.
            if libc::mprotect(start, len, WRITABLE) != 0 {
                unmap(reserved, used + PAGE);
                return None;
            }
            unmap(reserved, skipped);
            unmap(start.byte_add(used), PAGE - skipped);
            // A refusal costs only speed.
            libc::madvise(start, len, libc::MADV_HUGEPAGE);
            NonNull::new(start.cast())
        }
    }

    /// Safety: the range is ours, and is not used again.
    pub(super) unsafe fn unmap(start: *mut libc::c_void, len: usize) {
        if len > 0 {
            // SAFETY: the caller's contract is the same.
            unsafe { libc::munmap(start, len) };
        }
    }
}
