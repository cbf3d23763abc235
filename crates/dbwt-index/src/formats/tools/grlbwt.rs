//! grlBWT's .rl_bwt, and what its two converters make of it. The symbols are the input's own bytes,
//! and the sentinel is the one that ended each string, which is the smallest.

use std::path::{Path, PathBuf};

use crate::formats::bytes::Bytes;
use crate::formats::column;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::format::Format;
use crate::formats::message::Setting;
use crate::formats::record::{Alphabet, Record, Storage};
use crate::formats::runs::{RunSource, gather, little_endian};
use crate::formats::shown::shown;
use crate::formats::source::integer;
use crate::formats::spec::{Reader, Reading, Spec};

pub(crate) const RECORDS: Spec = Spec {
    suffixes: &[".rl_bwt"],
    found_by: &[".rl_bwt"],
    signature: |data| matches!(Fields::new(data).integers(8, ""), Ok([1, 1..=8])),
    checked: Some("that the file holds whole records; it stores no counts"),
    takes_sentinel: true,
    ..Spec::new("grlbwt", Reader::Binary(read_records))
};

/// From grlbwt2rle.
pub(crate) const RUNS: Spec = Spec {
    suffixes: &[".syms"],
    checked: Some("that both files have as many runs"),
    takes_sentinel: true,
    siblings: |path| pair(path).into(),
    ..Spec::new("grlbwt-rle", Reader::Files(open_runs))
};

/// A byte a row, as from grl2plain.
pub(crate) const COLUMN: Spec = Spec {
    suffixes: &[".plain"],
    takes_sentinel: true,
    ..Spec::new("column", Reader::Binary(read_column))
};

const LENGTH_BYTES: usize = 4;

struct Records<'a> {
    data: &'a [u8],
    symbol_bytes: usize,
    length_bytes: usize,
}

fn read_records(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let mut fields = Fields::new(&bytes[..]);
    let [symbol_bytes @ 1..=8, length_bytes @ 1..=8] = fields.integers(8, "the header")? else {
        flaw!(
            Unsupported,
            "it does not start as grlBWT's .rl_bwt does, with two widths of 1 to 8 bytes"
        );
    };
    let (symbol_bytes, length_bytes) = (symbol_bytes as usize, length_bytes as usize);
    let width = symbol_bytes + length_bytes;
    let count = fields.rest().len().div_ceil(width) as u64;
    let data = fields.items(count, width, "the last record")?;
    let (storage, counts) = gather(&Records {
        data,
        symbol_bytes,
        length_bytes,
    })?;
    of_bytes(storage, &counts, reading)
}

impl RunSource for Records<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        let records = self
            .data
            .chunks_exact(self.symbol_bytes + self.length_bytes);
        for (index, record) in records.enumerate() {
            let (symbol, length) = record.split_at(self.symbol_bytes);
            match (u8::try_from(little_endian(symbol)), little_endian(length)) {
                (Err(_), _) => flaw!(
                    Unsupported,
                    "record {index} has a symbol above 255, and runs of those are not read"
                ),
                (Ok(0), 0) => flaw!(Malformed, "record {index} is all zeros"),
                (Ok(symbol), length) => visit(symbol, length),
            }
        }
        Ok(())
    }
}

/// The .syms and the .len file. `path` is either, or the name that both start with.
pub(super) fn pair(path: &Path) -> [PathBuf; 2] {
    let is_either = path
        .extension()
        .is_some_and(|last| last == "syms" || last == "len");
    ["syms", "len"].map(|extension| match is_either {
        true => path.with_extension(extension),
        false => {
            let mut name = path.as_os_str().to_owned();
            name.push(format!(".{extension}"));
            name.into()
        }
    })
}

struct Pair(Bytes, Bytes);

pub(super) fn open_runs(path: &Path, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    reading.format = Format::GrlbwtRle;
    let [symbols, lengths] = pair(path).map(|path| {
        Bytes::open(&path, reading.options.stream_limit)
            .map_err(|error| error.prefixed(format_args!("{}", shown(&path))))
    });
    let files = Pair(symbols?, lengths?);
    let (runs, found) = (files.0.len(), files.1.len());
    if found != LENGTH_BYTES * runs {
        flaw!(
            Malformed,
            "the .syms file has {runs} runs, so the .len file should have {} bytes, but it has {found}",
            LENGTH_BYTES * runs
        );
    }
    let (storage, counts) = gather(&files)?;
    of_bytes(storage, &counts, reading)
}

impl RunSource for Pair {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        for (&symbol, length) in self.0.iter().zip(self.1.chunks_exact(LENGTH_BYTES)) {
            visit(symbol, integer(length));
        }
        Ok(())
    }
}

fn read_column(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let counts = column::count_bytes(bytes[..].into())?;
    of_bytes(Storage::Bytes(bytes), &counts, reading)
}

fn of_bytes(
    storage: Storage,
    counts: &[u64; 256],
    reading: &Reading<'_>,
) -> ReadResult<Vec<Record>> {
    let Some((smallest, &strings)) = (0..=u8::MAX).zip(counts).find(|&(_, &count)| count > 0)
    else {
        flaw!(Unreadable, "the file holds no rows");
    };
    match reading.options.sentinel {
        Some(named) if named != smallest => {
            flaw!(
                Unreadable,
                "the sentinel must be the smallest byte, which is {smallest:#04x} and not {named:#04x}"
            )
        }
        None if smallest.is_ascii_alphanumeric() => flaw!(
            Unreadable,
            offering
                & [(
                    Setting::AnySentinel,
                    "to name that byte if it is the sentinel"
                )],
            "the smallest byte is {:?}, or {smallest:#04x}, so the sentinels seem to be lost, as in a file that is cut short",
            char::from(smallest)
        ),
        _ => column::record(storage, Alphabet::Raw, strings).alone(),
    }
}
