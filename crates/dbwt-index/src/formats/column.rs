//! Records of several strings. They hold the whole column, whose smallest symbol is the sentinel.

use dbwt_core::internal::{Job, SymbolStats};
use dbwt_core::{Options, Result, Word};

use super::bytes::Bytes;
use super::fallible::with_capacity;
use super::message::{Choice, RAW_BYTES, Setting};
use super::record::{Alphabet, Framing, Record, Storage};
use super::runs::{RunSource, gather};
use crate::formats::error::{ReadResult, flaw};

/// In the order of ropebwt, and of sga, which has no N.
pub(super) const LETTERS: &[u8] = b"$ACGTN";

/// How often each byte occurs.
pub(super) fn count_bytes(word: Word<'_>) -> Result<[u64; 256]> {
    let stats = Job::run(&mut Options::new(), |job| {
        SymbolStats::of(word, job.control)
    })?;
    Ok(stats.counts().map(|count| count as u64))
}

/// Whether text has `$` for a sentinel, and DNA letters that tools sort in two ways.
pub(super) fn has_n_and_t(record: &Record) -> Result<bool> {
    let (word, is_marked) = (record.word(), record.framing == Framing::Marked('$'.into()));
    if !is_marked && record.strings().is_none() {
        return Ok(false);
    }
    let counts = count_bytes(word)?;
    let count = |&letter: &u8| counts[usize::from(letter)];
    Ok((is_marked || count(&b'$') > 0)
        && b"NT".iter().all(|letter| count(letter) > 0)
        && LETTERS.iter().map(count).sum::<u64>() == word.len())
}

pub(super) fn record(storage: Storage, alphabet: Alphabet, strings: u64) -> Record {
    Record {
        framing: Framing::Strings(strings),
        ..Record::new(storage, alphabet, None)
    }
}

/// Of runs whose symbols number the `letters`, of which `$` is the first.
pub(super) fn of_letters(
    source: &impl RunSource,
    letters: &'static [u8],
) -> ReadResult<(Record, [u64; 256])> {
    let (storage, counts) = gather(source)?;
    match (counts[0], counts.iter().sum::<u64>()) {
        (0, 0) => flaw!(Unreadable, "the file holds no strings"),
        (0, rows) => flaw!(
            Malformed,
            "each string has a $, and the {rows} rows hold none"
        ),
        (strings, _) => Ok((record(storage, Alphabet::Letters(letters), strings), counts)),
    }
}

/// Of a text in which `marker` stands for each sentinel.
pub(super) fn of_text(mut text: String, marker: char) -> ReadResult<Record> {
    let strings = text.matches(marker).count() as u64;
    if text.chars().any(|character| character < marker) {
        if text.contains('\0') {
            flaw!(
                Unreadable,
                "the sentinel {marker} must sort first, but there is a NUL among the symbols"
            );
        }
        text = text.replace(marker, "\0");
    }
    let storage = match text.is_ascii() {
        true => Storage::Bytes(Bytes::Owned(text.into_bytes())),
        false => Storage::Wide(text.chars().map(u32::from).collect()),
    };
    Ok(record(storage, Alphabet::Characters, strings))
}

/// The number of sentinels, if a line with these `counts` has several and is a column as it stands.
pub(super) fn strings_in_line(counts: &[u64; 256], marker: Option<char>) -> Option<u64> {
    let mut used = (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] > 0);
    let sentinel = (used.clone().next()).filter(|&byte| Some(char::from(byte)) == marker)?;
    let is_plain = used.all(|byte| byte.is_ascii_graphic() && !b">;".contains(&byte));
    Some(counts[usize::from(sentinel)]).filter(|&strings| strings > 1 && is_plain)
}

impl Record {
    /// The number of sentinels, if [`Self::word`] is a column that holds them.
    pub fn strings(&self) -> Option<u64> {
        match self.framing {
            Framing::Strings(strings) => Some(strings),
            _ => None,
        }
    }

    /// The smallest symbol of the word that is at least `least`.
    pub fn least_symbol_from(&self, least: u32) -> Option<u32> {
        let word = self.word();
        match count_bytes(word) {
            Ok(counts) if word.symbol_bytes() == 1 => {
                (least..256).find(|&byte| counts[byte as usize] > 0)
            }
            _ => word.symbols().filter(|&symbol| symbol >= least).min(),
        }
    }

    /// Takes the sentinel out of a column of one string, and refuses one of several.
    pub fn make_word(&mut self) -> ReadResult<()> {
        match self.strings() {
            None => return Ok(()),
            Some(1) => {}
            Some(strings) => {
                const ONE_MORE: Choice =
                    (Setting::Collection, "for the places of one more sentinel");
                const CHOICES: &[Choice] = &[
                    ONE_MORE,
                    RAW_BYTES,
                    (Setting::Rotations, "if there is no sentinel"),
                    (Setting::AnySentinel, "to name another"),
                ];
                let (choices, advice) = match self.alphabet {
                    Alphabet::Characters => (CHOICES, ""),
                    Alphabet::Letters(LETTERS) => (
                        &[ONE_MORE][..],
                        "; ropebwt writes one string for one record with -R",
                    ),
                    _ => (&[ONE_MORE][..], ""),
                };
                flaw!(
                    Unreadable,
                    offering choices,
                    "the sentinel occurs {strings} times: this is a BWT of several strings, and \
                     positions are defined for one; verify, invert and extract read it as it is{advice}"
                )
            }
        }
        let place_of_smallest = |symbols: &[u8]| {
            let smallest = symbols.iter().min();
            symbols.iter().position(|symbol| Some(symbol) == smallest)
        };
        self.primary_index = match &mut self.storage {
            Storage::Bytes(rows) => place_of_smallest(rows).map(|row| {
                let len = rows.len();
                rows.copy_within(row + 1.., row);
                rows.truncate(len - 1);
                row as u64
            }),
            Storage::Runs { heads, lengths } => {
                let used = (0..heads.len()).filter(|&run| lengths[run] > 0);
                used.min_by_key(|&run| heads[run]).map(|run| {
                    lengths[run] = 0;
                    lengths[..run].iter().sum()
                })
            }
            _ => unreachable!("text with one sentinel is read as a word"),
        };
        self.framing = Framing::Fixed;
        Ok(())
    }

    /// The same DNA letters, with T before N.
    pub(crate) fn in_ropebwt_order(&self) -> Result<Self> {
        let mut codes = [0; 256];
        for (code, &letter) in (0..).zip(LETTERS) {
            let symbol = match self.alphabet {
                Alphabet::Letters(letters) => letters.iter().position(|&other| other == letter),
                _ => Some(letter.into()),
            };
            symbol.into_iter().for_each(|symbol| codes[symbol] = code);
        }
        let recoded = |symbols: &[u8]| {
            let mut copy = with_capacity(symbols.len())?;
            copy.extend(symbols.iter().map(|&symbol| codes[usize::from(symbol)]));
            Result::Ok(copy)
        };
        let storage = match &self.storage {
            Storage::Bytes(rows) => Storage::Bytes(Bytes::Owned(recoded(rows)?)),
            Storage::Runs { heads, lengths } => {
                let mut copy = with_capacity(lengths.len())?;
                copy.extend_from_slice(lengths);
                Storage::Runs {
                    heads: recoded(heads)?,
                    lengths: copy,
                }
            }
            _ => unreachable!("DNA letters are held as bytes or runs"),
        };
        Ok(Self {
            label: self.label.clone(),
            framing: self.strings().map_or(Framing::Fixed, Framing::Strings),
            ..Self::new(storage, Alphabet::Letters(LETTERS), self.primary_index)
        })
    }
}
