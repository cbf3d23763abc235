//! What a check of an index says.

use std::path::PathBuf;

use crate::formats::code::{FindingCode, Severity};
use crate::formats::finding::Finding;

/// The answer about one index, or the worst about several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Soundness {
    /// Every check passed.
    Sound,
    /// No fault was found, but something stood in the way of the check.
    NotJudged,
    /// There is a fault.
    NotSound,
}

/// One index, and what was found of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckedIndex {
    /// Its prefix, or the one file that was named.
    pub name: PathBuf,
    /// The tool that it is for, such as `bwa` or `bowtie2`; `None` where there is no index.
    pub tool: Option<&'static str>,
    /// The gravest first.
    pub findings: Vec<Finding>,
}

impl CheckedIndex {
    #[doc(hidden)]
    pub fn new(name: PathBuf, tool: Option<&'static str>, mut findings: Vec<Finding>) -> Self {
        let rank = |finding: &Finding| {
            let code = finding.code;
            (
                code.severity(),
                code != FindingCode::Advice,
                matches!(
                    code,
                    FindingCode::NotChecked | FindingCode::PathsNotChecked | FindingCode::Quick
                ),
            )
        };
        // An insertion sort is stable, and unlike the standard one never allocates.
        for last in 0..findings.len() {
            let place =
                findings[..last].partition_point(|earlier| rank(earlier) <= rank(&findings[last]));
            findings[place..=last].rotate_right(1);
        }
        Self {
            name,
            tool,
            findings,
        }
    }

    /// A file whose check ended at an error, with that error's code if a reader gave one.
    #[doc(hidden)]
    pub fn unread(name: PathBuf, code: Option<FindingCode>, message: String) -> Self {
        let mut findings = vec![Finding::new(code.unwrap_or(FindingCode::NoIndex), message)];
        if findings[0].severity() == Severity::Fault {
            findings.push(Finding::new(
                FindingCode::NotChecked,
                "anything after that fault".into(),
            ));
        }
        Self::new(name, None, findings)
    }

    /// What the gravest finding makes it.
    pub fn soundness(&self) -> Soundness {
        match self.findings.iter().map(Finding::severity).min() {
            Some(Severity::Fault) => Soundness::NotSound,
            Some(Severity::Obstacle) => Soundness::NotJudged,
            _ => Soundness::Sound,
        }
    }
}

/// The answer of [`verify_index`](crate::verify_index).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IndexReport {
    /// Never empty: where there is no index, one entry says so.
    pub indexes: Vec<CheckedIndex>,
}

impl IndexReport {
    /// That of the worst index.
    pub fn soundness(&self) -> Soundness {
        let each = self.indexes.iter().map(CheckedIndex::soundness);
        each.max().unwrap_or(Soundness::NotJudged)
    }

    /// Whether there is an index, and every one is sound. A quick check cannot show that.
    pub fn is_sound(&self) -> bool {
        let mut findings = self.indexes.iter().flat_map(|index| &index.findings);
        self.passed() && findings.all(|finding| finding.code != FindingCode::Quick)
    }

    /// Whether there is an index, and no problem was found.
    pub fn passed(&self) -> bool {
        self.soundness() == Soundness::Sound
    }

    /// The faults and obstacles of all indexes.
    pub fn problems(&self) -> impl Iterator<Item = &Finding> {
        let all = self.indexes.iter().flat_map(|index| &index.findings);
        all.filter(|finding| finding.severity() <= Severity::Obstacle)
    }
}
