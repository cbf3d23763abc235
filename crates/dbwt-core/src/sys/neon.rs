//! Kernels for NEON. `engine::leaf` and `vector` have their portable twins.

use std::arch::aarch64::*;

use super::Cpu;

/// For each of `N` instances, bit i is set if the sentinel's cycle, with the sentinel in row
/// `first_row + i`, is still open after `len` steps. `None` if NEON is not to be used.
#[inline(always)]
pub(crate) fn open_cycles<const N: usize>(
    cpu: Cpu,
    targets: &[[u8; 32]; N],
    len: usize,
    sentinel_row: u8,
    first_row: u8,
) -> Option<[u32; N]> {
    // SAFETY: `has_neon` is true only where the target has the feature.
    (cpu.has_neon()).then(|| unsafe { kernel(targets, len, sentinel_row, first_row) })
}

#[inline]
#[target_feature(enable = "neon")]
fn kernel<const N: usize>(
    targets: &[[u8; 32]; N],
    len: usize,
    sentinel_row: u8,
    first_row: u8,
) -> [u32; N] {
    let candidates: [u8; 32] = std::array::from_fn(|lane| first_row + lane as u8);
    let candidates = vectors::<2>(&candidates);
    let mut tables = [uint8x16x2_t(candidates[0], candidates[1]); N];
    for (table, targets) in tables.iter_mut().zip(targets) {
        let [low, high] = vectors(targets);
        *table = uint8x16x2_t(low, high);
    }
    let mut rows = [[vdupq_n_u8(sentinel_row); 2]; N];
    let mut closed = [[vdupq_n_u8(0); 2]; N];
    for _ in 0..len {
        for i in 0..N {
            for half in 0..2 {
                let (row, candidate) = (rows[i][half], candidates[half]);
                closed[i][half] = vorrq_u8(closed[i][half], vceqq_u8(row, candidate));
                // A true comparison is -1, which steps over the sentinel.
                let element = vaddq_u8(row, vcgtq_u8(row, candidate));
                rows[i][half] = vqtbl2q_u8(tables[i], element);
            }
        }
    }
    let mut open = [0; N];
    for (open, [low, high]) in open.iter_mut().zip(closed) {
        *open = !(bit_mask([low, high, low, high]) as u32);
    }
    open
}

#[inline]
#[target_feature(enable = "neon")]
pub(super) fn equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    let symbol = vdupq_n_u8(symbol);
    let mut quarters = vectors::<4>(block);
    for quarter in &mut quarters {
        *quarter = vceqq_u8(*quarter, symbol);
    }
    bit_mask(quarters)
}

/// A bit for each of 64 bytes that are 0 or 255. NEON has no instruction for it, so each byte keeps
/// its own bit, and neighbours are added up three times.
#[inline]
#[target_feature(enable = "neon")]
fn bit_mask([a, b, c, d]: [uint8x16_t; 4]) -> u64 {
    let bits = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let low = vpaddq_u8(vandq_u8(a, bits), vandq_u8(b, bits));
    let high = vpaddq_u8(vandq_u8(c, bits), vandq_u8(d, bits));
    let nibbles = vpaddq_u8(low, high);
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(nibbles, nibbles)))
}

/// The first `16 * N` bytes.
#[inline(always)]
fn vectors<const N: usize>(bytes: &[u8]) -> [uint8x16_t; N] {
    // SAFETY: each slice has the 16 bytes that are loaded, and only the kernels call this.
    std::array::from_fn(|index| unsafe { vld1q_u8(bytes[16 * index..][..16].as_ptr()) })
}
