//! ropebwt's plain output: one line of its letters.

use crate::decoding::{Line, decode, lines};
use crate::formats::error::{ReadError, ReadResult, damaged};
use crate::formats::record::{Alphabet, Record, Storage, at_most_one_sentinel};
use crate::formats::source::Bytes;
use crate::formats::spec::{Reader, Reading, Spec};

pub(crate) const TEXT: Spec = Spec::new("ropebwt", Reader::Text(read));

/// In ropebwt's order.
pub(super) const LETTERS: &[u8] = b"ACGTN";

fn read(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let text = decode(&bytes, &mut reading.notes).map_err(ReadError::Unreadable)?;
    Ok(vec![parse(lines(&text))?])
}

fn parse<'a>(lines: impl Iterator<Item = Line<'a>>) -> ReadResult<Record> {
    let (mut word, mut sentinels, mut primary_index) = (Vec::new(), 0, None);
    for line in lines {
        for (character, column) in line.text.chars().zip(1usize..) {
            match LETTERS
                .iter()
                .position(|&letter| char::from(letter) == character)
            {
                Some(code) => word.push(code as u8),
                None if character == '$' => {
                    (sentinels, primary_index) = (sentinels + 1, Some(word.len() as u64))
                }
                None => damaged!(
                    "line {}, column {column}: {character:?} is none of ropebwt's letters $ACGTN",
                    line.number
                ),
            }
        }
    }
    at_most_one_sentinel(
        sentinels,
        "$",
        "; build it from one record, and with -R for one strand",
    )?;
    if primary_index.is_none() {
        damaged!("ropebwt writes a $ for each string, and there is none");
    }
    Ok(Record::new(
        Storage::Bytes(Bytes::Owned(word)),
        Alphabet::Letters(LETTERS),
        primary_index,
    ))
}
