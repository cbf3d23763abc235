//! The files of libdivsufsort's `bwt` example: a block size, then each block after its index.
//!
//! Each block is a BWT of its own. There is no magic number, total length or checksum.

use std::sync::Arc;

use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::with_capacity;
use crate::formats::record::{Alphabet, Record, Storage};
use crate::formats::spec::{Reader, Spec};

pub(crate) const BLOCKS: Spec = Spec {
    is_plausible,
    index_field: Some(|index| (index as u32).to_le_bytes().into()),
    unchecked: Some("that no block is missing at the end, since the file stores no length"),
    ..Spec::new("divsufsort", Reader::Binary(|bytes, _| read(bytes)))
};

const MIB: usize = 1 << 20;
/// The tool writes no larger block.
const LARGEST_BLOCK: usize = 512 * MIB;
const DEFAULT_BLOCK: usize = 32 * MIB;
/// A shorter file that starts with its own size may be the stump of another tool's header.
const SHORTEST_TELLING: usize = 64;
const FIELD_BYTES: usize = 4;

/// The little-endian integer that starts `data`, and the rest.
fn field(data: &[u8]) -> Option<(usize, &[u8])> {
    let (bytes, rest) = data.split_first_chunk::<FIELD_BYTES>()?;
    Some((u32::from_le_bytes(*bytes) as usize, rest))
}

/// Whether the block size is one that the tool writes, or else every index is in range. That is too
/// little for a signature, since raw bytes can pass.
fn is_plausible(data: &[u8]) -> bool {
    let Some((size @ 1..=LARGEST_BLOCK, blocks)) = field(data) else {
        return false;
    };
    let is_in_range =
        |block| field(block).is_some_and(|(index, word)| (1..=word.len()).contains(&index));
    let is_whole_input = blocks.len() == FIELD_BYTES + size && size >= SHORTEST_TELLING;
    let was_chosen = size == DEFAULT_BLOCK || size.is_multiple_of(MIB) && size < blocks.len();
    blocks.len() > FIELD_BYTES
        && (is_whole_input || was_chosen || blocks.chunks(FIELD_BYTES + size).all(is_in_range))
}

fn read(bytes: Bytes) -> ReadResult<Vec<Record>> {
    let file = Arc::new(bytes);
    let Some((size, blocks)) = field(&file) else {
        flaw!(
            Malformed,
            "the file has {} bytes, and no block size",
            file.len()
        );
    };
    match (size, blocks.len()) {
        // An empty input leaves the size 0 from a file, and the default size from a pipe.
        (_, 0) if size.is_multiple_of(MIB) && size <= LARGEST_BLOCK => {
            let empty = Storage::Bytes(Bytes::Owned(Vec::new()));
            return Ok(vec![Record::new(empty, Alphabet::Raw, Some(0))]);
        }
        (_, 0) => flaw!(Malformed, "the file ends after its block size"),
        (1..=LARGEST_BLOCK, _) => {}
        _ => flaw!(
            Malformed,
            "the block size {size} is not from 1 byte to 512 MiB"
        ),
    }
    let stride = FIELD_BYTES + size;
    let count = blocks.len().div_ceil(stride);
    let mut records = with_capacity(count)?;
    for (block, number) in blocks.chunks(stride).zip(1..) {
        let Some((index, word @ [_, ..])) = field(block) else {
            flaw!(
                Malformed,
                "the file ends before the first symbol of block {number}"
            );
        };
        let start = 2 * FIELD_BYTES + (number - 1) * stride;
        let storage = Storage::Part(Arc::clone(&file), start..start + word.len());
        records.push(Record {
            label: (count > 1).then(|| format!("block {number}")),
            ..Record::new(storage, Alphabet::Raw, Some(index as u64))
        });
    }
    Ok(records)
}
