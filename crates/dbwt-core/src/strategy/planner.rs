//! The windows that cover the live rows at the least predicted cost, which is counted in the steps of
//! a pass.

/// The most ranges of live rows that are told apart.
pub(crate) const MOST_RANGES: usize = 16;
/// What each element of a window adds: to start and end its walk, and for the levels below.
const ELEMENT_COST: usize = 3;
/// Once short cycles are ruled out, half of the windows of this fraction of the rows are alive.
const HALF_ALIVE_DIVISOR: f64 = 12.0;
const REPETITIVE_HALF_ALIVE_DIVISOR: f64 = 256.0;

/// An instance of `len` elements, with room for windows of up to `widest`.
#[derive(Clone, Copy)]
pub(crate) struct WindowLimit {
    pub(crate) len: usize,
    pub(crate) widest: usize,
}

impl WindowLimit {
    /// The predicted cost of a window, and of all that is contracted from it.
    pub(crate) fn cost(self, elements: usize) -> usize {
        self.len + ELEMENT_COST * elements
    }

    /// The elements of the first window in the cheapest cover of `ranges`, each a first and a last
    /// row. They ascend, and there is at least one.
    ///
    /// A cover joins neighbouring ranges into groups, and cuts each group into equal windows, since
    /// those leave the most room for the levels below.
    pub(crate) fn first_window(self, ranges: &[[usize; 2]]) -> usize {
        // For the ranges from each one on: the least cost, and the elements of the first window.
        let mut best = [(0, 0); MOST_RANGES + 1];
        for start in (0..ranges.len()).rev() {
            let with_group_to = |end: usize| {
                let rows = ranges[end][1] - ranges[start][0] + 1;
                let windows = rows.div_ceil(self.widest + 1);
                let cost = windows * self.len + ELEMENT_COST * rows;
                (cost + best[end + 1].0, rows.div_ceil(windows) - 1)
            };
            best[start] = (start..ranges.len())
                .map(with_group_to)
                .min()
                .unwrap_or_default();
        }
        best[0].1
    }
}

/// Whether rows that take so many `windows` first get a pass together, which stores nothing and
/// spares all the others if they are dead. They are `own` of `len` elements, among `alive` ones.
pub(crate) fn tests_first(
    len: usize,
    [alive, own]: [usize; 2],
    windows: usize,
    is_repetitive: bool,
) -> bool {
    let half_alive = match is_repetitive {
        true => len as f64 / REPETITIVE_HALF_ALIVE_DIVISOR,
        false => len as f64 / HALF_ALIVE_DIVISOR,
    };
    // A narrow window is alive in proportion to its width, and a wide one nearly always.
    let survival = |elements: usize| elements as f64 / (elements as f64 + half_alive);
    let spared = (1.0 - survival(own) / survival(alive)) * windows as f64;
    spared > 1.0 + own as f64 / len as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_spans_a_gap_only_where_that_is_cheaper_than_a_pass() {
        let limit = WindowLimit {
            len: 1000,
            widest: 500,
        };
        assert_eq!(limit.first_window(&[[0, 9], [100, 109]]), 109);
        assert_eq!(limit.first_window(&[[0, 9], [400, 409]]), 9);
        // The second range would fit the first window, but is nearer to the third.
        assert_eq!(limit.first_window(&[[0, 99], [300, 499], [510, 599]]), 99);
        assert_eq!(limit.first_window(&[[0, 599]]), 299);
    }

    #[test]
    fn only_rows_of_many_narrow_windows_are_tested_first() {
        assert!(!tests_first(1600, [1600, 800], 8, false));
        assert!(tests_first(1600, [200, 100], 16, false));
        assert!(!tests_first(1600, [200, 100], 16, true));
        assert!(!tests_first(1600, [100, 100], 256, false));
    }
}
