//! One word of a file, with what the file says about it.

use std::ops::Range;
use std::sync::Arc;

use dbwt_core::internal::Layout;
use dbwt_core::{Sentinel, Word};

use super::bytes::Bytes;
use super::error::ReadResult;
use super::fallible::collect;

pub(crate) const DNA: Alphabet = Alphabet::Letters(b"ACGT");

/// What a word's symbols stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// Bytes, or wider numbers, that need not be text.
    Raw,
    /// Unicode code points.
    Characters,
    /// Indexes into these letters.
    Letters(&'static [u8]),
}

impl Alphabet {
    /// A raw byte is shown as the character with its number.
    pub fn character(self, symbol: u32) -> char {
        match self {
            Self::Letters(letters) => letters[symbol as usize].into(),
            _ => char::from_u32(symbol).unwrap_or(char::REPLACEMENT_CHARACTER),
        }
    }

    /// A symbol as one word of a shell: in quotes if it is plain, and else as a number.
    pub fn quoted(self, symbol: u32) -> String {
        let character = self.character(symbol);
        let is_plain = match character {
            '\'' | '0'..='9' => false,
            _ if character.is_ascii() => character.is_ascii_graphic(),
            _ => self != Self::Raw && !character.is_control() && !character.is_whitespace(),
        };
        match is_plain {
            true => format!("'{character}'"),
            false => format!("{symbol:#04x}"),
        }
    }

    /// The symbols that `text` spells, or the first character that is none.
    pub fn symbols(self, text: &str) -> Result<Vec<u32>, char> {
        let letter = |letters: &[u8], wanted: char| {
            let index = letters
                .iter()
                .position(|&letter| char::from(letter) == wanted);
            index.map(|index| index as u32).ok_or(wanted)
        };
        match self {
            Self::Raw => Ok(text.bytes().map(u32::from).collect()),
            Self::Characters => Ok(text.chars().map(u32::from).collect()),
            Self::Letters(letters) => text.chars().map(|wanted| letter(letters, wanted)).collect(),
        }
    }
}

/// What the format says of how a word was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Framing {
    /// A tool's own convention, with a sentinel.
    Fixed,
    /// The BWT of rotations. The index is the text's row.
    Rotations,
    /// Nothing: these are symbols as someone wrote them.
    Bare,
    /// The same, less this marker, which stood at the index.
    Marked(u32),
    /// A column of this many strings. It holds their sentinels, as its smallest symbol.
    Strings(u64),
}

impl Framing {
    /// Whether more than one convention is possible.
    pub fn is_open(self) -> bool {
        matches!(self, Self::Bare | Self::Marked(_))
    }
}

pub(crate) enum Storage {
    Bytes(Bytes),
    /// Some bytes of a file that other records share.
    Part(Arc<Bytes>, Range<usize>),
    Wide(Vec<u32>),
    TwoBit {
        layout: Layout,
        bytes: Bytes,
        offset: usize,
        len: usize,
    },
    Runs {
        heads: Vec<u8>,
        lengths: Vec<u64>,
    },
}

pub struct Record {
    /// Set if the file has a word a line, or several FASTA records.
    pub label: Option<String>,
    pub alphabet: Alphabet,
    pub sentinel: Sentinel,
    pub framing: Framing,
    /// N sorts before T as it is read, but nothing says that it did when the BWT was made.
    pub has_open_order: bool,
    /// As stored: it may be invalid, or out of range.
    pub primary_index: Option<u64>,
    /// The sentinel's row, if the file marks it as well as storing the index.
    pub(crate) marked_row: Option<u64>,
    /// Whether the text is a genome followed by its reverse complement.
    pub(crate) has_both_strands: bool,
    pub(crate) storage: Storage,
}

impl Record {
    pub(crate) fn new(storage: Storage, alphabet: Alphabet, primary_index: Option<u64>) -> Self {
        Self {
            label: None,
            alphabet,
            sentinel: Sentinel::First,
            framing: Framing::Fixed,
            has_open_order: false,
            primary_index,
            marked_row: None,
            has_both_strands: false,
            storage,
        }
    }

    /// As the only record of its file.
    pub(crate) fn alone(self) -> ReadResult<Vec<Self>> {
        Ok(collect([self])?)
    }

    /// The marker that was taken out of the word, and its row.
    pub fn marker(&self) -> Option<(u32, u64)> {
        match self.framing {
            Framing::Marked(symbol) => Some((symbol, self.primary_index?)),
            _ => None,
        }
    }

    pub fn word(&self) -> Word<'_> {
        let word = match &self.storage {
            Storage::Bytes(bytes) => Ok(bytes[..].into()),
            Storage::Part(file, range) => Ok(file[range.clone()].into()),
            Storage::Wide(symbols) => Ok(symbols.into()),
            Storage::TwoBit {
                layout,
                bytes,
                offset,
                len,
            } => Word::two_bit(*layout, &bytes[*offset..], *len as u64),
            Storage::Runs { heads, lengths } => Word::runs(heads, lengths),
        };
        word.expect("the reader checked the sizes")
    }
}
