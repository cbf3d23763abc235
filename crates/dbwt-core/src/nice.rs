//! Which positions of a word are nice.

use std::ops::ControlFlow;

use crate::engine::Query;
use crate::engine::search::Consumer;
use crate::error::{Error, Result};
use crate::options::{Options, Settings};
use crate::runtime::{Control, Memory, Need};
use crate::word::{Window, Word};

/// The positions where inserting the sentinel makes `word` a BWT, in ascending order.
///
/// ```
/// # use dbwt_core as dbwt;
/// let positions = dbwt::nice_positions("annnaa", &mut dbwt::Options::new())?;
/// assert_eq!(positions, [3, 7]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn nice_positions<'w>(
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
) -> Result<Vec<u64>> {
    collected(|consumer| stream_nice_positions(word, options, consumer))
}

/// All the positions that `stream` hands over.
pub(crate) fn collected(stream: impl FnOnce(&mut Consumer<'_>) -> Result<u64>) -> Result<Vec<u64>> {
    let mut positions = Vec::new();
    let mut failure = None;
    let outcome = stream(&mut |batch| {
        if positions.try_reserve(batch.len()).is_err() {
            let needed = (size_of::<u64>() * (positions.len() + batch.len())) as u64;
            failure = Some(Error::OutOfMemory { needed });
            return ControlFlow::Break(());
        }
        positions.extend_from_slice(batch);
        ControlFlow::Continue(())
    });
    outcome.map_err(|error| failure.unwrap_or(error))?;
    Ok(positions)
}

/// Writes the first nice positions to `positions`, and returns the count of all, which may be more.
///
/// ```
/// # use dbwt_core as dbwt;
/// let count = dbwt::nice_positions_into("annnaa", &mut [], &mut dbwt::Options::new())?;
/// assert_eq!(count, 2);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn nice_positions_into<'w>(
    word: impl Into<Word<'w>>,
    positions: &mut [u64],
    options: &mut Options<'_>,
) -> Result<u64> {
    let mut slots = positions.iter_mut();
    stream_nice_positions(word, options, |batch| {
        batch
            .iter()
            .zip(&mut slots)
            .for_each(|(&position, slot)| *slot = position);
        ControlFlow::Continue(())
    })
}

/// Hands the nice positions to `consumer` in ascending batches, on the calling thread, and returns
/// their count. `Break` ends the search with [`Error::Cancelled`].
pub fn stream_nice_positions<'w>(
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
    mut consumer: impl FnMut(&[u64]) -> ControlFlow<()>,
) -> Result<u64> {
    let word = word.into();
    options.call(
        |settings, control, memory| match settings.rows(word.elements())? {
            Some(rows) => Query {
                word,
                settings,
                rows,
            }
            .run(control, memory, &mut consumer),
            None => Ok(0),
        },
    )
}

/// Whether one position is nice, which takes one pass over the word. The options' range is ignored.
///
/// ```
/// # use dbwt_core as dbwt;
/// let options = &mut dbwt::Options::new();
/// assert!(dbwt::is_nice("annbaa", 5, options)?);
/// assert!(!dbwt::is_nice("annbaa", 4, options)?);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn is_nice<'w>(
    word: impl Into<Word<'w>>,
    position: u64,
    options: &mut Options<'_>,
) -> Result<bool> {
    let word = word.into();
    options.call(|settings, control, memory| {
        let row = settings.numbering.row_of(position, word.elements())?;
        is_nice_row(word, row, settings, control, memory)
    })
}

pub(crate) fn is_nice_row(
    word: Word<'_>,
    row: usize,
    settings: &Settings,
    control: &mut Control<'_>,
    memory: Memory<'_>,
) -> Result<bool> {
    let query = Query {
        word,
        settings,
        rows: Window::single(row),
    };
    Ok(query.run(control, memory, &mut |_| ControlFlow::Continue(()))? > 0)
}

/// The most nice positions that a word of `len` symbols can have.
pub fn max_nice_positions(len: u64) -> u64 {
    len.div_ceil(2).max(1)
}

/// The scratch memory to search `rows`, or no rows at all.
pub(crate) fn need(
    word: Word<'_>,
    rows: Option<Window>,
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<Need> {
    match rows {
        Some(rows) => Query {
            word,
            settings,
            rows,
        }
        .need(control),
        None => Ok(Need::exactly(0)),
    }
}
