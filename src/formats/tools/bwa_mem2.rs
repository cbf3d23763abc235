//! bwa-mem2's .bwt.2bit.64 file: a mask for each base, in which the sentinel's row is blank.

use crate::formats::error::{ReadResult, damaged};
use crate::formats::fields::{Fields, check_counts, check_totals, claimed_len};
use crate::formats::record::{Packer, Record};
use crate::formats::spec::{Reader, Spec};

pub(crate) const BWT: Spec = Spec {
    suffixes: &[".bwt.2bit.64"],
    signature: has_signature,
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the suffix array samples, and the .0123, .ann and .amb files"),
    has_both_strands: true,
    ..Spec::new(
        "bwa-mem2",
        Reader::Binary(|bytes, _| Ok(vec![parse(&bytes)?])),
    )
};

const BLOCK_ROWS: usize = 64;
const BLOCK_BYTES: usize = 64;
const SAMPLE_BYTES: usize = 5;

fn has_signature(data: &[u8]) -> bool {
    Fields::new(data)
        .integers::<6>(8, "")
        .is_ok_and(|[rows, totals @ ..]| {
            rows > 1 && totals[0] == 0 && totals.is_sorted() && totals[4] == rows - 1
        })
}

fn parse(data: &[u8]) -> ReadResult<Record> {
    let mut fields = Fields::new(data);
    let [rows, zero, totals @ ..] = fields.integers::<6>(8, "the header")?;
    let rows = claimed_len(rows)?;
    if zero != 0 || totals[3].checked_add(1) != Some(rows as u64) {
        damaged!("the header's {rows} rows contradict its totals {totals:?}");
    }
    let blocks_offset = fields.offset;
    let blocks = fields.items((rows / BLOCK_ROWS + 1) as u64, BLOCK_BYTES, "the BWT")?;
    // Builds without SA_COMPRESSION sample every row.
    let is_dense = fields.rest().len() == SAMPLE_BYTES * rows + 8;
    let samples = if is_dense { rows } else { rows / 8 + 1 };
    fields.items(samples as u64, SAMPLE_BYTES, "the suffix array")?;
    let [primary_index] = fields.integers(8, "the primary index")?;
    if !fields.rest().is_empty() {
        damaged!(
            "the index ends at byte {}, but the file has {} bytes",
            fields.offset,
            data.len()
        );
    }

    let (mut packer, mut blank_row) = (Packer::with_capacity(rows)?, None);
    for (first_row, block) in (0..rows)
        .step_by(BLOCK_ROWS)
        .zip(blocks.chunks(BLOCK_BYTES))
    {
        let [counts, masks] = bytemuck::pod_read_unaligned::<[[u64; 4]; 2]>(block);
        let offset = blocks_offset + first_row / BLOCK_ROWS * BLOCK_BYTES;
        check_counts(counts, packer.counts, || {
            format!("the counts at byte {offset}, of the first {first_row} rows,")
        })?;
        for row in first_row..rows.min(first_row + BLOCK_ROWS) {
            let bits = masks.map(|mask| (mask << (row % BLOCK_ROWS) >> 63) as u8);
            match (bits.iter().sum::<u8>(), blank_row) {
                (1, _) => packer.push(bits[1] + 2 * bits[2] + 3 * bits[3]),
                (0, None) => blank_row = Some(row as u64),
                (0, Some(first)) => damaged!("rows {first} and {row} are both blank"),
                _ => damaged!("row {row}, in the block at byte {offset}, holds several bases"),
            }
        }
    }
    if blank_row.is_none() {
        damaged!("no row is left blank for the sentinel");
    }
    check_totals(totals, packer.counts)?;
    Ok(Record {
        marked_row: blank_row,
        ..packer.finish(primary_index)
    })
}
