//! What the cycles of the standard permutation say about nice positions: section 5 of the paper.

use super::table::with_table;
use crate::error::{Error, Result};
use crate::options::{Options, Sentinel};
use crate::word::Word;

/// Limits on a word's nice positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// c, the number of cycles of the standard permutation.
    pub cycles: u64,
    /// L, the largest of the cycles' minima, always counted from 1: the first L positions are not nice.
    pub largest_minimum: u64,
    /// b, the number of cycles, the last excepted, that hold the element after their minimum.
    pub bad_pairs: u64,
    /// The remainder of every nice position, divided by 2.
    pub parity: u64,
    /// No lower position is nice: max(L, 2b + c) + 1. The paper has 2b + c, which is one short.
    pub lowest_position: u64,
    /// The most nice positions that there can be: ⌈(n − L + 1) / 2⌉.
    pub max_nice_positions: u64,
}

/// The bounds of the paper, in linear time. They hold only with the sentinel first.
///
/// ```
/// # use dbwt_core as dbwt;
/// let bounds = dbwt::bounds("annnaa", &mut dbwt::Options::new())?;
/// assert_eq!((bounds.cycles, bounds.parity, bounds.lowest_position), (2, 1, 3));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn bounds<'w>(word: impl Into<Word<'w>>, options: &mut Options<'_>) -> Result<Bounds> {
    let word = word.into();
    if options.settings.sentinel == Sentinel::Last {
        return Err(Error::InvalidArgument(
            "the bounds hold only with the sentinel sorted first",
        ));
    }
    with_table(word, None, options, |table, settings, control| {
        let (mut largest_minimum, mut bad_pairs, mut last_is_bad) = (0, 0, false);
        let cycles = table.for_each_cycle(control, &mut |cycle| {
            largest_minimum = cycle[0] + 1;
            bad_pairs += u64::from(last_is_bad);
            last_is_bad = cycle.contains(&(cycle[0] + 1));
            Ok(())
        })?;
        let first = settings.numbering.first();
        Ok(Bounds {
            cycles,
            largest_minimum,
            bad_pairs,
            parity: (first + cycles) % 2,
            lowest_position: first + largest_minimum.max(2 * bad_pairs + cycles),
            max_nice_positions: (word.len() - largest_minimum + 1).div_ceil(2),
        })
    })
}
