//! What one read of a column tells: its sentinel, the number of strings, and the engine that suits it.

use std::cmp::Ordering;

use crate::error::{Error, Result};
use crate::options::{Sentinel, Settings};
use crate::runtime::Control;
use crate::strategy;
use crate::word::{SymbolStats, Symbols, Word, pieces};

pub(super) struct Column<'a> {
    pub(super) word: Word<'a>,
    pub(super) stats: SymbolStats,
    /// The smallest symbol, and how often it occurs.
    pub(super) sentinel: u32,
    pub(super) strings: usize,
    pub(super) suits_run_engine: bool,
}

impl<'a> Column<'a> {
    pub(super) fn of(
        word: Word<'a>,
        settings: &Settings,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let column = Self::with_any_sentinels(word, settings, control)?;
        if column.strings == 0 && !word.is_empty() {
            return Err(Error::InvalidWord("the column lacks the named sentinel"));
        }
        Ok(column)
    }

    /// A column that lacks the named sentinel has no strings.
    pub(super) fn with_any_sentinels(
        word: Word<'a>,
        settings: &Settings,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        if settings.sentinel == Sentinel::Last {
            return Err(Error::InvalidArgument(
                "the sentinels of a collection sort first",
            ));
        }
        let stats = control.within(0.0, 0.02, |control| SymbolStats::of(word, control))?;
        let (sentinel, mut strings) = match word.symbols {
            Symbols::U16(symbols) => smallest(symbols, control)?,
            Symbols::U32(symbols) => smallest(symbols, control)?,
            _ => (0..)
                .zip(*stats.counts())
                .find(|&(_, count)| count > 0)
                .unwrap_or_default(),
        };
        match settings
            .sentinel_symbol
            .filter(|_| strings > 0)
            .map(|named| named.cmp(&sentinel))
        {
            Some(Ordering::Less) => strings = 0,
            Some(Ordering::Greater) => {
                return Err(Error::InvalidWord(
                    "the column has a smaller symbol than the named sentinel",
                ));
            }
            _ => {}
        }
        let prefers_runs = strategy::column_prefers_runs(settings.engine, &stats.shape(word));
        Ok(Self {
            word,
            stats,
            sentinel,
            strings,
            suits_run_engine: prefers_runs && word.symbol_bytes() == 1 && strings > 0,
        })
    }
}

fn smallest<S: Copy + Ord + Into<u32>>(
    symbols: &[S],
    control: &mut Control<'_>,
) -> Result<(u32, usize)> {
    let (mut smallest, mut count) = (symbols.first().map_or(0, |&first| first.into()), 0);
    for piece in pieces(0..symbols.len()) {
        control.tick(piece.len())?;
        let piece = symbols[piece].iter().map(|&symbol| symbol.into());
        if let Some(smaller) = piece.clone().min().filter(|&least| least < smallest) {
            (smallest, count) = (smaller, 0);
        }
        count += piece.filter(|&symbol| symbol == smallest).count();
    }
    Ok((smallest, count))
}
