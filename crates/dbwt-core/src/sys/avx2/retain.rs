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
    window: [u32; 2],
) -> (usize, usize) {
    let (len, mut kept) = (rows.len().min(origins.len()) / 8 * 8, 0);
    let columns = [rows.as_mut_ptr(), origins.as_mut_ptr()];
    for start in (0..len).step_by(8) {
        // SAFETY: both slices have eight values from `start` on, and `kept` is at most `start`.
        unsafe {
            let walks = columns.map(|values| _mm256_loadu_si256(values.add(start).cast()));
            kept += store_outside(walks, window, columns.map(|values| values.add(kept)));
        }
    }
    (kept, len)
}

/// The same for [`gather_outside`](crate::sys::gather_outside).
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub(in crate::sys) fn gather_outside(
    (fresh, first_origin): (&[u32], u32),
    rows: &mut [u32],
    origins: &mut [u32],
    window: [u32; 2],
) -> (usize, usize) {
    let (eights, mut kept) = (fresh.as_chunks::<8>().0, 0);
    let columns = [rows, origins].map(|values| values[..fresh.len()].as_mut_ptr());
    let lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    let mut origin = _mm256_add_epi32(lanes, _mm256_set1_epi32(first_origin as i32));
    for &eight in eights {
        // SAFETY: both slices are as long as `fresh`, and `kept` is at most the walks before these.
        unsafe {
            let ends = columns.map(|values| values.add(kept));
            kept += store_outside([bytemuck::cast(eight), origin], window, ends);
        }
        origin = _mm256_add_epi32(origin, _mm256_set1_epi32(8));
    }
    (kept, 8 * eights.len())
}

/// Stores the elements and origins of the walks that are outside, and returns their number.
///
/// Safety: eight values may be written at each of `ends`.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
unsafe fn store_outside(
    [row, origin]: [__m256i; 2],
    [first, last]: [u32; 2],
    ends: [*mut u32; 2],
) -> usize {
    // Comparisons are signed, so the top bits are flipped.
    let flipped = |value: u32| _mm256_set1_epi32(value as i32 ^ i32::MIN);
    let signed = _mm256_xor_si256(row, flipped(0));
    let is_after = _mm256_cmpgt_epi32(signed, flipped(last));
    let is_outside = _mm256_or_si256(is_after, _mm256_cmpgt_epi32(flipped(first), signed));
    let mask = _mm256_movemask_ps(_mm256_castsi256_ps(is_outside)) as u8;
    let lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(LANES_OF[usize::from(mask)] as i64));
    for (end, vector) in [
        (ends[0], _mm256_add_epi32(row, is_after)),
        (ends[1], origin),
    ] {
        // SAFETY: the caller's contract.
        unsafe { _mm256_storeu_si256(end.cast(), _mm256_permutevar8x32_epi32(vector, lanes)) };
    }
    mask.count_ones() as usize
}
