//! A step in bwa's blocks, for four elements at a time.

use std::arch::x86_64::*;
use std::mem::MaybeUninit;

use super::words::{above, count_ones, two_words};
use crate::sys::{BwaLines, prefetch};

const LOW_BITS: i64 = 0x5555_5555_5555_5555;

/// Four elements between the kernel's loops.
#[derive(Clone, Copy)]
struct Four {
    /// Each holds two of bwa's 32-bit integers, the first in its low half.
    words: [__m256i; 4],
    /// Each element's symbol, repeated.
    pattern: __m256i,
    /// The row of that symbol's first occurrence after the line.
    end: __m256i,
}

impl BwaLines<'_> {
    /// In two loops, since the processor overlaps short chains of instructions better than one long.
    #[target_feature(enable = "avx2")]
    pub(in crate::sys) fn avx2_rows(
        self,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> u64 {
        let Some(last) = self.lines.len().checked_sub(1) else {
            return u64::MAX;
        };
        let (elements, ahead) = (elements.as_chunks::<4>().0, ahead.as_chunks::<4>().0);
        let (bytes, vectors) = (self.lines.as_flattened(), used.div_ceil(4).min(16));
        let prefetch_two = |vector: usize, first: usize| {
            for element in &ahead[vector][first..first + 2] {
                prefetch(bytes, element / 128 * 64);
                if self.overhang > 0 {
                    prefetch(bytes, element / 128 * 64 + self.overhang);
                }
            }
        };
        let mut fours = [MaybeUninit::<Four>::uninit(); 16];
        for vector in 0..vectors {
            prefetch_two(vector, 0);
            // Lanes that are not in use hold arbitrary elements.
            let line = |lane: usize| &self.lines[(elements[vector][lane] / 128).min(last)];
            let lines = [line(0), line(1), line(2), line(3)];
            fours[vector].write(self.four(bytemuck::cast(elements[vector]), lines));
        }
        let mut past_the_lines = 0;
        for vector in 0..vectors {
            prefetch_two(vector, 2);
            // SAFETY: the first loop wrote as many.
            let four = unsafe { fours[vector].assume_init_ref() };
            let elements = bytemuck::cast(elements[vector]);
            rows.as_chunks_mut::<4>().0[vector] =
                bytemuck::cast(_mm256_sub_epi64(four.end, count_from(elements, four)));
            past_the_lines |= above(elements, 128 * last + 127) << (4 * vector);
        }
        past_the_lines
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn four(self, elements: __m256i, lines: [&[u8; 64]; 4]) -> Four {
        let words = bytemuck::cast([two_words(lines, 8), two_words(lines, 24)]);
        let ([_, a], [c, g]) = (two_words(lines, 32), two_words(lines, 48));
        let all = |value: i64| _mm256_set1_epi64x(value);
        let word = pick(_mm256_slli_epi64::<57>(elements), words);
        let higher_bits = _mm256_xor_si256(_mm256_add_epi64(elements, elements), all(32));
        // In the two top bits.
        let symbol = _mm256_sllv_epi64(word, _mm256_and_si256(higher_bits, all(62)));
        let end = _mm256_add_epi64(_mm256_or_si256(elements, all(127)), all(1));
        let t = _mm256_sub_epi64(end, _mm256_add_epi64(_mm256_add_epi64(a, c), g));
        Four {
            words,
            pattern: pick(symbol, [all(0), all(LOW_BITS), all(!LOW_BITS), all(-1)]),
            end: _mm256_add_epi64(
                pick(symbol, [a, c, g, t]),
                pick(symbol, self.first_rows.map(|row| all(row as i64))),
            ),
        }
    }
}

/// In each lane, the choice that the two top bits of `index` name.
#[inline]
#[target_feature(enable = "avx2")]
fn pick(index: __m256i, choices: [__m256i; 4]) -> __m256i {
    let [a, b, c, d]: [__m256d; 4] = bytemuck::cast(choices);
    let low = _mm256_castsi256_pd(_mm256_add_epi64(index, index));
    _mm256_castpd_si256(_mm256_blendv_pd(
        _mm256_blendv_pd(a, b, low),
        _mm256_blendv_pd(c, d, low),
        _mm256_castsi256_pd(index),
    ))
}

/// How often each element's symbol occurs in its line from the element on.
#[inline]
#[target_feature(enable = "avx2")]
fn count_from(elements: __m256i, four: &Four) -> __m256i {
    let all = |value: i64| _mm256_set1_epi64x(value);
    let bit = _mm256_and_si256(_mm256_add_epi64(elements, elements), all(254));
    let bit_twice = _mm256_shuffle_epi32::<0b1010_0000>(bit);
    // Even words mark their symbols in the low bits and odd ones in the high, so two share a count.
    let same = |index: i64| {
        let skipped = _mm256_subs_epu16(bit_twice, all((64 * index + 32) << 32 | (64 * index)));
        let differing = _mm256_xor_si256(four.words[index as usize], four.pattern);
        let (twin, marks) = match index % 2 {
            0 => (_mm256_srli_epi64::<1>(differing), LOW_BITS),
            _ => (_mm256_add_epi64(differing, differing), !LOW_BITS),
        };
        _mm256_andnot_si256(
            _mm256_or_si256(differing, twin),
            _mm256_srlv_epi32(all(marks), skipped),
        )
    };
    count_ones([
        _mm256_or_si256(same(0), same(1)),
        _mm256_or_si256(same(2), same(3)),
    ])
}
