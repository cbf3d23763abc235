//! Where the large things of an index lie, and how each is loaded.

use std::ops::Range;

use dbwt_core::internal::{Control, prefetch};

use super::arrangement::Arrangement;
use super::bases::{Bases, reversed_in_bytes};
use super::lookup::LookupTable;
use super::part::PartId;
use crate::formats::bytes::{Bytes, CHANGED};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::record::Record;
use crate::formats::source::{Source, load};

type Loader = fn(&dyn Source, &mut Control<'_>) -> ReadResult<Record>;

pub(crate) struct StoredBwt {
    pub(crate) part: PartId,
    pub(crate) len: usize,
    pub(crate) arrangement: Arrangement,
    /// Checks the stored counts too.
    pub(crate) load: Loader,
    /// How the tool samples the suffix array, even if the samples are lost.
    pub(crate) sample_shift: u32,
    pub(crate) samples: Option<StoredSamples>,
    pub(crate) lookup_table: Option<LookupTable>,
}

impl StoredBwt {
    pub(crate) fn record(
        &self,
        file: &dyn Source,
        control: &mut Control<'_>,
    ) -> ReadResult<Record> {
        let record = (self.load)(file, control)?;
        if record.word().len() != self.len as u64 {
            flaw!(Unreadable, "{CHANGED}");
        }
        Ok(record)
    }
}

#[derive(Clone, Copy)]
pub(crate) enum SampleCoding {
    U32,
    U64,
    /// Without row 0, whose value is the text's length.
    U64AfterFirst,
    /// Bits 32 to 39 of each, then the low 32 bits of each.
    Split,
}

pub(crate) struct StoredSamples {
    pub(crate) part: PartId,
    pub(crate) range: Range<usize>,
    pub(crate) coding: SampleCoding,
    /// A second copy of the primary index.
    pub(crate) primary_index: Option<u64>,
    /// What is wrong with the samples' header, if the BWT's is right.
    pub(crate) disagreement: Option<&'static str>,
}

impl StoredSamples {
    pub(crate) fn new(part: PartId, range: Range<usize>, coding: SampleCoding) -> Self {
        Self {
            part,
            range,
            coding,
            primary_index: None,
            disagreement: None,
        }
    }

    pub(crate) fn load(
        &self,
        bwt: &StoredBwt,
        source: &dyn Source,
        control: &mut Control<'_>,
    ) -> ReadResult<Samples> {
        Ok(Samples {
            bytes: load(source, self.range.clone(), 0, control)?,
            coding: self.coding,
            shift: bwt.sample_shift,
            text_len: bwt.len as u64,
        })
    }
}

/// The suffix array in every row that is a multiple of 2^`shift`.
pub(crate) struct Samples {
    bytes: Bytes,
    coding: SampleCoding,
    pub(crate) shift: u32,
    text_len: u64,
}

impl Samples {
    #[inline(always)]
    pub(crate) fn of_row(&self, row: usize) -> u64 {
        let (bytes, index) = (&self.bytes[..], row >> self.shift);
        let narrow = |at: usize| u64::from(bytemuck::pod_read_unaligned::<u32>(&bytes[at..][..4]));
        let wide = |at: usize| bytemuck::pod_read_unaligned::<u64>(&bytes[at..][..8]);
        match self.coding {
            SampleCoding::U32 => narrow(4 * index),
            SampleCoding::U64 => wide(8 * index),
            SampleCoding::U64AfterFirst if index == 0 => self.text_len,
            SampleCoding::U64AfterFirst => wide(8 * (index - 1)),
            SampleCoding::Split => {
                u64::from(bytes[index]) << 32 | narrow(bytes.len() / 5 + 4 * index)
            }
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, row: usize) {
        let (bytes, index) = (&self.bytes[..], row >> self.shift);
        let offset = match self.coding {
            SampleCoding::U32 => 4 * index,
            SampleCoding::U64 => 8 * index,
            SampleCoding::U64AfterFirst => (8 * index).wrapping_sub(8),
            SampleCoding::Split => {
                prefetch(bytes, index);
                bytes.len() / 5 + 4 * index
            }
        };
        prefetch(bytes, offset);
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Packing {
    /// Four to a byte.
    LowBitsFirst,
    HighBitsFirst,
    /// A byte each, and then the reverse complement.
    BytesOfBothStrands,
}

/// A copy of the genome beside the BWT.
pub(crate) struct StoredGenome {
    pub(crate) part: PartId,
    pub(crate) offset: usize,
    pub(crate) len: usize,
    pub(crate) packing: Packing,
}

impl StoredGenome {
    pub(crate) fn load(&self, source: &dyn Source, control: &mut Control<'_>) -> ReadResult<Bases> {
        if let Packing::BytesOfBothStrands = self.packing {
            return self.load_both_strands(source, control);
        }
        let range = self.offset..self.offset + self.len.div_ceil(4);
        let mut bytes = load(source, range, Bases::PADDING, control)?;
        if let Packing::HighBitsFirst = self.packing {
            // What is left over is padding.
            for word in bytes.as_chunks_mut::<8>().0 {
                *word = reversed_in_bytes(u64::from_le_bytes(*word)).to_le_bytes();
            }
        }
        Ok(Bases::from_padded(bytes, self.len))
    }

    fn load_both_strands(
        &self,
        source: &dyn Source,
        control: &mut Control<'_>,
    ) -> ReadResult<Bases> {
        let mut text = Bases::zeroed(2 * self.len)?;
        source.for_chunks(self.offset..self.offset + text.len(), 1, |offset, codes| {
            control.advance(codes.len(), offset, 2 * self.len)?;
            if codes.iter().fold(0, |bits, code| bits | code) > 3 {
                let place = codes.iter().take_while(|&&code| code <= 3).count();
                flaw!(Malformed, "byte {} is no base", offset + place);
            }
            text.put_codes(offset - self.offset, codes);
            Ok(())
        })?;
        match Arrangement::BothStrands.genome_of(text)? {
            Ok(genome) => Ok(genome),
            Err(offset) => flaw!(
                WrongGenome,
                "bytes {} and {offset} should be complementary bases, and are not",
                2 * self.len - 1 - offset
            ),
        }
    }
}
