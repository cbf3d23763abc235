//! What a check of an index says.

use std::fmt;
use std::path::PathBuf;

use crate::formats::code::{FindingCode, Severity};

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

/// One thing that a check has to tell.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, for programs to go by.
    pub code: FindingCode,
    /// The file that it is about, if it is about one.
    pub file: Option<PathBuf>,
    /// In English. The wording may change.
    pub message: String,
    /// A shell command that mends it. `GENOME.fa` in it stands for a FASTA that was not given.
    pub remedy: Option<String>,
}

impl Finding {
    #[doc(hidden)]
    pub fn new(code: FindingCode, message: String) -> Self {
        Self {
            code,
            file: None,
            message,
            remedy: None,
        }
    }

    /// What it means for its index.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}

/// The file and the message.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        f.write_str(&self.message)
    }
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
        findings
            .sort_by_key(|finding| (finding.severity(), finding.code == FindingCode::NotChecked));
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

    /// Whether there is an index, and every one is sound.
    pub fn is_sound(&self) -> bool {
        self.soundness() == Soundness::Sound
    }

    /// The faults and obstacles of all indexes.
    pub fn problems(&self) -> impl Iterator<Item = &Finding> {
        let all = self.indexes.iter().flat_map(|index| &index.findings);
        all.filter(|finding| finding.severity() <= Severity::Obstacle)
    }
}
