//! Strings measured and decoded by walks.
//!
//! The column is taken as a word, whose own sentinel adds a row in front. The window of rows 0 to m
//! then holds the first m elements, and the column's sentinels map into it. A walk decodes its string
//! backwards and then a sentinel, so the text that they make has each sentinel before its string.

use super::Strings;
use super::column::Column;
use crate::error::Result;
use crate::inverse::{Measured, Subject};
use crate::options::Sentinel;
use crate::runtime::{Arena, Control, Memory, Need};
use crate::word::Window;
use crate::word::lf::LfChoice;
use crate::word::symbol::SharedSymbols;

/// Of the progress of an inverse.
const MEASURING_SHARE: f64 = 0.4;

pub(super) fn need(column: &Column<'_>, control: &Control<'_>) -> Result<Need> {
    Ok(lf_choice(column, control)?.need())
}

fn lf_choice<'a>(column: &'a Column<'_>, control: &Control<'_>) -> Result<LfChoice<'a>> {
    let (word, stats, strings, tuning) =
        (column.word, &column.stats, column.strings, control.tuning);
    let len = word.expanded_len()?;
    let minimum = Measured::bytes(len, strings)?;
    let on_runs = Measured::bytes_on_runs(word, stats, strings, control).unwrap_or(0);
    LfChoice::new(word, stats, tuning, |offer| {
        let bucketing =
            usize::from(offer.can_bucket) * Measured::bucket_bytes(len, strings, control);
        let within_budget = bucketing.min(offer.budget.saturating_sub(minimum));
        Need {
            minimum,
            preferred: minimum + on_runs.max(within_budget),
            most: minimum + on_runs.max(bucketing),
        }
    })
}

/// Lends `user` the measured walks, after this `share` of the progress. Fails unless they make a BWT.
fn with_measured(
    column: &Column<'_>,
    share: f64,
    control: &mut Control<'_>,
    memory: Memory<'_>,
    user: &mut dyn FnMut(&Measured<'_>, Arena<'_>, &mut Control<'_>) -> Result<()>,
) -> Result<()> {
    let subject = Subject {
        word: column.word,
        stats: &column.stats,
        sentinel: Sentinel::First,
        window: Window::starting_at(0, column.strings),
    };
    let (choice, first_row) = (
        lf_choice(column, control)?,
        subject.sentinel.first_symbol_row(),
    );
    memory.provide(choice.need(), |arena| {
        choice.build(first_row, arena, control, |lf, mut arena, control| {
            let mut arena = arena.scope();
            let measured = control.within(0.0, share, |control| {
                Measured::new(subject, lf, &mut arena, control)
            })?;
            control.within(share, 1.0, |control| user(&measured, arena, control))
        })
    })
}

/// `lengths` has room for all strings or for none.
pub(super) fn measure(
    column: &Column<'_>,
    lengths: &mut [u64],
    control: &mut Control<'_>,
    memory: Memory<'_>,
) -> Result<()> {
    with_measured(column, 1.0, control, memory, &mut |measured, _, control| {
        let mut start = 0;
        for (length, &end) in lengths.iter_mut().zip(measured.string_ends()) {
            control.tick(1)?;
            (*length, start) = ((end - start - 1) as u64, end);
        }
        Ok(())
    })
}

pub(super) fn decode(
    column: &Column<'_>,
    control: &mut Control<'_>,
    memory: Memory<'_>,
    read: &mut dyn FnMut(&mut Strings<'_>) -> Result<()>,
) -> Result<()> {
    let len = column.word.elements();
    with_measured(
        column,
        MEASURING_SHARE,
        control,
        memory,
        &mut |measured, mut arena, control| {
            let mut decode = |offset: usize, text: SharedSymbols<'_>| {
                // One place on, each sentinel follows a string. No walk decodes the last.
                text.set(len.wrapping_sub(offset + 1), column.sentinel);
                let share = |offset: usize| offset as f64 / len.max(1) as f64;
                control.within(share(offset), share(offset + text.len()), |control| {
                    measured.read(offset + 1, text, None, arena.scope(), control)
                })
            };
            read(&mut Strings {
                column,
                ends: measured.string_ends(),
                decode: &mut decode,
            })
        },
    )
}
