//! The LF mapping: which row does this element map to? `choice` lists the tables that answer.

mod array;
pub(super) mod bit_planes;
pub(super) mod block_alphabet;
mod bwa;
mod choice;
mod occurrences;
mod runs;
#[cfg(test)]
mod tests;

use crate::strategy::kernels::LEAST_VECTOR_LANES;
use crate::sys::Cpu;
pub(crate) use array::build_array;
pub(crate) use choice::{LfChoice, Offer};

/// Elements that are mapped together, one for each bit of a mask.
pub(crate) const GROUP: usize = 64;
/// Tables store rows in full once in this many symbols, so that a block's offsets fit 16 bits.
pub(super) const SUPERBLOCK_LEN: usize = 1 << 16;

/// A value for each element of a group.
pub(crate) type Lanes = [usize; GROUP];

/// The rows of a group of elements.
#[repr(C, align(64))]
pub(crate) struct Mapped {
    pub(crate) rows: Lanes,
    /// A table copies each element's block here, which lets the decoding compile to vector code.
    /// Lanes that are not in use hold what they held, and decode to arbitrary rows.
    blocks: [[u64; 4]; GROUP],
    counts: [[u64; 2]; GROUP],
}

impl Mapped {
    pub(crate) const EMPTY: Self = Self {
        rows: [0; GROUP],
        blocks: [[0; 4]; GROUP],
        counts: [[0; 2]; GROUP],
    };
}

/// Elements to map now, and those that come soon after.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub(crate) elements: &'a Lanes,
    pub(crate) used: usize,
    /// Only prefetched, so they may be out of range.
    pub(crate) ahead: &'a Lanes,
}

impl Batch<'_> {
    /// Calls `read` with each lane in use and its element, with the prefetches spread among them.
    #[inline(always)]
    fn read(self, lf: &(impl LfTable + ?Sized), mut read: impl FnMut(usize, usize)) {
        for lane in 0..self.used.min(GROUP) {
            lf.prefetch(self.ahead[lane]);
            read(lane, self.elements[lane]);
        }
    }

    #[inline(always)]
    fn one_by_one(self, lf: &(impl LfTable + ?Sized), mapped: &mut Mapped) {
        self.read(
            lf,
            #[inline(always)]
            |lane, element| mapped.rows[lane] = lf.row(element),
        );
    }

    /// Maps those of some `lanes` that are in use, one by one.
    #[inline(always)]
    fn fix_up(self, lf: &impl LfTable, mut lanes: u64, mapped: &mut Mapped) {
        debug_assert!((1..=GROUP).contains(&self.used));
        lanes &= u64::MAX >> (GROUP - self.used);
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            mapped.rows[lane] = lf.row(self.elements[lane]);
            lanes &= lanes - 1;
        }
    }

    /// Runs `kernel`, which may give a row past `lf.len()` to have it found by [`LfTable::row`].
    #[inline(always)]
    fn in_vectors(
        &self,
        lf: &impl LfTable,
        cpu: Cpu,
        mapped: &mut Mapped,
        kernel: impl FnOnce(Self, &mut Mapped),
    ) {
        cpu.run(
            #[inline(always)]
            || {
                if self.used < LEAST_VECTOR_LANES {
                    return self.one_by_one(lf, mapped);
                }
                kernel(*self, mapped);
                let len = lf.len();
                if mapped
                    .rows
                    .iter()
                    .fold(0, |any, &row| any | len.wrapping_sub(row))
                    >> 63
                    == 1
                {
                    let mut past_the_end = 0;
                    for lane in 0..GROUP {
                        past_the_end |= (len.wrapping_sub(mapped.rows[lane]) >> 63 << lane) as u64;
                    }
                    self.fix_up(lf, past_the_end, mapped);
                }
            },
        );
    }
}

/// An injection from elements `0..len` to rows `0..=len`.
pub(crate) trait LfTable: Sync {
    fn len(&self) -> usize;
    fn row(&self, element: usize) -> usize;
    /// Hints that [`Self::row`] is about to be asked. The element may be out of range.
    fn prefetch(&self, element: usize);

    /// [`Self::row`], compiled for an instruction set.
    fn row_on(&self, cpu: Cpu, element: usize) -> usize {
        cpu.run(
            #[inline(always)]
            || self.row(element),
        )
    }

    /// [`Self::row`] for a group at once.
    fn rows(&self, cpu: Cpu, batch: &Batch<'_>, mapped: &mut Mapped) {
        cpu.run(
            #[inline(always)]
            || batch.one_by_one(self, mapped),
        );
    }

    /// The rows of all elements, if they are stored as 32-bit integers.
    fn as_array(&self) -> Option<&[u32]> {
        None
    }
}

/// An LF table of any kind, with what walks need to know of it.
#[derive(Clone, Copy)]
pub(crate) struct Lf<'a> {
    pub(crate) table: &'a dyn LfTable,
    pub(crate) len: usize,
    /// The steps of a bucketed walk between two queues, if walks on it may be bucketed.
    pub(crate) bucket_stride: Option<usize>,
    /// Whether walks on it to a wide window may be compacted.
    pub(crate) may_compact: bool,
    /// Whether it is of a word with long runs, of which nearly every window is alive.
    pub(crate) is_repetitive: bool,
}

impl<'a> Lf<'a> {
    #[inline]
    pub(crate) fn stored(array: &'a impl LfTable) -> Self {
        Self {
            table: array,
            len: array.len(),
            bucket_stride: None,
            may_compact: true,
            is_repetitive: false,
        }
    }
}
