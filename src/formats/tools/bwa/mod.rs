//! bwa's .bwt file, before or after `bwtupdate`, read in place.

pub(crate) mod companions;

use std::io::{self, Write};

use crate::formats::error::{ReadResult, damaged};
use crate::formats::fields::{Fields, check_counts, check_totals, claimed_len};
use crate::formats::record::{DNA, Record, Storage};
use crate::formats::source::Bytes;
use crate::formats::spec::{Reader, Spec};
use crate::sys::Cpu;
use crate::word::packed::{BLOCK_LEN, Layout, Packed};

pub(crate) const BWT: Spec = Spec {
    signature: has_signature,
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the .ann and .amb files"),
    siblings: |path| {
        ["pac", "sa"]
            .iter()
            .filter_map(|extension| companions::name(path, extension))
            .collect()
    },
    has_both_strands: true,
    ..Spec::new("bwa", Reader::Binary(|bytes, _| Ok(vec![parse(bytes)?])))
};

const HEADER_BYTES: usize = 40;

/// There is no magic number, but few files start with four small totals in ascending order.
fn has_signature(data: &[u8]) -> bool {
    let header = Fields::new(data).integers::<5>(8, "");
    header.is_ok_and(|[_, totals @ ..]| totals.is_sorted() && totals[1] > 0 && totals[2] < 1 << 48)
}

fn parse(bytes: Bytes) -> ReadResult<Record> {
    let [primary_index, totals @ ..] = Fields::new(&bytes).integers::<5>(8, "the header")?;
    let len = claimed_len(totals[3])?;
    let layouts = [Layout::BwaBlocks, Layout::BwaPacked];
    let sizes = layouts.map(|layout| HEADER_BYTES + layout.bytes(len));
    let Some(form) = sizes.iter().position(|&size| size == bytes.len()) else {
        damaged!(
            "the file has {} bytes, but an index of {len} symbols has {} ({} before bwtupdate)",
            bytes.len(),
            sizes[0],
            sizes[1]
        );
    };
    let layout = layouts[form];
    let packed = Packed::new(layout, &bytes[HEADER_BYTES..], len)?;
    let counts = Cpu::detect().run(
        #[inline(always)]
        || count_and_check(packed, len),
    )?;
    check_totals(totals, counts)?;
    let storage = Storage::TwoBit {
        layout,
        bytes,
        offset: HEADER_BYTES,
        len,
    };
    Ok(Record::new(storage, DNA, Some(primary_index)))
}

#[inline(always)]
fn count_and_check(packed: Packed<'_>, len: usize) -> ReadResult<[u64; 4]> {
    let check = |element: usize, counts| match packed.stored_counts(element) {
        Some(stored) => check_counts(stored, counts, || {
            let offset = HEADER_BYTES + Layout::BwaBlocks.bytes(element) - 32;
            format!("the counts at byte {offset}, of the first {element} symbols,")
        }),
        None => Ok(()),
    };
    let mut counts = [0; 4];
    for (index, (block, used)) in packed.blocks(0..len).enumerate() {
        check(index * BLOCK_LEN, counts)?;
        for symbol in 0..4 {
            counts[usize::from(symbol)] += block.count(symbol, used) as u64;
        }
    }
    check(len, counts)?;
    Ok(counts)
}

/// Writes the bwa file that `record` was read from again, with another primary index.
pub fn write_with_index(
    record: &Record,
    primary_index: u64,
    output: &mut dyn Write,
) -> io::Result<()> {
    let Storage::TwoBit {
        bytes,
        offset: HEADER_BYTES,
        ..
    } = &record.storage
    else {
        return Err(io::Error::other("only a bwa file can be written again"));
    };
    output.write_all(&primary_index.to_ne_bytes())?;
    output.write_all(&bytes[size_of::<u64>()..])
}
