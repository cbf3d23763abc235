//! The FASTA that an index was built from, as far as the index knows it.

use std::io::{self, Write};
use std::ops::Range;

use super::examine;
use super::find::Found;
use super::job;
use crate::formats::aligner::{Bases, Letters, Sequence, Survey, pieces};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult};
use crate::options::Options;

pub struct Extraction {
    /// What is wrong with the index, and what cannot be restored.
    pub notes: Vec<String>,
    /// Whether the names and the gaps are known.
    pub is_whole: bool,
    genome: Bases,
    sequences: Vec<Sequence>,
    lower_case: Vec<Range<usize>>,
    letters: Letters,
}

/// Reads every part that can be read, and takes the genome that most of them hold.
pub fn extract(found: &Found, options: &mut Options<'_>) -> ReadResult<Extraction> {
    let mut survey = found
        .survey()?
        .map_err(|why| ReadError::flaw(FindingCode::Unreadable, format_args!("{}", why)))?;
    if let [remark] = &survey.remarks[..]
        && remark.code == FindingCode::Unsupported
    {
        return Err(ReadError::flaw(
            FindingCode::Unsupported,
            format_args!("{}", remark.message),
        ));
    }
    let bwt_parts = Vec::from_iter(survey.bwts.iter().map(|bwt| bwt.part));
    let versions = job::run(options, |job| examine::gather(&mut survey, None, job))?;
    let version = examine::elect(&mut survey, versions, None);
    if let Some(version) = &version {
        examine::check_gaps(&mut survey, &version.genome);
    }
    let has_changed = survey.notice_changes()?;
    let problems = survey
        .remarks
        .iter()
        .filter(|remark| remark.code.severity() <= Severity::Obstacle);
    let mut notes = Vec::from_iter(problems.map(|remark| survey.sentence(remark)));
    let Some(version) = version.filter(|_| !has_changed) else {
        let why = format!("no part gives the genome: {}", notes.join("; "));
        let is_damaged = survey
            .remarks
            .iter()
            .any(|remark| remark.code.severity() == Severity::Fault);
        return Err(if is_damaged {
            ReadError::flaw(FindingCode::Malformed, format_args!("{}", why))
        } else {
            ReadError::flaw(FindingCode::Unreadable, format_args!("{}", why))
        });
    };
    let source = survey.listed(&version.parts);
    if version.parts.iter().all(|part| bwt_parts.contains(part)) {
        notes.push(format!("the bases are decoded from {source}"));
    } else if !version.parts.iter().any(|part| bwt_parts.contains(part)) {
        notes.push(format!(
            "the bases are from {source}, and no BWT confirms them"
        ));
    }
    notes.push(format!("not restored: {}", losses(&survey).join("; ")));
    let catalogue = survey.catalogue.take();
    let is_whole = catalogue.as_ref().is_some_and(|catalogue| {
        catalogue.gaps_part.is_some() && catalogue.sequences.iter().any(|one| one.header.is_some())
    });
    let whole = Sequence {
        len: version.genome.len(),
        ..Sequence::default()
    };
    let (sequences, lower_case) =
        catalogue.map_or((vec![whole], None), |all| (all.sequences, all.lower_case));
    Ok(Extraction {
        notes,
        is_whole,
        genome: version.genome,
        sequences,
        lower_case: lower_case.unwrap_or_default(),
        letters: survey.spec.letters,
    })
}

fn losses(survey: &Survey) -> Vec<&'static str> {
    let (catalogue, mut losses) = (survey.catalogue.as_ref(), Vec::new());
    match catalogue {
        None => losses.push("the names, and where the records end, so there is one record"),
        Some(all) if all.sequences.iter().any(|one| one.header.is_none()) => {
            losses.push("names that the index lacks, for which unnamed_1 and so on stand");
        }
        Some(_) => {}
    }
    let knows_gaps = catalogue.is_some_and(|all| all.gaps_part.is_some());
    let mut gaps = catalogue
        .iter()
        .flat_map(|all| &all.sequences)
        .flat_map(|one| &one.gaps);
    match survey.spec.letters {
        Letters::Filled { .. } if !knows_gaps => losses.push("N, for which random bases stand"),
        Letters::Filled {
            lists_final_gaps: false,
        } => {
            losses.push("N that ends a record, for which random bases stand");
        }
        Letters::Filled { .. } => {}
        Letters::Dropped { .. } if !knows_gaps => losses.push("N, which is left out"),
        Letters::Dropped { .. } => losses.push("any record or letter that the tool left out"),
    }
    if gaps.any(|gap| gap.letter.is_none()) {
        losses.push("letters such as R and Y, for which N stands");
    }
    if catalogue.is_none_or(|all| all.lower_case.is_none()) {
        losses.push("lower case");
    }
    losses.push("the width of the lines");
    losses
}

impl Extraction {
    /// With `width` letters a line.
    pub fn write(&self, width: usize, output: &mut dyn Write) -> io::Result<()> {
        let mut lines = Lines {
            output,
            width,
            column: 0,
            place: 0,
            lower_case: &self.lower_case,
        };
        let mut offset = 0;
        for (number, sequence) in self.sequences.iter().enumerate() {
            let unnamed = format!("unnamed_{}", number + 1);
            let header = sequence.header.as_deref().unwrap_or(unnamed.as_bytes());
            lines.output.write_all(&[b">", header, b"\n"].concat())?;
            let mut end = 0;
            for gap in &sequence.gaps {
                self.write_bases(&mut offset, gap.start - end, &mut lines)?;
                for (_, len) in pieces(gap.len) {
                    lines.write(&mut [gap.letter.unwrap_or(b'N'); 32][..len])?;
                }
                if let Letters::Filled { .. } = self.letters {
                    offset += gap.len;
                }
                end = gap.start + gap.len;
            }
            self.write_bases(&mut offset, sequence.len - end, &mut lines)?;
            lines.end_line()?;
        }
        Ok(())
    }

    fn write_bases(&self, offset: &mut usize, len: usize, lines: &mut Lines<'_>) -> io::Result<()> {
        for (start, len) in pieces(len) {
            let piece = self.genome.piece(*offset + start, len);
            let mut letters: [u8; 32] =
                std::array::from_fn(|at| b"ACGT"[(piece >> (2 * at)) as usize & 3]);
            lines.write(&mut letters[..len])?;
        }
        *offset += len;
        Ok(())
    }
}

struct Lines<'a> {
    output: &'a mut dyn Write,
    width: usize,
    column: usize,
    /// The letters written so far, in all records.
    place: usize,
    /// What is not wholly written yet.
    lower_case: &'a [Range<usize>],
}

impl Lines<'_> {
    fn write(&mut self, letters: &mut [u8]) -> io::Result<()> {
        let (start, end) = (self.place, self.place + letters.len());
        while let Some(lower) = self.lower_case.first().filter(|lower| lower.start < end) {
            letters[lower.start.max(start) - start..lower.end.min(end) - start]
                .make_ascii_lowercase();
            if lower.end > end {
                break;
            }
            self.lower_case = &self.lower_case[1..];
        }
        self.place = end;
        let mut rest = &letters[..];
        while !rest.is_empty() {
            let (line, later) = rest.split_at(rest.len().min(self.width - self.column));
            self.output.write_all(line)?;
            (self.column, rest) = (self.column + line.len(), later);
            if self.column == self.width {
                self.end_line()?;
            }
        }
        Ok(())
    }

    fn end_line(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.column) {
            0 => Ok(()),
            _ => self.output.write_all(b"\n"),
        }
    }
}
