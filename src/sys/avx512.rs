//! Kernels for AVX-512. `vector` and `word::map::bwa` have their portable twins.

use std::arch::x86_64::*;

use super::{Cpu, prefetch};

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn equal_mask(block: &[u8; 64], symbol: u8) -> u64 {
    _mm512_cmpeq_epi8_mask(bytemuck::cast(*block), _mm512_set1_epi8(symbol as i8))
}

/// The lines of a bwa index, as `word::map::bwa` describes them.
#[derive(Clone, Copy)]
pub(crate) struct BwaLines<'a> {
    pub(crate) lines: &'a [[u8; 64]],
    /// The row of each symbol's first occurrence.
    pub(crate) first_rows: [usize; 4],
    /// Where a line's last byte is from its first, if that is another cache line, else 0.
    pub(crate) overhang: usize,
}

impl BwaLines<'_> {
    /// Sets the first `used` of `rows` and some more, and prefetches for as many of `ahead`. Returns
    /// a mask of the elements past the lines, whose rows are arbitrary, or `None` without AVX-512.
    #[inline(always)]
    pub(crate) fn rows(
        self,
        cpu: Cpu,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> Option<u64> {
        // SAFETY: `has_avx512` is true only if all the kernel's features were detected.
        (cpu.has_avx512() && !self.lines.is_empty())
            .then(|| unsafe { self.kernel(elements, used, ahead, rows) })
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")]
    fn kernel(
        self,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> u64 {
        let (bytes, last_element) = (self.lines.as_flattened(), 128 * self.lines.len() - 1);
        let offset = |element: usize| element / 128 * 64;
        let offsets = elements.map(|element| offset(element.min(last_element)));
        let ahead = ahead.map(offset);
        let mut past_the_lines = 0;
        for first in (0..used.min(64)).step_by(8) {
            for &offset in &ahead[first..first + 8] {
                prefetch(bytes, offset);
            }
            if self.overhang > 0 {
                ahead[first..first + 8]
                    .iter()
                    .for_each(|offset| prefetch(bytes, offset.wrapping_add(self.overhang)));
            }
            let columns = |start: usize| {
                // SAFETY: each offset is that of one of the lines, and `start + 32` is at most 64.
                transposed(|lane| unsafe {
                    _mm256_loadu_si256(bytes.as_ptr().add(offsets[first + lane] + start).cast())
                })
            };
            let eight: __m512i =
                bytemuck::pod_read_unaligned(bytemuck::cast_slice(&elements[first..first + 8]));
            let (words, [_, counts @ ..]) = (columns(8), columns(32));
            let found: [usize; 8] = bytemuck::cast(self.decode(eight, words, counts));
            rows[first..first + 8].copy_from_slice(&found);
            past_the_lines |= u64::from(_mm512_cmpgt_epu64_mask(
                eight,
                _mm512_set1_epi64(last_element as i64),
            )) << first;
        }
        past_the_lines
    }

    /// Each of `words` holds two of bwa's 32-bit integers, the first in its low half.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")]
    fn decode(self, elements: __m512i, words: [__m512i; 4], [a, c, g]: [__m512i; 3]) -> __m512i {
        const LOW_BITS: i64 = 0x5555_5555_5555_5555;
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
        let bit = _mm512_and_si512(_mm512_add_epi64(elements, elements), all(254));
        // In the two low bits. The third is arbitrary, so tables are given twice.
        let symbol = _mm512_rorv_epi64(pick(bit, 64, words), _mm512_xor_si512(bit, all(30)));
        let look_up =
            |table: [usize; 4]| _mm512_permutexvar_epi64(symbol, bytemuck::cast([table; 2]));
        let pattern = look_up([0, 1, 2, 3].map(|symbol| symbol * LOW_BITS as usize));
        let bit_twice = _mm512_shuffle_epi32::<0b1010_0000>(bit);
        let mut later = all(0);
        for (index, word) in (0..).zip(words) {
            let skipped = _mm512_subs_epu16(bit_twice, all((64 * index + 32) << 32 | (64 * index)));
            let places = _mm512_srlv_epi32(all(LOW_BITS), skipped);
            let differing = _mm512_xor_si512(word, pattern);
            let same = _mm512_andnot_si512(
                _mm512_or_si512(differing, _mm512_srli_epi64::<1>(differing)),
                places,
            );
            later = _mm512_add_epi64(later, _mm512_popcnt_epi64(same));
        }
        let end = _mm512_add_epi64(_mm512_or_si512(elements, all(127)), all(1));
        let t = _mm512_sub_epi64(end, _mm512_add_epi64(_mm512_add_epi64(a, c), g));
        _mm512_sub_epi64(
            _mm512_add_epi64(look_up(self.first_rows), pick(symbol, 1, [a, c, g, t])),
            later,
        )
    }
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
