//! Masks of 64 lanes, which the compiler vectorises badly or not at all: their portable forms, and
//! the choice of a kernel for each.

use super::Cpu;
#[cfg(target_arch = "x86_64")]
use super::avx512;

/// Bit i is set where `block[i] == symbol`.
#[inline(always)]
pub(crate) fn equal_mask(cpu: Cpu, block: &[u8; 64], symbol: u8) -> u64 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: each kernel runs only if its features were detected; SSE2 is part of x86-64.
    unsafe {
        match cpu.has_avx512() {
            true => avx512::equal_mask(block, symbol),
            false => sse2_equal_mask(block, symbol),
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    {
        #[cfg(target_arch = "aarch64")]
        if cpu.has_neon() {
            // SAFETY: `has_neon` is true only where the target has the feature.
            return unsafe { super::neon::equal_mask(block, symbol) };
        }
        let _ = cpu;
        portable_equal_mask(block, symbol)
    }
}

#[cfg(target_arch = "x86_64")]
#[inline]
#[target_feature(enable = "sse2")]
fn sse2_equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    use std::arch::x86_64::{__m128i, _mm_cmpeq_epi8, _mm_movemask_epi8, _mm_set1_epi8};
    let quarters: [__m128i; 4] = bytemuck::cast(*block);
    let mut mask = 0;
    for (index, quarter) in quarters.into_iter().enumerate() {
        let bits = _mm_movemask_epi8(_mm_cmpeq_epi8(quarter, _mm_set1_epi8(symbol as i8)));
        mask |= u64::from(bits as u16) << (16 * index);
    }
    mask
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

/// Bit i is the top bit of `values[i]`.
#[inline(always)]
pub(crate) fn sign_mask(values: &[u64; 64]) -> u64 {
    let mut mask = 0;
    for (index, value) in values.iter().enumerate() {
        mask |= value >> 63 << index;
    }
    mask
}

#[cfg(test)]
mod tests {
    use super::*;

    crate::sys::test_on_each_cpu!(marks_the_equal_bytes);
    fn marks_the_equal_bytes(cpu: Cpu) {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let block: [u8; 64] = std::array::from_fn(|_| rng.u8(126..130));
            let symbol = rng.u8(126..130);
            let expected = (0..64).map(|i| u64::from(block[i] == symbol) << i).sum();
            assert_eq!(portable_equal_mask(&block, symbol), expected);
            assert_eq!(equal_mask(cpu, &block, symbol), expected, "{cpu:?}");
        }
    }

    crate::sys::test_on_each_cpu!(marks_the_top_bits);
    fn marks_the_top_bits(cpu: Cpu) {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let expected = rng.u64(..);
            let values = std::array::from_fn(|i| rng.u64(..) >> 1 | expected >> i << 63);
            assert_eq!(cpu.run(|| sign_mask(&values)), expected, "{cpu:?}");
        }
    }
}
