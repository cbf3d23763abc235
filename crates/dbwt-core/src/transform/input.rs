//! From a word in any encoding to a slice that a sorter takes, and from the sorter to the output.

use bytemuck::Pod;

use super::lms::{AHEAD, SuffixTypes};
use super::{bytes, integers};
use crate::error::Result;
use crate::runtime::{Arena, Control, Memory, Need, POLL_WORK};
use crate::strategy::{self, Tuning};
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::sort::stable_order;
use crate::word::symbol::SharedSymbols;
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

pub(crate) fn need(text: Word<'_>, tuning: &Tuning) -> Result<Need> {
    let (len, width) = (text.expanded_len()?, text.symbol_bytes());
    let entries = match is_wide(text, tuning) {
        true => Arena::bytes_for::<u64>(entries(len, width)),
        false => Arena::bytes_for::<u32>(entries(len, width)),
    };
    let bits = Arena::bytes_for::<u64>(SuffixTypes::words_for_all_levels(len));
    Ok(Need::exactly(
        Arena::bytes_for::<u8>(len * width) + entries + bits,
    ))
}

fn entries(len: usize, width: usize) -> usize {
    match width {
        1 => bytes::space_for(len),
        _ => len + integers::space_for(len),
    }
}

/// Narrow entries keep their top bit free in a text of wide symbols, and in every shorter text.
fn is_wide(text: Word<'_>, tuning: &Tuning) -> bool {
    strategy::is_wide(tuning, text.elements() * text.symbol_bytes())
}

/// Writes the last column to `word`, and returns the first row that is the text itself.
pub(super) fn last_column(
    text: Word<'_>,
    order: Order,
    word: SharedSymbols<'_>,
    memory: Memory<'_>,
    control: &mut Control<'_>,
) -> Result<usize> {
    memory.provide(need(text, control.tuning)?, |arena| {
        if let Symbols::Packed(_) = text.symbols {
            // Checks the stored counts, as every call does.
            control.within(0.0, 0.0, |control| SymbolStats::of(text, control))?;
        }
        let transform = Transform { text, order, word };
        match (text.symbols, is_wide(text, control.tuning)) {
            _ if text.is_empty() => Ok(0),
            (Symbols::U16(given), false) => transform.run::<u16, u32>(Some(given), arena, control),
            (Symbols::U16(given), true) => transform.run::<u16, u64>(Some(given), arena, control),
            (Symbols::U32(given), false) => transform.run::<u32, u32>(Some(given), arena, control),
            (Symbols::U32(given), true) => transform.run::<u32, u64>(Some(given), arena, control),
            (Symbols::Bytes(given), false) => transform.run::<u8, u32>(Some(given), arena, control),
            (Symbols::Bytes(given), true) => transform.run::<u8, u64>(Some(given), arena, control),
            (_, false) => transform.run::<u8, u32>(None, arena, control),
            (_, true) => transform.run::<u8, u64>(None, arena, control),
        }
    })
}

trait Letter: Pod + Ord + Into<u32> + TryFrom<u32> + std::ops::Not<Output = Self> {}
impl Letter for u8 {}
impl Letter for u16 {}
impl Letter for u32 {}

struct Transform<'a> {
    text: Word<'a>,
    order: Order,
    word: SharedSymbols<'a>,
}

impl Transform<'_> {
    /// `given` is the text, if it is a slice already.
    #[inline(never)]
    fn run<S: Letter, I: Index + Ord>(
        &self,
        given: Option<&[S]>,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let len = self.text.elements();
        let copy = arena.take::<S>(len);
        let (text, wanted) = match given {
            Some(given) if self.order == Order::Suffixes => (given, 0),
            _ => self.prepare(given, copy, control)?,
        };
        let space = arena.take::<I>(entries(len, size_of::<S>()));
        let bits = arena.take::<u64>(SuffixTypes::words_for_all_levels(len));
        let (column, rank): (&[S], _) = match size_of::<S>() {
            1 => {
                let text = bytemuck::cast_slice(text);
                let (column, rank) = bytes::last_column(text, wanted, space, bits, control)?;
                (bytemuck::cast_slice(column), rank)
            }
            _ => wide_column(text, wanted, space, bits, control)?,
        };
        if self.order == Order::Rotations {
            let power = len / text.len();
            let mut repeated = column.iter().flat_map(|&s| std::iter::repeat_n(s, power));
            for piece in pieces(0..len) {
                control.tick(piece.len())?;
                piece
                    .zip(&mut repeated)
                    .for_each(|(at, s)| self.word.set(at, s.into()));
            }
            return Ok(rank * power);
        }
        // The empty suffix comes first, after the symbol that the column has before the whole text.
        self.write(0, &column[rank..=rank], control)?;
        self.write(1, &column[..rank], control)?;
        self.write(rank + 1, &column[rank + 1..], control)?;
        Ok(rank + 1)
    }

    /// Returns what is to be sorted, and the offset in it where the text starts.
    fn prepare<'c, S: Letter>(
        &self,
        given: Option<&[S]>,
        copy: &'c mut [S],
        control: &mut Control<'_>,
    ) -> Result<(&'c [S], usize)> {
        let mut symbols = self.text.symbols().flat_map(S::try_from);
        for (index, piece) in copy.chunks_mut(POLL_WORK).enumerate() {
            control.tick(piece.len())?;
            match given {
                Some(given) => piece.copy_from_slice(&given[index * POLL_WORK..][..piece.len()]),
                None => piece
                    .iter_mut()
                    .zip(&mut symbols)
                    .for_each(|(slot, s)| *slot = s),
            }
            if self.order == Order::Mirrored {
                piece.iter_mut().for_each(|symbol| *symbol = !*symbol);
            }
        }
        if self.order != Order::Rotations {
            return Ok((copy, 0));
        }
        // The least rotation is a power of a Lyndon word, whose rotations sort as its suffixes.
        let (start, period) = least_rotation(copy, control)?;
        let start = start % period;
        for part in [0..start, start..period, 0..period] {
            reverse(&mut copy[part], control)?;
        }
        Ok((&copy[..period], (period - start) % period))
    }

    fn write<S: Letter>(&self, at: usize, symbols: &[S], control: &mut Control<'_>) -> Result<()> {
        let (word, last) = (self.word, self.word.len() - 1);
        for piece in pieces(0..symbols.len()) {
            control.tick(piece.len())?;
            let placed = (at + piece.start..).zip(&symbols[piece]);
            match self.order {
                Order::Mirrored => placed.for_each(|(at, &s)| word.set(last - at, (!s).into())),
                _ => placed.for_each(|(at, &s)| word.set(at, s.into())),
            }
        }
        Ok(())
    }
}

fn reverse<S>(symbols: &mut [S], control: &mut Control<'_>) -> Result<()> {
    let (front, back) = symbols.split_at_mut(symbols.len() / 2);
    for (these, those) in front.chunks_mut(POLL_WORK).zip(back.rchunks_mut(POLL_WORK)) {
        control.tick(these.len())?;
        let pairs = these.iter_mut().zip(those.iter_mut().rev());
        pairs.for_each(|(this, that)| std::mem::swap(this, that));
    }
    Ok(())
}

/// Where the least rotation starts, and the length of the primitive root.
fn least_rotation<S: Letter>(text: &[S], control: &mut Control<'_>) -> Result<(usize, usize)> {
    let len = text.len();
    let at = |offset: usize| text[if offset < len { offset } else { offset - len }];
    // Every start before `candidate`, except `best`, is known not to be least.
    let (mut best, mut candidate, mut matched) = (0, 1, 0);
    while candidate < len && matched < len {
        control.tick(1)?;
        match at(best + matched).cmp(&at(candidate + matched)) {
            std::cmp::Ordering::Equal => matched += 1,
            std::cmp::Ordering::Less => (candidate, matched) = (candidate + matched + 1, 0),
            std::cmp::Ordering::Greater => {
                best = candidate.max(best + matched + 1);
                (candidate, matched) = (best + 1, 0);
            }
        }
    }
    Ok((
        best,
        if candidate < len {
            candidate - best
        } else {
            len
        },
    ))
}

/// [`bytes::last_column`] for wide symbols.
fn wide_column<'s, S: Letter, I: Index + Ord>(
    text: &[S],
    wanted: usize,
    space: &'s mut [I],
    bits: &mut [u64],
    control: &mut Control<'_>,
) -> Result<(&'s [S], usize)> {
    let len = text.len();
    let (ranks, space) = space.split_at_mut(len);
    stable_order(text, &mut space[..len], ranks, control)?;
    let (mut alphabet, mut previous) = (0, None);
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for offset in space[piece].iter().map(|offset| offset.get()) {
            alphabet += usize::from(previous.replace(text[offset]) != Some(text[offset]));
            ranks[offset] = I::new(alphabet - 1);
        }
    }
    integers::sort_suffixes(ranks, alphabet, space, bits, control)?;
    let (column, mut wanted_rank) = (&mut bytemuck::cast_slice_mut(ranks)[..len], 0);
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for rank in piece {
            prefetch(text, space.get(rank + AHEAD).map_or(0, |at| at.get()));
            let offset = space[rank].get();
            column[rank] = text[offset.checked_sub(1).unwrap_or(len - 1)];
            if offset == wanted {
                wanted_rank = rank;
            }
        }
    }
    Ok((column, wanted_rank))
}
