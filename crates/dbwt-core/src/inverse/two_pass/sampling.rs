//! Another second pass: measured walks know the offset in each row, and note those that are wanted.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::Measured;
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy;
use crate::walk::{Arrival, Group, PayloadLayout, Walks};
use crate::word::MAX_LEN;
use crate::word::lf::Lanes;

/// A bucketed walk has its age in the bits of its tag above these.
const OFFSET_MASK: usize = 2 * MAX_LEN as usize - 1;

/// The array that is sampled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::inverse) enum Sampled {
    SuffixArray,
    Inverse,
}

impl Measured<'_> {
    #[inline(never)]
    pub(in crate::inverse) fn sample(
        &self,
        sampled: Sampled,
        interval: usize,
        samples: &[AtomicUsize],
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let walks = Sampling {
            ends: self.pieces.ends,
            len: self.walker.lf.len,
            sampled,
            interval: Divisor::new(interval),
            samples,
        };
        // No step leads to the empty suffix.
        walks.note(self.walker.sentinel_row, walks.len);
        self.walker.run_in(&walks, arena, control).map(drop)
    }
}

/// Invariant: a walk's tag is the offset of the suffix in its row.
struct Sampling<'a> {
    /// The offset at which each walk starts.
    ends: &'a [usize],
    len: usize,
    sampled: Sampled,
    interval: Divisor,
    samples: &'a [AtomicUsize],
}

impl Sampling<'_> {
    #[inline(always)]
    fn note(&self, row: usize, offset: usize) {
        let (index, value) = match self.sampled {
            Sampled::SuffixArray => (row, offset),
            Sampled::Inverse => (offset, row),
        };
        if let Some(sample) = self.samples.get(self.interval.quotient(index)) {
            sample.store(value, Relaxed);
        }
    }
}

impl Walks for Sampling<'_> {
    fn layout(&self) -> PayloadLayout {
        PayloadLayout {
            largest_tag: self.len,
            epoch: Some(strategy::sampling_epoch(true)),
            has_payload: false,
        }
    }

    fn begin(&self, group: &mut Group, first: usize) {
        (group.tags[first..group.len].iter_mut()).for_each(|tag| *tag = self.ends[*tag]);
    }

    fn visit(&self, group: &mut Group, rows: &Lanes) {
        for (tag, &row) in group.tags[..group.len].iter_mut().zip(rows) {
            *tag -= 1;
            self.note(row, *tag & OFFSET_MASK);
        }
    }

    fn finish(&self, _: &[Arrival]) {}
}

/// Exact division by a multiplication, after Granlund and Montgomery.
#[derive(Clone, Copy)]
struct Divisor {
    /// Of the odd part, modulo 2^64.
    inverse: usize,
    shift: u32,
}

impl Divisor {
    fn new(divisor: usize) -> Self {
        let shift = divisor.trailing_zeros();
        let odd = divisor >> shift;
        // An odd number is its own inverse in 3 bits, and each of Newton's steps doubles those.
        let improve = |x: usize, _| x.wrapping_mul(2usize.wrapping_sub(odd.wrapping_mul(x)));
        Self {
            inverse: (0..5).fold(odd, improve),
            shift,
        }
    }

    /// If there is a remainder, this is larger than any quotient.
    #[inline(always)]
    fn quotient(self, number: usize) -> usize {
        number.wrapping_mul(self.inverse).rotate_right(self.shift)
    }
}
