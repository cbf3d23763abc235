//! Gathers a BWT's rows from a tool's blocks into one 2-bit word, and checks stored counts.

use std::fmt;

use dbwt_core::MAX_LEN;
use dbwt_core::internal::Layout;

use super::bases::{LOW_BITS, reversed_in_bytes};
use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::record::{DNA, Record, Storage};
use crate::formats::shown::displayed;

pub(crate) fn claimed_len(symbols: u64) -> ReadResult<usize> {
    if symbols > MAX_LEN {
        flaw!(
            Malformed,
            "the header claims {symbols} symbols, which is more than the limit of 2^40"
        );
    }
    Ok(symbols as usize)
}

/// Compares the stored counts of A, C, G and T with the true ones.
#[inline(always)]
pub(crate) fn check_counts(
    stored: [u64; 4],
    counted: [u64; 4],
    what: impl Fn(&mut fmt::Formatter<'_>) -> fmt::Result,
) -> ReadResult<()> {
    if stored != counted {
        flaw!(
            WrongCounts,
            "{} give {stored:?} for A, C, G and T, but the symbols give {counted:?}",
            displayed(what)
        );
    }
    Ok(())
}

/// Like [`check_counts`], for a header's running totals.
pub(crate) fn check_totals(totals: [u64; 4], counted: [u64; 4]) -> ReadResult<()> {
    let before = [0, totals[0], totals[1], totals[2]];
    let stored = std::array::from_fn(|symbol| totals[symbol].wrapping_sub(before[symbol]));
    check_counts(stored, counted, |f| f.write_str("the header's totals"))
}

/// Adds the bases in these bytes, four in each, to `counts`.
#[inline(always)]
pub(crate) fn count_bases(bytes: &[u8], counts: &mut [u64; 4]) {
    let (words, rest) = bytes.as_chunks::<8>();
    let rest = rest
        .iter()
        .fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let [mut odd, mut high, mut both] = [0; 3];
    for bits in words
        .iter()
        .map(|word| u64::from_le_bytes(*word))
        .chain([rest])
    {
        odd += u64::from((bits & LOW_BITS).count_ones());
        high += u64::from((bits >> 1 & LOW_BITS).count_ones());
        both += u64::from((bits & bits >> 1 & LOW_BITS).count_ones());
    }
    counts[0] += 4 * bytes.len() as u64 + both - odd - high;
    counts[1] += odd - both;
    counts[2] += high - both;
    counts[3] += both;
}

/// Rows of two bits, the first in the low bits.
pub(crate) struct Rows {
    bytes: Bytes,
    filled: usize,
}

impl Rows {
    pub(crate) fn with_room(bytes: usize) -> ReadResult<Self> {
        Ok(Self {
            bytes: Bytes::zeroed(bytes.next_multiple_of(8) + 8)?,
            filled: 0,
        })
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, rows: &[u8]) {
        self.bytes[self.filled..][..rows.len()].copy_from_slice(rows);
        self.filled += rows.len();
    }

    /// Takes the last row first.
    pub(crate) fn push_backwards(&mut self, rows: &[u8]) {
        for (to, &from) in self.bytes[self.filled..].iter_mut().zip(rows.iter().rev()) {
            *to = reversed_in_bytes(from.into()) as u8;
        }
        self.filled += rows.len();
    }

    pub(crate) fn get(&self, row: usize) -> u8 {
        self.bytes[row / 4] >> (2 * (row % 4)) & 3
    }

    /// Whether every row from this one on is A.
    pub(crate) fn is_blank_from(&self, row: usize) -> bool {
        (row..4 * self.filled).all(|row| self.get(row) == 0)
    }

    /// Moves the later rows up by one.
    pub(crate) fn remove(&mut self, row: usize) {
        let words = self.bytes[row / 32 * 8..].as_chunks_mut::<8>().0;
        let (mut kept, mut bits) = ((1 << (2 * (row % 32))) - 1, u64::from_le_bytes(words[0]));
        for index in 1..words.len() {
            let next = u64::from_le_bytes(words[index]);
            words[index - 1] = (bits & kept | (bits >> 2 | next << 62) & !kept).to_le_bytes();
            (kept, bits) = (0, next);
        }
    }

    pub(crate) fn into_record(self, len: usize, primary_index: u64) -> Record {
        let storage = Storage::TwoBit {
            layout: Layout::LowBitsFirst,
            bytes: self.bytes,
            offset: 0,
            len,
        };
        Record::new(storage, DNA, Some(primary_index))
    }
}
