//! .bre: records of a symbol and a length, an empty record, and three counts. All is little-endian.

use crate::formats::column::{self, LETTERS};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::runs::{RunSource, little_endian};
use crate::formats::spec::{Reader, Spec};

pub(crate) const BRE: Spec = Spec {
    suffixes: &[".bre"],
    found_by: &[".bre"],
    signature: |data| matches!(data, [b'B', b'R', b'E', 1, 1..=8, 1..=8, ..]),
    checked: Some("the file's size, and its counts of records, rows and runs"),
    ..Spec::new("bre", Reader::Binary(|bytes, _| parse(&bytes)?.alone()))
};

/// The header's number for the alphabet `$ACGTN`.
const DNA: u8 = 2;

struct Bre<'a> {
    data: &'a [u8],
    first_record: usize,
    record_bytes: usize,
}

fn parse(data: &[u8]) -> ReadResult<Record> {
    let mut fields = Fields::new(data);
    let header = fields.items(24, 1, "the header")?;
    let [
        b'B',
        b'R',
        b'E',
        1,
        symbol_bytes,
        length_bytes,
        alphabet,
        ..,
    ] = *header
    else {
        flaw!(
            Unsupported,
            "it does not start as ropebwt3's .bre does, with BRE and version 1"
        );
    };
    let symbols = little_endian(&header[8..16]);
    if (symbol_bytes, alphabet, symbols) != (1, DNA, 6) {
        flaw!(
            Unsupported,
            "it has {symbols} symbols of {symbol_bytes} bytes in alphabet {alphabet}; only ropebwt3's $ACGTN is read"
        );
    }
    if !(1..=8).contains(&length_bytes) {
        flaw!(
            Malformed,
            "the header claims lengths of {length_bytes} bytes"
        );
    }
    fields.items(little_endian(&header[16..]), 1, "the extra bytes")?;
    let file = Bre {
        data,
        first_record: fields.offset,
        record_bytes: 1 + usize::from(length_bytes),
    };
    Ok(column::of_letters(&file, LETTERS)?.0)
}

impl RunSource for Bre<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        let mut fields = Fields::new(self.data);
        fields.offset = self.first_record;
        let ([mut records, mut rows, mut runs], mut last) = ([0u64; 3], None);
        loop {
            let record = fields.items(1, self.record_bytes, "a record")?;
            let (symbol, length) = (record[0], little_endian(&record[1..]));
            if (symbol, length) == (0, 0) {
                break;
            }
            if usize::from(symbol) >= LETTERS.len() {
                flaw!(
                    Malformed,
                    "record {records} has the symbol {symbol}, which is none of the six"
                );
            }
            visit(symbol, length);
            (records, rows) = (records + 1, rows.saturating_add(length));
            runs += u64::from(last.replace(symbol) != Some(symbol));
        }
        let footer = fields.items(3, 8, "the closing counts")?;
        fields.expect_end("the closing counts")?;
        let stored: [u64; 3] =
            std::array::from_fn(|index| little_endian(&footer[8 * index..][..8]));
        if stored != [records, rows, runs] {
            flaw!(
                Malformed,
                "the closing counts give {stored:?} for records, rows and runs, but there are {:?}",
                [records, rows, runs]
            );
        }
        Ok(())
    }
}
