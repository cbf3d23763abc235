//! One record under one convention: whether it has a text, and the text.

use dbwt_core::internal::Symbols;
use dbwt_core::{
    Error, Numbering, Options, Result, Sentinel, Symbol, Word, is_nice, rotation_power,
    with_rotation, with_text,
};

use crate::formats::bytes::Bytes;
use crate::formats::fallible::with_capacity;
use crate::formats::record::Storage;
use crate::formats::{Framing, Record};

/// Where a marker sorts among the symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    First,
    Last,
    /// Like any other symbol.
    Code,
}

impl Order {
    /// `None` if the marker is no sentinel to the engines.
    pub fn sentinel(self) -> Option<Sentinel> {
        match self {
            Self::First => Some(Sentinel::First),
            Self::Last => Some(Sentinel::Last),
            Self::Code => None,
        }
    }
}

/// How a text was turned into a record. Rows and indexes count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// The text ends in a symbol that occurs once in the column.
    Marker { symbol: u32, order: Order },
    /// The sentinel is left out of the word, and belongs at this index.
    Index { index: u64, sentinel: Sentinel },
    /// The column ends the sorted rotations, and the text is in this row. Row 0 has the smallest.
    Rotations { row: u64 },
}

pub struct Interpretation<'a> {
    record: &'a Record,
    /// The word, where a marker had to be put back or taken out.
    edited: Option<Record>,
    /// `None` for rotations.
    sentinel: Option<Sentinel>,
    row: u64,
    /// Whether the rotation ends in a marker, which is no part of the text.
    ends_in_marker: bool,
}

impl<'a> Interpretation<'a> {
    pub fn new(record: &'a Record, convention: Convention) -> Result<Self> {
        let (sentinel, row) = match convention {
            Convention::Marker { symbol, order } => (order.sentinel(), row_of(record, symbol)?),
            Convention::Index { index, sentinel } => (Some(sentinel), index),
            Convention::Rotations { row } => (None, row),
        };
        let is_marker = matches!(convention, Convention::Marker { .. });
        let edited = match (sentinel, record.marker()) {
            (None, None) => None,
            (None, Some(_)) => Some(column(record, None)?),
            (Some(_), stored) if !is_marker || stored.is_some_and(|(_, at)| at == row) => None,
            (Some(_), _) => Some(column(record, Some(row as usize))?),
        };
        Ok(Self {
            record,
            edited,
            sentinel,
            row,
            ends_in_marker: is_marker && sentinel.is_none(),
        })
    }

    pub fn word(&self) -> Word<'_> {
        self.edited.as_ref().unwrap_or(self.record).word()
    }

    pub fn text_len(&self) -> u64 {
        self.word().len() - u64::from(self.ends_in_marker)
    }

    /// The last row that the index may name.
    pub fn last_row(&self) -> u64 {
        (self.word().len()).saturating_sub(self.sentinel.is_none().into())
    }

    pub fn is_in_range(&self) -> bool {
        self.row <= self.last_row()
    }

    /// Sets the numbering and the sentinel's order, and leaves them so.
    fn adapt(&self, options: &mut Options<'_>) {
        *options = std::mem::take(options)
            .numbering(Numbering::PrimaryIndex)
            .sentinel(self.sentinel.unwrap_or_default());
    }

    /// Whether there is a text, which takes one pass.
    pub fn fits(&self, options: &mut Options<'_>) -> Result<bool> {
        self.adapt(options);
        Ok(self.is_in_range()
            && match self.sentinel {
                Some(_) => is_nice(self.word(), self.row, options)?,
                None => rotation_power(self.word(), options)?.is_some(),
            })
    }

    /// Hands `consume` the text in parts of `buffer`'s length, at least once. `Ok(false)` says that
    /// there is no text.
    pub fn decode<S: Symbol, E: From<Error>>(
        &self,
        options: &mut Options<'_>,
        buffer: &mut [S],
        mut consume: impl FnMut(&[S]) -> std::result::Result<(), E>,
    ) -> std::result::Result<bool, E> {
        if !self.is_in_range() {
            return Ok(false);
        }
        self.adapt(options);
        let (word, len, step) = (self.word(), self.text_len(), buffer.len().max(1));
        let mut copy = |read: &mut dyn FnMut(u64, &mut [S]) -> Result<()>| {
            (0..len.max(1)).step_by(step).try_for_each(|offset| {
                let part = &mut buffer[..(len - offset).min(step as u64) as usize];
                read(offset, part)?;
                consume(part)
            })
        };
        let outcome = match self.sentinel {
            Some(_) => with_text(word, self.row, options, |text| {
                Ok(copy(&mut |offset, part| text.read(offset, part)))
            }),
            None => with_rotation(word, self.row, options, |text| {
                Ok(copy(&mut |offset, part| text.read(offset, part)))
            }),
        };
        match outcome {
            Err(Error::NotNice | Error::NotRotations) => Ok(false),
            outcome => outcome?.map(|()| true),
        }
    }
}

/// The row of the column that holds `symbol`.
fn row_of(record: &Record, symbol: u32) -> Result<u64> {
    match record.marker() {
        Some((marker, row)) if marker == symbol => Ok(row),
        stored => {
            let element = record.word().symbols().position(|other| other == symbol);
            let element = element.ok_or(Error::InvalidArgument("the marker is not in the word"))?;
            let is_after = stored.is_some_and(|(_, row)| row <= element as u64);
            Ok(element as u64 + u64::from(is_after))
        }
    }
}

/// The record's column, less the row `without`.
fn column(record: &Record, without: Option<usize>) -> Result<Record> {
    fn edit<T: Copy, S: Copy + From<T>>(
        word: &[T],
        marker: Option<(S, u64)>,
        without: Option<usize>,
    ) -> Result<Vec<S>> {
        let mut column = with_capacity(word.len() + 1)?;
        column.extend(word.iter().map(|&symbol| S::from(symbol)));
        if let Some((symbol, row)) = marker {
            column.insert(row as usize, symbol);
        }
        if let Some(row) = without {
            column.remove(row);
        }
        Ok(column)
    }
    let marker = record.marker();
    let narrow = marker.map(|(symbol, row)| u8::try_from(symbol).map(|byte| (byte, row)));
    let storage = match (record.word().symbols, narrow.transpose()) {
        (Symbols::Bytes(word), Ok(marker)) => {
            Storage::Bytes(Bytes::Owned(edit(word, marker, without)?))
        }
        (Symbols::Bytes(word), Err(_)) => Storage::Wide(edit(word, marker, without)?),
        (Symbols::U32(word), _) => Storage::Wide(edit(word, marker, without)?),
        _ => return Err(Error::InvalidArgument("this format has no marker")),
    };
    Ok(Record {
        framing: Framing::Bare,
        ..Record::new(storage, record.alphabet, None)
    })
}
