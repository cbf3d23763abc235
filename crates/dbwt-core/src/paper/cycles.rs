//! The standard permutation and its cycles, with or without the sentinel.
//!
//! These functions serve study more than scale: they take about 16 bytes a symbol and one thread.
//! Elements are counted like positions, from 1 or from 0.

use std::ops::{ControlFlow, RangeInclusive};

use super::table::with_table;
use crate::error::{Result, proceed};
use crate::options::Options;
use crate::word::symbol::prefix;
use crate::word::{Word, pieces};

/// Writes the standard permutation: each symbol's rank in a stable sort. It has n entries, or n + 1
/// with the sentinel inserted at `sentinel_at`. Returns their number.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut permutation = [0; 6];
/// dbwt::standard_permutation("banana", None, &mut permutation, &mut dbwt::Options::new())?;
/// assert_eq!(permutation, [4, 1, 5, 2, 6, 3]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn standard_permutation<'w>(
    word: impl Into<Word<'w>>,
    sentinel_at: Option<u64>,
    permutation: &mut [u64],
    options: &mut Options<'_>,
) -> Result<u64> {
    let word = word.into();
    let len = word.elements() + usize::from(sentinel_at.is_some());
    let permutation = prefix(permutation, len)?;
    with_table(word, sentinel_at, options, |table, settings, control| {
        for piece in pieces(0..len) {
            control.advance(piece.len(), piece.start, len)?;
            for row in piece {
                permutation[row] = settings.numbering.position_of(table.permutation.apply(row));
            }
        }
        Ok(len as u64)
    })
}

/// Hands each cycle of the standard permutation to `consumer`, starting from its minimum and in the
/// order of the minima, and returns their number. `Break` gives [`Error::Cancelled`](crate::Error).
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut cycles = Vec::new();
/// dbwt::stream_cycles("banana", None, &mut dbwt::Options::new(), |cycle| {
///     cycles.push(cycle.to_vec());
///     std::ops::ControlFlow::Continue(())
/// })?;
/// assert_eq!(cycles, [[1, 4, 2], [3, 5, 6]]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn stream_cycles<'w>(
    word: impl Into<Word<'w>>,
    sentinel_at: Option<u64>,
    options: &mut Options<'_>,
    mut consumer: impl FnMut(&[u64]) -> ControlFlow<()>,
) -> Result<u64> {
    with_table(
        word.into(),
        sentinel_at,
        options,
        |table, settings, control| {
            table.for_each_cycle(control, &mut |cycle| {
                cycle
                    .iter_mut()
                    .for_each(|row| *row += settings.numbering.first());
                proceed(consumer(cycle))
            })
        },
    )
}

/// The sign of the standard permutation, 1 or −1.
pub fn permutation_sign<'w>(
    word: impl Into<Word<'w>>,
    sentinel_at: Option<u64>,
    options: &mut Options<'_>,
) -> Result<i32> {
    let word = word.into();
    let cycles = stream_cycles(word, sentinel_at, options, |_| ControlFlow::Continue(()))?;
    let transpositions = word.len() + u64::from(sentinel_at.is_some()) - cycles;
    Ok(if transpositions % 2 == 0 { 1 } else { -1 })
}

/// Like [`stream_cycles`] with the sentinel at `position`, for the *bad* cycles: those that lie
/// wholly on one side of it. Each comes with the positions that it rules out by the paper's
/// proposition: all up to `position` if it lies after it, else all from there on.
pub fn stream_bad_cycles<'w>(
    word: impl Into<Word<'w>>,
    position: u64,
    options: &mut Options<'_>,
    mut consumer: impl FnMut(&[u64], RangeInclusive<u64>) -> ControlFlow<()>,
) -> Result<u64> {
    let word = word.into();
    let first = options.settings.numbering.first();
    let mut count = 0;
    stream_cycles(word, Some(position), options, |cycle| {
        let ruled_out = if cycle[0] > position {
            first..=position
        } else if cycle.iter().all(|&row| row < position) {
            position..=first + word.len()
        } else {
            return ControlFlow::Continue(());
        };
        count += 1;
        consumer(cycle, ruled_out)
    })?;
    Ok(count)
}
