//! The counts that ropebwt's files store.

use crate::formats::column::LETTERS;

/// How often each of `$ACGTN` occurs.
pub(super) type Counts = [u64; LETTERS.len()];

/// Adds a run to `counts`, unless its symbol is none of the six.
#[inline(always)]
pub(super) fn count_run(counts: &mut Counts, symbol: u8, length: u64) -> Option<()> {
    let count = counts.get_mut(usize::from(symbol))?;
    *count = count.saturating_add(length);
    Some(())
}

pub(super) fn sum(counts: &Counts) -> u64 {
    counts.iter().copied().fold(0, u64::saturating_add)
}
