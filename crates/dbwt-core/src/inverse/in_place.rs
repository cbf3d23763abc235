//! The inverse over its own word.
//!
//! A walk over bytes learns each symbol from the row that it comes to. So once LF is an array, the
//! word is no longer read and may be overwritten. Any other table works on a copy of the word.

use bytemuck::cast_slice;

use super::decoder::{Passes, chunk_plan, decode_with, lend, lf_choice};
use super::labels::LabelPlan;
use super::subject::Subject;
use super::text::Text;
use super::two_pass::Measured;
use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control, Memory, Need};
use crate::strategy::{self, Event, LfKind};
use crate::word::lf::Lf;
use crate::word::permutation::fill_rows;
use crate::word::symbol::Symbol;
use crate::word::{SymbolStats, Word, pieces};

pub(crate) fn need(word: Word<'_>, control: &mut Control<'_>) -> Result<Need> {
    let stats = SymbolStats::of(word, control)?;
    Ok(plan(word, &stats, control)?.0)
}

/// The memory, and the least room in which the word is not copied.
fn plan(word: Word<'_>, stats: &SymbolStats, control: &Control<'_>) -> Result<(Need, usize)> {
    let (len, apart) = (
        word.elements(),
        lf_choice(Passes::Fewest, word, stats, control)?.need(),
    );
    let copying = apart.plus(Arena::bytes_for::<u8>(len * word.symbol_bytes()));
    if !strategy::inverts_without_copy(control.tuning, &stats.shape(word)) {
        return Ok((copying, usize::MAX));
    }
    let pieces = Measured::bytes(len, 0)?.min(strategy::ROOM_FOR_LABELLED_PIECES);
    let least = Arena::bytes_for::<u32>(len) + pieces;
    let minimum = copying.minimum.min(least);
    Ok((Need { minimum, ..apart }, least))
}

/// Lends `read` the text of `symbols` with the sentinel in `row`, and `symbols` to write it to.
pub(crate) fn decode<S: Symbol>(
    symbols: &mut [S],
    row: usize,
    sentinel: Sentinel,
    control: &mut Control<'_>,
    memory: Memory<'_>,
    read: impl Fn(&mut Text<'_>, &mut [S]) -> Result<()>,
) -> Result<()> {
    let (len, first_row) = (symbols.len(), sentinel.first_symbol_row());
    let given = S::output(symbols);
    let stats = &control.within(0.0, 0.02, |control| {
        SymbolStats::of(given.as_word(), control)
    })?;
    let (need, without_copy) = plan(given.as_word(), stats, control)?;
    memory.provide(need, |mut arena| {
        let mut given = S::output(symbols);
        if without_copy <= arena.free_bytes() {
            let (word, tuning) = (given.as_word(), control.tuning);
            let array = arena.take::<u32>(len);
            fill_rows(word, stats, first_row, array, arena.scope(), control)?;
            control.report(Event::Lf {
                kind: LfKind::Array,
                bytes: size_of_val(array),
            });
            let room = arena.free_bytes();
            let chunks = chunk_plan(Passes::Fewest, word, stats, false, tuning)
                .filter(|plan| plan.kept_bytes() <= room);
            let read = &mut |text: &mut Text<'_>| read(text, symbols);
            if chunks.is_none() {
                let plan = LabelPlan::new(len, row, room, tuning)?;
                return plan.decode(array, (stats, sentinel), arena, control, read);
            }
            let array = &*array;
            // Any bytes of the same length can stand for the word from here on.
            let word = Word::from(&cast_slice::<u32, u8>(array)[..len]);
            let (subject, lf) = (Subject::at(word, stats, sentinel, row), Lf::stored(&array));
            return lend(subject, lf, chunks, arena.scope(), control, read);
        }
        let copy = arena.take::<u8>(len * size_of::<S>());
        for piece in pieces(0..copy.len()) {
            control.tick(piece.len() / 8)?;
            copy[piece.clone()].copy_from_slice(&given.bytes()[piece]);
        }
        // Only an empty copy is not aligned.
        let word = match size_of::<S>() {
            1 => Word::from(&*copy),
            2 => Word::from(bytemuck::try_cast_slice::<u8, u16>(copy).unwrap_or_default()),
            _ => Word::from(bytemuck::try_cast_slice::<u8, u32>(copy).unwrap_or_default()),
        };
        let subject = Subject::at(word, stats, sentinel, row);
        let read = &mut |text: &mut Text<'_>| read(text, symbols);
        let choice = lf_choice(Passes::Fewest, word, stats, control)?;
        choice.build(first_row, arena.scope(), control, |lf, arena, control| {
            decode_with(Passes::Fewest, subject, lf, arena, control, read)
        })
    })
}
