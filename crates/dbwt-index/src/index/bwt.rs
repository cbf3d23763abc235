//! Checks a BWT against its stored samples. If that fails, decodes it to find the faulty part.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dbwt_core::Result;
use dbwt_core::internal::Job;

use super::decode::{Sampling, decode, is_as_claimed, off_by_one};
use super::words::Recovery;
use crate::formats::Record;
use crate::formats::aligner::{
    Arrangement, Bases, IndexedText, OpenedIndex, Samples, StoredBwt, remark,
};
use crate::formats::error::unless_flawed;
use crate::formats::shown::displayed;

pub(super) struct LoadedBwt<'a> {
    bwt: &'a StoredBwt,
    record: Record,
    pub(super) primary_index: u64,
    /// Whether the question is about this primary index alone.
    is_given: bool,
    samples: Option<Samples>,
}

pub(super) struct Decoded {
    /// The right one.
    pub(super) primary_index: u64,
    /// `None` if it is the one that was expected.
    pub(super) genome: Option<Bases>,
    /// Their number, and the row of the first.
    pub(super) wrong_samples: Option<(usize, usize)>,
}

/// Why a primary index gives no genome.
enum Failure {
    NotTheBlankRow(u64),
    NotNice,
    /// The strands differ at this offset.
    Strands(usize),
}

impl<'a> LoadedBwt<'a> {
    pub(super) fn load(
        opened: &mut OpenedIndex,
        bwt: &'a StoredBwt,
        given_index: Option<u64>,
        job: &mut Job<'_, '_>,
    ) -> Result<Option<Self>> {
        let Some(record) = job.within(0.0, 0.75, |job| {
            opened.read(bwt.part, |file| bwt.record(file, job.control))
        })?
        else {
            return Ok(None);
        };
        let samples = match &bwt.samples {
            Some(stored) => job.within(0.75, 1.0, |job| {
                opened.read(stored.part, |file| stored.load(bwt, file, job.control))
            })?,
            None => None,
        };
        let primary_index = given_index.or(record.primary_index).unwrap_or_default();
        Ok(Some(Self {
            bwt,
            record,
            primary_index,
            is_given: given_index.is_some(),
            samples,
        }))
    }

    pub(super) fn has_samples(&self) -> bool {
        self.samples.is_some()
    }

    /// `None` if no primary index is known to make it the BWT of a genome.
    pub(super) fn check(
        self,
        opened: &mut OpenedIndex,
        expected: Option<IndexedText<'_>>,
        job: &mut Job<'_, '_>,
    ) -> Result<Option<Decoded>> {
        let (index, expected) = (self.primary_index, expected.as_ref());
        let failure = match self.decode_at(index, expected, job)? {
            Ok(decoded) => return Ok(Some(decoded)),
            Err(failure) => failure,
        };
        let found = match self.is_given || !self.bwt.arrangement.has_both_strands() {
            true => None,
            false => self.search(expected, job)?,
        };
        let neighbour = match failure {
            Failure::NotNice if found.is_none() => job.call(self.record.sentinel, |options| {
                off_by_one(self.record.word(), index, options)
            })?,
            _ => None,
        };
        let right = found.as_ref().map(|found| found.primary_index);
        let message = displayed(|f| {
            match failure {
                Failure::NotTheBlankRow(row) => write!(
                    f,
                    "the primary index is {index}, but the blank row is {row}"
                ),
                Failure::NotNice => {
                    write!(f, "primary index {index} does not make the symbols a BWT")
                }
                Failure::Strands(offset) => write!(
                    f,
                    "primary index {index} is valid, but its text differs from its own reverse complement at offset {offset}"
                ),
            }?;
            match (right, neighbour, &failure) {
                (Some(right), ..) => write!(f, "; the right one is {right}"),
                (_, Some(neighbour), _) => {
                    write!(f, ": it may be off by one, since {neighbour} is valid")
                }
                (.., Failure::NotNice) => f.write_str(": it is wrong, or they are damaged"),
                _ => Ok(()),
            }
        });
        remark!(opened, InvalidBwt, self.bwt.part, "{message}");
        Ok(found)
    }

    /// Tries the other stored copies of the primary index, and then every nice position. Only the
    /// right one gives a text that is its own reverse complement.
    fn search(
        &self,
        expected: Option<&IndexedText<'_>>,
        job: &mut Job<'_, '_>,
    ) -> Result<Option<Decoded>> {
        let copy = self
            .bwt
            .samples
            .as_ref()
            .and_then(|samples| samples.primary_index);
        if let Some(index) = self
            .record
            .marked_row
            .or(copy)
            .filter(|&index| index != self.primary_index)
            && let Ok(decoded) = self.decode_at(index, expected, job)?
        {
            return Ok(Some(decoded));
        }
        let Some(mut recovery) = unless_flawed(Recovery::of(&self.record, job))? else {
            return Ok(None);
        };
        recovery.keep_both_strands(&self.record, job)?;
        match recovery.candidates[..] {
            [index] => Ok(self.decode_at(index, expected, job)?.ok()),
            _ => Ok(None),
        }
    }

    fn decode_at(
        &self,
        primary_index: u64,
        expected: Option<&IndexedText<'_>>,
        job: &mut Job<'_, '_>,
    ) -> Result<std::result::Result<Decoded, Failure>> {
        let Self {
            bwt,
            record,
            samples,
            ..
        } = self;
        if let Some(row) = record.marked_row.filter(|&row| row != primary_index) {
            return Ok(Err(Failure::NotTheBlankRow(row)));
        }
        if let (Some(samples), Some(text)) = (samples, expected)
            && is_as_claimed(record, primary_index, text, samples, job)?
        {
            return Ok(Ok(Decoded {
                primary_index,
                genome: None,
                wrong_samples: None,
            }));
        }
        let (wrong_count, wrong_row) = (AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
        let compare = |row: usize, offset: usize| {
            if samples
                .as_ref()
                .is_some_and(|samples| samples.of_row(row) != offset as u64)
            {
                wrong_count.fetch_add(1, Relaxed);
                wrong_row.fetch_min(row, Relaxed);
            }
        };
        let sampling = samples.as_ref().map(|samples| Sampling {
            shift: samples.shift,
            report: &compare,
        });
        let Some(text) = decode(record, primary_index, sampling, job)? else {
            return Ok(Err(Failure::NotNice));
        };
        let genome = match (&bwt.arrangement, expected) {
            // The genome cannot be had back from this text, so the texts are compared.
            (Arrangement::Converted(_), Some(expected))
                if expected.departure_from(&text).is_none() =>
            {
                None
            }
            _ => match bwt.arrangement.genome_of(text)? {
                Ok(genome) => Some(genome),
                Err(offset) => return Ok(Err(Failure::Strands(offset))),
            },
        };
        let wrong_samples =
            Some((wrong_count.into_inner(), wrong_row.into_inner())).filter(|wrong| wrong.0 > 0);
        Ok(Ok(Decoded {
            primary_index,
            genome,
            wrong_samples,
        }))
    }
}
