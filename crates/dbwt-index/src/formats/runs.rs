//! Rows that a file stores as runs. They are decoded twice, first to count them, so that nothing is
//! allocated for a file that is then refused.

use dbwt_core::internal::RunWriter;
use dbwt_core::{MAX_RUNS, MAX_RUNS_LEN};

use super::bytes::Bytes;
use super::fallible::with_capacity;
use super::record::Storage;
use crate::formats::error::{ReadResult, flaw};

/// What a run takes in memory. Shorter ones are smaller and faster when expanded.
const RUN_BYTES: u64 = 9;

pub(super) trait RunSource {
    /// Visits each run, and checks all that the file says of them. Runs may be empty, and neighbours
    /// may have the same symbol.
    fn decode(&self, visit: impl FnMut(u8, u64)) -> ReadResult<()>;
}

/// The rows, and how often each symbol occurs.
pub(super) fn gather(source: &impl RunSource) -> ReadResult<(Storage, [u64; 256])> {
    let (mut counts, mut runs, mut last) = ([0u64; 256], 0, None);
    source.decode(|symbol, length| {
        counts[usize::from(symbol)] = counts[usize::from(symbol)].saturating_add(length);
        runs += u64::from(last.replace(symbol) != Some(symbol));
    })?;
    let rows = counts.into_iter().fold(0, u64::saturating_add);
    if rows > MAX_RUNS_LEN {
        flaw!(Malformed, "the run lengths sum to more than 2^62");
    }
    if rows <= RUN_BYTES * runs {
        let mut bytes = Bytes::zeroed(rows as usize)?;
        let mut writer = RunWriter::new(&mut bytes);
        source.decode(|symbol, length| writer.push(symbol, length as usize))?;
        return Ok((Storage::Bytes(bytes), counts));
    }
    if runs > MAX_RUNS {
        flaw!(
            Unreadable,
            "there are {runs} runs, and the limit is {MAX_RUNS}"
        );
    }
    let (mut heads, mut lengths) = (with_capacity(runs as usize)?, with_capacity(runs as usize)?);
    source.decode(|symbol, length| match lengths.last_mut() {
        Some(last) if heads.last() == Some(&symbol) => *last += length,
        _ => {
            heads.push(symbol);
            lengths.push(length);
        }
    })?;
    Ok((Storage::Runs { heads, lengths }, counts))
}

/// A little-endian integer of up to 8 bytes.
#[inline(always)]
pub(super) fn little_endian(bytes: &[u8]) -> u64 {
    let join = |number, &byte| number << 8 | u64::from(byte);
    bytes.iter().rev().fold(0, join)
}
