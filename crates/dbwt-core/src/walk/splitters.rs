//! The rows where walks start and stop, and how they are numbered.

use crate::strategy;
use crate::sys::sign_mask;
use crate::word::Window;
use crate::word::lf::{GROUP, Lanes};

/// One sampled row in each block of rows. A sample's *id* is its block's.
#[derive(Clone, Copy)]
pub(crate) struct SampledRows {
    pub(crate) shift: u32,
    /// The factor of a hash, from an id to the sample's place in its block.
    drift: u32,
}

impl SampledRows {
    /// SampledRows that a walk with a constant stride meets too.
    pub(crate) fn drifting(shift: u32) -> Self {
        Self {
            shift,
            drift: 0x9e37_79b1,
        }
    }

    /// The first row of each block.
    pub(crate) fn aligned(shift: u32) -> Self {
        Self { shift, drift: 0 }
    }

    /// See [`strategy::sparse_shift`].
    pub(crate) fn sparse(len: usize) -> Self {
        Self::drifting(strategy::sparse_shift(len))
    }

    /// See [`strategy::dense_shift`].
    pub(crate) fn dense(len: usize) -> Self {
        Self::drifting(strategy::dense_shift(len))
    }

    #[inline(always)]
    pub(crate) fn id(self, row: usize) -> usize {
        row >> self.shift
    }

    #[inline(always)]
    pub(crate) fn row(self, id: usize) -> usize {
        id << self.shift | self.place(id) & ((1 << self.shift) - 1)
    }

    #[inline(always)]
    pub(crate) fn contains(self, row: usize) -> bool {
        self.distance(row) == 0
    }

    pub(crate) fn count_before(self, row: usize) -> usize {
        self.id(row) + usize::from(self.row(self.id(row)) < row)
    }

    /// How far `row` lies past its block's sample, going round the block.
    #[inline(always)]
    fn distance(self, row: usize) -> usize {
        row.wrapping_sub(self.place(self.id(row))) & ((1 << self.shift) - 1)
    }

    /// Only its low `shift` bits count.
    #[inline(always)]
    fn place(self, id: usize) -> usize {
        let product = id as u32 as usize * self.drift as usize;
        product >> (32 - self.shift) ^ product >> 16
    }
}

/// A window and the samples outside it.
///
/// In ascending order they are the rows of a smaller instance, the *reduced* one. A splitter's
/// *rank* is its row there, and a walk's *index* is its element there. The sentinel's is the last.
#[derive(Clone, Copy)]
pub(crate) struct Splitters {
    pub(crate) window: Window,
    pub(crate) samples: SampledRows,
    /// The samples that lie before the window, in it, and anywhere.
    before: usize,
    inside: usize,
    total: usize,
}

impl Splitters {
    pub(crate) fn new(len: usize, window: Window, samples: SampledRows) -> Self {
        let before = samples.count_before(window.first);
        Self {
            window,
            samples,
            before,
            inside: samples.count_before(window.last + 1) - before,
            total: samples.count_before(len + 1),
        }
    }

    /// No window's walks outnumber its elements by more than this.
    pub(crate) fn most_other_walks(len: usize, samples: SampledRows) -> usize {
        samples.id(len) + 2
    }

    pub(crate) fn samples_outside(&self) -> usize {
        self.total - self.inside
    }

    /// The last index, and the length of the reduced instance.
    #[inline(always)]
    pub(crate) fn sentinel_walk(&self) -> usize {
        self.total - self.inside + self.window.elements()
    }

    /// The window's ranks.
    #[inline(always)]
    pub(crate) fn reduced_window(&self) -> Window {
        Window::starting_at(self.before, self.window.elements())
    }

    #[inline(always)]
    pub(crate) fn contains(&self, row: usize) -> bool {
        self.window.contains(row) || self.samples.contains(row)
    }

    /// The first splitter from `row` on, which may lie past the last row.
    #[inline(always)]
    pub(crate) fn first_from(&self, row: usize) -> usize {
        let sample = self.samples.row(self.samples.count_before(row));
        match row <= self.window.last {
            true => sample.min(row.max(self.window.first)),
            false => sample,
        }
    }

    #[inline(always)]
    pub(crate) fn rank(&self, row: usize) -> usize {
        if self.window.contains(row) {
            return self.before + row - self.window.first;
        }
        let skipped = (self.window.elements() + 1).wrapping_sub(self.inside);
        self.samples
            .id(row)
            .wrapping_add(skipped * usize::from(row > self.window.last))
    }

    /// The index of the walk that starts at the splitter in `row`, unless that is in the window.
    #[inline(always)]
    pub(crate) fn walk_from(&self, row: usize) -> Option<usize> {
        (!self.window.contains(row)).then(|| self.reduced_window().element_in(self.rank(row)))
    }

    /// Where the walks from the index `first` on start. The sentinel's gets an arbitrary element.
    #[inline(always)]
    pub(super) fn first_elements(&self, first: usize, elements: &mut [usize]) {
        let own = self.reduced_window();
        let place = |index: usize| index.saturating_sub(first).min(elements.len());
        let (start, end) = (place(own.first), place(own.last));
        for (element, index) in elements[..start].iter_mut().zip(first..) {
            *element = self.samples.row(index);
        }
        for (element, index) in elements[start..end].iter_mut().zip(first + start..) {
            *element = self.window.first + index - own.first;
        }
        for (element, index) in elements[end..].iter_mut().zip(first + end..) {
            *element = self.samples.row(index + self.inside - own.elements()) - 1;
        }
    }

    /// Sets `elements` to those in `rows`, and returns a mask of the rows that are splitters. This
    /// is [`Self::contains`] in sign bits, which compiles to vector code on every instruction set.
    #[inline(always)]
    pub(super) fn arrive(self, rows: &Lanes, elements: &mut Lanes) -> u64 {
        let mut goes_on = [0; GROUP];
        for lane in 0..GROUP {
            let row = rows[lane];
            let before = row.wrapping_sub(self.window.first);
            let after = self.window.last.wrapping_sub(row);
            let unsampled = self.samples.distance(row).wrapping_neg();
            elements[lane] = row.wrapping_sub(after >> 63);
            goes_on[lane] = ((before | after) & unsampled) as u64;
        }
        !sign_mask(&goes_on)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_walk_with_a_constant_stride_meets_samples() {
        for (shift, power) in (5..=10).flat_map(|shift| (0..26).map(move |power| (shift, power))) {
            for stride in [1 << power, (2 << power) - 1, (2 << power) + 1] {
                let rows = (0..64 << shift).map(|step| 12_345 + step * stride);
                let met = rows.filter(|&row| SampledRows::drifting(shift).contains(row));
                assert!(met.count() >= 8, "shift {shift}, stride {stride}");
            }
        }
    }

    #[test]
    fn ranks_and_indexes_follow_the_list_of_splitters() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let (len, shift) = (rng.usize(..80), rng.u32(..5));
            let first = rng.usize(..=len);
            let window = Window::starting_at(first, rng.usize(..=len - first));
            let samples = [SampledRows::aligned, SampledRows::drifting][rng.usize(..2)](shift);
            let splitters = Splitters::new(len, window, samples);
            let rows: Vec<usize> = (0..=len).filter(|&row| splitters.contains(row)).collect();
            assert!(
                rows.iter()
                    .map(|&row| splitters.rank(row))
                    .eq(0..=splitters.sentinel_walk())
            );
            assert!(rows.len() <= window.elements() + Splitters::most_other_walks(len, samples));
            let starts = rows.iter().filter(|&&row| row != window.last);
            let expected: Vec<usize> = starts.map(|&row| window.element_in(row)).collect();
            let first = rng.usize(..=expected.len());
            let mut elements = vec![0; expected.len() - first];
            splitters.first_elements(first, &mut elements);
            assert_eq!(elements, expected[first..]);
        }
    }
}
