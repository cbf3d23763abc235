//! Raw bytes, alone or with the sentinel among them.

use crate::decoding::looks_like_text;
use crate::formats::error::{ReadResult, damaged};
use crate::formats::record::{Alphabet, Framing, Record, Storage, at_most_one_sentinel};
use crate::formats::source::{Bytes, with_capacity};
use crate::formats::spec::{Reader, Reading, Spec};

pub(crate) const RAW: Spec = Spec {
    suffixes: &[".raw"],
    takes_sentinel: true,
    ..Spec::new("raw", Reader::Binary(read))
};

fn read(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let Some(sentinel) = reading.options.sentinel else {
        return Ok(vec![Record {
            framing: Framing::Bare,
            ..Record::new(Storage::Bytes(bytes), Alphabet::Raw, None)
        }]);
    };
    let advice = match sentinel {
        0..=9 if !bytes.contains(&sentinel) && bytes.contains(&(b'0' + sentinel)) => {
            format!("; for the digit {sentinel}, add --format text or write 0x3{sentinel}")
        }
        _ => String::new(),
    };
    let record =
        with_sentinel(&bytes, sentinel).map_err(|error| error.reworded(|why| why + &advice))?;
    if reading.options.format.is_none() && bytes.ends_with(b"\n") && looks_like_text(&bytes) {
        reading.notes.push(
            "--sentinel alone takes each byte as a symbol, line breaks too; for text add --format text"
                .into(),
        );
    }
    Ok(vec![Record {
        framing: Framing::Marked(sentinel.into()),
        ..record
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
