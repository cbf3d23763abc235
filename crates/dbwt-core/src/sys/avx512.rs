//! Kernels for AVX-512. `vector` and `word::lf::bwa` have their portable twins.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;
use std::ops::Range;

use super::{BwaLines, prefetch};

const LOW_BITS: i64 = 0x5555_5555_5555_5555;

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    _mm512_cmpeq_epi8_mask(bytemuck::cast(*block), _mm512_set1_epi8(symbol as i8))
}

impl BwaLines<'_> {
    /// In three loops, since the processor overlaps short chains of instructions better than one long.
    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")]
    pub(super) fn avx512_rows(
        self,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> u64 {
        let (bytes, last_element) = (self.lines.as_flattened(), 128 * self.lines.len() - 1);
        let offset = |element: usize| element / 128 * 64;
        let (offsets, ahead) = (
            elements.map(|element| offset(element.min(last_element))),
            ahead.map(offset),
        );
        let prefetch_some = |vector: usize, lanes: Range<usize>| {
            let offsets = &ahead[8 * vector..][lanes];
            offsets.iter().for_each(|&offset| prefetch(bytes, offset));
            if self.overhang > 0 {
                offsets
                    .iter()
                    .for_each(|&offset| prefetch(bytes, offset.wrapping_add(self.overhang)));
            }
        };
        let (elements, vectors) = (
            bytemuck::cast::<_, [__m512i; 8]>(*elements),
            used.div_ceil(8).min(8),
        );
        let mut columns = [MaybeUninit::<[[__m512i; 4]; 2]>::uninit(); 8];
        for (vector, columns) in columns[..vectors].iter_mut().enumerate() {
            let from = |start: usize| {
                // SAFETY: each offset is that of one of the lines, and `start + 32` is at most 64.
                transposed(|lane| unsafe {
                    _mm256_loadu_si256(
                        bytes
                            .as_ptr()
                            .add(offsets[8 * vector + lane] + start)
                            .cast(),
                    )
                })
            };
            columns.write([from(8), from(32)]);
            prefetch_some(vector, 0..3);
        }
        // SAFETY: these were just written.
        let columns: &mut [[[__m512i; 4]; 2]] =
            unsafe { std::slice::from_raw_parts_mut(columns.as_mut_ptr().cast(), vectors) };
        for (vector, [words, counts]) in columns.iter_mut().enumerate() {
            [counts[0], counts[1]] = self.pattern_and_end(elements[vector], *words, *counts);
            prefetch_some(vector, 3..5);
        }
        let mut past_the_lines = 0;
        for (vector, &[words, [pattern, end, ..]]) in columns.iter().enumerate() {
            let later = count_from(elements[vector], words, pattern);
            rows.as_chunks_mut::<8>().0[vector] = bytemuck::cast(_mm512_sub_epi64(end, later));
            let past =
                _mm512_cmpgt_epu64_mask(elements[vector], _mm512_set1_epi64(last_element as i64));
            past_the_lines |= u64::from(past) << (8 * vector);
            prefetch_some(vector, 5..8);
        }
        past_the_lines
    }

    /// Each element's symbol, repeated, and the row of that symbol's first occurrence after the line.
    /// Each of `words` holds two of bwa's 32-bit integers, the first in its low half.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn pattern_and_end(
        self,
        elements: __m512i,
        words: [__m512i; 4],
        [_, a, c, g]: [__m512i; 4],
    ) -> [__m512i; 2] {
        let all = |value: i64| _mm512_set1_epi64(value);
        let pick = |index: __m512i, low_bit: i64, [a, b, c, d]: [__m512i; 4]| {
            let low = _mm512_test_epi64_mask(index, all(low_bit));
            let high = _mm512_test_epi64_mask(index, all(2 * low_bit));
            _mm512_mask_blend_epi64(
                high,
                _mm512_mask_blend_epi64(low, a, b),
                _mm512_mask_blend_epi64(low, c, d),
            )
        };
        let place = _mm512_xor_si512(_mm512_add_epi64(elements, elements), all(30));
        // In the two low bits. The third is arbitrary, so tables are given twice.
        let symbol = _mm512_rorv_epi64(pick(elements, 32, words), place);
        let look_up =
            |table: [usize; 4]| _mm512_permutexvar_epi64(symbol, bytemuck::cast([table; 2]));
        let end = _mm512_add_epi64(_mm512_or_si512(elements, all(127)), all(1));
        let t = _mm512_sub_epi64(end, _mm512_add_epi64(_mm512_add_epi64(a, c), g));
        [
            look_up([0, 1, 2, 3].map(|symbol| symbol * LOW_BITS as usize)),
            _mm512_add_epi64(look_up(self.first_rows), pick(symbol, 1, [a, c, g, t])),
        ]
    }
}

/// How often the symbol of `pattern` occurs in `words` from each element on.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vpopcntdq")]
fn count_from(elements: __m512i, words: [__m512i; 4], pattern: __m512i) -> __m512i {
    let all = |value: i64| _mm512_set1_epi64(value);
    let bit = _mm512_and_si512(_mm512_add_epi64(elements, elements), all(254));
    let bit_twice = _mm512_shuffle_epi32::<0b1010_0000>(bit);
    let count = |index: i64| {
        let skipped = _mm512_subs_epu16(bit_twice, all((64 * index + 32) << 32 | (64 * index)));
        let differing = _mm512_xor_si512(words[index as usize], pattern);
        let other = _mm512_or_si512(differing, _mm512_srli_epi64::<1>(differing));
        _mm512_popcnt_epi64(_mm512_andnot_si512(
            other,
            _mm512_srlv_epi32(all(LOW_BITS), skipped),
        ))
    };
    _mm512_add_epi64(
        _mm512_add_epi64(count(0), count(1)),
        _mm512_add_epi64(count(2), count(3)),
    )
}

/// Four words from each of eight lanes, as a vector for each word.
#[inline]
#[target_feature(enable = "avx512f")]
fn transposed(words_of: impl Fn(usize) -> __m256i) -> [__m512i; 4] {
    let pair = |lane: usize| {
        _mm512_inserti64x4::<1>(_mm512_castsi256_si512(words_of(lane)), words_of(lane + 2))
    };
    let (a, b, c, d) = (pair(0), pair(1), pair(4), pair(5));
    let even = [_mm512_unpacklo_epi64(a, b), _mm512_unpacklo_epi64(c, d)];
    let odd = [_mm512_unpackhi_epi64(a, b), _mm512_unpackhi_epi64(c, d)];
    let low = |[front, back]: [__m512i; 2]| _mm512_shuffle_i64x2::<0b1000_1000>(front, back);
    let high = |[front, back]: [__m512i; 2]| _mm512_shuffle_i64x2::<0b1101_1101>(front, back);
    [low(even), low(odd), high(even), high(odd)]
}
