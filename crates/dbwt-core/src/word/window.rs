//! A range of rows.

/// The rows `first..=last`, never empty. Contracting to it keeps the elements `first..last`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[doc(hidden)]
pub struct Window {
    pub(crate) first: usize,
    pub(crate) last: usize,
}

impl Window {
    pub(crate) fn new(first: usize, last: usize) -> Option<Self> {
        (first <= last).then_some(Self { first, last })
    }

    pub fn single(row: usize) -> Self {
        Self::starting_at(row, 0)
    }

    pub(crate) fn starting_at(first: usize, elements: usize) -> Self {
        Self {
            first,
            last: first + elements,
        }
    }

    /// One less than the number of rows.
    #[inline(always)]
    pub(crate) fn elements(self) -> usize {
        self.last - self.first
    }

    #[inline(always)]
    pub fn contains(self, row: usize) -> bool {
        row.wrapping_sub(self.first) <= self.elements()
    }

    /// The element in a row outside this window, while the sentinel is inside.
    #[inline(always)]
    pub fn element_in(self, row: usize) -> usize {
        row - usize::from(row > self.last)
    }

    /// The inverse of [`Self::element_in`].
    #[inline(always)]
    pub fn row_holding(self, element: usize) -> usize {
        element + usize::from(element >= self.last)
    }

    pub(crate) fn intersect(self, other: Self) -> Option<Self> {
        Self::new(self.first.max(other.first), self.last.min(other.last))
    }

    /// The same rows, counted from `origin`.
    pub(crate) fn relative_to(self, origin: usize) -> Self {
        Self::starting_at(self.first - origin, self.elements())
    }

    /// Needs at least two rows.
    pub(crate) fn halves(self) -> [Self; 2] {
        let middle = self.first + self.elements() / 2;
        [
            Self::starting_at(self.first, middle - self.first),
            Self::starting_at(middle + 1, self.last - middle - 1),
        ]
    }
}
