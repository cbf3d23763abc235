//! A sequence of bases, two bits each, that is read and written in pieces at any offset.
//!
//! A *piece* is up to [`MOST_BASES`] bases in an integer: the first in the low bits, the rest zero.

use std::fmt;
use std::ops::Range;

use dbwt_core::internal::{MOST_BASES, prefetch};
use dbwt_core::{Error, Result};

use crate::formats::bytes::Bytes;
use crate::formats::fallible::reserve;

pub(super) const LOW_BITS: u64 = 0x5555_5555_5555_5555;

pub(crate) struct Bases {
    /// Four to a byte, the first in the low bits.
    bytes: Bytes,
    len: usize,
}

/// One base read as another, as in an index for bisulfite reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct BaseChange {
    pub(crate) from: u8,
    pub(crate) to: u8,
}

impl BaseChange {
    pub(crate) const C_TO_T: Self = Self { from: 1, to: 3 };
    pub(crate) const G_TO_A: Self = Self { from: 2, to: 0 };

    pub(crate) const fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
        }
    }

    fn apply(self, piece: u64) -> u64 {
        let differences = piece ^ (LOW_BITS * u64::from(self.from));
        let matches = !(differences | differences >> 1) & LOW_BITS;
        piece ^ (matches * u64::from(self.from ^ self.to))
    }
}

/// As in "C read as T".
impl fmt::Display for BaseChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [from, to] = [self.from, self.to].map(|base| char::from(b"ACGT"[usize::from(base)]));
        write!(f, "{from} read as {to}")
    }
}

/// The offset and length of each piece of `len` bases.
pub(crate) fn pieces(len: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..len)
        .step_by(MOST_BASES)
        .map(move |start| (start, MOST_BASES.min(len - start)))
}

#[inline(always)]
pub(super) fn mask(len: usize) -> u64 {
    (1 << (2 * len)) - 1
}

/// Reverses the four bases in each byte.
#[inline(always)]
pub(super) fn reversed_in_bytes(bits: u64) -> u64 {
    const PAIRS: u64 = 0x3333_3333_3333_3333;
    const NIBBLES: u64 = 0x0f0f_0f0f_0f0f_0f0f;
    let bits = (bits >> 2 & PAIRS) | (bits & PAIRS) << 2;
    (bits >> 4 & NIBBLES) | (bits & NIBBLES) << 4
}

#[inline(always)]
pub(super) fn reversed(piece: u64, len: usize) -> u64 {
    reversed_in_bytes(piece.swap_bytes()) >> (64 - 2 * len)
}

impl Bases {
    /// Bytes after the last base, so that any piece is one load.
    pub(super) const PADDING: usize = 8;

    pub(super) fn from_padded(bytes: Bytes, len: usize) -> Self {
        Self { bytes, len }
    }

    /// All A, to be filled by [`Self::put`].
    pub(crate) fn zeroed(len: usize) -> Result<Self> {
        let bytes = Bytes::zeroed(len.div_ceil(4) + Self::PADDING)?;
        Ok(Self { bytes, len })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(crate) fn piece(&self, start: usize, len: usize) -> u64 {
        let bits: u64 = bytemuck::pod_read_unaligned(&self.bytes[start / 4..][..8]);
        u64::from_le(bits) >> (2 * (start % 4)) & mask(len)
    }

    pub(crate) fn base(&self, offset: usize) -> u8 {
        self.piece(offset, 1) as u8
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, start: usize) {
        prefetch(&self.bytes, start / 4);
        prefetch(&self.bytes, start / 4 + 7);
    }

    /// Writes a piece where nothing was written yet.
    #[inline(always)]
    pub(crate) fn put(&mut self, start: usize, piece: u64) {
        let bytes = &mut self.bytes[start / 4..][..8];
        let bits = u64::from_le(bytemuck::pod_read_unaligned(bytes)) | piece << (2 * (start % 4));
        bytes.copy_from_slice(&bits.to_le_bytes());
    }

    /// Like [`Self::put`], for any number of bases of a byte each.
    pub(crate) fn put_codes(&mut self, start: usize, codes: &[u8]) {
        for (start, codes) in (start..).step_by(MOST_BASES).zip(codes.chunks(MOST_BASES)) {
            let bits = (0..).step_by(2).zip(codes);
            let piece = bits.fold(0, |piece, (bit, &code)| piece | u64::from(code) << bit);
            self.put(start, piece);
        }
    }

    pub(crate) fn empty() -> Self {
        Self {
            bytes: Bytes::Owned(Vec::new()),
            len: 0,
        }
    }

    /// Appends bases of a byte each, to a sequence that began [empty](Self::empty).
    pub(crate) fn extend(&mut self, codes: &[u8]) -> Result<()> {
        let Bytes::Owned(bytes) = &mut self.bytes else {
            return Err(Error::Internal);
        };
        let needed = (self.len + codes.len()).div_ceil(4) + Self::PADDING;
        if needed > bytes.capacity() {
            reserve(bytes, needed + needed / 4 - bytes.len())?;
        }
        bytes.resize(needed, 0);
        self.put_codes(self.len, codes);
        self.len += codes.len();
        Ok(())
    }

    /// Copies a range of `other` to `start`, where nothing was written yet, with a base changed.
    pub(crate) fn put_changed(
        &mut self,
        start: usize,
        other: &Self,
        range: Range<usize>,
        change: BaseChange,
    ) {
        for (offset, len) in pieces(range.len()) {
            let piece = other.piece(range.start + offset, len);
            self.put(start + offset, change.apply(piece) & mask(len));
        }
    }

    /// How many of `len` bases from `start` equal those of `other` before the first that does not.
    pub(crate) fn first_difference(
        &self,
        start: usize,
        other: &Self,
        other_start: usize,
        len: usize,
    ) -> Option<usize> {
        first_difference(len, |offset, len| {
            self.piece(start + offset, len) ^ other.piece(other_start + offset, len)
        })
    }

    /// The first offset at which two genomes differ, or at which the shorter one ends.
    pub(crate) fn departure_from(&self, other: &Self) -> Option<usize> {
        let common = self.len.min(other.len);
        let difference = self.first_difference(0, other, 0, common);
        difference.or((self.len != other.len).then_some(common))
    }
}

/// The offset of the first base that is not zero in the pieces that `differences` gives.
pub(super) fn first_difference(
    len: usize,
    differences: impl Fn(usize, usize) -> u64,
) -> Option<usize> {
    pieces(len).find_map(|(start, len)| match differences(start, len) {
        0 => None,
        bits => Some(start + bits.trailing_zeros() as usize / 2),
    })
}
