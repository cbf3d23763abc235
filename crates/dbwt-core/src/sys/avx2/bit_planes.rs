//! The bit-plane table's step for AVX2, where the compiler's own vector code is a fifth slower.

use std::arch::x86_64::*;

use super::words::{above, count_ones, two_words};
use crate::sys::{Cpu, prefetch};

/// The tables of `word::lf::bit_planes`, with eight first rows for each 2^16 elements.
#[derive(Clone, Copy)]
pub(crate) struct BitPlaneLines<'a> {
    pub(crate) lines: &'a [[u64; 8]],
    pub(crate) first_rows: &'a [usize],
    /// The last row. What lies past it is an escape.
    pub(crate) len: usize,
}

/// Four elements between the kernel's loops.
#[derive(Clone, Copy)]
struct Four {
    /// The places of each one's code between it and the middle of its line.
    between: __m256i,
    /// The count of that code up to the middle.
    counted: __m256i,
    /// Of that code's first row.
    indexes: [usize; 4],
}

impl BitPlaneLines<'_> {
    /// Sets the first `used` of `rows` and some more, and prefetches for as many of `ahead`. Returns
    /// a mask of the lanes that met an escape, or `None` unless AVX2 is the best that `cpu` has.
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
        let vectors = used.div_ceil(4).min(16);
        // Lanes that are not in use hold arbitrary elements.
        let (last_line, last_index) = (
            self.lines.len().checked_sub(1)?,
            self.first_rows.len().checked_sub(1)?,
        );
        let mut fours = [std::mem::MaybeUninit::<Four>::uninit(); 16];
        for vector in 0..vectors {
            for element in &ahead[vector][..2] {
                prefetch(self.lines, element / 128);
            }
            let line = |lane: usize| {
                bytemuck::cast_ref(&self.lines[(elements[vector][lane] / 128).min(last_line)])
            };
            fours[vector].write(four(
                &elements[vector],
                [line(0), line(1), line(2), line(3)],
            ));
        }
        let mut escapes = 0;
        for vector in 0..vectors {
            for element in &ahead[vector][2..] {
                prefetch(self.lines, element / 128);
            }
            // SAFETY: the first loop wrote as many.
            let four = unsafe { fours[vector].assume_init_ref() };
            let first = |lane: usize| self.first_rows[four.indexes[lane].min(last_index)];
            let middle = _mm256_add_epi64(
                bytemuck::cast([first(0), first(1), first(2), first(3)]),
                four.counted,
            );
            let is_early = is_early(bytemuck::cast(elements[vector]));
            let negated = _mm256_xor_si256(count_ones([four.between]), is_early);
            let sums = _mm256_add_epi64(middle, _mm256_sub_epi64(negated, is_early));
            escapes |= above(sums, self.len) << (4 * vector);
            rows.as_chunks_mut::<4>().0[vector] = bytemuck::cast(sums);
        }
        Some(escapes)
    }
}

/// All ones for an element in the first half of its line.
#[inline]
#[target_feature(enable = "avx2")]
fn is_early(elements: __m256i) -> __m256i {
    let half = _mm256_and_si256(elements, _mm256_set1_epi64x(64));
    _mm256_cmpeq_epi64(half, _mm256_setzero_si256())
}

#[inline]
#[target_feature(enable = "avx2")]
fn four(elements: &[usize; 4], lines: [&[u8; 64]; 4]) -> Four {
    let all = |value: i64| _mm256_set1_epi64x(value);
    let half = |lane: usize| -> &[u8; 32] {
        let bytes = &lines[lane][24 * (elements[lane] / 64 % 2)..];
        bytes.first_chunk().expect("counts follow the planes")
    };
    let halves = [half(0), half(1), half(2), half(3)];
    let ([low, middle], [high, _]) = (two_words(halves, 0), two_words(halves, 16));
    let elements: __m256i = bytemuck::cast(*elements);
    let own = _mm256_sllv_epi64(all(1), _mm256_and_si256(elements, all(63)));
    let spread = |plane| _mm256_cmpeq_epi64(_mm256_and_si256(plane, own), own);
    let (is_low, is_middle, is_high) = (spread(low), spread(middle), spread(high));
    let others = _mm256_or_si256(
        _mm256_or_si256(
            _mm256_xor_si256(low, is_low),
            _mm256_xor_si256(middle, is_middle),
        ),
        _mm256_xor_si256(high, is_high),
    );
    let places = _mm256_xor_si256(_mm256_sub_epi64(own, all(1)), is_early(elements));
    let in_four = _mm256_or_si256(
        _mm256_and_si256(is_low, all(1)),
        _mm256_and_si256(is_middle, all(2)),
    );
    let [low_counts, high_counts] = two_words(lines, 48);
    let counts = _mm256_blendv_epi8(low_counts, high_counts, is_high);
    let code = _mm256_or_si256(in_four, _mm256_and_si256(is_high, all(4)));
    let superblock = _mm256_slli_epi64::<3>(_mm256_srli_epi64::<16>(elements));
    Four {
        between: _mm256_andnot_si256(others, places),
        counted: _mm256_and_si256(
            _mm256_srlv_epi64(counts, _mm256_slli_epi64::<4>(in_four)),
            all(0xffff),
        ),
        indexes: bytemuck::cast(_mm256_or_si256(superblock, code)),
    }
}
