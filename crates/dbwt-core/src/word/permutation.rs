//! The standard permutation as an array: each element's rank in a stable sort of the word.

use bytemuck::Pod;

use super::sort::stable_order;
use super::{SymbolStats, Symbols, Word, pieces};
use crate::error::Result;
use crate::runtime::{Arena, Control, POLL_WORK};
use crate::sys::Cpu;

/// An array entry that holds an element or a row.
pub(crate) trait Index: Pod + Eq + Send + Sync {
    /// Never an element or a row.
    const NONE: Self;
    fn new(value: usize) -> Self;
    fn get(self) -> usize;
}

macro_rules! index {
    ($($integer:ty),*) => {$(
        impl Index for $integer {
            const NONE: Self = Self::MAX;
            #[inline(always)]
            fn new(value: usize) -> Self {
                debug_assert!(value as u64 <= Self::MAX as u64);
                value as Self
            }
            #[inline(always)]
            fn get(self) -> usize {
                self as usize
            }
        }
    )*};
}
index!(u8, u32, u64);

/// The most symbols that [`short_rows`] takes.
pub(crate) const SHORT_LEN: usize = 64;

/// The room that [`fill_rows`] needs while it runs.
pub(crate) fn scratch_bytes<I: Index>(word: Word<'_>) -> usize {
    match word.symbol_bytes() {
        1 => 0,
        _ => Arena::bytes_for::<I>(word.elements()),
    }
}

/// Sets `rows[j]` to `first_row` plus the 0-based rank of element j.
pub(crate) fn fill_rows<I: Index>(
    word: Word<'_>,
    stats: &SymbolStats,
    first_row: usize,
    rows: &mut [I],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    match word.symbols {
        Symbols::Bytes(symbols) => {
            by_counting(move |j| symbols[j], stats, first_row, rows, control)
        }
        Symbols::Packed(packed) => by_counting(|j| packed.get(j), stats, first_row, rows, control),
        Symbols::U16(symbols) => by_sorting(symbols, first_row, rows, arena, control),
        Symbols::U32(symbols) => by_sorting(symbols, first_row, rows, arena, control),
        Symbols::Runs { .. } => {
            let mut next = stats.rows_from(0, first_row);
            let mut symbols = word.symbols();
            for piece in rows.chunks_mut(POLL_WORK) {
                control.tick(piece.len())?;
                for (row, symbol) in piece.iter_mut().zip(&mut symbols) {
                    *row = take_row(&mut next, symbol as u8);
                }
            }
            Ok(())
        }
    }
}

#[inline(always)]
fn take_row<I: Index>(next: &mut [usize; 256], symbol: u8) -> I {
    let row = &mut next[usize::from(symbol)];
    *row += 1;
    I::new(*row - 1)
}

fn by_counting<I: Index>(
    symbol_of: impl Fn(usize) -> u8 + Copy + Sync,
    stats: &SymbolStats,
    first_row: usize,
    rows: &mut [I],
    control: &mut Control<'_>,
) -> Result<()> {
    let len = rows.len();
    let segments = rows.chunks_mut(stats.segment_len).enumerate();
    control.share(len, segments, |(segment, rows), worker| {
        let (symbol_of, mut next) = (symbol_of, stats.rows_from(segment, first_row));
        let mut elements = segment * stats.segment_len..;
        for piece in rows.chunks_mut(POLL_WORK) {
            worker.tick(piece.len())?;
            for (row, element) in piece.iter_mut().zip(&mut elements) {
                *row = take_row(&mut next, symbol_of(element));
            }
        }
        Ok(())
    })
}

fn by_sorting<S: Copy + Into<u32>, I: Index>(
    symbols: &[S],
    first_row: usize,
    rows: &mut [I],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let order = arena.take::<I>(symbols.len());
    stable_order(symbols, order, rows, control)?;
    for piece in pieces(0..symbols.len()) {
        control.tick(piece.len())?;
        piece.for_each(|rank| rows[order[rank].get()] = I::new(first_row + rank));
    }
    Ok(())
}

/// [`fill_rows`] for fewer than 2^16 bytes, which it counts itself.
pub(crate) fn count_rows(symbols: &[u8], first_row: usize, rows: &mut [u32]) {
    let mut counts = [0u16; 256];
    for (rank, &symbol) in rows.iter_mut().zip(symbols) {
        *rank = counts[usize::from(symbol)].into();
        counts[usize::from(symbol)] += 1;
    }
    let least = symbols
        .iter()
        .fold(u8::MAX, |least, &symbol| least.min(symbol));
    let most = symbols.iter().fold(least, |most, &symbol| most.max(symbol));
    let mut next = first_row as u16;
    for count in &mut counts[usize::from(least)..=usize::from(most)] {
        next += std::mem::replace(count, next);
    }
    for (row, &symbol) in rows.iter_mut().zip(symbols) {
        *row += u32::from(counts[usize::from(symbol)]);
    }
}

/// [`fill_rows`] for up to `SHORT_LEN` bytes, by comparing all pairs in vector lanes. Entries past
/// the word's end are arbitrary.
#[inline]
pub(crate) fn short_rows(cpu: Cpu, symbols: &[u8], first_row: usize) -> [u8; SHORT_LEN] {
    cpu.run(
        #[inline(always)]
        || match symbols.len() {
            ..=16 => ranks_in_lanes::<16>(symbols, first_row),
            17..=32 => ranks_in_lanes::<32>(symbols, first_row),
            _ => ranks_in_lanes::<SHORT_LEN>(symbols, first_row),
        },
    )
}

#[inline(always)]
fn ranks_in_lanes<const LANES: usize>(symbols: &[u8], first_row: usize) -> [u8; SHORT_LEN] {
    // The index in the low bits breaks ties, as a stable sort does.
    let mut keys = [0i16; LANES];
    for (index, (key, &symbol)) in keys.iter_mut().zip(symbols).enumerate() {
        *key = i16::from(symbol) << 6 | index as i16;
    }
    let mut ranks = [first_row as i16; LANES];
    for &other in &keys[..symbols.len()] {
        for (rank, &key) in ranks.iter_mut().zip(&keys) {
            *rank = rank.wrapping_add(i16::from(other < key));
        }
    }
    let mut rows = [0; SHORT_LEN];
    for (row, rank) in rows.iter_mut().zip(ranks) {
        *row = rank as u8;
    }
    rows
}
