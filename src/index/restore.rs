//! Writes again every part of an index that follows from the symbols of its BWT.

use std::io::{self, Write};
use std::sync::atomic::Ordering::Relaxed;

use super::words::Recovery;
use crate::error::Result;
use crate::formats::Record;
use crate::formats::aligner::{Bases, Derived, PartId, StoredBwt, Survey};
use crate::formats::bytes::{CHANGED, with_capacity};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult, flaw};
use crate::formats::source::Source;
use crate::index::Found;
use crate::index::decode::{Sampling, decode};
use crate::index::job::{self, Job};
use crate::options::Options;
use crate::sys::Shareable;

pub struct RestoredFile {
    pub suffix: &'static str,
    /// Whether it differs from the file that is there, if any is.
    pub is_changed: bool,
    part: PartId,
}

pub struct Restoration {
    pub files: Vec<RestoredFile>,
    /// What will still be wrong with the new index.
    pub faults: Vec<String>,
    survey: Survey,
    solutions: Vec<Solution>,
}

/// What the symbols of one BWT come to.
struct Solution {
    part: PartId,
    primary_index: u64,
    genome: Bases,
    sample_shift: u32,
    samples: Vec<usize>,
}

/// Fails as damaged if the symbols of a BWT are lost, or are not to be trusted.
pub fn restore(found: &Found, options: &mut Options<'_>) -> ReadResult<Restoration> {
    let mut survey = found
        .survey()?
        .map_err(|why| ReadError::flaw(FindingCode::Unreadable, format_args!("{}", why)))?;
    let (parts, bwts) = (survey.spec.parts, std::mem::take(&mut survey.bwts));
    for remark in &survey.remarks {
        let restorer = remark.part.and_then(|part| parts[part].restorer);
        let is_of_symbols = restorer.is_some_and(|restorer| Some(restorer.from) == remark.part);
        match (remark.code, remark.code.severity()) {
            (FindingCode::Unsupported, _) => flaw!(Unsupported, "{}", survey.sentence(remark)),
            (_, Severity::Obstacle) => flaw!(Unreadable, "{}", survey.sentence(remark)),
            (_, Severity::Fault) if is_of_symbols => {
                flaw!(Malformed, "{}", survey.sentence(remark))
            }
            _ => {}
        }
    }
    let mut solutions = Vec::new();
    job::run(options, |job| {
        Ok(bwts
            .iter()
            .enumerate()
            .try_for_each(|(number, bwt)| -> ReadResult<()> {
                let solution = job.share(number, bwts.len(), |job| solve(&mut survey, bwt, job));
                let name = survey.path(bwt.part);
                solutions.push(
                    solution.map_err(|error| {
                        error.reworded(|why| format!("{}: {why}", name.display()))
                    })?,
                );
                Ok(())
            }))
    })??;
    if let Some(solution) = solutions.first() {
        crate::index::check_gaps(&mut survey, &solution.genome);
    }
    let lasting = survey.remarks.iter().filter(|remark| {
        remark.code.severity() == Severity::Fault
            && remark
                .part
                .is_none_or(|part| parts[part].restorer.is_none())
    });
    let mut restoration = Restoration {
        files: Vec::new(),
        faults: lasting.map(|remark| survey.sentence(remark)).collect(),
        survey,
        solutions,
    };
    for (part, declared) in parts.iter().enumerate() {
        let (old, solution) = (
            restoration.survey.source(part),
            restoration.solution_for(part),
        );
        if old.is_none() && solution.is_none() {
            continue;
        }
        let is_changed =
            solution.is_some() && old.is_none_or(|old| !restoration.writes_same(part, old));
        restoration.files.push(RestoredFile {
            suffix: declared.suffix,
            is_changed,
            part,
        });
    }
    if restoration.survey.notice_changes()? {
        flaw!(Unreadable, "{CHANGED}");
    }
    Ok(restoration)
}

fn solve(survey: &mut Survey, bwt: &StoredBwt, job: &mut Job<'_, '_>) -> ReadResult<Solution> {
    let file = survey.source(bwt.part).ok_or(crate::Error::Internal)?;
    let record = job.within(0.0, 0.05, |job| (bwt.load)(file, job.control))?;
    let copy = bwt
        .samples
        .as_ref()
        .and_then(|samples| samples.primary_index);
    let mut stored = Vec::from_iter(
        [record.marked_row, record.primary_index, copy]
            .into_iter()
            .flatten(),
    );
    stored.dedup();
    let mut solution = None;
    for index in stored {
        if solution.is_none() {
            solution = job.within(0.05, 0.5, |job| solve_at(&record, bwt, index, job))?;
        }
    }
    if solution.is_none() {
        let mut recovery = job.within(0.5, 0.8, |job| Recovery::of(&record, job))?;
        job.within(0.8, 0.9, |job| recovery.keep_both_strands(&record, job))?;
        if let [index] = recovery.candidates[..] {
            solution = job.within(0.9, 1.0, |job| solve_at(&record, bwt, index, job))?;
        }
    }
    let Some(solution) = solution else {
        flaw!(
            Malformed,
            "no one primary index makes its symbols the BWT of a genome, so they are damaged"
        );
    };
    drop(record);
    hold_against_the_rest(survey, bwt, &solution, job)?;
    Ok(solution)
}

fn solve_at(
    record: &Record,
    bwt: &StoredBwt,
    primary_index: u64,
    job: &mut Job<'_, '_>,
) -> Result<Option<Solution>> {
    let (shift, count) = (bwt.sample_shift, (bwt.len >> bwt.sample_shift) + 1);
    let mut samples = with_capacity(count)?;
    samples.resize(count, 0);
    let shared = usize::share(&mut samples);
    let report = &|row: usize, offset: usize| shared[row >> shift].store(offset, Relaxed);
    let Some(text) = decode(record, primary_index, Some(Sampling { shift, report }), job)? else {
        return Ok(None);
    };
    Ok(bwt
        .arrangement
        .genome_of(text)?
        .ok()
        .map(|genome| Solution {
            part: bwt.part,
            primary_index,
            genome,
            sample_shift: shift,
            samples,
        }))
}

/// A whole BWT of another genome would pass every test of its own. It must not overwrite the parts
/// that agree against it.
fn hold_against_the_rest(
    survey: &mut Survey,
    bwt: &StoredBwt,
    solution: &Solution,
    job: &mut Job<'_, '_>,
) -> ReadResult<()> {
    let (mut dissenters, mut backers) = (Vec::new(), 0);
    let genomes = std::mem::take(&mut survey.genomes);
    for stored in &genomes {
        match survey.read(stored.part, |file| stored.load(file, job.control))? {
            Some(genome) if genome.departure_from(&solution.genome).is_some() => {
                dissenters.push(stored.part)
            }
            Some(_) => backers += 1,
            None => {}
        }
    }
    survey.genomes = genomes;
    if let Some(stored) = bwt
        .samples
        .as_ref()
        .filter(|stored| stored.part != bwt.part)
    {
        let samples = survey.read(stored.part, |file| stored.load(bwt, file, job.control))?;
        let mut rows = solution.samples.iter().enumerate();
        match samples
            .map(|old| rows.all(|(index, &new)| old.of_row(index << old.shift) == new as u64))
        {
            Some(true) => backers += 1,
            Some(false) => dissenters.push(stored.part),
            None => {}
        }
    }
    if dissenters.len() > 1 && backers == 0 {
        flaw!(
            Malformed,
            "it is not the BWT that {} belong to",
            survey.listed(&dissenters)
        );
    }
    let message = format!(
        "its genome differs from that in {}",
        survey.listed(&[bwt.part])
    );
    for part in dissenters {
        survey.remark(FindingCode::WrongGenome, part, message.clone());
    }
    Ok(())
}

impl Restoration {
    /// Of the first BWT.
    pub fn primary_index(&self) -> Option<u64> {
        self.solutions
            .first()
            .map(|solution| solution.primary_index)
    }

    fn solution_for(&self, part: PartId) -> Option<&Solution> {
        let from = self.survey.spec.parts[part].restorer?.from;
        self.solutions.iter().find(|solution| solution.part == from)
    }

    /// A part that cannot be restored is copied.
    pub fn write(&self, file: &RestoredFile, output: &mut dyn Write) -> ReadResult<()> {
        Ok(self.write_part(file.part, output)?)
    }

    fn write_part(&self, part: PartId, output: &mut dyn Write) -> ReadResult<()> {
        let solved = self.survey.spec.parts[part]
            .restorer
            .zip(self.solution_for(part));
        let from = solved.map_or(part, |(restorer, _)| restorer.from);
        let file = self.survey.source(from).ok_or(crate::Error::Internal)?;
        match solved {
            None => file.copy(0..file.size(), output)?,
            Some((restorer, solution)) => {
                let derived = Derived {
                    file,
                    primary_index: solution.primary_index,
                    genome: &solution.genome,
                    sample_shift: solution.sample_shift,
                    samples: &solution.samples,
                };
                (restorer.write)(&derived, output)?;
            }
        }
        file.check_unchanged()
    }

    fn writes_same(&self, part: PartId, old: &dyn Source) -> bool {
        let mut output = io::BufWriter::with_capacity(1 << 16, Comparing { old, offset: 0 });
        self.write_part(part, &mut output).is_ok()
            && output.flush().is_ok()
            && output.get_ref().offset == old.size()
    }
}

/// Takes only the bytes that a file has already.
struct Comparing<'a> {
    old: &'a dyn Source,
    offset: usize,
}

impl Write for Comparing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(1 << 20)];
        let range = self.offset..self.old.size().min(self.offset + bytes.len());
        if !self.old.bytes(range).is_ok_and(|old| *old == *bytes) {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.offset += bytes.len();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
