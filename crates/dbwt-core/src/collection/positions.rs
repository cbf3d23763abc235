//! Where one more sentinel makes a column the BWT of a collection.
//!
//! The new sentinel is taken to sort before the others. A position is right if every cycle then meets
//! a row that starts with a sentinel; docs/algorithm.md has the proof.

use std::ops::ControlFlow;

use super::column::Column;
use crate::engine::counting;
use crate::engine::search::{Consumer, Sink};
use crate::error::Result;
use crate::nice::collected;
use crate::options::{Options, Settings};
use crate::runtime::{Arena, Control, Need};
use crate::strategy::{self, Tuning};
use crate::word::lf::build_array;
use crate::word::permutation::Index;
use crate::word::{Window, Word, pieces};

/// The positions where inserting one more sentinel makes a [column](crate::check_collection) the BWT
/// of a collection, in ascending order. It takes O(n log n) time and 16 bytes a row, and expands runs.
///
/// The [named sentinel](Options::sentinel_symbol) need not occur. Then these are the nice positions.
///
/// ```
/// # use dbwt_core as dbwt;
/// // CAC$A$ is the BWT of AC and CA.
/// let positions = dbwt::collection_nice_positions("CACA$", &mut dbwt::Options::new())?;
/// assert!(positions.contains(&4));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn collection_nice_positions<'w>(
    column: impl Into<Word<'w>>,
    options: &mut Options<'_>,
) -> Result<Vec<u64>> {
    collected(|consumer| stream_collection_nice_positions(column, options, consumer))
}

/// Hands [those positions](collection_nice_positions) to `consumer` in ascending batches, once all
/// are known, and returns their count. `Break` gives [`Error::Cancelled`](crate::Error).
pub fn stream_collection_nice_positions<'w>(
    column: impl Into<Word<'w>>,
    options: &mut Options<'_>,
    mut consumer: impl FnMut(&[u64]) -> ControlFlow<()>,
) -> Result<u64> {
    let word = column.into();
    options.call(|settings, control, memory| {
        let column = Column::with_any_sentinels(word, settings, control)?;
        let Some(rows) = settings.rows(word.elements())? else {
            return Ok(0);
        };
        let search = match strategy::is_wide_with_marks(control.tuning, word.elements()) {
            true => search::<u64>,
            false => search::<u32>,
        };
        memory.provide(need(word, control.tuning)?, |arena| {
            search(&column, rows, settings, arena, control, &mut consumer)
        })
    })
}

pub(crate) fn need(word: Word<'_>, tuning: &Tuning) -> Result<Need> {
    let len = word.expanded_len()?;
    Ok(Need::exactly(
        match strategy::is_wide_with_marks(tuning, len) {
            true => counting::bytes::<u64>(len),
            false => counting::bytes::<u32>(len),
        },
    ))
}

fn search<I: Index>(
    column: &Column<'_>,
    rows: Window,
    settings: &Settings,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
    consumer: &mut Consumer<'_>,
) -> Result<u64> {
    let len = column.word.elements();
    let nodes = arena.take(len + 1);
    control.within(0.02, 0.06, |control| {
        let targets = build_array::<I>(column.word, &column.stats, 1, &mut arena.scope(), control)?;
        counting::fill(nodes, targets, 0, column.strings + 1, control)
    })?;
    control.within(0.06, 0.99, |control| {
        counting::count::<I, true>(nodes, arena.take(len + 1), rows, control)
    })?;
    let mut batch = [0; 256];
    let mut sink = Sink::new(&mut batch, settings.numbering, consumer);
    for piece in pieces(rows.first..rows.last + 1) {
        control.tick(piece.len())?;
        // The one cycle that counts is the new sentinel's.
        for row in piece.filter(|&row| nodes[row][0].get() == 1) {
            sink.push(row)?;
        }
    }
    sink.finish()
}
