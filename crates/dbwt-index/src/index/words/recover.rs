//! Narrows a word's valid indexes down by what is known of its text.

use std::fmt::Display;
use std::ops::ControlFlow::{Break, Continue};

use dbwt_core::internal::Job;
use dbwt_core::{Options, Result, stream_nice_positions};

use super::ends::TextEnds;
use crate::formats::aligner::{Arrangement, Bases};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, text};
use crate::formats::record::DNA;
use crate::formats::{Record, WordFile};
use crate::index::decode::decode;
use crate::index::find;

/// Symbols compared at the ends of each text, before any is decoded in full.
const GLANCE: usize = 256;
/// A word of long runs can have more valid indexes than memory holds.
const MOST_VALID: usize = 50_000_000;

/// One piece of evidence, and the number of indexes that were left after it.
#[derive(Debug)]
pub struct Evidence {
    pub what: String,
    pub left: usize,
}

pub struct Recovery<'a> {
    /// The number of valid indexes.
    pub valid: usize,
    pub evidence: Vec<Evidence>,
    /// The primary indexes that fit all of it.
    pub candidates: Vec<u64>,
    pub ends: TextEnds<'a>,
}

impl<'a> Recovery<'a> {
    /// Every valid index.
    pub(crate) fn of(record: &'a Record, job: &mut Job<'_, '_>) -> ReadResult<Self> {
        let (word, mut candidates) = (record.word(), Vec::new());
        let mut stored = Ok(());
        let search = job.call(record.sentinel, |options| {
            stream_nice_positions(word, options, |batch| {
                stored = candidates.try_extend(batch.iter().copied());
                if stored.is_err() || candidates.len() > MOST_VALID {
                    Break(())
                } else {
                    Continue(())
                }
            })
        });
        if candidates.len() > MOST_VALID {
            flaw!(
                Unreadable,
                "more than {MOST_VALID} indexes are valid, which is too many to narrow down"
            );
        }
        stored.and(search)?;
        Ok(Self {
            valid: candidates.len(),
            evidence: Vec::new(),
            candidates,
            ends: TextEnds::new(word, record.sentinel)?,
        })
    }

    fn narrow(
        &mut self,
        what: impl Display,
        mut fits: impl FnMut(&TextEnds<'_>, u64) -> Result<bool>,
    ) -> Result<()> {
        let mut kept = 0;
        for index in 0..self.candidates.len() {
            self.candidates[kept] = self.candidates[index];
            kept += usize::from(fits(&self.ends, self.candidates[index])?);
        }
        self.candidates.truncate(kept);
        self.evidence.try_push(Evidence {
            what: text!("{what}")?,
            left: kept,
        })
    }

    pub(crate) fn keep_both_strands(
        &mut self,
        record: &Record,
        job: &mut Job<'_, '_>,
    ) -> Result<()> {
        self.narrow(
            "the text equals its own reverse complement",
            |ends, index| {
                let mut pairs = ends.forwards(index).take(GLANCE).zip(ends.backwards(index));
                if !pairs.all(|(first, last)| first + last == 3) {
                    return Ok(false);
                }
                let text = decode(record, index, None, job)?;
                let genome = text.map(|text| Arrangement::BothStrands.genome_of(text));
                Ok(genome.transpose()?.is_some_and(|genome| genome.is_ok()))
            },
        )
    }

    fn keep_genome(&mut self, record: &Record, known: &Known, job: &mut Job<'_, '_>) -> Result<()> {
        let expected = known.arrangement.text_of(&known.genome)?;
        self.narrow(
            format!("the text equals the genome in {}", known.source),
            |ends, index| {
                let mut start = ends.forwards(index).take(GLANCE).enumerate();
                if !start.all(|(offset, symbol)| expected.piece(offset, 1) == symbol.into()) {
                    return Ok(false);
                }
                let text = decode(record, index, None, job)?;
                Ok(text.is_some_and(|text| expected.departure_from(&text).is_none()))
            },
        )
    }
}

/// The genome that lies beside a BWT.
struct Known {
    source: String,
    genome: Bases,
    arrangement: Arrangement,
}

fn known_of(file: &WordFile, record: &Record, job: &mut Job<'_, '_>) -> Result<Option<Known>> {
    let found = file
        .path
        .as_deref()
        .map(find)
        .transpose()?
        .unwrap_or_default();
    let Some(found) = found.iter().find(|found| found.is_named_by_a_part()) else {
        return Ok(None);
    };
    let mut opened = found.open()?;
    let len = record.word().elements();
    let bwt = opened
        .bwts
        .iter()
        .position(|bwt| Some(bwt.part) == opened.named && bwt.len == len);
    let (Some(bwt), false, true) = (bwt, opened.genomes.is_empty(), record.alphabet == DNA) else {
        return Ok(None);
    };
    let (arrangement, stored) = (
        opened.bwts.remove(bwt).arrangement,
        opened.genomes.remove(0),
    );
    let genome = opened.read(stored.part, |file| stored.load(file, job.control))?;
    Ok(genome.map(|genome| Known {
        source: opened.the_file(stored.part).to_string(),
        genome,
        arrangement,
    }))
}

/// The stored index is not consulted. `starts_with` may be empty.
pub fn recover<'a>(
    file: &WordFile,
    record: &'a Record,
    starts_with: &[u32],
    mut options: Options<'_>,
) -> ReadResult<Recovery<'a>> {
    let recovery = Job::run(&mut options, |job| {
        let end = if record.alphabet == DNA { 0.7 } else { 1.0 };
        let mut recovery = match job.within(0.0, end, |job| Recovery::of(record, job)) {
            Ok(recovery) => recovery,
            failed => return Ok(failed),
        };
        if !starts_with.is_empty() {
            recovery.narrow("the text starts as given", |ends, index| {
                let start = ends.forwards(index).take(starts_with.len());
                Ok(start.eq(starts_with.iter().copied()))
            })?;
        }
        if let Some(row) = record.marked_row {
            recovery.narrow(
                "the file leaves that row blank",
                |_, index| Ok(index == row),
            )?;
        }
        job.within(end, 1.0, |job| {
            narrow_by_text(&mut recovery, file, record, job)
        })?;
        Ok(Ok(recovery))
    });
    recovery?
}

fn narrow_by_text(
    recovery: &mut Recovery<'_>,
    file: &WordFile,
    record: &Record,
    job: &mut Job<'_, '_>,
) -> Result<()> {
    if let Some(known) = job.within(0.0, 0.05, |job| known_of(file, record, job))? {
        let before = recovery.candidates.clone();
        recovery.keep_genome(record, &known, job)?;
        if !recovery.candidates.is_empty() || !record.has_both_strands {
            return Ok(());
        }
        // Then it may be that genome which is damaged.
        recovery.candidates = before;
        recovery.evidence.pop();
    }
    if record.has_both_strands {
        recovery.keep_both_strands(record, job)?;
    }
    Ok(())
}
