//! Raw bytes, alone or with the sentinel among them.

use crate::formats::error::{ReadResult, damaged};
use crate::formats::record::{Alphabet, Record, Storage, at_most_one_sentinel};
use crate::formats::source::{Bytes, with_capacity};
use crate::formats::spec::{Reader, Reading, Spec};

pub(crate) const RAW: Spec = Spec {
    suffixes: &[".raw"],
    takes_sentinel: true,
    ..Spec::new("raw", Reader::Binary(read))
};

fn read(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    Ok(vec![match reading.options.sentinel {
        None => Record::new(Storage::Bytes(bytes), Alphabet::Raw, None),
        Some(sentinel) => with_sentinel(&bytes, sentinel)?,
    }])
}

pub(super) fn with_sentinel(rows: &[u8], sentinel: u8) -> ReadResult<Record> {
    let (word, row) = remove_sentinel(rows, sentinel)?;
    Ok(Record::new(
        Storage::Bytes(Bytes::Owned(word)),
        Alphabet::Raw,
        Some(row),
    ))
}

/// The word, and the row that held the sentinel.
pub(super) fn remove_sentinel<S: Copy + Eq + Into<u32>>(
    rows: &[S],
    sentinel: S,
) -> ReadResult<(Vec<S>, u64)> {
    let name = format!("{:#04x}", sentinel.into());
    let count = rows.iter().filter(|&&symbol| symbol == sentinel).count();
    at_most_one_sentinel(count as u128, &name, "")?;
    let Some(row) = rows.iter().position(|&symbol| symbol == sentinel) else {
        damaged!(
            "the sentinel {name} is not among the {} symbols",
            rows.len()
        );
    };
    let mut word = with_capacity(rows.len() - 1)?;
    word.extend_from_slice(&rows[..row]);
    word.extend_from_slice(&rows[row + 1..]);
    Ok((word, row as u64))
}
