//! The FASTA that an index was built from, as far as the index knows it.

use std::ops::Range;

use dbwt_core::Options;
use dbwt_core::internal::Job;

use super::find::Found;
use super::verifier::Verifier;
use crate::formats::aligner::{Bases, Letters, OpenedIndex, Sequence};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult, flaw};
use crate::formats::finding::Finding;

pub struct Extraction {
    /// What is wrong with the index.
    pub problems: Vec<String>,
    /// Where the bases are from, and what cannot be restored.
    pub notes: Vec<String>,
    /// Why this may not be the true genome.
    pub doubt: Option<&'static str>,
    /// Whether the names and the gaps are known.
    pub is_whole: bool,
    pub(super) genome: Bases,
    pub(super) sequences: Vec<Sequence>,
    pub(super) lower_case: Vec<Range<usize>>,
    pub(super) letters: Letters,
}

impl Verifier<'_> {
    /// From the first of these indexes that gives the genome with its names and gaps, or else from
    /// the one that comes nearest.
    pub fn extract(
        &mut self,
        indexes: &[Found],
        options: &mut Options<'_>,
    ) -> ReadResult<Extraction> {
        let rank = |outcome: &ReadResult<Extraction>| {
            outcome
                .as_ref()
                .ok()
                .map(|all| (all.doubt.is_none(), all.is_whole))
        };
        let (first, others) = indexes.split_first().ok_or(dbwt_core::Error::Internal)?;
        let mut best = self.extract_one(first, options);
        for index in others {
            if rank(&best) == Some((true, true)) || matches!(best, Err(ReadError::Stopped(_))) {
                break;
            }
            let next = self.extract_one(index, options);
            if rank(&next) > rank(&best) {
                best = next;
            }
        }
        best
    }

    fn extract_one(&mut self, found: &Found, options: &mut Options<'_>) -> ReadResult<Extraction> {
        let mut opened = found.open()?;
        let judgement = Job::run(options, |job| self.judge(found, &mut opened, job))?;
        let has_changed = opened.notice_changes()?;
        let is_fatal = |finding: &&Finding| match finding.code {
            FindingCode::BadReference => self.is_reference_given(),
            code => has_changed || code == FindingCode::Unsupported,
        };
        if let Some(finding) = opened.findings.iter().find(is_fatal) {
            return Err(ReadError::flaw(finding.code, format_args!("{finding}")));
        }
        let is_told = |finding: &&Finding| {
            finding.severity() <= Severity::Obstacle || finding.code == FindingCode::OtherRecords
        };
        let problems = Vec::from_iter(
            opened
                .findings
                .iter()
                .filter(is_told)
                .map(Finding::to_string),
        );
        let doubt = judgement.doubt();
        let Some(candidate) = judgement.genome else {
            let (why, notes) = (doubt.unwrap_or_default(), problems.join("; "));
            match opened.faults().next() {
                Some(_) => flaw!(Malformed, "{why}: {notes}"),
                None => flaw!(Unreadable, "{why}: {notes}"),
            }
        };
        let mut notes = Vec::new();
        let source = opened.listed(candidate.holders);
        if !candidate.is_confirmed {
            notes.push(format!(
                "the bases are from {source}, and nothing confirms them"
            ));
        } else if opened
            .genomes
            .iter()
            .all(|stored| !candidate.holders.contains(stored.part))
        {
            notes.push(format!("the bases are decoded from {source}"));
        }
        notes.push(format!("not restored: {}", losses(&opened).join("; ")));
        let catalogue = opened.catalogue.take();
        let is_whole = catalogue
            .as_ref()
            .is_some_and(|catalogue| catalogue.is_whole());
        let whole = Sequence {
            len: candidate.genome.len(),
            ..Sequence::default()
        };
        let (sequences, lower_case) =
            catalogue.map_or((vec![whole], None), |all| (all.sequences, all.lower_case));
        Ok(Extraction {
            problems,
            notes,
            doubt,
            is_whole,
            genome: candidate.genome,
            sequences,
            lower_case: lower_case.unwrap_or_default(),
            letters: opened.spec.letters,
        })
    }
}

fn losses(opened: &OpenedIndex) -> Vec<&'static str> {
    let (catalogue, mut losses) = (opened.catalogue.as_ref(), Vec::new());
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
    match opened.spec.letters {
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
