//! From a prefix, an indexed FASTA, a folder or one file to the indexes there.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::formats::aligner::{IndexSpec, PartId, Prefix, Survey};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::reference::FastaFile;
use crate::formats::source::Source;
use crate::formats::table::INDEXES;
use crate::formats::{ReadOptions, contents_of};

/// An index, of which nothing is known yet but that some of its files are there.
#[derive(Clone)]
pub struct Found {
    /// Or why a folder could not be searched.
    pub(crate) spec: std::result::Result<&'static IndexSpec, String>,
    pub prefix: PathBuf,
    /// The one file that was named, which may be the part in gzip.
    pub(crate) named: Option<(PartId, PathBuf)>,
    /// The FASTA that it was found by.
    pub(crate) reference: Option<PathBuf>,
    /// Stands in for the one in the named file.
    pub primary_index: Option<u64>,
}

/// Every index that `path` stands for. A folder is searched to any depth.
pub fn find(path: &Path) -> Vec<Found> {
    let mut found = at_prefix(path);
    if path.is_dir() {
        search(path, &mut found);
    } else if path.is_file() && FastaFile::open(path).is_ok() {
        // `bowtie2-build ref.fa ref` is as usual as `bwa index ref.fa`.
        let plain = without_gzip(path);
        let others = BTreeSet::from([plain.clone(), plain.with_extension("")]);
        for prefix in others.iter().filter(|&prefix| prefix != path) {
            found.extend(at_prefix(prefix));
        }
        for index in &mut found {
            index.reference = Some(path.into());
        }
    } else if path.is_file() && found.is_empty() {
        for (spec, part, prefix) in owners(&without_gzip(path)) {
            found.push(Found {
                named: Some((part, path.into())),
                ..Found::new(spec, prefix)
            });
        }
    } else if let (true, Some(prefix)) = (found.is_empty(), without_suffix(path, ".")) {
        // A shell completes a prefix up to the dot.
        found = at_prefix(&prefix);
    }
    found
}

fn without_gzip(path: &Path) -> PathBuf {
    let plain = [".gz", ".bgz"]
        .iter()
        .find_map(|suffix| without_suffix(path, suffix));
    plain.unwrap_or_else(|| path.into())
}

/// `suffix` starts with a dot.
fn without_suffix(path: &Path, suffix: &str) -> Option<PathBuf> {
    let stem = path
        .as_os_str()
        .as_encoded_bytes()
        .strip_suffix(suffix.as_bytes())?;
    #[cfg(unix)]
    let stem = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(stem);
    #[cfg(not(unix))]
    let stem = str::from_utf8(stem).ok()?;
    Some(stem.into())
}

fn is_claimed(spec: &IndexSpec, prefix: &Path) -> bool {
    Prefix(prefix).count(spec.parts) > 0 && (spec.claims)(&Prefix(prefix))
}

fn at_prefix(path: &Path) -> Vec<Found> {
    // With -6, bwa adds .64 to the prefix, and looks for that first.
    let prefixes = [path.into(), Prefix(path).path(".64")];
    let pairs = prefixes
        .iter()
        .flat_map(|prefix| INDEXES.iter().map(move |&spec| (spec, prefix)));
    pairs
        .filter(|(spec, prefix)| is_claimed(spec, prefix))
        .map(|(spec, prefix)| Found::new(spec, prefix.clone()))
        .collect()
}

/// Each index that a file is a part of.
fn owners(file: &Path) -> impl Iterator<Item = (&'static IndexSpec, PartId, PathBuf)> {
    INDEXES.iter().filter_map(move |&spec| {
        let parts = spec.parts.iter().enumerate();
        let splits = parts.filter_map(|(id, part)| Some((id, without_suffix(file, part.suffix)?)));
        // x.rev.1.bt2 is the mirror index of x, unless more speaks for an index named x.rev.
        let (part, prefix) =
            splits.max_by_key(|(id, prefix)| (Prefix(prefix).count(spec.parts), *id))?;
        is_claimed(spec, &prefix).then_some((spec, part, prefix))
    })
}

/// Links to folders are not followed, since they can lead in a circle. Nor are hidden names, among
/// which macOS leaves a ._ twin of each file that it archives.
fn search(folder: &Path, found: &mut Vec<Found>) {
    let entries = folder
        .read_dir()
        .and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut entries = match entries {
        Ok(entries) => entries,
        Err(error) => {
            return found.push(Found {
                spec: Err(error.to_string()),
                ..Found::new(INDEXES[0], folder.into())
            });
        }
    };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_cached_key(|entry| entry.file_name());
    let mut seen = BTreeSet::new();
    for entry in entries {
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            search(&entry.path(), found);
            continue;
        }
        for (spec, _, prefix) in owners(&entry.path()) {
            if seen.insert((prefix.clone(), spec.parts[0].suffix)) {
                found.push(Found::new(spec, prefix));
            }
        }
    }
}

impl Found {
    fn new(spec: &'static IndexSpec, prefix: PathBuf) -> Self {
        Self {
            spec: Ok(spec),
            prefix,
            named: None,
            reference: None,
            primary_index: None,
        }
    }

    pub fn tool(&self) -> Option<&'static str> {
        self.spec.as_ref().ok().map(|spec| spec.tool)
    }

    /// The prefix, or the file that was named.
    pub fn name(&self) -> &Path {
        self.named.as_ref().map_or(&self.prefix, |(_, file)| file)
    }

    pub fn is_named_by_a_part(&self) -> bool {
        self.named.is_some()
    }

    /// The ending of each part that may be there.
    pub fn suffixes(&self) -> impl Iterator<Item = &'static str> + use<> {
        let parts = self.spec.as_ref().map_or(&[][..], |spec| spec.parts);
        parts.iter().map(|part| part.suffix)
    }

    /// Of each part that may be there.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.suffixes()
            .map(|suffix| Prefix(&self.prefix).path(suffix))
    }

    /// Whether `recover` can write any of its parts.
    pub fn is_restorable(&self) -> bool {
        self.spec
            .as_ref()
            .is_ok_and(|spec| spec.parts.iter().any(|part| part.restorer.is_some()))
    }

    /// Whether headers and sizes already show a fault, which takes no time to tell.
    pub fn has_plain_fault(&self) -> bool {
        let survey = self.survey().ok().and_then(std::result::Result::ok);
        survey.is_some_and(|survey| {
            let mut counted = survey
                .remarks
                .iter()
                .filter(|remark| !survey.excuses(remark));
            counted.any(|remark| remark.code.severity() == Severity::Fault)
        })
    }

    /// Whether checking this index makes checking `other` needless.
    pub fn covers(&self, other: &Self) -> bool {
        let is_plain =
            |index: &Self| index.name() == without_gzip(index.name()) || index.named.is_none();
        self.prefix == other.prefix
            && self.suffixes().next() == other.suffixes().next()
            && (is_plain(self) && is_plain(other) || self.named == other.named)
            && (self.named.is_none() || other.named.is_some())
            && (other.reference.is_none() || self.reference == other.reference)
    }

    /// Reads the headers, or says why there are none.
    pub(crate) fn survey(&self) -> Result<std::result::Result<Survey, String>> {
        let spec = match &self.spec {
            Ok(spec) => spec,
            Err(why) => return Ok(Err(why.clone())),
        };
        let mut contents: Option<Box<dyn Source>> = None;
        if let Some((_, file)) = self
            .named
            .as_ref()
            .filter(|(_, file)| *file != without_gzip(file))
        {
            match contents_of(file, &ReadOptions::default()) {
                Ok(bytes) => contents = Some(Box::new(bytes)),
                Err(error) => return Ok(Err(error.to_string())),
            }
        }
        let named = self.named.as_ref().map(|&(part, _)| part);
        let mut survey = Survey::new(spec, self.prefix.clone(), named, contents)?;
        if named.is_some() && survey.bwts.is_empty() && !survey.has_problems() {
            let message = "without the part that has the BWT, nothing says whether it is right";
            survey.remark(FindingCode::NoIndex, named, message);
        }
        Ok(Ok(survey))
    }
}
