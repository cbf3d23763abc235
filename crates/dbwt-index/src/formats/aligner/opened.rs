//! One index: what its tool declares, its open parts, what their headers say, and what was found so far.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use dbwt_core::Result;
use dbwt_core::internal::Control;

use super::arrangement::Arrangement;
use super::bases::Bases;
use super::catalogue::{Catalogue, Letters};
use super::contents::Contents;
use super::part::{Part, PartId, Parts};
use super::prefix::Prefix;
use super::stored::{StoredBwt, StoredGenome};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult};
use crate::formats::fallible::{Grow, owned};
use crate::formats::finding::Finding;
use crate::formats::shown::{displayed, in_words};
use crate::formats::source::Source;

/// Adds a finding about a part, or with `None` about the whole index.
macro_rules! remark {
    ($opened:expr, $code:ident, $part:expr, $($message:tt)*) => {{
        let (part, message) = ($part.into(), $crate::formats::fallible::text!($($message)*)?);
        $opened.add($crate::formats::code::FindingCode::$code, part, message)?
    }};
}
pub(crate) use remark;

/// What a tool declares about its whole index.
pub(crate) struct IndexSpec {
    pub(crate) tool: &'static str,
    pub(crate) parts: &'static [Part],
    /// Whether the files at a prefix, at least one of which is a part, may be this tool's.
    pub(crate) claims: fn(Prefix<'_>) -> Result<bool>,
    /// Reads the headers of the parts that are there.
    pub(crate) read_headers: fn(&mut OpenedIndex) -> Result<()>,
    /// False for a tool that is only named.
    pub(crate) is_read: bool,
    /// What the builder, or a tool that runs it, may add to the prefix that it is given.
    pub(crate) prefix_endings: &'static [&'static str],
    pub(crate) letters: Letters,
    /// `None` if no command is known to build it from a FASTA alone.
    pub(crate) builder: Option<Builder>,
}

impl IndexSpec {
    /// A tool that is named, and whose files are not read.
    pub(crate) const fn unread(
        tool: &'static str,
        parts: &'static [Part],
        claims: fn(Prefix<'_>) -> Result<bool>,
    ) -> Self {
        Self {
            tool,
            parts,
            claims,
            read_headers: |opened| {
                remark!(
                    opened,
                    Unsupported,
                    None,
                    "this is an index of {}, which is not read",
                    opened.spec.tool
                );
                Ok(())
            },
            is_read: false,
            prefix_endings: &[],
            letters: Letters::Dropped { gap_letters: b"" },
            builder: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Builder {
    /// With `{fasta}`, `{prefix}` and perhaps `{flags}`.
    pub(crate) command: &'static str,
    /// Tells the folder of a new index from those of other indexes with the same prefix.
    pub(crate) label: &'static str,
}

type FillingCheck = fn(&Catalogue, &Bases) -> ReadResult<()>;

/// Says whether what it checked confirms the genome.
type FurtherCheck = fn(&mut OpenedIndex, Option<&Bases>, &mut Control<'_>) -> Result<bool>;

pub(crate) struct OpenedIndex {
    pub(crate) spec: &'static IndexSpec,
    pub(crate) prefix: PathBuf,
    /// The part that was asked about, if it was not the whole index.
    pub(crate) named: Option<PartId>,
    parts: Vec<(PathBuf, Contents)>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) bwts: Vec<StoredBwt>,
    pub(crate) genomes: Vec<StoredGenome>,
    pub(crate) catalogue: Option<Catalogue>,
    /// Holds the gaps against the bases that the tool puts into them.
    pub(crate) check_filling: Option<FillingCheck>,
    /// Checks the parts that only this tool has, against the genome if that is known.
    pub(crate) check_further: Option<FurtherCheck>,
    /// As many parts give the genome another length.
    pub(crate) is_length_tied: bool,
    /// The tool's, unless this is a variant that it would not build.
    pub(crate) builder: Option<Builder>,
}

impl OpenedIndex {
    /// The file of the `named` part may be in gzip.
    pub(crate) fn new(
        spec: &'static IndexSpec,
        prefix: &Path,
        named: Option<(PartId, &Path)>,
    ) -> Result<Self> {
        let mut opened = Self {
            spec,
            prefix: owned(prefix)?,
            named: named.map(|(part, _)| part),
            parts: Vec::new(),
            findings: Vec::new(),
            bwts: Vec::new(),
            genomes: Vec::new(),
            catalogue: None,
            check_filling: None,
            check_further: None,
            is_length_tied: false,
            builder: spec.builder,
        };
        for (part, declared) in spec.parts.iter().enumerate() {
            let path = match named {
                Some((named, file)) if named == part => owned(file)?,
                _ => Prefix(prefix).path(declared.suffix)?,
            };
            let contents = Contents::open(&path, *declared, Prefix(prefix));
            opened.parts.try_push((path, Contents::Absent))?;
            opened.parts[part].1 = opened
                .attribute(part, contents)?
                .unwrap_or(Contents::Absent);
        }
        (spec.read_headers)(&mut opened)?;
        opened.doubt_the_format()?;
        // A tool that is only named still needs its parts, but an unknown version may have others.
        if let Some(first) = opened
            .findings
            .iter()
            .position(|finding| finding.code == FindingCode::Unsupported)
        {
            let unsupported = opened.findings.remove(first);
            let is_lacking = |code| {
                matches!(
                    code,
                    FindingCode::Missing | FindingCode::Empty | FindingCode::Unfinished
                )
            };
            opened
                .findings
                .retain(|finding| unsupported.part.is_none() && is_lacking(finding.code));
            opened.findings.try_push(unsupported)?;
        }
        Ok(opened)
    }

    /// Many tools borrow these names, so files are called damaged only if one is plainly the tool's.
    fn doubt_the_format(&mut self) -> Result<()> {
        let parts = self.spec.parts.iter().enumerate();
        let mut signatures = parts
            .filter_map(|(id, part)| self.source(id).map(part.signature))
            .peekable();
        if signatures.peek().is_none() || signatures.any(|is_known| is_known) {
            return Ok(());
        }
        let is_explained = self.has(FindingCode::Compressed) || self.has(FindingCode::LfsPointer);
        let read = |finding: &Finding| finding.part.filter(|&part| self.source(part).is_some());
        match self.findings.iter().find_map(read) {
            Some(_) if is_explained => self
                .findings
                .retain(|finding| finding.severity() == Severity::Obstacle),
            Some(part) => remark!(
                self,
                Unsupported,
                part,
                "neither this nor any other part is in the format of {}: they are another tool's, or wholly lost",
                self.spec.tool
            ),
            None => {}
        }
        Ok(())
    }

    pub(crate) fn path(&self, part: PartId) -> &Path {
        &self.parts[part].0
    }

    pub(crate) fn suffix(&self, part: PartId) -> &'static str {
        self.spec.parts[part].suffix
    }

    /// "the .a file", or "the .a, .b and .c files".
    pub(crate) fn listed(&self, parts: Parts) -> impl Display + use<> {
        let declared = self.spec.parts;
        let suffixes = in_words(parts.iter().map(move |part| declared[part].suffix));
        let plural = if parts.len() > 1 { "s" } else { "" };
        displayed(move |f| write!(f, "the {suffixes} file{plural}"))
    }

    pub(crate) fn the_file(&self, part: PartId) -> impl Display + use<> {
        self.listed(Parts::from_iter([part]))
    }

    /// A part that is there and not empty.
    pub(crate) fn source(&self, part: PartId) -> Option<&dyn Source> {
        self.parts.get(part)?.1.source()
    }

    /// Whether the part that was named is in gzip.
    pub(crate) fn is_unpacked(&self) -> bool {
        self.parts
            .iter()
            .any(|(_, contents)| matches!(contents, Contents::Unpacked(_)))
    }

    pub(crate) fn add(
        &mut self,
        code: FindingCode,
        part: Option<PartId>,
        message: String,
    ) -> Result<()> {
        let file = part.map(|part| owned(self.path(part))).transpose()?;
        self.findings.try_push(Finding {
            file,
            part,
            ..Finding::new(code, message)
        })
    }

    pub(crate) fn has(&self, code: FindingCode) -> bool {
        self.findings.iter().any(|finding| finding.code == code)
    }

    pub(crate) fn faults(&self) -> impl Iterator<Item = &Finding> + Clone {
        self.findings
            .iter()
            .filter(|finding| finding.severity() == Severity::Fault)
    }

    /// Notes a flaw as that of `part`.
    pub(crate) fn attribute<T>(
        &mut self,
        part: PartId,
        outcome: ReadResult<T>,
    ) -> Result<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(ReadError::Flaw(code, message)) => self.add(code, Some(part), message.text)?,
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

    /// Like [`Self::read`], but passes over a part that has a fault already. To differ from the
    /// reference is none of the part's own.
    pub(crate) fn read_unflawed<T>(
        &mut self,
        part: PartId,
        read: impl FnOnce(&dyn Source) -> ReadResult<T>,
    ) -> Result<Option<T>> {
        let is_own = |fault: &Finding| {
            fault.part == Some(part) && fault.code != FindingCode::ReferenceDiffers
        };
        if self.faults().any(is_own) {
            return Ok(None);
        }
        self.read(part, read)
    }

    /// The length of the genome by most of these parts, or by the first of equally many. Each part
    /// that says otherwise has a fault.
    pub(crate) fn agree_on_length(
        &mut self,
        claims: &[(PartId, Option<usize>)],
    ) -> Result<Option<usize>> {
        let backers = |len: usize| {
            let backing = claims.iter().filter(|claim| claim.1 == Some(len));
            Parts::from_iter(backing.map(|claim| claim.0))
        };
        let lengths = claims.iter().filter_map(|claim| claim.1);
        let Some(agreed) = lengths.rev().max_by_key(|&len| backers(len).len()) else {
            return Ok(None);
        };
        for &(part, len) in claims {
            if let Some(len) = len.filter(|&len| len != agreed) {
                let is_tied = backers(len).len() == backers(agreed).len();
                self.is_length_tied |= is_tied;
                let subject = if is_tied { "one of them" } else { "it" };
                remark!(
                    self,
                    Mismatch,
                    part,
                    "it is of {len} bases, against {agreed} in {}: {subject} is damaged, or of another genome",
                    self.listed(backers(agreed))
                );
            }
        }
        Ok(Some(agreed))
    }

    /// Whoever names one file asks about what is there, and not about what is not there yet.
    pub(crate) fn excuses(&self, finding: &Finding) -> bool {
        use FindingCode::{Compressed, Missing, Unfinished};
        self.named.is_some() && matches!(finding.code, Missing | Unfinished | Compressed)
    }

    /// The gravest of the findings that are not excused.
    pub(crate) fn worst(&self) -> Severity {
        let counted = self
            .findings
            .iter()
            .filter(|finding| !self.excuses(finding));
        counted
            .map(Finding::severity)
            .min()
            .unwrap_or(Severity::Note)
    }

    pub(crate) fn has_problems(&self) -> bool {
        self.worst() <= Severity::Obstacle
    }

    /// The bases in the genome, as far as the headers tell.
    pub(crate) fn genome_len(&self) -> usize {
        let of_bwts = self
            .bwts
            .iter()
            .map(|bwt| bwt.len / bwt.arrangement.copies());
        let of_genomes = self.genomes.iter().map(|genome| genome.len);
        let of_records = self.catalogue.iter().map(|all| {
            all.sequences
                .iter()
                .map(|one| one.stored_len(self.spec.letters))
                .sum()
        });
        of_bwts
            .chain(of_genomes)
            .chain(of_records)
            .next()
            .unwrap_or(0)
    }

    /// The bytes in all parts.
    pub(crate) fn file_bytes(&self) -> usize {
        (0..self.parts.len())
            .filter_map(|part| self.source(part))
            .map(Source::size)
            .sum()
    }

    /// About the most that a check holds at once, beside its scratch memory.
    pub(crate) fn bytes_to_hold(&self) -> usize {
        let (genome, size) = (self.genome_len() / 4, |part| {
            self.source(part).map_or(0, Source::size)
        });
        let of_bwt = |bwt: &StoredBwt| {
            let rearranged = match bwt.arrangement {
                Arrangement::Forward | Arrangement::BothStrands => 0,
                _ => genome,
            };
            size(bwt.part).min(bwt.len / 2)
                + bwt
                    .samples
                    .as_ref()
                    .map_or(0, |samples| samples.range.len())
                + rearranged
        };
        // A graph is held as it lies in the first part.
        genome + self.bwts.iter().map(of_bwt).max().unwrap_or(size(0))
    }

    /// Whether a fault in the headers is told at once, and the contents are not read.
    pub(crate) fn is_large(&self) -> bool {
        self.genome_len() > 1 << 25
    }

    /// Whether a part changed since it was opened. That then replaces every other finding, since
    /// each may rest on it.
    pub(crate) fn notice_changes(&mut self) -> Result<bool> {
        let earlier = std::mem::take(&mut self.findings);
        for part in 0..self.parts.len() {
            self.read(part, |source| source.check_unchanged())?;
        }
        let has_changed = !self.findings.is_empty();
        if !has_changed {
            self.findings = earlier;
        }
        Ok(has_changed)
    }
}
