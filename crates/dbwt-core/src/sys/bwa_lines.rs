//! The choice of a kernel for a step in bwa's blocks.

use super::Cpu;

/// The lines of a bwa index, as `word::lf::bwa` describes them.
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
    /// a mask of the elements past the lines, whose rows are arbitrary, or `None` without a kernel.
    #[inline(always)]
    pub(crate) fn rows(
        self,
        cpu: Cpu,
        elements: &[usize; 64],
        used: usize,
        ahead: &[usize; 64],
        rows: &mut [usize; 64],
    ) -> Option<u64> {
        // SAFETY: each kernel runs only if all its features were detected.
        unsafe {
            match (cpu.has_avx512(), cpu.has_avx2()) {
                _ if self.lines.is_empty() => None,
                (true, _) => Some(self.avx512_rows(elements, used, ahead, rows)),
                (_, true) => Some(self.avx2_rows(elements, used, ahead, rows)),
                _ => None,
            }
        }
    }
}
