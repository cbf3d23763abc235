//! Kernels for AVX-512. `vector` has their portable twins.

use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    // SAFETY: the block has the 64 bytes that are read.
    let block = unsafe { _mm512_loadu_si512(block.as_ptr().cast()) };
    _mm512_cmpeq_epi8_mask(block, _mm512_set1_epi8(symbol as i8))
}

#[inline]
#[target_feature(enable = "avx512f,popcnt")]
pub(super) fn compress(items: &[usize; 64], mask: u64, kept: &mut [usize; 64]) {
    let mut count = 0;
    for (eight, mask) in items.as_chunks::<8>().0.iter().zip(mask.to_le_bytes()) {
        // SAFETY: no more items were kept than were read, so `count + 8` is at most 64.
        unsafe {
            let eight = _mm512_loadu_si512(eight.as_ptr().cast());
            // Compressing straight to memory is many times slower on some processors.
            let packed = _mm512_mask_compress_epi64(eight, mask, eight);
            _mm512_storeu_si512(kept.as_mut_ptr().add(count).cast(), packed);
        }
        count += mask.count_ones() as usize;
    }
}
