//! Reads the fields of a binary file in order, and never past its end.

use std::fmt::Display;
use std::ops::Range;

use super::error::{ReadResult, flaw};
use super::source::{Source, integer};

/// `what` names a field for the message, should the file end before it.
pub(crate) struct Fields<'a, S: ?Sized = dyn Source + 'a> {
    source: &'a S,
    pub(crate) offset: usize,
}

impl<'a, S: Source + ?Sized> Fields<'a, S> {
    pub(crate) fn new(source: &'a S) -> Self {
        Self { source, offset: 0 }
    }

    pub(crate) fn left(&self) -> usize {
        self.source.size() - self.offset
    }

    /// Passes over `count` items of `width` bytes, and says where they lie.
    #[inline]
    pub(crate) fn skip(
        &mut self,
        count: u64,
        width: usize,
        what: impl Display,
    ) -> ReadResult<Range<usize>> {
        let (start, len) = (self.offset, u128::from(count) * width as u128);
        if len > self.left() as u128 {
            flaw!(
                Truncated,
                "the file ends at byte {}, but {what} should reach byte {}",
                self.source.size(),
                start as u128 + len
            );
        }
        self.offset += len as usize;
        Ok(start..self.offset)
    }

    /// Up to 16 unsigned integers of 2, 4 or 8 bytes.
    #[inline]
    pub(crate) fn integers<const N: usize>(
        &mut self,
        width: usize,
        what: &str,
    ) -> ReadResult<[u64; N]> {
        let (range, mut bytes) = (self.skip(N as u64, width, what)?, [0; 128]);
        self.source.read_at(range.start, &mut bytes[..N * width])?;
        Ok(std::array::from_fn(|index| {
            integer(&bytes[index * width..][..width])
        }))
    }

    /// Passes over a count, and that many items of `values` integers each.
    pub(crate) fn table(
        &mut self,
        values: usize,
        width: usize,
        what: &str,
    ) -> ReadResult<Range<usize>> {
        let [count] = self.integers(width, what)?;
        self.skip(count, values * width, what)
    }

    pub(crate) fn expect_end(&self, what: impl Display) -> ReadResult<()> {
        if self.left() > 0 {
            flaw!(
                Malformed,
                "the file has {} bytes, but should end with {what} at byte {}",
                self.source.size(),
                self.offset
            );
        }
        Ok(())
    }
}

/// A file in memory lends its bytes.
impl<'a> Fields<'a, [u8]> {
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.source[self.offset..]
    }

    /// `count` items of `width` bytes.
    #[inline]
    pub(crate) fn items(&mut self, count: u64, width: usize, what: &str) -> ReadResult<&'a [u8]> {
        Ok(&self.source[self.skip(count, width, what)?])
    }
}
