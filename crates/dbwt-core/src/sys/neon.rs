//! Kernels for NEON. `engine::leaf` and `vector` have their portable twins.

use std::arch::aarch64::*;

use super::Cpu;

/// For each of `N` instances of `len` elements, bit i is set if it has the row of candidate i, and
/// with the sentinel there its cycle is still open after `len` steps. `None` without NEON.
#[inline(always)]
pub(crate) fn open_cycles<const N: usize>(
    cpu: Cpu,
    targets: [&[u8; 64]; N],
    candidates: &[[u8; 32]; N],
    len: u8,
    sentinel_row: u8,
) -> Option<[u32; N]> {
    // SAFETY: `has_neon` is true only where the target has the feature.
    cpu.has_neon().then(|| unsafe {
        match len {
            ..=32 => kernel::<N, 2>(targets, candidates, len, sentinel_row),
            _ => kernel::<N, 4>(targets, candidates, len, sentinel_row),
        }
    })
}

/// A look-up takes longer for each of the table's `PARTS` of 16 bytes, which are 2 or 4.
#[inline]
#[target_feature(enable = "neon")]
fn kernel<const N: usize, const PARTS: usize>(
    targets: [&[u8; 64]; N],
    candidates: &[[u8; 32]; N],
    len: u8,
    sentinel_row: u8,
) -> [u32; N] {
    let tables = targets.map(|targets| vectors::<4>(targets));
    let candidates = candidates.map(|rows| vectors::<2>(&rows));
    let mut closed = candidates.map(|halves| halves.map(|rows| vcgtq_u8(rows, vdupq_n_u8(len))));
    let mut rows = [[vdupq_n_u8(sentinel_row); 2]; N];
    for _ in 0..len {
        for i in 0..N {
            for half in 0..2 {
                let (row, candidate, [a, b, c, d]) =
                    (rows[i][half], candidates[i][half], tables[i]);
                closed[i][half] = vorrq_u8(closed[i][half], vceqq_u8(row, candidate));
                // A true comparison is -1, which steps over the sentinel.
                let element = vaddq_u8(row, vcgtq_u8(row, candidate));
                rows[i][half] = match PARTS {
                    2 => vqtbl2q_u8(uint8x16x2_t(a, b), element),
                    _ => vqtbl4q_u8(uint8x16x4_t(a, b, c, d), element),
                };
            }
        }
    }
    closed.map(|[low, high]| !(bit_mask([low, high, low, high]) as u32))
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
