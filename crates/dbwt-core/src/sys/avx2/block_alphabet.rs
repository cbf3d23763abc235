//! The block-alphabet table's step for AVX2, where the compiler's own vector code is a fifth slower.

use std::arch::x86_64::*;

use super::words::{above, count_ones, two_words};
use crate::sys::{Cpu, prefetch};

/// The blocks of `word::lf::block_alphabet`: two planes of code bits, then four 32-bit rows.
#[derive(Clone, Copy)]
pub(crate) struct AlphabetBlocks<'a> {
    pub(crate) blocks: &'a [[u64; 4]],
    /// The last row. What lies past it is a link.
    pub(crate) len: usize,
}

impl AlphabetBlocks<'_> {
    /// Sets the first `used` of `rows` and some more, and prefetches for as many of `ahead`. Returns
    /// a mask of the lanes that met a link, or `None` unless AVX2 is the best that `cpu` has.
    #[inline(always)]
    pub(crate) fn rows(
        self,
        cpu: Cpu,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> Option<u64> {
        if !cpu.has_avx2() || cpu.has_avx512() {
            return None;
        }
        // SAFETY: `has_avx2` is true only if the feature was detected.
        unsafe { self.kernel(elements, used, ahead, rows) }
    }

    /// In two loops, since the processor overlaps short chains of instructions better than one long.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn kernel(
        self,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> Option<u64> {
        let (elements, ahead) = (elements.as_chunks::<4>().0, ahead.as_chunks::<4>().0);
        let rows = &mut rows.as_chunks_mut::<4>().0[..used.div_ceil(4).min(16)];
        // Lanes that are not in use hold arbitrary elements.
        let last = self.blocks.len().checked_sub(1)?;
        let mut earlier = [_mm256_setzero_si256(); 16];
        for (vector, rows) in rows.iter_mut().enumerate() {
            for element in ahead[vector] {
                prefetch(self.blocks, element / 64);
            }
            let block = |lane: usize| {
                bytemuck::cast_ref(&self.blocks[(elements[vector][lane] / 64).min(last)])
            };
            let blocks = [block(0), block(1), block(2), block(3)];
            let first;
            (first, earlier[vector]) = first_and_earlier(blocks, bytemuck::cast(elements[vector]));
            *rows = bytemuck::cast(first);
        }
        let mut links = 0;
        for (vector, rows) in rows.iter_mut().enumerate() {
            let sums = _mm256_add_epi64(bytemuck::cast(*rows), count_ones([earlier[vector]]));
            links |= above(sums, self.len) << (4 * vector);
            *rows = bytemuck::cast(sums);
        }
        Some(links)
    }
}

/// The first row of each element's code in its block, and a bit for each earlier place of that code.
#[inline]
#[target_feature(enable = "avx2")]
fn first_and_earlier(blocks: [&[u8; 32]; 4], elements: __m256i) -> (__m256i, __m256i) {
    let ([low, high], [low_rows, high_rows]) = (two_words(blocks, 0), two_words(blocks, 16));
    let zero = _mm256_setzero_si256();
    // The element's own place moves to the top bit.
    let later = _mm256_andnot_si256(elements, _mm256_set1_epi64x(63));
    let (low, high) = (
        _mm256_sllv_epi64(low, later),
        _mm256_sllv_epi64(high, later),
    );
    let (is_low, is_high) = (
        _mm256_cmpgt_epi64(zero, low),
        _mm256_cmpgt_epi64(zero, high),
    );
    let others = _mm256_or_si256(
        _mm256_xor_si256(low, is_low),
        _mm256_xor_si256(high, is_high),
    );
    let places = _mm256_sllv_epi64(_mm256_set1_epi64x(-2), later);
    let pair = _mm256_blendv_epi8(low_rows, high_rows, is_high);
    let first = _mm256_srlv_epi64(pair, _mm256_and_si256(is_low, _mm256_set1_epi64x(32)));
    (
        _mm256_blend_epi32::<0xaa>(first, zero),
        _mm256_andnot_si256(_mm256_add_epi64(others, others), places),
    )
}
