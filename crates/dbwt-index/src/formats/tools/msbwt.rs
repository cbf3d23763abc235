//! msbwt's .npy: a NumPy array of bytes, each a symbol and one base-32 digit of a run's length.

use crate::formats::bytes::Bytes;
use crate::formats::column;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::collect;
use crate::formats::fields::Fields;
use crate::formats::format::Format;
use crate::formats::message::{Choice, Message, Setting};
use crate::formats::record::Record;
use crate::formats::runs::{RunSource, little_endian};
use crate::formats::spec::{Reader, Reading, Spec};

pub(crate) const NPY: Spec = Spec {
    suffixes: &[".npy"],
    found_by: &["msbwt.npy"],
    signature: |data| data.starts_with(MAGIC),
    checked: Some("the array's size"),
    ..Spec::new("msbwt", Reader::Binary(read))
};

const MAGIC: &[u8] = b"\x93NUMPY";
const LETTERS: &[u8] = b"$ACGNT";
const SYMBOL_BITS: u32 = 3;
const DIGIT_BITS: u32 = 8 - SYMBOL_BITS;
const MOST_DIGITS: usize = 12;
/// Nothing marks an array as msbwt's, so one that is not in its code is not called damaged.
const OTHER_ARRAY: &[Choice] = &[(
    Setting::Format(Format::Raw),
    "for a word that NumPy saved, once tofile has written its bytes",
)];

struct Digits<'a>(&'a [u8]);

fn read(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let mut fields = Fields::new(&bytes[..]);
    let width = match fields.items(8, 1, "the header")?.strip_prefix(MAGIC) {
        Some([1, _]) => 2,
        Some([2 | 3, _]) => 4,
        _ => flaw!(Unsupported, "it is no NumPy array of version 1, 2 or 3"),
    };
    let header_len = little_endian(fields.items(1, width, "the header")?);
    let header = fields.items(header_len, 1, "the header")?;
    let Some(len) = byte_count(&collect(
        header
            .iter()
            .copied()
            .filter(|byte| !byte.is_ascii_whitespace()),
    )?) else {
        flaw!(
            Unsupported,
            "this array is not msbwt's, which has one dimension of unsigned bytes"
        );
    };
    let digits = fields.items(len, 1, "the array")?;
    fields.expect_end("the array")?;
    if digits.contains(&0) && digits.iter().all(|&byte| usize::from(byte) < LETTERS.len()) {
        flaw!(
            Unsupported,
            offering OTHER_ARRAY,
            "this may be msbwt's msbwt.npy, with a byte a row, which is not read; `msbwt compress` writes the runs that are"
        );
    }
    if !digits.iter().any(|&byte| symbol_of(byte) == 0 && byte > 0) {
        flaw!(
            Unsupported,
            offering OTHER_ARRAY, "in msbwt's code this array has no $"
        );
    }
    let (mut record, counts) = column::of_letters(&Digits(digits), LETTERS)?;
    // msbwt2-convert keeps the order of its input, which may be ropebwt's.
    record.has_open_order = counts[4] > 0 && counts[5] > 0;
    if reading.options.format.is_none() {
        let text = "read as msbwt's runs, which nothing marks";
        reading.notes.push(Message::new(text, OTHER_ARRAY));
    }
    record.alone()
}

/// From the header's Python dictionary without its white space, if the array is one of bytes.
fn byte_count(header: &[u8]) -> Option<u64> {
    let header = str::from_utf8(header).ok()?;
    let value = |key: &str| Some(header.split_once(key)?.1);
    value("'descr':")?.get(2..)?.strip_prefix("u1'")?;
    let (count, _) = value("'shape':(")?.split_once(",)")?;
    // Python 2 marks a long integer.
    count.trim_end_matches('L').parse().ok()
}

fn symbol_of(byte: u8) -> u8 {
    byte % (1 << SYMBOL_BITS)
}

impl RunSource for Digits<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        for run in self.0.chunk_by(|&a, &b| symbol_of(a) == symbol_of(b)) {
            let symbol = symbol_of(run[0]);
            if usize::from(symbol) >= LETTERS.len() || run.len() > MOST_DIGITS {
                flaw!(
                    Unsupported,
                    offering OTHER_ARRAY, "this array holds bytes that are no run in msbwt's code"
                );
            }
            let join = |length, &byte: &u8| length << DIGIT_BITS | u64::from(byte >> SYMBOL_BITS);
            visit(symbol, run.iter().rev().fold(0, join));
        }
        Ok(())
    }
}
