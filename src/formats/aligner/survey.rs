//! The open parts of one index, what their headers say, and what was found so far.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::bases::Bases;
use super::catalogue::Catalogue;
use super::spec::{IndexSpec, PartId, Prefix};
use super::stored::{StoredBwt, StoredGenome};
use crate::error::Result;
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult};
use crate::formats::source::{OpenFile, Source};

pub(crate) struct Remark {
    pub(crate) code: FindingCode,
    pub(crate) part: Option<PartId>,
    pub(crate) message: String,
}

type FillingCheck = fn(&Catalogue, &Bases) -> ReadResult<()>;

pub(crate) struct Survey {
    pub(crate) spec: &'static IndexSpec,
    pub(crate) prefix: PathBuf,
    /// The part that was asked about, if it was not the whole index.
    pub(crate) named: Option<PartId>,
    sources: Vec<Option<Box<dyn Source>>>,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) bwts: Vec<StoredBwt>,
    pub(crate) genomes: Vec<StoredGenome>,
    pub(crate) catalogue: Option<Catalogue>,
    /// Holds the gaps against the bases that the tool puts into them.
    pub(crate) check_filling: Option<FillingCheck>,
}

impl Survey {
    /// `contents` stands in for the file of the named part.
    pub(crate) fn new(
        spec: &'static IndexSpec,
        prefix: PathBuf,
        named: Option<PartId>,
        mut contents: Option<Box<dyn Source>>,
    ) -> Result<Self> {
        let mut survey = Self {
            spec,
            prefix,
            named,
            sources: Vec::new(),
            remarks: Vec::new(),
            bwts: Vec::new(),
            genomes: Vec::new(),
            catalogue: None,
            check_filling: None,
        };
        for part in 0..spec.parts.len() {
            let given = contents.take_if(|_| named == Some(part));
            let mut source = given.or_else(|| survey.open(part));
            if source.take_if(|source| source.size() == 0).is_some()
                && (!spec.parts[part].is_optional || spec.parts[part].restorer.is_some())
            {
                survey.remark(FindingCode::Empty, part, "the file is empty");
            }
            survey.sources.push(source);
        }
        (spec.survey)(&mut survey)?;
        // Nothing is known of the parts that an unknown variant should have.
        let is_unsupported = |remark: &Remark| remark.code == FindingCode::Unsupported;
        if let Some(first) = survey.remarks.iter().position(is_unsupported) {
            survey.remarks = vec![survey.remarks.swap_remove(first)];
        }
        Ok(survey)
    }

    fn open(&mut self, part: PartId) -> Option<Box<dyn Source>> {
        let path = self.path(part);
        match OpenFile::new(&path) {
            Ok(file) => return Some(Box::new(file)),
            Err(error) if error.kind() != ErrorKind::NotFound => {
                self.remark(FindingCode::Unreadable, part, error.to_string());
            }
            Err(_) => match path.read_link() {
                Ok(target) => {
                    let message = format!("it links to {}, which is missing", target.display());
                    self.remark(FindingCode::Missing, part, message);
                }
                Err(_) if self.spec.parts[part].is_optional => {}
                Err(_) => self.remark(FindingCode::Missing, part, "the file is missing"),
            },
        }
        None
    }

    pub(crate) fn path(&self, part: PartId) -> PathBuf {
        Prefix(&self.prefix).path(self.suffix(part))
    }

    pub(crate) fn suffix(&self, part: PartId) -> &'static str {
        self.spec.parts[part].suffix
    }

    /// "the .a file", or "the .a, .b and .c files".
    pub(crate) fn listed(&self, parts: &[PartId]) -> String {
        let suffixes: Vec<&str> = parts.iter().map(|&part| self.suffix(part)).collect();
        match suffixes.split_last() {
            Some((last, rest @ [_, ..])) => format!("the {} and {last} files", rest.join(", ")),
            _ => format!("the {} file", suffixes.concat()),
        }
    }

    /// A part that is there and not empty.
    pub(crate) fn source(&self, part: PartId) -> Option<&dyn Source> {
        self.sources.get(part)?.as_deref()
    }

    pub(crate) fn remark(
        &mut self,
        code: FindingCode,
        part: impl Into<Option<PartId>>,
        message: impl Into<String>,
    ) {
        self.remarks.push(Remark {
            code,
            part: part.into(),
            message: message.into(),
        });
    }

    pub(crate) fn checked(&mut self, what: impl Into<String>) {
        self.remark(FindingCode::Checked, None, what);
    }

    pub(crate) fn not_checked(&mut self, what: impl Into<String>) {
        self.remark(FindingCode::NotChecked, None, what);
    }

    /// Notes a flaw as that of `part`.
    pub(crate) fn attribute<T>(
        &mut self,
        part: PartId,
        outcome: ReadResult<T>,
    ) -> Result<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(ReadError::Flaw(code, message)) => self.remark(code, part, message.text),
            Err(ReadError::Stopped(error)) => return Err(error),
        }
        Ok(None)
    }

    /// What `read` makes of a part, unless that is absent or flawed.
    pub(crate) fn read<T>(
        &mut self,
        part: PartId,
        read: impl FnOnce(&dyn Source) -> ReadResult<T>,
    ) -> Result<Option<T>> {
        match self.source(part).map(read) {
            Some(outcome) => self.attribute(part, outcome),
            None => Ok(None),
        }
    }

    /// The length of the genome by most of these parts, or by the first of equally many. Each part
    /// that says otherwise has a fault.
    pub(crate) fn agree_on_length(&mut self, claims: &[(PartId, Option<usize>)]) -> Option<usize> {
        let backers = |len: usize| -> Vec<PartId> {
            let backing = claims.iter().filter(|claim| claim.1 == Some(len));
            backing.map(|claim| claim.0).collect()
        };
        let lengths = claims.iter().filter_map(|claim| claim.1);
        let agreed = lengths.rev().max_by_key(|&len| backers(len).len())?;
        for &(part, len) in claims {
            if let Some(len) = len.filter(|&len| len != agreed) {
                let message = format!(
                    "it is of {len} bases, against {agreed} in {}: it is damaged, or of another genome",
                    self.listed(&backers(agreed))
                );
                self.remark(FindingCode::Mismatch, part, message);
            }
        }
        Some(agreed)
    }

    /// Whoever names one file asks about what is there, and not about what is not there yet.
    pub(crate) fn excuses(&self, remark: &Remark) -> bool {
        self.named.is_some()
            && matches!(remark.code, FindingCode::Missing | FindingCode::Unfinished)
    }

    pub(crate) fn has_problems(&self) -> bool {
        let mut remarks = self.remarks.iter();
        remarks.any(|remark| remark.code.severity() <= Severity::Obstacle && !self.excuses(remark))
    }

    /// A remark after the name of its file.
    pub(crate) fn sentence(&self, remark: &Remark) -> String {
        match remark.part {
            Some(part) => format!("{}: {}", self.path(part).display(), remark.message),
            None => remark.message.clone(),
        }
    }

    /// Whether a part changed since it was opened. That then replaces every other remark, since
    /// each may rest on it.
    pub(crate) fn notice_changes(&mut self) -> Result<bool> {
        let earlier = std::mem::take(&mut self.remarks);
        for part in 0..self.sources.len() {
            self.read(part, |source| source.check_unchanged())?;
        }
        let has_changed = !self.remarks.is_empty();
        if !has_changed {
            self.remarks = earlier;
        }
        Ok(has_changed)
    }
}
