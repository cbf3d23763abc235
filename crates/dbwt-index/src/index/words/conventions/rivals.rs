//! Which other conventions a record could have, the likeliest first, and which of them fit.

use std::collections::BTreeMap;

use dbwt_core::internal::Symbols;
use dbwt_core::{Options, Result, Sentinel};

use super::interpretation::{Convention, Interpretation, Order};
use crate::formats::{Alphabet, Record};

/// ASCII's marks for the start and the end of a text.
const STX: u32 = 2;
const ETX: u32 = 3;

/// How often each symbol occurs in a record's column.
pub struct Tally {
    counts: BTreeMap<u32, u64>,
    alphabet: Alphabet,
}

impl Tally {
    /// Takes one quick pass.
    pub fn of(record: &Record) -> Self {
        let (word, mut counts) = (record.word(), BTreeMap::new());
        if let Symbols::Bytes(bytes) = word.symbols {
            // Several tables keep a run of one byte from waiting on one counter.
            let mut tables = [[0u64; 256]; 4];
            for (index, &byte) in bytes.iter().enumerate() {
                tables[index % 4][usize::from(byte)] += 1;
            }
            let count = |byte: u32| tables.iter().map(|table| table[byte as usize]).sum();
            let all = (0..256).map(|byte| (byte, count(byte)));
            counts.extend(all.filter(|&(_, count): &(u32, u64)| count > 0));
        } else {
            word.symbols()
                .for_each(|symbol| *counts.entry(symbol).or_default() += 1);
        }
        counts.extend(record.marker().map(|(symbol, _)| (symbol, 1)));
        Self {
            counts,
            alphabet: record.alphabet,
        }
    }

    fn is_lone(&self, symbol: u32) -> bool {
        self.counts.get(&symbol) == Some(&1)
    }

    /// The order that sorting `symbol` by its code comes to.
    pub fn order_of(&self, symbol: u32) -> Order {
        if self.counts.range(..symbol).next().is_none() {
            Order::First
        } else if self.counts.range(symbol + 1..).next().is_none() {
            Order::Last
        } else {
            Order::Code
        }
    }

    /// The mark that starts the text, if `convention` has the end mark of the same pair.
    pub fn start_marker(&self, convention: Convention) -> Option<u32> {
        let is_closed = matches!(convention, Convention::Marker { symbol: ETX, .. });
        (is_closed && self.is_lone(STX)).then_some(STX)
    }

    /// How unlikely a marker is. People choose those below [`Self::UNCUSTOMARY`].
    fn oddness(&self, symbol: u32) -> u8 {
        let character = self.alphabet.character(symbol);
        match character {
            '$' | '\0' | '\x03' => 0,
            '#' | '%' | '|' | '@' | '~' | '\x01' => 1,
            _ if character.is_whitespace() => 6,
            _ if character.is_alphanumeric() => 4 + u8::from(self.order_of(symbol) == Order::Code),
            _ if ".,;:!?'\"()-".contains(character) => 3,
            _ => 2,
        }
    }

    const UNCUSTOMARY: u8 = 3;

    fn is_customary(&self, symbol: u32) -> bool {
        self.oddness(symbol) < Self::UNCUSTOMARY
    }

    /// The symbols that occur once, the likeliest marker first.
    fn markers(&self) -> Vec<u32> {
        let starts_the_text = |symbol| symbol == STX && self.is_lone(ETX);
        let mut lone: Vec<u32> = (self.counts.keys().copied())
            .filter(|&symbol| self.is_lone(symbol) && !starts_the_text(symbol))
            .collect();
        lone.sort_by_key(|&symbol| self.oddness(symbol));
        lone
    }

    /// The symbol that occurs once and that people choose as a marker, if there is one.
    pub fn customary_marker(&self) -> Option<u32> {
        (self.markers().first().copied()).filter(|&symbol| self.is_customary(symbol))
    }
}

/// The index that a user gave, and the one that it is when counted from the other origin.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub given: u64,
    pub recounted: Option<u64>,
}

/// The conventions to try on one record.
pub struct Rivals<'a> {
    record: &'a Record,
    pub tally: Tally,
    candidates: Vec<Convention>,
    has_numbers: bool,
}

impl<'a> Rivals<'a> {
    /// The conventions that use `numbers`, and those of the record's marker and up to `markers` in
    /// all. With no number and no other marker, the smallest rotation is one too.
    pub fn new(record: &'a Record, numbers: Option<Numbers>, markers: usize) -> Self {
        let tally = Tally::of(record);
        let stored = record.marker().map(|(symbol, _)| symbol);
        let is_unexplained = numbers.is_none() && stored.is_none();
        let others = tally.markers().into_iter().filter(|&symbol| {
            Some(symbol) != stored && (is_unexplained || tally.is_customary(symbol))
        });
        let mut candidates = Vec::new();
        for symbol in stored
            .into_iter()
            .chain(others.take(markers.saturating_sub(stored.iter().len())))
        {
            let by_code = tally.order_of(symbol);
            let marker = |order| Convention::Marker { symbol, order };
            candidates.push(marker(by_code));
            if tally.start_marker(marker(by_code)).is_none() {
                let ends = [Order::First, Order::Last].into_iter();
                candidates.extend(ends.filter(|&order| order != by_code).map(marker));
            }
        }
        // Text has no way to say that a `$` is a symbol beside a sentinel that was left out.
        let holds_marker = stored.is_some()
            || record.alphabet == Alphabet::Characters && tally.counts.contains_key(&'$'.into());
        let indexes = numbers.map(|numbers| [Some(numbers.given), numbers.recounted]);
        for index in indexes.into_iter().flatten().flatten() {
            candidates.push(Convention::Rotations { row: index });
            if !holds_marker {
                let orders = [Sentinel::First, Sentinel::Last];
                candidates.extend(orders.map(|sentinel| Convention::Index { index, sentinel }));
            }
        }
        if is_unexplained && !record.word().is_empty() {
            let odd = |convention: &Convention| matches!(convention, Convention::Marker { symbol, .. } if !tally.is_customary(*symbol));
            let place = candidates.iter().position(odd).unwrap_or(candidates.len());
            candidates.insert(place, Convention::Rotations { row: 0 });
        }
        Self {
            record,
            tally,
            candidates,
            has_numbers: numbers.is_some(),
        }
    }

    /// Those that fit, but for `tried`. All that rest on rotations share one pass, and each of the
    /// others takes its own.
    pub fn fitting(
        &self,
        tried: Option<Convention>,
        options: &mut Options<'_>,
    ) -> Result<Vec<Convention>> {
        let column_len = self.tally.counts.values().sum::<u64>();
        let (mut fitting, mut is_of_rotations) = (Vec::new(), None);
        let mut has_customary_marker = false;
        for &convention in self
            .candidates
            .iter()
            .filter(|&&other| Some(other) != tried)
        {
            let (rests_on_rotations, is_last_resort) = match convention {
                Convention::Marker { symbol, order } => (
                    order == self.tally.order_of(symbol),
                    !self.tally.is_customary(symbol),
                ),
                Convention::Index { .. } => (false, false),
                Convention::Rotations { row } if row >= column_len => continue,
                Convention::Rotations { .. } => (true, !self.has_numbers),
            };
            if is_last_resort && has_customary_marker {
                break;
            }
            let fits = match is_of_rotations.filter(|_| rests_on_rotations) {
                Some(known) => known,
                None => Interpretation::new(self.record, convention)?.fits(options)?,
            };
            if rests_on_rotations {
                is_of_rotations = Some(fits);
            }
            if fits {
                has_customary_marker |=
                    !is_last_resort && matches!(convention, Convention::Marker { .. });
                fitting.push(convention);
            }
        }
        Ok(fitting)
    }
}
