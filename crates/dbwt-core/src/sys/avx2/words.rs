//! Operations on 64-bit words that AVX2 has no instruction for.

use std::arch::x86_64::*;

/// The two words at byte `start` of each of four lanes, as a vector for each word.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn two_words<const N: usize>(lanes: [&[u8; N]; 4], start: usize) -> [__m256i; 2] {
    let of = |lane: usize| bytemuck::pod_read_unaligned(&lanes[lane][start..start + 16]);
    let (even, odd) = (
        _mm256_set_m128i(of(2), of(0)),
        _mm256_set_m128i(of(3), of(1)),
    );
    [
        _mm256_unpacklo_epi64(even, odd),
        _mm256_unpackhi_epi64(even, odd),
    ]
}

/// The bits that are set in each lane of a few vectors together.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn count_ones<const N: usize>(vectors: [__m256i; N]) -> __m256i {
    let table: [u8; 32] = std::array::from_fn(|index| (index % 16).count_ones() as u8);
    let mut bytes = _mm256_setzero_si256();
    for words in vectors {
        for nibbles in [words, _mm256_srli_epi16::<4>(words)] {
            let nibbles = _mm256_and_si256(nibbles, _mm256_set1_epi8(15));
            bytes = _mm256_add_epi8(bytes, _mm256_shuffle_epi8(bytemuck::cast(table), nibbles));
        }
    }
    _mm256_sad_epu8(bytes, _mm256_setzero_si256())
}

/// Bit i is set if lane i is above `limit`. Both are below 2^63, or the bit is arbitrary.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn above(words: __m256i, limit: usize) -> u64 {
    let is_above = _mm256_cmpgt_epi64(words, _mm256_set1_epi64x(limit as i64));
    _mm256_movemask_pd(_mm256_castsi256_pd(is_above)) as u64
}
