//! Reads the fields of a binary file in order, in host byte order as the tools write them.

use super::error::{ReadResult, damaged};
use crate::word::MAX_LEN;

pub(super) struct Fields<'a> {
    data: &'a [u8],
    pub(super) offset: usize,
}

impl<'a> Fields<'a> {
    pub(super) fn new(data: &'a [u8]) -> Self {
        Self { data, offset: 0 }
    }

    pub(super) fn rest(&self) -> &'a [u8] {
        &self.data[self.offset..]
    }

    /// `count` items of `width` bytes.
    pub(super) fn items(&mut self, count: u64, width: usize, what: &str) -> ReadResult<&'a [u8]> {
        let len = u128::from(count) * width as u128;
        if len > self.rest().len() as u128 {
            damaged!(
                "the file ends at byte {}, but {what} should reach byte {}",
                self.data.len(),
                self.offset as u128 + len
            );
        }
        let items = &self.rest()[..len as usize];
        self.offset += items.len();
        Ok(items)
    }

    /// `N` unsigned integers of 4 or 8 bytes.
    pub(super) fn integers<const N: usize>(
        &mut self,
        width: usize,
        what: &str,
    ) -> ReadResult<[u64; N]> {
        let bytes = self.items(N as u64, width, what)?;
        Ok(std::array::from_fn(|index| {
            integer(&bytes[index * width..][..width])
        }))
    }
}

/// An unsigned integer of 4 or 8 bytes.
pub(super) fn integer(bytes: &[u8]) -> u64 {
    match bytes.len() {
        4 => bytemuck::pod_read_unaligned::<u32>(bytes).into(),
        _ => bytemuck::pod_read_unaligned(bytes),
    }
}

pub(super) fn claimed_len(symbols: u64) -> ReadResult<usize> {
    if symbols > MAX_LEN {
        damaged!("the header claims {symbols} symbols, which is more than the limit of 2^40");
    }
    Ok(symbols as usize)
}

/// Compares the stored counts of A, C, G and T with the true ones.
pub(super) fn check_counts(
    stored: [u64; 4],
    counted: [u64; 4],
    what: impl FnOnce() -> String,
) -> ReadResult<()> {
    if stored != counted {
        damaged!(
            "{} give {stored:?} for A, C, G and T, but the symbols give {counted:?}",
            what()
        );
    }
    Ok(())
}

/// Like [`check_counts`], for a header's running totals.
pub(super) fn check_totals(totals: [u64; 4], counted: [u64; 4]) -> ReadResult<()> {
    let before = [0, totals[0], totals[1], totals[2]];
    let stored = std::array::from_fn(|symbol| totals[symbol].wrapping_sub(before[symbol]));
    check_counts(stored, counted, || "the header's totals".into())
}
