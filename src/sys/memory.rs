//! Fallible allocation on huge pages, and buffers that several threads fill at once.

use std::alloc::{Layout, alloc_zeroed};
use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicUsize};

/// `len` zero bytes, or `None` if there is no room. Pages cost nothing until they are touched.
pub(crate) fn zeroed_bytes(len: usize) -> Option<Box<[u8]>> {
    if len == 0 {
        return Some(Box::default());
    }
    let layout = Layout::array::<u8>(len).ok()?;
    // SAFETY: the layout's size is not zero.
    let start = unsafe { alloc_zeroed(layout) };
    if start.is_null() {
        return None;
    }
    // SAFETY: `start` owns `len` initialised bytes from the global allocator, in a box's layout.
    let mut bytes = unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(start, len)) };
    advise_huge_pages(&mut bytes);
    Some(bytes)
}

/// Random reads miss the TLB as often as the cache unless the pages are huge.
#[cfg(target_os = "linux")]
fn advise_huge_pages(bytes: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = bytes.as_ptr().addr().wrapping_neg() % HUGE_PAGE;
    let whole_pages = bytes.len().saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if whole_pages > 0 {
        let start = bytes[skipped..].as_mut_ptr();
        // SAFETY: the range lies inside `bytes`, and this advice leaves its contents alone.
        // A refusal costs only speed.
        unsafe { libc::madvise(start.cast(), whole_pages, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages(_: &mut [u8]) {}

/// An integer whose slices can be lent to several threads as atomics.
pub(crate) trait Shareable: Sized {
    type Atomic;
    fn share(items: &mut [Self]) -> &[Self::Atomic];
}

macro_rules! shareable {
    ($($integer:ty => $atomic:ty),*) => {$(
        impl Shareable for $integer {
            type Atomic = $atomic;
            fn share(items: &mut [Self]) -> &[$atomic] {
                const { assert!(align_of::<Self>() == align_of::<$atomic>()) };
                // SAFETY: the two types have the same layout, and the exclusive borrow rules out
                // plain accesses for as long as the atomic view lives.
                unsafe { std::slice::from_raw_parts(items.as_mut_ptr().cast(), items.len()) }
            }
        }
    )*};
}
shareable!(u8 => AtomicU8, u16 => AtomicU16, u32 => AtomicU32, usize => AtomicUsize);
