//! The parts that only hisat2 has: the local indexes in .5 and .6, which are only measured, and the
//! variants in .7 and .8, of which a linear index has none.

use super::header::after_byte_order_mark;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::source::Source;

/// Of an offset in a local index.
const WIDTH: usize = 2;

/// Walks the .5 file, and gives the size of the .6 file.
pub(super) fn measure(file: &dyn Source, width: usize) -> ReadResult<usize> {
    let mut fields = after_byte_order_mark(file)?;
    let [count] = fields.integers(width, "the header")?;
    let [line_rate, _, sample_shift, letters, _] = fields.integers(4, "the header")?;
    if !(4..=16).contains(&line_rate) || sample_shift > 31 || letters > 16 {
        flaw!(
            Malformed,
            "the header's parameters are not those of local indexes"
        );
    }
    // Each takes three offsets and four numbers at least.
    Fields::new(file).skip(count, 3 * width + 4 * WIDTH, "the local indexes")?;
    let (what, side_bytes, mut samples) = ("a local index", 1 << line_rate, 0);
    for _ in 0..count {
        fields.skip(3, width, what)?;
        let [len, rows, nodes, extra_entries] = fields.integers(WIDTH, what)?;
        if len == 0 {
            continue;
        }
        if [rows, nodes]
            .iter()
            .any(|&count| count != 0 && count != len + 1)
        {
            flaw!(
                Malformed,
                "the local index before byte {} is not linear",
                fields.offset
            );
        }
        fields.table(1, WIDTH, what)?;
        fields.table(3, WIDTH, what)?;
        let sides = ((len + 1) / 4 + 1).div_ceil((side_bytes - 4 * WIDTH) as u64);
        fields.skip(sides, side_bytes, what)?;
        fields.table(1, WIDTH, what)?;
        fields.skip(5 + (1 << (2 * letters)) + 1 + extra_entries, WIDTH, what)?;
        samples += (len as usize >> sample_shift) + 1;
    }
    fields.skip(1, 1, "its last byte")?;
    fields.expect_end("the local indexes")?;
    Ok(4 + WIDTH * samples)
}

/// The file is a byte-order mark and so many counts, all zero.
pub(super) fn check_no_variants(file: &dyn Source, counts: usize, width: usize) -> ReadResult<()> {
    let mut fields = after_byte_order_mark(file)?;
    for _ in 0..counts {
        let [count] = fields.integers(width, "the number of variants")?;
        if count > 0 {
            flaw!(
                Mismatch,
                "it counts {count} variants, but the index is linear and has none"
            );
        }
    }
    fields.expect_end("the number of variants")
}
