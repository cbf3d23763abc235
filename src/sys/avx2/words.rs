//! Operations on 64-bit words that AVX2 has no instruction for.

use std::arch::x86_64::*;

/// Vector i has word i of each of four blocks.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn transposed<'a>(block: impl Fn(usize) -> &'a [u64; 4]) -> [__m256i; 4] {
    let halves = |lane: usize, half: usize| {
        let of = |lane| bytemuck::cast(block(lane).as_chunks::<2>().0[half]);
        _mm256_set_m128i(of(lane + 2), of(lane))
    };
    let [a, b, c, d] = [halves(0, 0), halves(1, 0), halves(0, 1), halves(1, 1)];
    [
        _mm256_unpacklo_epi64(a, b),
        _mm256_unpackhi_epi64(a, b),
        _mm256_unpacklo_epi64(c, d),
        _mm256_unpackhi_epi64(c, d),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn count_ones(words: __m256i) -> __m256i {
    let table: [u8; 32] = std::array::from_fn(|index| (index % 16).count_ones() as u8);
    let count = |nibbles| {
        let nibbles = _mm256_and_si256(nibbles, _mm256_set1_epi8(15));
        _mm256_shuffle_epi8(bytemuck::cast(table), nibbles)
    };
    let bytes = _mm256_add_epi8(count(words), count(_mm256_srli_epi16::<4>(words)));
    _mm256_sad_epu8(bytes, _mm256_setzero_si256())
}
