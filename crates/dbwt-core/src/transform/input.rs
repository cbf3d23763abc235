//! From a word in any encoding to a slice that a sorter takes, and from the sorter to the output.
//!
//! Until the column is complete in the workspace, the output is free. So it holds the text if that has
//! to be unpacked, mirrored or rotated, and it may be the text to begin with.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::lms::AHEAD;
use super::rotating::to_lyndon_root;
use super::{integers, tables};
use crate::error::Result;
use crate::runtime::{Arena, Control, Memory, Need, POLL_WORK};
use crate::strategy::{self, Tuning};
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::sort::stable_order;
use crate::word::symbol::Output;
use crate::word::{SymbolStats, Symbols, Word, pieces};

/// What is sorted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// The suffixes, the empty one included. The sentinel is left out of the column.
    Suffixes,
    /// The same with the order of the symbols reversed, and then the column.
    Mirrored,
    Rotations,
}

/// For `len` symbols of `width` bytes.
pub(crate) fn need(len: usize, width: usize, tuning: &Tuning) -> Need {
    Need::exactly(match strategy::sorts_wide(tuning, len) {
        true => Arena::bytes_for::<u64>(entries(len, width)),
        false => Arena::bytes_for::<u32>(entries(len, width)),
    })
}

/// Wide symbols need their ranks too, and get as much again for tables.
fn entries(len: usize, width: usize) -> usize {
    match width {
        1 => len + strategy::spare_entries(len),
        _ => 3 * len,
    }
}

/// Writes the last column to `word`, and returns the first row that is the text itself. With no
/// `text`, that is what `word` holds.
pub(super) fn last_column(
    text: Option<Word<'_>>,
    order: Order,
    word: Output<'_>,
    memory: Memory<'_>,
    control: &mut Control<'_>,
) -> Result<usize> {
    let source = text.unwrap_or(word.as_word());
    let (len, width) = (source.expanded_len()?, source.symbol_bytes());
    memory.provide(need(len, width, control.tuning), |arena| {
        if let Some(text) = text.filter(|text| matches!(text.symbols, Symbols::Packed(_))) {
            // Checks the stored counts, as every call does.
            control.within(0.0, 0.0, |control| SymbolStats::of(text, control))?;
        }
        let transform = Transform { text, order, word };
        match (width, strategy::sorts_wide(control.tuning, len)) {
            _ if len == 0 => Ok(0),
            (1, false) => transform.run::<u8, u32>(arena, control),
            (1, true) => transform.run::<u8, u64>(arena, control),
            (2, false) => transform.run::<u16, u32>(arena, control),
            (2, true) => transform.run::<u16, u64>(arena, control),
            (_, false) => transform.run::<u32, u32>(arena, control),
            (_, true) => transform.run::<u32, u64>(arena, control),
        }
    })
}

trait Letter: Pod + Ord + Into<u32> + TryFrom<u32> + std::ops::Not<Output = Self> {}
impl Letter for u8 {}
impl Letter for u16 {}
impl Letter for u32 {}

struct Transform<'t, 'w> {
    text: Option<Word<'t>>,
    order: Order,
    word: Output<'w>,
}

impl Transform<'_, '_> {
    #[inline(never)]
    fn run<S: Letter, I: Index + Ord>(
        mut self,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let (len, order) = (self.word.len(), self.order);
        let space = arena.take::<I>(entries(len, size_of::<S>()));
        let (text, wanted) = self.prepare::<S>(control)?;
        let rank = match size_of::<S>() {
            1 => {
                let tables = &mut [I::new(0); tables::entries_for(256)];
                tables::sort::<true, u8, I>(cast_slice(text), wanted, tables, space, control)?
            }
            _ => wide_column(text, wanted, space, control)?,
        };
        let column = &space[..text.len()];
        let row = match order {
            Order::Rotations => rank * (len / column.len()),
            _ => rank + 1,
        };
        let ones = (u32::MAX >> (32 - 8 * size_of::<S>())) as usize;
        match self.word {
            Output::U8(word) => write(column, rank, order, word, |s| s as u8, ones, control),
            Output::U16(word) => write(column, rank, order, word, |s| s as u16, ones, control),
            Output::U32(word) => write(column, rank, order, word, |s| s as u32, ones, control),
        }?;
        Ok(row)
    }

    /// Returns what is to be sorted, and the offset in it where the text starts.
    fn prepare<S: Letter>(&mut self, control: &mut Control<'_>) -> Result<(&[S], usize)> {
        let given: Option<&[S]> = self.text.and_then(|text| match text.symbols {
            Symbols::Bytes(symbols) => Some(cast_slice(symbols)),
            Symbols::U16(symbols) => Some(cast_slice(symbols)),
            Symbols::U32(symbols) => Some(cast_slice(symbols)),
            _ => None,
        });
        if let (Some(given), Order::Suffixes) = (given, self.order) {
            return Ok((given, 0));
        }
        let len = self.word.len();
        let copy: &mut [S] = &mut cast_slice_mut(self.word.bytes())[..len];
        let mut symbols = self.text.map(|text| text.symbols().flat_map(S::try_from));
        for (index, piece) in copy.chunks_mut(POLL_WORK).enumerate() {
            control.tick(piece.len())?;
            match (given, &mut symbols) {
                (Some(given), _) => {
                    piece.copy_from_slice(&given[index * POLL_WORK..][..piece.len()])
                }
                (_, Some(symbols)) => {
                    (piece.iter_mut().zip(symbols)).for_each(|(slot, s)| *slot = s)
                }
                _ => {}
            }
            if self.order == Order::Mirrored {
                piece.iter_mut().for_each(|symbol| *symbol = !*symbol);
            }
        }
        match self.order {
            Order::Rotations => to_lyndon_root(copy, control),
            _ => Ok((copy, 0)),
        }
    }
}

/// `column` is that of the non-empty suffixes, among which the text has this `rank`. `ones` has all
/// bits of a symbol set.
fn write<I: Index, W>(
    column: &[I],
    rank: usize,
    order: Order,
    word: &mut [W],
    symbol: impl Fn(usize) -> W,
    ones: usize,
    control: &mut Control<'_>,
) -> Result<()> {
    let len = word.len();
    if column.len() < len {
        let power = len / column.len();
        let mut repeated = column.iter().flat_map(|s| std::iter::repeat_n(s, power));
        for piece in word.chunks_mut(POLL_WORK) {
            control.tick(piece.len())?;
            (piece.iter_mut().zip(&mut repeated)).for_each(|(slot, s)| *slot = symbol(s.get()));
        }
        return Ok(());
    }
    // The empty suffix comes first, after the symbol that the column has before the whole text.
    let parts = match order {
        Order::Rotations => [column, &[], &[]],
        _ => [&column[rank..=rank], &column[..rank], &column[rank + 1..]],
    };
    let mut start = 0;
    for piece in parts.iter().flat_map(|part| part.chunks(POLL_WORK)) {
        control.tick(piece.len())?;
        if order == Order::Mirrored {
            let slots = word[..len - start].iter_mut().rev().zip(piece);
            slots.for_each(|(slot, s)| *slot = symbol(s.get() ^ ones));
        } else {
            let slots = word[start..].iter_mut().zip(piece);
            slots.for_each(|(slot, s)| *slot = symbol(s.get()));
        }
        start += piece.len();
    }
    Ok(())
}

/// Writes to the front of `space` the symbol cyclically before each non-empty suffix, in their order,
/// and returns the rank of the suffix at the offset `wanted`.
fn wide_column<S: Letter, I: Index + Ord>(
    text: &[S],
    wanted: usize,
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<usize> {
    let len = text.len();
    let (space, ranks) = space.split_at_mut(space.len() - len);
    stable_order(text, &mut space[..len], ranks, control)?;
    let (mut alphabet, mut previous) = (0, None);
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for offset in space[piece].iter().map(|offset| offset.get()) {
            alphabet += usize::from(previous.replace(text[offset]) != Some(text[offset]));
            ranks[offset] = I::new(alphabet - 1);
        }
    }
    integers::sort_suffixes(ranks, alphabet, space, control)?;
    let mut wanted_rank = 0;
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for rank in piece {
            prefetch(text, space.get(rank + AHEAD).map_or(0, |at| at.get()));
            let offset = space[rank].get();
            space[rank] = I::new(text[offset.checked_sub(1).unwrap_or(len - 1)].into() as usize);
            if offset == wanted {
                wanted_rank = rank;
            }
        }
    }
    Ok(wanted_rank)
}
