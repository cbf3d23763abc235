//! Kernels for AVX2. `engine::leaf`, `word::lf` and `retain` have their portable twins.

mod bit_planes;
mod block_alphabet;
mod bwa;
mod retain;
mod words;

use std::arch::x86_64::*;

use super::Cpu;
pub(crate) use bit_planes::BitPlaneLines;
pub(crate) use block_alphabet::AlphabetBlocks;
pub(super) use retain::{gather_outside, retain_outside};

/// For each of `N` instances, bit i is set if the sentinel's cycle, with the sentinel in row
/// `first_row + i`, is still open after `len` steps. `None` if the processor lacks AVX2.
#[inline(always)]
pub(crate) fn open_cycles<const N: usize>(
    cpu: Cpu,
    targets: &[[u8; 32]; N],
    len: usize,
    sentinel_row: u8,
    first_row: u8,
) -> Option<[u32; N]> {
    if !cpu.has_avx2() {
        return None;
    }
    // SAFETY: `has_avx2` is true only if the feature was detected.
    Some(unsafe { kernel(targets, len, sentinel_row, first_row) })
}

#[inline]
#[target_feature(enable = "avx2")]
fn kernel<const N: usize>(
    targets: &[[u8; 32]; N],
    len: usize,
    sentinel_row: u8,
    first_row: u8,
) -> [u32; N] {
    let lanes: [u8; 32] = std::array::from_fn(|lane| lane as u8);
    let candidates = _mm256_add_epi8(bytemuck::cast(lanes), _mm256_set1_epi8(first_row as i8));
    // A shuffle looks up 16 bytes, so each table is split in two.
    let mut tables = [[_mm256_setzero_si256(); 2]; N];
    for (table, targets) in tables.iter_mut().zip(targets) {
        let [low, high] = bytemuck::cast::<_, [__m128i; 2]>(*targets);
        *table = [
            _mm256_broadcastsi128_si256(low),
            _mm256_broadcastsi128_si256(high),
        ];
    }
    let mut rows = [_mm256_set1_epi8(sentinel_row as i8); N];
    let mut closed = [_mm256_setzero_si256(); N];
    for _ in 0..len {
        for i in 0..N {
            closed[i] = _mm256_or_si256(closed[i], _mm256_cmpeq_epi8(rows[i], candidates));
            let elements = _mm256_add_epi8(rows[i], _mm256_cmpgt_epi8(rows[i], candidates));
            rows[i] = _mm256_blendv_epi8(
                _mm256_shuffle_epi8(tables[i][0], elements),
                _mm256_shuffle_epi8(tables[i][1], elements),
                _mm256_slli_epi16::<3>(elements),
            );
        }
    }
    let mut open = [0; N];
    for (open, closed) in open.iter_mut().zip(closed) {
        *open = !(_mm256_movemask_epi8(closed) as u32);
    }
    open
}
