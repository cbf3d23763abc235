//! Reads the fields of a binary file in order, in host byte order as the tools write them.

use crate::formats::error::{ReadResult, flaw};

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

    /// Requires the file to end after `what`.
    pub(super) fn finish(&self, what: &str) -> ReadResult<()> {
        if !self.rest().is_empty() {
            flaw!(
                Malformed,
                "{what} should end the file at byte {}, but it has {}",
                self.offset,
                self.data.len()
            );
        }
        Ok(())
    }

    /// `count` items of `width` bytes.
    pub(super) fn items(&mut self, count: u64, width: usize, what: &str) -> ReadResult<&'a [u8]> {
        let len = u128::from(count) * width as u128;
        if len > self.rest().len() as u128 {
            flaw!(
                Malformed,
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
pub(crate) fn integer(bytes: &[u8]) -> u64 {
    match bytes.len() {
        4 => bytemuck::pod_read_unaligned::<u32>(bytes).into(),
        _ => bytemuck::pod_read_unaligned(bytes),
    }
}
