//! sga's .bwt and .rbwt: three counts, then a byte for each run of up to 31 rows.

use dbwt_core::MAX_LEN;

use crate::formats::column;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::runs::RunSource;
use crate::formats::spec::{Reader, Spec};

pub(crate) const BWT: Spec = Spec {
    signature: has_signature,
    found_by: &[".bwt", ".rbwt"],
    checked: Some("the file's size, and its counts of strings, rows and runs"),
    unchecked: Some("the .sai and .rsai files, and that the .bwt and .rbwt hold the same reads"),
    ..Spec::new("sga", Reader::Binary(|bytes, _| parse(&bytes)?.alone()))
};

const MAGIC: &[u8] = b"\xca\xca";
const LETTERS: &[u8] = b"$ACGT";
const LENGTH_BITS: u32 = 5;

/// bwa's files have the same names, and one in 65,536 of them starts with the same two bytes.
fn has_signature(data: &[u8]) -> bool {
    let counts = data
        .strip_prefix(MAGIC)
        .map(|rest| Fields::new(rest).integers::<3>(8, ""));
    let is_count = |count: &&u64| (1..=MAX_LEN).contains(*count);
    // One count may be the damaged one.
    matches!(counts, Some(Ok(counts)) if counts.iter().filter(is_count).count() >= 2)
}

struct Runs<'a>(&'a [u8]);

fn parse(data: &[u8]) -> ReadResult<Record> {
    let mut fields = Fields::new(data);
    if fields.items(2, 1, "the header")? != MAGIC {
        flaw!(
            Unsupported,
            "it does not start as sga's binary files do, with 0xCACA"
        );
    }
    let [strings, rows, runs] = fields.integers(8, "the header")?;
    let [flag] = fields.integers(4, "the header")?;
    if flag != 0 {
        flaw!(Unsupported, "its flag is {flag}, where sga index writes 0");
    }
    let runs = Runs(fields.items(runs, 1, "the runs")?);
    fields.expect_end("the runs")?;
    let (record, counts) = column::of_letters(&runs, LETTERS)?;
    let counted = (counts[0], counts.iter().sum());
    if (strings, rows) != counted {
        flaw!(
            Malformed,
            "the header gives {strings} strings and {rows} rows, but the runs give {} and {}",
            counted.0,
            counted.1
        );
    }
    Ok(record)
}

impl RunSource for Runs<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        for (index, &byte) in self.0.iter().enumerate() {
            let (symbol, length) = (byte >> LENGTH_BITS, byte % (1 << LENGTH_BITS));
            if usize::from(symbol) >= LETTERS.len() || length == 0 {
                flaw!(
                    Malformed,
                    "run {index} is the byte {byte:#04x}, which is no run of $ACGT"
                );
            }
            visit(symbol, length.into());
        }
        Ok(())
    }
}
