//! From a prefix, an indexed FASTA or one file to the indexes there.

use std::path::{Path, PathBuf};

use dbwt_core::Result;

use crate::formats::aligner::{
    IndexSpec, Letters, OpenedIndex, PartId, Prefix, UNFINISHED, remark,
};
use crate::formats::code::Severity;
use crate::formats::fallible::{Grow, owned};
use crate::formats::reference::is_fasta;
use crate::formats::table::indexes;
use crate::formats::tools::relatives::RELATIVES;

/// An index, of which nothing is known yet but that some of its files are there.
pub struct Found {
    pub(super) spec: &'static IndexSpec,
    pub prefix: PathBuf,
    /// The one file that was named, which may be the part in gzip.
    pub(super) named: Option<(PartId, PathBuf)>,
    /// The FASTA that it was found by, or the one or more that lie with it.
    pub(super) fasta: Vec<PathBuf>,
    /// What would be its FASTA, but leads nowhere.
    pub(super) broken_link: Option<PathBuf>,
    /// It was asked for by its FASTA's name, which is not what its aligner must be given.
    pub(super) has_other_prefix: bool,
    /// Stands in for the one in the named file.
    pub primary_index: Option<u64>,
}

/// Every index that `path` stands for, but for those in a folder.
pub fn find(path: &Path) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    add_at_prefix(path, &mut found)?;
    let is_broken_link = path.is_symlink() && !path.exists();
    if is_fasta(path)? || is_broken_link {
        let own = found.len();
        // `bowtie2-build ref.fa ref` is as usual as `bwa index ref.fa`.
        let plain = without_gzip(path);
        for prefix in [plain]
            .into_iter()
            .chain(without_extension(plain))
            .filter(|&prefix| prefix != path)
        {
            add_at_prefix(prefix, &mut found)?;
        }
        for number in 0..found.len() {
            let (earlier, [index, ..]) = found.split_at_mut(number) else {
                break;
            };
            // Users of bowtie name a prefix as a matter of course, and users of bwa the FASTA.
            index.has_other_prefix = number >= own
                && matches!(index.spec.letters, Letters::Filled { .. })
                && index.spec.builder.is_some()
                && !earlier[..own]
                    .iter()
                    .any(|other| other.is_of_the_kind_of(index));
            match is_broken_link {
                true => index.broken_link = Some(owned(path)?),
                false => index.fasta.try_push(owned(path)?)?,
            }
        }
    }
    if path.is_file() {
        // The file may hold a word, which a stray file of a like name must not hide.
        for number in (0..found.len()).rev() {
            let (prefix, parts) = (Prefix(&found[number].prefix), found[number].spec.parts);
            if prefix.present(parts)?.len() < 2
                && !prefix.has_signature(parts)?
                && found[number].is_read()
            {
                found.remove(number);
            }
        }
        if found.is_empty() {
            for_each_owner(path, |index, part| {
                found.try_push(Found {
                    named: Some((part, owned(path)?))
                        .filter(|_| !Prefix(path).ends_with(UNFINISHED)),
                    ..index
                })
            })?;
        }
    } else if let (true, Some(prefix)) = (found.is_empty(), Prefix(path).without(".")) {
        // A shell completes a prefix up to the dot.
        add_at_prefix(prefix, &mut found)?;
    }
    Ok(found)
}

pub(super) fn without_gzip(path: &Path) -> &Path {
    [".gz", ".bgz"]
        .iter()
        .find_map(|suffix| Prefix(path).without(suffix))
        .unwrap_or(path)
}

pub(super) fn without_extension(path: &Path) -> Option<&Path> {
    Prefix(Prefix(path).without(path.extension()?.to_str()?)?).without(".")
}

fn all_specs() -> impl Iterator<Item = &'static IndexSpec> {
    indexes().chain(RELATIVES)
}

/// A file's name is no evidence: an index needs a part that belongs to no relative of its tool.
fn is_claimed(spec: &IndexSpec, prefix: Prefix<'_>) -> Result<bool> {
    if !spec.is_read {
        return (spec.claims)(prefix);
    }
    for part in prefix.present(spec.parts)?.iter() {
        if !is_of_a_relative(&prefix.path(spec.parts[part].suffix)?)? {
            return (spec.claims)(prefix);
        }
    }
    Ok(false)
}

fn is_of_a_relative(file: &Path) -> Result<bool> {
    for relative in RELATIVES {
        for prefix in relative
            .parts
            .iter()
            .filter_map(|part| Prefix(file).without(part.suffix))
        {
            if (relative.claims)(Prefix(prefix))? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn add_at_prefix(path: &Path, found: &mut Vec<Found>) -> Result<()> {
    found.try_extend(exactly_at(path)?)?;
    for (spec, ending) in
        indexes().flat_map(|spec| spec.prefix_endings.iter().map(move |ending| (spec, ending)))
    {
        let prefix = Prefix(path).path(ending)?;
        let has_part = spec.parts.iter().try_fold(false, |has, part| {
            Result::Ok(has || Prefix(&prefix).has(part.suffix)?)
        })?;
        if has_part && is_claimed(spec, Prefix(&prefix))? {
            found.try_push(Found::new(spec, &prefix)?)?;
        }
    }
    Ok(())
}

pub(super) fn exactly_at(prefix: &Path) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    for spec in all_specs() {
        if is_claimed(spec, Prefix(prefix))? {
            found.try_push(Found::new(spec, prefix)?)?;
        }
    }
    Ok(found)
}

/// Visits each index that a file, plain, in gzip or unfinished, is a part of.
pub(super) fn for_each_owner(
    file: &Path,
    mut visit: impl FnMut(Found, PartId) -> Result<()>,
) -> Result<()> {
    let plain = Prefix(file)
        .without(UNFINISHED)
        .unwrap_or(without_gzip(file));
    for spec in all_specs() {
        // x.rev.1.bt2 is the mirror index of x, unless more speaks for an index named x.rev.
        let mut best = None;
        for (part, declared) in spec.parts.iter().enumerate() {
            if let Some(prefix) = Prefix(plain).without(declared.suffix) {
                best = best.max(Some((
                    Prefix(prefix).present(spec.parts)?.len(),
                    part,
                    prefix,
                )));
            }
        }
        if let Some((_, part, prefix)) = best
            && is_claimed(spec, Prefix(prefix))?
        {
            visit(Found::new(spec, prefix)?, part)?;
        }
    }
    Ok(())
}

impl Found {
    pub(super) fn new(spec: &'static IndexSpec, prefix: &Path) -> Result<Self> {
        Ok(Self {
            spec,
            prefix: owned(prefix)?,
            named: None,
            fasta: Vec::new(),
            broken_link: None,
            has_other_prefix: false,
            primary_index: None,
        })
    }

    pub fn tool(&self) -> &'static str {
        self.spec.tool
    }

    /// Whether its tool's files are read, and not only named.
    pub fn is_read(&self) -> bool {
        self.spec.is_read
    }

    /// The prefix, or the file that was named.
    pub fn name(&self) -> &Path {
        self.named.as_ref().map_or(&self.prefix, |(_, file)| file)
    }

    pub fn is_named_by_a_part(&self) -> bool {
        self.named.is_some()
    }

    /// The whole index, of which one file may have been named.
    pub fn into_whole(self) -> Self {
        Self {
            named: None,
            ..self
        }
    }

    /// The ending of each part that may be there.
    pub fn suffixes(&self) -> impl Iterator<Item = &'static str> + Clone + use<> {
        self.spec.parts.iter().map(|part| part.suffix)
    }

    /// Whether `recover` can write any of its parts.
    pub fn is_restorable(&self) -> bool {
        self.spec.parts.iter().any(|part| part.restorer.is_some())
    }

    /// Whether headers and sizes already show a fault, which takes no time to tell.
    pub fn has_plain_fault(&self) -> bool {
        self.open()
            .is_ok_and(|opened| opened.worst() == Severity::Fault)
    }

    pub(super) fn is_of_the_kind_of(&self, other: &Self) -> bool {
        self.tool() == other.tool() && self.suffixes().eq(other.suffixes())
    }

    /// Whether checking this index makes checking `other` needless.
    pub fn covers(&self, other: &Self) -> bool {
        let is_plain =
            |index: &Self| index.name() == without_gzip(index.name()) || index.named.is_none();
        self.prefix == other.prefix
            && self.is_of_the_kind_of(other)
            && (is_plain(self) && is_plain(other) || self.named == other.named)
            && (self.named.is_none() || other.named.is_some())
            && (other.fasta.is_empty() || self.fasta == other.fasta)
    }

    /// Whether its FASTA's name is only like its prefix, and no part of it.
    pub(super) fn is_fasta_guessed(&self) -> bool {
        let (prefix, fasta) = (
            self.prefix.file_name(),
            self.fasta
                .first()
                .and_then(|fasta| without_gzip(fasta).file_name()),
        );
        prefix.zip(fasta).is_some_and(|(prefix, fasta)| {
            !prefix
                .as_encoded_bytes()
                .starts_with(fasta.as_encoded_bytes())
        })
    }

    /// Reads the headers.
    pub(super) fn open(&self) -> Result<OpenedIndex> {
        let named = self.named.as_ref().map(|(part, file)| (*part, &**file));
        let mut opened = OpenedIndex::new(self.spec, &self.prefix, named)?;
        if named.is_some()
            && opened.bwts.is_empty()
            && opened.check_further.is_none()
            && !opened.has_problems()
        {
            remark!(
                opened,
                NoIndex,
                opened.named,
                "without the part that has the BWT, nothing says whether it is right"
            );
        }
        Ok(opened)
    }
}
