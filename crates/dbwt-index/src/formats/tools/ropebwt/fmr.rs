//! .fmr: six trees whose leaves hold runs and their counts. Tree c has the rows of the suffixes that
//! start with symbol c.

use super::counts::{Counts, count_run, sum};
use crate::formats::column::{self, LETTERS};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::runs::RunSource;
use crate::formats::spec::{Reader, Spec};

pub(crate) const FMR: Spec = Spec {
    suffixes: &[".fmr"],
    found_by: &[".fmr"],
    signature: |data| matches!(data, [b'R', b'B', 2, 0..=2, _, _, 0, 0, ..]),
    checked: Some("the file's size, the counts of every leaf, and the rows of each tree"),
    ..Spec::new("fmr", Reader::Binary(|bytes, _| parse(&bytes)?.alone()))
};

/// No balanced tree in a file of any size is deeper.
const MOST_LEVELS: usize = 64;

struct Fmr<'a>(&'a [u8]);

fn parse(data: &[u8]) -> ReadResult<Record> {
    if !matches!(
        Fields::new(data).items(4, 1, "the header")?,
        [b'R', b'B', 2, 0..=2]
    ) {
        flaw!(
            Unsupported,
            "it does not start as ropebwt's .fmr does, with RB, version 2 and an order"
        );
    }
    Ok(column::of_letters(&Fmr(data), LETTERS)?.0)
}

impl RunSource for Fmr<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        let mut fields = Fields::new(self.0);
        fields.offset = 4;
        let (mut totals, mut tree_rows) = (Counts::default(), Counts::default());
        for rows in &mut tree_rows {
            fields.items(2, 4, "a tree's header")?;
            let before = sum(&totals);
            decode_node(&mut fields, MOST_LEVELS, &mut totals, &mut visit)?;
            *rows = sum(&totals) - before;
        }
        fields.expect_end("the six trees")?;
        if tree_rows != totals {
            flaw!(
                Malformed,
                "the trees of $ACGTN have {tree_rows:?} rows, but the runs give {totals:?}"
            );
        }
        Ok(())
    }
}

fn decode_node(
    fields: &mut Fields<'_, [u8]>,
    levels: usize,
    totals: &mut Counts,
    visit: &mut impl FnMut(u8, u64),
) -> ReadResult<()> {
    let offset = fields.offset;
    let (kind, children) = (
        fields.items(1, 1, "a node")?[0],
        fields.integers::<1>(2, "a node")?[0],
    );
    match kind {
        0 if levels > 0 => {
            (0..children).try_for_each(|_| decode_node(fields, levels - 1, totals, visit))
        }
        1 => (0..children).try_for_each(|_| decode_leaf(fields, totals, visit)),
        _ => flaw!(Malformed, "there is no node at byte {offset}"),
    }
}

fn decode_leaf(
    fields: &mut Fields<'_, [u8]>,
    totals: &mut Counts,
    visit: &mut impl FnMut(u8, u64),
) -> ReadResult<()> {
    let offset = fields.offset;
    let stored: Counts = fields.integers(8, "a leaf")?;
    let [len] = fields.integers(2, "a leaf")?;
    let (mut codes, mut counts) = (fields.items(len, 1, "a leaf")?, Counts::default());
    while !codes.is_empty() {
        let run = next_run(&mut codes)
            .filter(|&(symbol, length)| count_run(&mut counts, symbol, length).is_some());
        let Some((symbol, length)) = run else {
            flaw!(
                Malformed,
                "the leaf at byte {offset} holds a code that is no run"
            );
        };
        visit(symbol, length);
    }
    if stored != counts {
        flaw!(
            Malformed,
            "the leaf at byte {offset} gives {stored:?} for $ACGTN, but its runs give {counts:?}"
        );
    }
    for (total, count) in totals.iter_mut().zip(counts) {
        *total = total.saturating_add(count);
    }
    Ok(())
}

/// A code like UTF-8's, of 1, 2, 4 or 8 bytes, with the symbol in the low bits of the first.
#[inline(always)]
fn next_run(codes: &mut &[u8]) -> Option<(u8, u64)> {
    let first = *codes.split_off_first()?;
    let (more, high_bits) = match first {
        ..0x80 => (0, 15),
        0x80..0xc0 => return None,
        0xc0..0xe0 => (1, 3),
        0xe0..0xf0 => (3, 1),
        _ => (7, 1),
    };
    let extend =
        |length: u64, &byte: &u8| (byte >> 6 == 2).then(|| length << 6 | u64::from(byte & 63));
    let length =
        (codes.split_off(..more)?.iter()).try_fold(u64::from(first >> 3 & high_bits), extend)?;
    Some((first & 7, length))
}
