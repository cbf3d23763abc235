//! Run-time choice of instruction set, prefetching, and a 64-byte comparison.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64 as x86;

/// The instructions that may be used. Only [`Cpu::detect`] can claim more than the baseline.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu {
    avx2: bool,
}

impl Cpu {
    pub(crate) const PORTABLE: Self = Self { avx2: false };

    pub(crate) fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("popcnt")
        {
            return Self { avx2: true };
        }
        Self::PORTABLE
    }

    /// Whether AVX2, BMI1, BMI2 and POPCNT are all present.
    pub(crate) fn has_avx2(self) -> bool {
        self.avx2
    }

    /// Runs `kernel` compiled for the best instruction set. Only what is inlined into it gains, so
    /// mark the closure and its callees `#[inline(always)]`.
    #[inline(always)]
    pub(crate) fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
            fn accelerated<R>(kernel: impl FnOnce() -> R) -> R {
                kernel()
            }
            // SAFETY: `avx2` is set only after these four features were detected.
            return unsafe { accelerated(kernel) };
        }
        // Not inlined, so that the stack never holds the frames of both versions.
        #[inline(never)]
        fn baseline<R>(kernel: impl FnOnce() -> R) -> R {
            kernel()
        }
        baseline(kernel)
    }
}

/// Hints that `items[index]` will be read soon. The index may be out of bounds.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and SSE is part of x86-64.
    unsafe {
        x86::_mm_prefetch::<{ x86::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults and changes no register.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// Bit i is set where `block[i] == symbol`.
#[inline(always)]
pub(crate) fn equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    {
        let quarters: [x86::__m128i; 4] = bytemuck::cast(*block);
        let mut mask = 0;
        for (index, quarter) in quarters.into_iter().enumerate() {
            // SAFETY: SSE2 is part of x86-64, and these touch no memory.
            let bits = unsafe {
                x86::_mm_movemask_epi8(x86::_mm_cmpeq_epi8(
                    quarter,
                    x86::_mm_set1_epi8(symbol as i8),
                ))
            };
            mask |= u64::from(bits as u16) << (16 * index);
        }
        mask
    }
    #[cfg(not(target_arch = "x86_64"))]
    portable_equal_mask(block, symbol)
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn portable_equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    // The multiplication gathers the low bits of eight bytes into the top byte.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let flags = block.map(|byte| u8::from(byte == symbol));
    let mut mask = 0;
    for (index, eight) in flags.as_chunks::<8>().0.iter().enumerate() {
        mask |= (u64::from_le_bytes(*eight).wrapping_mul(GATHER) >> 56) << (8 * index);
    }
    mask
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_masks_mark_the_equal_bytes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let block: [u8; 64] = std::array::from_fn(|_| rng.u8(126..130));
            let symbol = rng.u8(126..130);
            let expected = (0..64).map(|i| u64::from(block[i] == symbol) << i).sum();
            assert_eq!(equal_mask(&block, symbol), expected);
            assert_eq!(portable_equal_mask(&block, symbol), expected);
        }
    }
}
