//! Writes again the faulty parts of an index that follow from the symbols of its BWT.

use std::io::Write;

use dbwt_core::internal::Job;
use dbwt_core::{Error, Options, Result, sample_suffix_array};

use super::candidates::Candidate;
use super::find::{Found, exactly_at};
use super::judge::judge;
use super::verifier::Verifier;
use crate::formats::aligner::{Derived, OpenedIndex, PartId, Parts};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult};
use crate::formats::fallible::filled;
use crate::formats::finding::Finding;

pub struct RestoredFile {
    pub suffix: &'static str,
    /// Otherwise it is right as it is.
    pub is_changed: bool,
    part: PartId,
}

pub struct Restoration {
    /// All of the new index, or nothing if there are `faults`.
    pub files: Vec<RestoredFile>,
    /// What cannot be restored.
    pub faults: Vec<String>,
    /// With `faults`: a command that builds a new index, and the words that go with it.
    pub remedy: Option<String>,
    pub advice: Vec<String>,
    opened: OpenedIndex,
    genome: Option<Candidate>,
    /// Of each BWT whose samples are to be written.
    samples: Vec<(PartId, Vec<u64>)>,
}

/// Whether writing its part again mends a fault, given the parts whose BWTs are right.
pub(super) fn is_restorable(opened: &OpenedIndex, fault: &Finding, bwts: Parts) -> bool {
    let restorer = fault.part.and_then(|part| opened.spec.parts[part].restorer);
    restorer.is_some_and(|restorer| match fault.code {
        FindingCode::ReferenceDiffers => false,
        // The symbols are right, but not laid out as the aligner needs them.
        FindingCode::Unfinished | FindingCode::Mismatch if fault.part == Some(restorer.from) => {
            false
        }
        _ => bwts.contains(restorer.from),
    })
}

/// The other indexes that have one of the faulty files for a part.
pub(super) fn sharers(found: &Found, opened: &OpenedIndex) -> Result<Vec<Found>> {
    let faulty = opened
        .faults()
        .filter_map(|fault| fault.part)
        .map(|part| opened.suffix(part));
    let mut others = exactly_at(&found.prefix)?;
    others.retain(|other| {
        !other.is_of_the_kind_of(found)
            && other
                .suffixes()
                .any(|suffix| faulty.clone().any(|own| own == suffix))
    });
    Ok(others)
}

impl Verifier<'_> {
    /// Fails if the index cannot be judged.
    pub fn restore(&mut self, found: &Found, options: &mut Options<'_>) -> ReadResult<Restoration> {
        Job::run(options, |job| Ok(self.restore_in(found, job)))?
    }

    fn restore_in(&mut self, found: &Found, job: &mut Job<'_, '_>) -> ReadResult<Restoration> {
        let mut opened = found.open()?;
        let mut judgement = job.within(0.0, 0.7, |job| self.judge(found, &mut opened, job))?;
        self.refuse_obstacles(&opened)?;
        let bwts = judgement
            .genome
            .iter()
            .flat_map(|genome| &genome.bwts)
            .map(|bwt| bwt.0)
            .collect();
        let lasting = opened
            .faults()
            .filter(|fault| !is_restorable(&opened, fault, bwts));
        let mut faults = Vec::from_iter(lasting.map(Finding::to_string));
        match &judgement.genome {
            None => faults.extend(judgement.doubt().map(String::from)),
            Some(genome) if faults.is_empty() => faults
                .extend(job.within(0.7, 0.8, |job| harm_to_sharers(found, &opened, genome, job))?),
            Some(_) => {}
        }
        let (mut files, mut samples, mut remedy) = (Vec::new(), Vec::new(), None);
        if let Some(genome) = judgement.genome.as_ref().filter(|_| faults.is_empty()) {
            for (part, declared) in opened.spec.parts.iter().enumerate() {
                let is_changed = opened.faults().any(|fault| fault.part == Some(part));
                if is_changed || opened.source(part).is_some() {
                    files.push(RestoredFile {
                        suffix: declared.suffix,
                        is_changed,
                        part,
                    });
                }
                if let Some(restorer) = declared
                    .restorer
                    .filter(|restorer| is_changed && restorer.has_samples)
                {
                    let sampled =
                        job.within(0.8, 1.0, |job| sample(&opened, genome, restorer.from, job))?;
                    samples.push((restorer.from, sampled));
                }
            }
        } else if opened
            .faults()
            .any(|fault| fault.code != FindingCode::ReferenceDiffers)
            && let Some(remedies) = self.remedies(found, &opened, Some(&judgement))?
        {
            remedy = remedies.rebuild(&mut opened)?;
        }
        opened.notice_changes()?;
        self.refuse_obstacles(&opened)?;
        let advice = opened
            .findings
            .iter()
            .filter(|finding| finding.code == FindingCode::Advice);
        let advice = advice.map(Finding::to_string).collect();
        Ok(Restoration {
            files,
            faults,
            remedy,
            advice,
            opened,
            genome: judgement.genome.take(),
            samples,
        })
    }

    /// A FASTA that only lies beside the index need not be readable.
    fn refuse_obstacles(&self, opened: &OpenedIndex) -> ReadResult<()> {
        let counts = |finding: &&Finding| {
            finding.severity() == Severity::Obstacle
                && (finding.code != FindingCode::BadReference || self.is_reference_given())
        };
        let obstacle = opened.findings.iter().find(counts);
        obstacle.map_or(Ok(()), |finding| {
            Err(ReadError::flaw(finding.code, format_args!("{finding}")))
        })
    }
}

fn harm_to_sharers(
    found: &Found,
    opened: &OpenedIndex,
    genome: &Candidate,
    job: &mut Job<'_, '_>,
) -> Result<Option<String>> {
    for other in sharers(found, opened)? {
        let theirs = judge(&mut other.open()?, None, None, job)?.genome;
        if theirs.is_some_and(|theirs| theirs.genome.departure_from(&genome.genome).is_some()) {
            return Ok(Some(format!(
                "the {} index with this prefix shares a faulty file, and is of another genome",
                other.tool()
            )));
        }
    }
    Ok(None)
}

fn sample(
    opened: &OpenedIndex,
    genome: &Candidate,
    part: PartId,
    job: &mut Job<'_, '_>,
) -> ReadResult<Vec<u64>> {
    let bwt = opened.bwts.iter().find(|bwt| bwt.part == part);
    let ((bwt, file), primary_index) = bwt
        .zip(opened.source(part))
        .zip(genome.primary_index(part))
        .ok_or(Error::Internal)?;
    let (record, shift) = (
        job.within(0.0, 0.1, |job| bwt.record(file, job.control))?,
        bwt.sample_shift,
    );
    let mut samples = filled(0, (bwt.len >> shift) + 1)?;
    job.within(0.1, 1.0, |job| {
        job.call(record.sentinel, |options| {
            sample_suffix_array(
                record.word(),
                primary_index,
                1 << shift,
                &mut samples,
                options,
            )
        })
    })?;
    Ok(samples)
}

impl Restoration {
    /// Of the first BWT.
    pub fn primary_index(&self) -> Option<u64> {
        Some(self.genome.as_ref()?.bwts.first()?.1)
    }

    /// A part that is not changed is copied.
    pub fn write(&self, file: &RestoredFile, output: &mut dyn Write) -> ReadResult<()> {
        let restorer = self.opened.spec.parts[file.part]
            .restorer
            .filter(|_| file.is_changed);
        let from = restorer.map_or(file.part, |restorer| restorer.from);
        let (source, genome) = self
            .opened
            .source(from)
            .zip(self.genome.as_ref())
            .ok_or(Error::Internal)?;
        let Some(restorer) = restorer else {
            source.copy(0..source.size(), output)?;
            return source.check_unchanged();
        };
        let bwt = self.opened.bwts.iter().find(|bwt| bwt.part == from);
        let (bwt, primary_index) = bwt.zip(genome.primary_index(from)).ok_or(Error::Internal)?;
        let samples = self.samples.iter().find(|samples| samples.0 == from);
        let derived = Derived {
            file: source,
            primary_index,
            genome: &genome.genome,
            sample_shift: bwt.sample_shift,
            samples: samples.map_or(&[], |samples| &samples.1),
        };
        (restorer.write)(&derived, output)?;
        source.check_unchanged()
    }
}
