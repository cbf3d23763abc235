//! Closing the ranks of walks, eight at a time.

use std::arch::x86_64::*;

/// For each mask of eight lanes, a byte with the number of each lane that it has, in order.
static LANES_OF: [u64; 256] = {
    let (mut table, mut mask) = ([0; 256], 1usize);
    while mask < 256 {
        table[mask] = table[mask & (mask - 1)] << 8 | mask.trailing_zeros() as u64;
        mask += 1;
    }
    table
};

/// [`retain_outside`](crate::sys::retain_outside) for whole eights. Returns how many walks it has
/// kept, and how many it has looked at.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub(in crate::sys) fn retain_outside(
    rows: &mut [u32],
    origins: &mut [u32],
    [first, last]: [u32; 2],
) -> (usize, usize) {
    // Comparisons are signed, so the top bits are flipped.
    let flipped = |value: u32| _mm256_set1_epi32(value as i32 ^ i32::MIN);
    let (len, mut kept) = (rows.len().min(origins.len()) / 8 * 8, 0);
    let (rows, origins) = (rows.as_mut_ptr(), origins.as_mut_ptr());
    for start in (0..len).step_by(8) {
        // SAFETY: both slices have eight values from `start` on.
        let [row, origin] =
            [rows, origins].map(|values| unsafe { _mm256_loadu_si256(values.add(start).cast()) });
        let signed = _mm256_xor_si256(row, flipped(0));
        let is_after = _mm256_cmpgt_epi32(signed, flipped(last));
        let is_outside = _mm256_or_si256(is_after, _mm256_cmpgt_epi32(flipped(first), signed));
        let mask = _mm256_movemask_ps(_mm256_castsi256_ps(is_outside)) as u8;
        let lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(LANES_OF[usize::from(mask)] as i64));
        for (values, vector) in [(rows, _mm256_add_epi32(row, is_after)), (origins, origin)] {
            let vector = _mm256_permutevar8x32_epi32(vector, lanes);
            // SAFETY: `kept` is at most `start`.
            unsafe { _mm256_storeu_si256(values.add(kept).cast(), vector) };
        }
        kept += mask.count_ones() as usize;
    }
    (kept, len)
}
