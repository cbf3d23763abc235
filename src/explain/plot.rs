//! The number of cycles by position, in few enough bins to draw.

use std::ops::ControlFlow;

use crate::formats::fallible::filled;
use crate::{Options, Result, Word};

const MOST_BINS: u64 = 400;

pub struct Plot {
    /// The positions in a bin; the last may have fewer.
    pub bin_width: u64,
    /// The fewest and the most cycles in each.
    pub bins: Vec<(u64, u64)>,
}

impl Plot {
    pub fn new(word: Word<'_>, options: &mut Options<'_>) -> Result<Self> {
        let first = options.conventions().1.first();
        let bin_width = (word.len() + 1).div_ceil(MOST_BINS);
        let mut bins = filled((u64::MAX, 0), (word.len() + 1).div_ceil(bin_width) as usize)?;

        crate::trace(word, options, |step| {
            let (fewest, most) = &mut bins[((step.position - first) / bin_width) as usize];
            (*fewest, *most) = (step.cycles.min(*fewest), step.cycles.max(*most));
            ControlFlow::Continue(())
        })?;
        Ok(Self { bin_width, bins })
    }
}
