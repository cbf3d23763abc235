//! The .pac and .sa files beside a bwa index.

use std::path::{Path, PathBuf};

use super::HEADER_BYTES;
use crate::formats::error::{ReadResult, damaged};
use crate::formats::fields::{Fields, integer};
use crate::formats::record::{Record, Storage};
use crate::formats::source::Bytes;
use crate::formats::{Format, ReadOptions, WordFile};

/// The name that a file with this extension has beside a bwa or bwa-mem2 index.
pub(crate) fn name(index: &Path, extension: &str) -> Option<PathBuf> {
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
        .filter(|path| file.format.spec().has_both_strands && path.exists())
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
pub(crate) struct Pac {
    bytes: Bytes,
    bases: usize,
    text_len: usize,
}

impl Pac {
    pub(crate) fn beside(file: &WordFile, text_len: usize) -> ReadResult<Option<Self>> {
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
    pub(crate) fn symbol(&self, offset: usize) -> u8 {
        let base = |offset: usize| self.bytes[offset / 4] >> (2 * (3 - offset % 4)) & 3;
        if offset < self.bases {
            base(offset)
        } else {
            3 - base(self.text_len - 1 - offset)
        }
    }
}

/// The suffix array's value in every so many rows.
pub(crate) struct SuffixSamples {
    bytes: Bytes,
    pub(crate) interval: usize,
    pub(crate) primary_index: u64,
}

impl SuffixSamples {
    const HEADER_BYTES: usize = HEADER_BYTES + 16;

    pub(crate) fn beside(file: &WordFile, record: &Record) -> ReadResult<Option<Self>> {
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
    pub(crate) fn contradicts(&self, row: usize, offset: usize) -> bool {
        let is_stored = row > 0 && row.is_multiple_of(self.interval);
        is_stored
            && integer(&self.bytes[Self::HEADER_BYTES + 8 * (row / self.interval - 1)..][..8])
                != offset as u64
    }
}
