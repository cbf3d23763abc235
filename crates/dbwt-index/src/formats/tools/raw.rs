//! Raw bytes, alone or with the sentinel among them.

use crate::formats::bytes::Bytes;
use crate::formats::code::FindingCode;
use crate::formats::decoding::looks_like_text;
use crate::formats::error::{ReadError, ReadResult, flaw};
use crate::formats::fallible::with_capacity;
use crate::formats::format::Format;
use crate::formats::message::{Choice, Message, Setting};
use crate::formats::record::{Alphabet, Framing, Record, Storage};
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
    const AS_TEXT: Choice = (Setting::Format(Format::Text), "for text");
    const AS_COLUMN: Choice = (
        Setting::Format(Format::Column),
        "for a BWT of several strings",
    );
    let record = with_sentinel(&bytes, sentinel).map_err(|error| match sentinel {
        _ if bytes.contains(&sentinel) => error.offering(&[AS_COLUMN]),
        0..=9 if bytes.contains(&(b'0' + sentinel)) => ReadError::flaw(
            error.code(),
            format_args!("{error}; for the digit {sentinel}, write 0x3{sentinel}"),
        )
        .offering(&[AS_TEXT]),
        _ => error,
    })?;
    if reading.options.format.is_none() && bytes.ends_with(b"\n") && looks_like_text(&bytes) {
        let text = "with a sentinel and no format named, each byte is a symbol, line breaks too";
        reading.notes.push(Message::new(text, &[AS_TEXT]));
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

/// For a format that has one sentinel. `runs` are all rows, as whether they hold it and how many.
pub(super) fn many_sentinels(name: &str, runs: impl Iterator<Item = (bool, u64)>) -> ReadError {
    let (mut row, mut count, mut longest) = (0u128, 0, 0..0);
    for (is_sentinel, length) in runs {
        let rows = row..row + u128::from(length);
        row = rows.end;
        if is_sentinel {
            count += rows.end - rows.start;
            if rows.end - rows.start > longest.end - longest.start {
                longest = rows;
            }
        }
    }
    let place = match longest.end - longest.start {
        1 => format!("first in row {}", longest.start),
        _ => format!(
            "with a stretch in rows {} to {}",
            longest.start,
            longest.end - 1
        ),
    };
    ReadError::flaw(
        FindingCode::Malformed,
        format_args!("this format has one sentinel, but {name} occurs {count} times, {place}"),
    )
}

/// The word, and the row that held the sentinel.
pub(super) fn remove_sentinel<S: Copy + Eq + Into<u32>>(
    rows: &[S],
    sentinel: S,
) -> ReadResult<(Vec<S>, u64)> {
    let name = format!("{:#04x}", sentinel.into());
    let count = rows.iter().filter(|&&symbol| symbol == sentinel).count();
    if count > 1 {
        let stretches = rows.chunk_by(S::eq);
        let runs = stretches.map(|stretch| (stretch[0] == sentinel, stretch.len() as u64));
        return Err(many_sentinels(&name, runs));
    }
    let Some(row) = rows.iter().position(|&symbol| symbol == sentinel) else {
        flaw!(
            Malformed,
            "the sentinel {name} is not among the {} symbols",
            rows.len()
        );
    };
    let mut word = with_capacity(rows.len() - 1)?;
    word.extend_from_slice(&rows[..row]);
    word.extend_from_slice(&rows[row + 1..]);
    Ok((word, row as u64))
}
