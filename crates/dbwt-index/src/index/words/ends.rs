//! The first and last symbols of the text at any index, without a pass over the word for each.
//!
//! A text is read forwards by select and backwards by rank. Both come from one table of counts and a
//! short scan, in any encoding. An *item* is a run, or in other encodings a single symbol.

use dbwt_core::internal::{Symbols, Window};
use dbwt_core::{Result, Sentinel, Word};

use crate::formats::fallible::{collect, filled, out_of_memory, set, with_capacity};

pub struct TextEnds<'a> {
    word: Word<'a>,
    sentinel: Sentinel,
    /// The symbols in use, in order. A symbol's index here is its column.
    alphabet: Vec<u32>,
    /// The row that each column's first occurrence maps to.
    first_rows: Vec<usize>,
    block_items: usize,
    /// For each block of items, the elements before it: in each column, then in all.
    table: Vec<usize>,
}

fn item_count(word: &Word<'_>) -> usize {
    match word.symbols {
        Symbols::Runs { heads, .. } => heads.len(),
        _ => word.elements(),
    }
}

/// The symbol and length of an item.
#[inline(always)]
fn item(word: &Word<'_>, index: usize) -> (u32, usize) {
    match word.symbols {
        Symbols::Runs { heads, lengths } => (heads[index].into(), lengths[index] as usize),
        _ => (word.get(index), 1),
    }
}

fn distinct_symbols(word: Word<'_>) -> Result<Vec<u32>> {
    let mut seen = set(0)?;
    for symbol in word.symbols() {
        seen.try_reserve(1)
            .map_err(|_| out_of_memory::<u32>(seen.len()))?;
        seen.insert(symbol);
    }
    let mut symbols = collect(seen)?;
    symbols.sort_unstable();
    Ok(symbols)
}

impl<'a> TextEnds<'a> {
    pub fn new(word: Word<'a>, sentinel: Sentinel) -> Result<Self> {
        let items = item_count(&word);
        let alphabet: Vec<u32> = match word.symbols {
            Symbols::Packed(_) => collect(0..4)?,
            Symbols::Bytes(_) | Symbols::Runs { .. } => collect(0..256)?,
            _ => distinct_symbols(word)?,
        };
        let (width, is_dense) = (alphabet.len() + 1, word.symbol_bytes() == 1);
        // At most half a byte an item.
        let block_items = (16 * width).max(512);
        let mut table = with_capacity(items.div_ceil(block_items) * width)?;
        let mut counts = filled(0, width)?;
        for start in (0..items).step_by(block_items) {
            table.extend_from_slice(&counts);
            let mut elements = 0;
            for index in start..items.min(start + block_items) {
                let (symbol, length) = item(&word, index);
                let column = if is_dense {
                    symbol as usize
                } else {
                    alphabet.partition_point(|&s| s < symbol)
                };
                counts[column] += length;
                elements += length;
            }
            counts[width - 1] += elements;
        }
        let starts = counts
            .iter()
            .scan(sentinel.first_symbol_row(), |row, count| {
                Some(std::mem::replace(row, *row + count))
            });
        let first_rows = collect(starts.take(alphabet.len()))?;
        Ok(Self {
            word,
            sentinel,
            alphabet,
            first_rows,
            block_items,
            table,
        })
    }

    /// The text at a valid index, from its first symbol on.
    pub fn forwards(&self, primary_index: u64) -> impl Iterator<Item = u32> {
        let (sentinel, mut row) = (primary_index as usize, primary_index as usize);
        std::iter::from_fn(move || {
            if row == self.sentinel.row(self.word.elements()) {
                return None;
            }
            let column = self.first_rows.partition_point(|&first| first <= row) - 1;
            let element = self.select(column, row - self.first_rows[column])?;
            row = Window::single(sentinel).row_holding(element);
            Some(self.alphabet[column])
        })
    }

    /// The text at a valid index, from its last symbol back.
    pub fn backwards(&self, primary_index: u64) -> impl Iterator<Item = u32> {
        let (sentinel, mut row) = (
            Window::single(primary_index as usize),
            self.sentinel.row(self.word.elements()),
        );
        std::iter::from_fn(move || {
            if sentinel.contains(row) {
                return None;
            }
            let symbol;
            (symbol, row) = self.symbol_and_row(sentinel.element_in(row))?;
            Some(symbol)
        })
    }

    /// The table's entry for the last block with at most `count` in `column`, and its items.
    fn block_reaching(
        &self,
        column: usize,
        count: usize,
    ) -> (&[usize], impl Iterator<Item = (u32, usize)> + Clone) {
        let width = self.alphabet.len() + 1;
        let (mut block, mut past) = (0, self.table.len() / width);
        while past - block > 1 {
            let middle = block.midpoint(past);
            if self.table[middle * width + column] <= count {
                block = middle
            } else {
                past = middle
            }
        }
        let items =
            (block * self.block_items..item_count(&self.word)).map(|index| item(&self.word, index));
        (&self.table[block * width..][..width], items)
    }

    /// The element that has `rank` occurrences of its symbol before it.
    fn select(&self, column: usize, rank: usize) -> Option<usize> {
        let (counts, items) = self.block_reaching(column, rank);
        let (mut element, mut left) = (counts[self.alphabet.len()], rank - counts[column]);
        for (symbol, length) in items {
            let matching = if symbol == self.alphabet[column] {
                length
            } else {
                0
            };
            if left < matching {
                return Some(element + left);
            }
            (element, left) = (element + length, left - matching);
        }
        None
    }

    fn symbol_and_row(&self, element: usize) -> Option<(u32, usize)> {
        let (counts, items) = self.block_reaching(self.alphabet.len(), element);
        let (mut offset, mut before) = (element - counts[self.alphabet.len()], 0);
        let (symbol, _) = items.clone().find(|&(_, length)| {
            let found = offset < length;
            if !found {
                (offset, before) = (offset - length, before + 1);
            }
            found
        })?;
        let earlier: usize = items
            .take(before)
            .map(|(other, length)| if other == symbol { length } else { 0 })
            .sum();
        let column = self.alphabet.partition_point(|&other| other < symbol);
        Some((
            symbol,
            self.first_rows[column] + counts[column] + earlier + offset,
        ))
    }
}
