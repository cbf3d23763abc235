//! A 32-bit big-endian row, counted from 0, and then a BWT of rotations, as courses assign it.

use std::sync::Arc;

use dbwt_core::{Options, rotation_power};

use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::record::{Alphabet, Framing, Record, Storage};
use crate::formats::spec::{Reader, Spec};

pub(crate) const ROW_AND_WORD: Spec = Spec {
    is_plausible,
    ..Spec::new("be32-rotations", Reader::Binary(|bytes, _| read(bytes)))
};

const ROW_BYTES: usize = 4;

fn row(data: &[u8]) -> Option<u64> {
    Some(u32::from_be_bytes(*data.first_chunk()?).into())
}

/// Many files start with a small number, so the word has to vouch for it. That takes a pass, which
/// is not spent on a guess about a file of this size or more.
const LONGEST_GUESS: usize = 1 << 28;

fn is_plausible(data: &[u8]) -> bool {
    let word = data.get(ROW_BYTES..).unwrap_or_default();
    word.len() < LONGEST_GUESS
        && data.iter().any(|&byte| byte != 0)
        && row(data).is_some_and(|row| row < word.len() as u64)
        && rotation_power(word, &mut Options::new()).is_ok_and(|power| power.is_some())
}

fn read(bytes: Bytes) -> ReadResult<Vec<Record>> {
    let (Some(row), len) = (row(&bytes), bytes.len()) else {
        flaw!(Malformed, "the file has {} bytes, and no row", bytes.len());
    };
    let storage = Storage::Part(Arc::new(bytes), ROW_BYTES..len);
    Ok(vec![Record {
        framing: Framing::Rotations,
        ..Record::new(storage, Alphabet::Raw, Some(row))
    }])
}
