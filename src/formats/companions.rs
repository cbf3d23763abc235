//! The .pac and .sa files beside a bwa index, and the comparison of its text with them.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::bwa::HEADER_BYTES;
use super::fields::{Fields, integer};
use super::record::{Record, Storage};
use super::source::{Bytes, with_capacity};
use super::{Format, ReadOptions, ReadResult, WordFile, damaged};
use crate::inverse::Probe;
use crate::{Options, Result, with_text};

/// Symbols decoded at a time.
const PART_LEN: usize = 1 << 26;

/// The name that a file with this extension has beside a bwa or bwa-mem2 index.
pub(super) fn name(index: &Path, extension: &str) -> Option<PathBuf> {
    let mut path = index.to_owned();
    while path
        .extension()
        .is_some_and(|last| ["gz", "64", "2bit"].iter().any(|&known| last == known))
    {
        path.set_extension("");
    }
    (path.extension()? == "bwt").then(|| path.with_extension(extension))
}

fn beside(file: &WordFile, extension: &str) -> Option<PathBuf> {
    name(file.path.as_ref()?, extension)
        .filter(|path| file.format.has_both_strands() && path.exists())
}

fn load<T>(
    path: Option<PathBuf>,
    parse: impl FnOnce(Bytes) -> ReadResult<T>,
) -> ReadResult<Option<T>> {
    let Some(path) = path else {
        return Ok(None);
    };
    let loaded = Bytes::open(&path, ReadOptions::default().stream_limit).and_then(parse);
    loaded
        .map(Some)
        .map_err(|error| error.reworded(|why| format!("{}: {why}", path.display())))
}

/// The genome, two bits a base.
pub(super) struct Pac {
    bytes: Bytes,
    bases: usize,
    text_len: usize,
}

impl Pac {
    pub(super) fn beside(file: &WordFile, text_len: usize) -> ReadResult<Option<Self>> {
        load(beside(file, "pac"), |bytes| {
            let bases = match bytes[..] {
                [.., _, last @ 0..4] => 4 * (bytes.len() - 2) + usize::from(last),
                _ => damaged!("the file does not end as a .pac does"),
            };
            // An interrupted build leaves both strands.
            if 2 * bases != text_len && bases != text_len {
                damaged!(
                    "the file holds {bases} bases, but the BWT is of {}",
                    text_len / 2
                );
            }
            Ok(Self {
                bytes,
                bases,
                text_len,
            })
        })
    }

    /// The indexed text: the genome, then its reverse complement.
    pub(super) fn symbol(&self, offset: usize) -> u8 {
        let base = |offset: usize| self.bytes[offset / 4] >> (2 * (3 - offset % 4)) & 3;
        if offset < self.bases {
            base(offset)
        } else {
            3 - base(self.text_len - 1 - offset)
        }
    }
}

/// The suffix array's value in every so many rows.
pub(super) struct SuffixSamples {
    bytes: Bytes,
    interval: usize,
    pub(super) primary_index: u64,
}

impl SuffixSamples {
    const HEADER_BYTES: usize = HEADER_BYTES + 16;

    pub(super) fn beside(file: &WordFile, record: &Record) -> ReadResult<Option<Self>> {
        let (
            Format::Bwa,
            Storage::TwoBit {
                bytes: bwt, len, ..
            },
        ) = (file.format, &record.storage)
        else {
            return Ok(None);
        };
        load(beside(file, "sa"), |bytes| {
            let mut fields = Fields::new(&bytes);
            let [primary_index, .., interval, stored_len] =
                fields.integers::<7>(8, "the header")?;
            if bytes[8..HEADER_BYTES] != bwt[8..HEADER_BYTES] || stored_len != *len as u64 {
                damaged!("its length or totals are not those of the BWT");
            }
            // bwa writes an int as eight bytes.
            let interval = interval as u32 as usize;
            if !interval.is_power_of_two() {
                damaged!("its interval, {interval}, is no power of two");
            }
            fields.items((len / interval) as u64, 8, "the samples")?;
            if !fields.rest().is_empty() {
                damaged!(
                    "the samples end at byte {}, but the file has {} bytes",
                    fields.offset,
                    bytes.len()
                );
            }
            Ok(Self {
                bytes,
                interval,
                primary_index,
            })
        })
    }

    /// Row 0 is not stored.
    fn contradicts(&self, row: usize, offset: usize) -> bool {
        let is_stored = row > 0 && row.is_multiple_of(self.interval);
        is_stored
            && integer(&self.bytes[Self::HEADER_BYTES + 8 * (row / self.interval - 1)..][..8])
                != offset as u64
    }
}

/// Where a text first departs from what is known of it.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Departures {
    /// An offset in the text.
    pub(super) from_pac: Option<usize>,
    /// An offset in the text. Looked for only if there is no .pac, which implies it.
    pub(super) from_reverse_complement: Option<usize>,
    /// A row.
    pub(super) from_samples: Option<usize>,
}

/// Decodes the text at a primary index, by which `options` must count.
pub(super) fn compare(
    record: &Record,
    primary_index: u64,
    pac: Option<&Pac>,
    samples: Option<&SuffixSamples>,
    options: &mut Options<'_>,
) -> Result<Departures> {
    let word = record.word();
    let (len, wrong_row) = (word.elements(), AtomicUsize::new(usize::MAX));
    let report = |row, offset| {
        if samples.is_some_and(|samples| samples.contradicts(row, offset)) {
            wrong_row.fetch_min(row, Relaxed);
        }
    };
    let probe = samples.map(|samples| Probe {
        row_mask: samples.interval - 1,
        report: &report,
    });
    let mut found = Departures::default();
    let mut buffer = with_capacity::<u8>(2 * PART_LEN.min(len))?;
    buffer.resize(2 * PART_LEN.min(len), 0);
    with_text(word, primary_index, options, |text| {
        report(primary_index as usize, 0);
        let end = if pac.is_some() { len } else { len.div_ceil(2) };
        for start in (0..end).step_by(PART_LEN) {
            let part_len = PART_LEN.min(end - start);
            let (part, mirror) = buffer[..2 * part_len].split_at_mut(part_len);
            text.read_probing(start as u64, part, probe)?;
            if let Some(pac) = pac {
                let wrong = (start..)
                    .zip(&*part)
                    .find(|&(offset, &symbol)| symbol != pac.symbol(offset));
                found.from_pac = wrong.map(|(offset, _)| offset);
            } else {
                text.read_probing((len - start - part_len) as u64, mirror, probe)?;
                let wrong = part
                    .iter()
                    .zip(mirror.iter().rev())
                    .position(|(a, b)| a + b != 3);
                found.from_reverse_complement = wrong.map(|index| start + index);
            }
            if found != Departures::default() {
                break;
            }
        }
        Ok(())
    })?;
    found.from_samples = Some(wrong_row.into_inner()).filter(|&row| row != usize::MAX);
    Ok(found)
}
