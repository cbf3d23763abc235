//! The order of the checks of one index, and the reference that several share.

use std::path::{Path, PathBuf};

use dbwt_core::internal::{Job, zeroed_bytes};
use dbwt_core::{Error, Options, Result};

use super::against::{Against, Standing};
use super::column;
use super::find::Found;
use super::folder::identity;
use super::judge::{Judgement, judge};
use super::lists::warn_of_stale_lists;
use super::remedy::Remedies;
use super::report::CheckedIndex;
use super::search::Subject;
use super::warnings::{warn_of_duplicate_names, warn_of_paths, warn_of_uracil};
use crate::formats::aligner::{OpenedIndex, remark};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::fallible::{collect, owned, text};
use crate::formats::finding::Finding;
use crate::formats::reference::Fasta;

/// Verifies, restores and extracts.
pub struct Verifier<'a> {
    given: &'a [&'a Path],
    /// The last one used. A pipe cannot be read again, and a file takes long.
    fasta: Option<Fasta>,
    is_quick: bool,
}

impl<'a> Verifier<'a> {
    /// Without `references`, each index is held against the FASTA that it was found by.
    pub fn new(references: &'a [&'a Path]) -> Self {
        Self {
            given: references,
            fasta: None,
            is_quick: false,
        }
    }

    /// Verifies only presence, sizes and headers.
    pub fn quick() -> Self {
        Self {
            is_quick: true,
            ..Self::new(&[])
        }
    }

    pub fn verify(&mut self, subject: &Subject, options: &mut Options<'_>) -> Result<CheckedIndex> {
        Job::run(options, |job| self.verify_in(subject, job))
    }

    pub(super) fn verify_in(
        &mut self,
        subject: &Subject,
        job: &mut Job<'_, '_>,
    ) -> Result<CheckedIndex> {
        let findings = match subject {
            Subject::Index(found) => return self.verify_index(found, job),
            Subject::Column(..) if self.is_quick => collect([Finding::new(
                FindingCode::Unsupported,
                text!("only an aligner's index has a quick check")?,
            )])?,
            Subject::Column(path, format) => column::check_file(path, *format, job)?,
            Subject::Unsearched(_, why) => {
                collect([Finding::new(FindingCode::Unreadable, text!("{why}")?)])?
            }
        };
        Ok(CheckedIndex::new(owned(subject.name())?, None, findings))
    }

    pub(super) fn is_reference_given(&self) -> bool {
        !self.given.is_empty()
    }

    /// Opens the reference of this index, unless it is open.
    fn against(&mut self, found: &Found) -> Result<Option<Against<'_>>> {
        let own = found
            .fasta
            .iter()
            .map(PathBuf::as_path)
            .filter(|_| self.given.is_empty() && !self.is_quick);
        let paths = self.given.iter().copied().chain(own);
        let is_same = |fasta: &Fasta| {
            let is_same_file = |(old, new): (&PathBuf, &Path)| {
                old == new || identity(old).is_some() && identity(old) == identity(new)
            };
            fasta.paths.len() == paths.clone().count()
                && fasta.paths.iter().zip(paths.clone()).all(is_same_file)
        };
        self.fasta.take_if(|fasta| !is_same(fasta));
        match &mut self.fasta {
            Some(fasta) => {
                for (old, new) in fasta.paths.iter_mut().zip(paths) {
                    *old = owned(new)?;
                }
            }
            None if paths.clone().count() > 0 => self.fasta = Some(Fasta::open(paths)?),
            None => {}
        }
        let is_guessed = self.given.is_empty() && found.is_fasta_guessed();
        Ok(self
            .fasta
            .as_mut()
            .map(|fasta| Against { fasta, is_guessed }))
    }

    pub(super) fn judge(
        &mut self,
        found: &Found,
        opened: &mut OpenedIndex,
        job: &mut Job<'_, '_>,
    ) -> Result<Judgement> {
        // A failure now can name the total, and spares the reading of gigabytes.
        let needed = opened.bytes_to_hold();
        if opened.is_large() && zeroed_bytes(needed).is_none() {
            return Err(Error::OutOfMemory {
                needed: needed as u64,
            });
        }
        // bwa stored the white space, so its genome cannot be that of the FASTA as it is read here.
        let against = self
            .against(found)?
            .filter(|_| !opened.has(FindingCode::WhiteSpace));
        judge(opened, against, found.primary_index, job)
    }

    pub(super) fn remedies<'s>(
        &'s self,
        found: &'s Found,
        opened: &OpenedIndex,
        judgement: Option<&'s Judgement>,
    ) -> Result<Option<Remedies<'s>>> {
        let judgement = judgement.filter(|_| !opened.has(FindingCode::WhiteSpace));
        Remedies::new(found, opened, self.fasta.as_ref(), judgement)
    }

    fn verify_index(&mut self, found: &Found, job: &mut Job<'_, '_>) -> Result<CheckedIndex> {
        let mut opened = found.open()?;
        if let Some(against) = self
            .against(found)?
            .filter(|against| against.fasta.failure().is_some())
        {
            against.tell_failure(&mut opened)?;
        }
        let is_obstacle = |finding: &Finding| {
            finding.severity() == Severity::Obstacle && !opened.excuses(finding)
        };
        let is_settled = self.is_quick
            || opened.findings.iter().any(is_obstacle)
            || opened.has(FindingCode::WhiteSpace)
            || opened.has_problems() && opened.is_large();
        let mut judgement = None;
        if is_settled {
            opened.findings.retain(|finding| {
                finding.severity() < Severity::Note || finding.code == FindingCode::Advice
            });
            match self.is_quick {
                true => remark!(
                    opened,
                    Quick,
                    None,
                    "anything but presence, sizes and headers"
                ),
                false => remark!(opened, NotChecked, None, "the contents of the files"),
            }
        } else {
            judgement = Some(self.judge(found, &mut opened, job)?);
            warn_of_duplicate_names(&mut opened)?;
            warn_of_uracil(&mut opened, None)?;
            if let Some(fasta) = self.fasta.as_ref().filter(|_| {
                judgement
                    .as_ref()
                    .is_some_and(|one| one.reference != Standing::None)
            }) {
                warn_of_stale_lists(&mut opened, fasta)?;
            }
        }
        warn_of_paths(&mut opened, found, self.is_reference_given())?;
        opened.notice_changes()?;

        let has_remedy = |code: FindingCode| {
            code.severity() == Severity::Fault || code == FindingCode::Compressed
        };
        let is_wanted = opened
            .findings
            .iter()
            .any(|finding| has_remedy(finding.code) && !opened.excuses(finding));
        let remedy = match is_wanted {
            true => self
                .remedies(found, &opened, judgement.as_ref())?
                .map_or(Ok(None), |all| all.command(&mut opened))?,
            false => None,
        };
        let is_compressed = opened.has(FindingCode::Compressed);
        let mut findings = std::mem::take(&mut opened.findings);
        for finding in &mut findings {
            if opened.excuses(finding) {
                finding.code = FindingCode::Incomplete;
            }
            let mends = |_: &&String| match is_compressed {
                true => finding.code == FindingCode::Compressed,
                false => finding.severity() == Severity::Fault,
            };
            finding.remedy = remedy
                .as_ref()
                .filter(mends)
                .map(|remedy| text!("{remedy}"))
                .transpose()?;
        }
        Ok(CheckedIndex::new(
            owned(found.name())?,
            Some(found.tool()),
            findings,
        ))
    }
}
