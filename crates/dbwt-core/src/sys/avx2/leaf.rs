//! The leaf kernel for AVX2 and AVX-512, which differ only in how they look a byte up.

use std::arch::x86_64::*;

use crate::sys::Cpu;

/// For each of `N` instances of `len` elements, bit i is set if it has the row of candidate i, and
/// with the sentinel there its cycle is still open after `len` steps. `None` without AVX2.
#[inline(always)]
pub(crate) fn open_cycles<const N: usize>(
    cpu: Cpu,
    targets: [&[u8; 64]; N],
    candidates: &[[u8; 32]; N],
    len: u8,
    sentinel_row: u8,
) -> Option<[u32; N]> {
    let walks = Walks {
        candidates,
        len,
        sentinel_row,
    };
    // SAFETY: each kernel runs only if its features were detected.
    cpu.has_avx2().then(|| unsafe {
        match len {
            ..=16 => by_shuffles::<N, 1>(targets, walks),
            _ if cpu.has_avx512() => by_permutes(targets, walks),
            17..=32 => by_shuffles::<N, 2>(targets, walks),
            33..=48 => by_shuffles::<N, 3>(targets, walks),
            _ => by_shuffles::<N, 4>(targets, walks),
        }
    })
}

struct Walks<'a, const N: usize> {
    candidates: &'a [[u8; 32]; N],
    len: u8,
    sentinel_row: u8,
}

impl<const N: usize> Walks<'_, N> {
    /// `rows_of` maps the elements of the instance with that number.
    ///
    /// Safety: the processor has AVX2.
    #[inline(always)]
    unsafe fn open(self, rows_of: impl Fn(usize, __m256i) -> __m256i) -> [u32; N] {
        // SAFETY: the caller's contract is the same.
        unsafe {
            let mut candidates = [_mm256_setzero_si256(); N];
            let (mut closed, mut open) = (candidates, [0; N]);
            for i in 0..N {
                candidates[i] = bytemuck::cast(self.candidates[i]);
                closed[i] = _mm256_cmpgt_epi8(candidates[i], _mm256_set1_epi8(self.len as i8));
            }
            let mut rows = [_mm256_set1_epi8(self.sentinel_row as i8); N];
            for _ in 0..self.len {
                for i in 0..N {
                    let (row, candidate) = (rows[i], candidates[i]);
                    closed[i] = _mm256_or_si256(closed[i], _mm256_cmpeq_epi8(row, candidate));
                    // A true comparison is -1, which steps over the sentinel.
                    rows[i] = rows_of(i, _mm256_add_epi8(row, _mm256_cmpgt_epi8(row, candidate)));
                }
            }
            for i in 0..N {
                open[i] = !(_mm256_movemask_epi8(closed[i]) as u32);
            }
            open
        }
    }
}

/// A shuffle looks up 16 bytes, and gives 0 for a negative index. So each part of a table is stored
/// as its difference from the part before, and an element sums the parts up to its own.
#[inline]
#[target_feature(enable = "avx2")]
fn by_shuffles<const N: usize, const PARTS: usize>(
    targets: [&[u8; 64]; N],
    walks: Walks<'_, N>,
) -> [u32; N] {
    let mut tables = [[_mm256_setzero_si256(); PARTS]; N];
    for (table, targets) in tables.iter_mut().zip(targets) {
        let mut before = _mm256_setzero_si256();
        for (difference, &bytes) in table.iter_mut().zip(targets.as_chunks::<16>().0) {
            let part = _mm256_broadcastsi128_si256(bytemuck::cast(bytes));
            (*difference, before) = (_mm256_xor_si256(part, before), part);
        }
    }
    let rows_of = |i: usize, elements| {
        let mut rows = _mm256_setzero_si256();
        for (part, &table) in tables[i].iter().enumerate() {
            let places = _mm256_sub_epi8(elements, _mm256_set1_epi8(16 * part as i8));
            rows = _mm256_xor_si256(rows, _mm256_shuffle_epi8(table, places));
        }
        rows
    };
    // SAFETY: this function needs AVX2 itself.
    unsafe { walks.open(rows_of) }
}

/// One instruction looks up all 64 bytes.
#[inline]
#[target_feature(enable = "avx2,avx512vl,avx512vbmi")]
fn by_permutes<const N: usize>(targets: [&[u8; 64]; N], walks: Walks<'_, N>) -> [u32; N] {
    let rows_of = |i: usize, elements| {
        let [low, high] = bytemuck::cast::<_, [__m256i; 2]>(*targets[i]);
        _mm256_permutex2var_epi8(low, elements, high)
    };
    // SAFETY: this function needs AVX2 itself.
    unsafe { walks.open(rows_of) }
}
