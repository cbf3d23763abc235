//! The order of the checks of one index, and the reference that several share.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::examine::{self, Version};
use super::find::Found;
use super::job::{self, Job};
use super::reference::{Comparison, Subject, compare};
use super::remedy;
use super::report::{CheckedIndex, Finding};
use crate::error::Result;
use crate::formats::aligner::Survey;
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::ReadError;
use crate::formats::reference::{FastaFile, Reference};
use crate::options::Options;

/// A reference is opened before the long work, and read after it, when the BWT's memory is free.
enum State {
    Open(FastaFile),
    Read(Reference),
    Failed(String),
}

pub struct Verifier {
    given: Option<PathBuf>,
    /// The last one used. A pipe cannot be read again.
    reference: Option<(PathBuf, State)>,
}

impl Verifier {
    pub fn new(reference: Option<&Path>) -> Self {
        Self {
            given: reference.map(Path::to_owned),
            reference: None,
        }
    }

    pub fn verify(&mut self, found: &Found, options: &mut Options<'_>) -> Result<CheckedIndex> {
        job::run(options, |job| self.judge(found, job))
    }

    pub(super) fn judge(&mut self, found: &Found, job: &mut Job<'_, '_>) -> Result<CheckedIndex> {
        let report = |findings| {
            Ok(CheckedIndex::new(
                found.name().into(),
                found.tool(),
                findings,
            ))
        };
        let mut survey = match found.survey()? {
            Ok(survey) => survey,
            Err(why) => return report(vec![Finding::new(FindingCode::Unreadable, why)]),
        };
        self.open(self.given.clone().or(found.reference.clone()))?;
        if survey.has_problems() || matches!(self.reference, Some((_, State::Failed(_)))) {
            survey
                .remarks
                .retain(|remark| remark.code.severity() < Severity::Note);
            survey.not_checked("the contents of the files");
        } else {
            self.check_contents(&mut survey, found, job)?;
            warn_of_duplicate_names(&mut survey);
        }
        survey.notice_changes()?;

        let reference = self.reference.as_ref();
        let remedy = remedy::command(&survey, reference.map(|(path, _)| path.as_path()));
        let mut findings = Vec::new();
        for remark in &survey.remarks {
            let is_named = remark.part.is_some() && remark.part == survey.named;
            findings.push(Finding {
                code: if survey.excuses(remark) {
                    FindingCode::Incomplete
                } else {
                    remark.code
                },
                file: remark.part.map(|part| {
                    if is_named {
                        found.name().into()
                    } else {
                        survey.path(part)
                    }
                }),
                message: remark.message.clone(),
                remedy: remedy
                    .clone()
                    .filter(|_| remark.code.severity() == Severity::Fault),
            });
        }
        if let Some((path, State::Failed(why))) = reference {
            findings.push(Finding {
                file: Some(path.clone()),
                ..Finding::new(FindingCode::BadReference, why.clone())
            });
        }
        report(findings)
    }

    fn open(&mut self, path: Option<PathBuf>) -> Result<()> {
        if self.reference.as_ref().map(|(last, _)| last) != path.as_ref() {
            self.reference = None;
            if let Some(path) = path {
                let state =
                    FastaFile::open(&path).map_or_else(failed, |file| Ok(State::Open(file)))?;
                self.reference = Some((path, state));
            }
        }
        Ok(())
    }

    fn read(
        &mut self,
        expected_len: usize,
        job: &mut Job<'_, '_>,
    ) -> Result<Option<(&Path, &Reference)>> {
        self.reference = match self.reference.take() {
            Some((path, State::Open(file))) => {
                let read = file.read(expected_len, job.control);
                Some((
                    path,
                    read.map_or_else(failed, |read| Ok(State::Read(read)))?,
                ))
            }
            other => other,
        };
        Ok(match &self.reference {
            Some((path, State::Read(reference))) => Some((path, reference)),
            _ => None,
        })
    }

    fn check_contents(
        &mut self,
        survey: &mut Survey,
        found: &Found,
        job: &mut Job<'_, '_>,
    ) -> Result<()> {
        let end = if self.reference.is_some() { 0.85 } else { 1.0 };
        let versions = job.within(0.0, end, |job| {
            examine::gather(survey, found.primary_index, job)
        })?;
        let Some(genome_len) = versions.first().map(|version| version.genome.len()) else {
            return Ok(());
        };
        let reference = job.within(end, 1.0, |job| self.read(genome_len, job))?;
        let against = |survey: &Survey, version: &Version, reference: &Reference| {
            compare(
                reference,
                survey.catalogue.as_ref(),
                &version.genome,
                survey.spec.letters,
            )
        };
        let vouched = reference
            .filter(|_| versions.len() > 1)
            .and_then(|(_, reference)| {
                let fits =
                    |version: &Version| against(survey, version, reference).difference.is_none();
                versions.iter().position(fits)
            });
        let Some(version) = examine::elect(survey, versions, vouched) else {
            return Ok(());
        };
        let Some((path, reference)) = reference else {
            let before = survey.remarks.len();
            examine::check_gaps(survey, &version.genome);
            if survey.catalogue.is_some() && survey.remarks.len() == before {
                survey.checked("the records' lengths and gaps fit each other and the genome");
            }
            survey
                .not_checked("that the names and bases are those of a FASTA, since none was given");
            return Ok(());
        };
        let comparison = against(survey, &version, reference);
        report_comparison(survey, &version, comparison, path);
        Ok(())
    }
}

fn failed(failure: ReadError) -> Result<State> {
    match failure {
        ReadError::Flaw(_, why) => Ok(State::Failed(why.text)),
        ReadError::Stopped(error) => Err(error),
    }
}

fn report_comparison(survey: &mut Survey, version: &Version, comparison: Comparison, path: &Path) {
    let path = path.display();
    if let Some(difference) = comparison.difference {
        let part = survey
            .catalogue
            .as_ref()
            .and_then(|catalogue| match difference.subject {
                Subject::Records => Some(catalogue.part),
                Subject::Gaps => catalogue.gaps_part,
                Subject::Bases => None,
            });
        let message = format!("the index is not of {path}: {}", difference.message);
        return survey.remark(
            FindingCode::ReferenceDiffers,
            part.or(version.parts.first().copied()),
            message,
        );
    }
    for alteration in comparison.alterations {
        survey.remark(FindingCode::ReferenceAltered, None, alteration);
    }
    survey.checked(match survey.catalogue {
        Some(_) => format!("the names, gaps and bases are those of {path}"),
        None => format!("the bases are those of {path}"),
    });
}

fn warn_of_duplicate_names(survey: &mut Survey) {
    let Some(catalogue) = &survey.catalogue else {
        return;
    };
    let mut names = HashSet::new();
    let named = catalogue
        .sequences
        .iter()
        .filter(|sequence| sequence.header.is_some());
    let mut repeats = named.filter(|sequence| !names.insert(sequence.name()));
    let Some(first) = repeats.next() else {
        return;
    };
    let more = match repeats.count() {
        0 => String::new(),
        count => format!(", and {count} more repeat a name"),
    };
    let message = format!(
        "two records are named {}{more}; SAM does not allow that, so rename them and build again",
        first.shown_name()
    );
    survey.remark(FindingCode::DuplicateName, catalogue.part, message);
}
