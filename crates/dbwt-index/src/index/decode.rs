//! The two passes over a BWT: the check against a known text and its samples, and the decoding.

use dbwt_core::internal::{Claims, Job, Probe, confirms, with_probed_text};
use dbwt_core::{Error, Options, Result, Word, is_nice};

use crate::formats::Record;
use crate::formats::aligner::{Bases, IndexedText, Samples};
use crate::formats::bytes::Bytes;

/// The fewest symbols decoded at a time. Each part also costs a look at every walk.
const LEAST_PART_LEN: usize = 1 << 20;
/// Fewer samples start too few walks to hide the wait for memory, and decoding is faster.
const SPARSEST_SHIFT: u32 = 12;

struct Claimed<'a> {
    text: &'a IndexedText<'a>,
    samples: &'a Samples,
}

impl Claims for Claimed<'_> {
    #[inline(always)]
    fn sample_shift(&self) -> u32 {
        self.samples.shift
    }

    #[inline(always)]
    fn offset(&self, row: usize) -> u64 {
        self.samples.of_row(row)
    }

    #[inline(always)]
    fn bases(&self, start: usize, len: usize) -> u64 {
        self.text.piece(start, len)
    }

    #[inline(always)]
    fn prefetch_offset(&self, row: usize) {
        self.samples.prefetch(row);
    }

    #[inline(always)]
    fn prefetch_bases(&self, start: usize) {
        self.text.prefetch(start);
    }
}

/// Whether one pass shows the record to be the BWT of this text, with these samples.
pub(super) fn is_as_claimed(
    record: &Record,
    primary_index: u64,
    text: &IndexedText<'_>,
    samples: &Samples,
    job: &mut Job<'_, '_>,
) -> Result<bool> {
    let (word, claimed) = (record.word(), Claimed { text, samples });
    let is_sparse = samples.shift > SPARSEST_SHIFT;
    if is_sparse || primary_index > word.len() || text.len() != word.elements() {
        return Ok(false);
    }
    job.call(record.sentinel, |options| {
        confirms(word, primary_index as usize, &claimed, options)
    })
}

/// Is told the suffix array's value in each row that is a multiple of 2^`shift`, from any thread.
pub(crate) struct Sampling<'a> {
    pub(crate) shift: u32,
    pub(crate) report: &'a (dyn Fn(usize, usize) + Sync),
}

/// The text of a 2-bit word, unless the index is not valid.
pub(crate) fn decode(
    record: &Record,
    primary_index: u64,
    sampling: Option<Sampling<'_>>,
    job: &mut Job<'_, '_>,
) -> Result<Option<Bases>> {
    let (word, len) = (record.word(), record.word().elements());
    if primary_index > word.len() {
        return Ok(None);
    }
    let probe = sampling.map(|sampling| Probe {
        row_mask: (1 << sampling.shift) - 1,
        report: sampling.report,
    });
    let part_len = (len / 16).max(LEAST_PART_LEN);
    let decoded = job.call(record.sentinel, |options| {
        with_probed_text(word, primary_index, options, |text| {
            let (mut bases, mut part) = (Bases::zeroed(len)?, Bytes::zeroed(part_len.min(len))?);
            for start in (0..len).step_by(part_len) {
                let part = &mut part[..part_len.min(len - start)];
                text.read_probing(start as u64, part, probe)?;
                bases.put_codes(start, part);
            }
            Ok(bases)
        })
    });
    match (decoded, probe) {
        (Err(Error::NotNice), _) => Ok(None),
        (Ok(bases), Some(probe)) if primary_index as usize & probe.row_mask == 0 => {
            (probe.report)(primary_index as usize, 0);
            Ok(Some(bases))
        }
        (decoded, _) => decoded.map(Some),
    }
}

/// A neighbour of `position` that is nice, if any. All nice positions share a parity, so this only
/// finds one beside a position that is not.
pub fn off_by_one(word: Word<'_>, position: u64, options: &mut Options<'_>) -> Result<Option<u64>> {
    for neighbour in [position.checked_sub(1), position.checked_add(1)]
        .into_iter()
        .flatten()
    {
        match is_nice(word, neighbour, options) {
            Ok(true) => return Ok(Some(neighbour)),
            Ok(false) | Err(Error::InvalidArgument(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
}
