//! Buffers that several threads fill at once, and buffers that C has not written.

use std::sync::atomic::{AtomicU8, AtomicU16, AtomicU32, AtomicUsize};

/// Makes the compiler assume that something was written to the buffer at `start`. A C caller's
/// buffer may come straight from malloc, and a Rust slice must not be uninitialised.
#[inline(always)]
#[doc(hidden)]
pub fn assume_written<T>(start: *mut T) {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the block has no instruction.
    unsafe {
        std::arch::asm!("/* {} */", in(reg) start, options(nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    std::hint::black_box(start);
}

/// An integer whose slices can be lent to several threads as atomics.
#[doc(hidden)]
pub trait Shareable: Sized {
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
