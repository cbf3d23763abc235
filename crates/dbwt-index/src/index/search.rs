//! All that a path stands for, and in a folder to any depth: the indexes with their FASTA files, and
//! the columns of several strings.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use dbwt_core::Result;
use dbwt_core::internal::files::LONGEST_PATH;

use super::find::{Found, find, for_each_owner};
use super::folder::{Identity, all_entries, identity, is_hidden};
use super::pairing::pair_with_fasta;
use crate::formats::Format;
use crate::formats::aligner::Prefix;
use crate::formats::error::ReadError;
use crate::formats::fallible::{Grow, collect, out_of_memory, owned, text};
use crate::formats::shown::shown;
use crate::formats::tools::bisulfite::twin_of;

/// One thing that gets a verdict.
pub enum Subject {
    Index(Found),
    /// A file that belongs to no index, and whose name is that of a BWT in this format.
    Column(PathBuf, Format),
    /// A folder, and why it could not be searched.
    Unsearched(PathBuf, String),
}

impl Subject {
    pub fn name(&self) -> &Path {
        match self {
            Self::Index(found) => found.name(),
            Self::Column(path, _) | Self::Unsearched(path, _) => path,
        }
    }

    pub fn tool(&self) -> Option<&'static str> {
        match self {
            Self::Index(found) => Some(found.tool()),
            _ => None,
        }
    }

    fn order(&self) -> impl Ord {
        let suffix = if let Self::Index(found) = self {
            found.suffixes().next()
        } else {
            None
        };
        (self.name(), self.tool(), suffix)
    }
}

#[derive(Default)]
pub struct Tree {
    pub subjects: Vec<Subject>,
    /// What was passed over, and why.
    pub skipped: Vec<(PathBuf, String)>,
}

pub fn search(path: &Path, is_excluded: &dyn Fn(&Path) -> bool) -> Result<Tree> {
    let mut tree = Tree::default();
    if path.as_os_str().len() > LONGEST_PATH {
        return Ok(tree);
    }
    if path.is_dir() {
        tree.walk(path, is_excluded)?;
        tree.add_missing_twins(path, is_excluded)?;
        tree.skip_repeats()?;
    }
    let mut subjects = collect(find(path)?.into_iter().map(Subject::Index))?;
    subjects.try_extend(tree.subjects)?;
    Ok(Tree { subjects, ..tree })
}

impl Tree {
    fn skip(&mut self, path: &Path, why: impl std::fmt::Display) -> Result<()> {
        self.skipped.try_push((owned(path)?, text!("{why}")?))
    }

    /// Each folder is read once. Links wait until the end, so that a folder has its own name if it can.
    fn walk(&mut self, root: &Path, is_excluded: &dyn Fn(&Path) -> bool) -> Result<()> {
        let (mut folders, mut links, mut seen) =
            (collect([owned(root)?])?, Vec::new(), HashSet::new());
        while let Some(folder) = folders.pop().or_else(|| links.pop()) {
            seen.try_reserve(1)
                .map_err(|_| out_of_memory::<Identity>(seen.len()))?;
            if identity(&folder).is_some_and(|identity| !seen.insert(identity)) {
                continue;
            }
            let paths = match all_entries(&folder) {
                Ok(paths) => paths,
                Err(ReadError::Flaw(_, why)) => {
                    self.subjects
                        .try_push(Subject::Unsearched(folder, why.text))?;
                    continue;
                }
                Err(ReadError::Stopped(error)) => return Err(error),
            };
            let mut files = Vec::new();
            for path in paths.into_iter().rev() {
                // What cannot be looked at may be a folder.
                let is_link = path.is_symlink();
                match path
                    .metadata()
                    .map_or(!is_link, |metadata| metadata.is_dir())
                {
                    false if is_hidden(&path) => {}
                    false => files.try_push(path)?,
                    true if is_hidden(&path) => self.skip(&path, "a hidden folder")?,
                    true if is_excluded(&path) => self.skip(&path, "excluded")?,
                    true => if is_link { &mut links } else { &mut folders }.try_push(path)?,
                }
            }
            self.add_files(&files, is_excluded)?;
        }
        Ok(())
    }

    fn add_files(&mut self, files: &[PathBuf], is_excluded: &dyn Fn(&Path) -> bool) -> Result<()> {
        for file in files {
            let is_found_by = |format: &Format| {
                format
                    .spec()
                    .found_by
                    .iter()
                    .any(|ending| Prefix(file).ends_with(ending))
            };
            let (format, mut is_owned) = (Format::ALL.into_iter().find(is_found_by), false);
            let is_broken_link = !file.exists();
            if format.is_some() || is_broken_link {
                for_each_owner(file, |_, _| {
                    is_owned = true;
                    Ok(())
                })?;
            }
            match format {
                _ if is_owned => {}
                Some(_) if is_excluded(file) => self.skip(file, "excluded")?,
                Some(format) => self
                    .subjects
                    .try_push(Subject::Column(owned(file)?, format))?,
                None if is_broken_link => self.skip(file, "a broken link")?,
                None => {}
            }
        }
        for mut index in indexes_among(files)? {
            let parts = collect(
                index
                    .suffixes()
                    .map(|suffix| Prefix(&index.prefix).path(suffix)),
            )?;
            let is_any_excluded = parts.into_iter().try_fold(false, |found, part| {
                Result::Ok(found || is_excluded(&part?))
            })?;
            if is_any_excluded || is_excluded(&index.prefix) {
                self.skip(
                    &index.prefix,
                    format_args!("an excluded {} index", index.tool()),
                )?;
            } else {
                pair_with_fasta(&mut index)?;
                self.subjects.try_push(Subject::Index(index))?;
            }
        }
        Ok(())
    }

    fn add_missing_twins(
        &mut self,
        root: &Path,
        is_excluded: &dyn Fn(&Path) -> bool,
    ) -> Result<()> {
        for number in 0..self.subjects.len() {
            if let Subject::Index(index) = &self.subjects[number]
                && let Some(twin) = twin_of(Prefix(&index.prefix))?
                && twin.starts_with(root)
                && !twin.ancestors().any(is_excluded)
                && Prefix(&twin).present(index.spec.parts)?.len() == 0
            {
                self.subjects
                    .try_push(Subject::Index(Found::new(index.spec, &twin)?))?;
            }
        }
        Ok(())
    }

    /// Of the paths to the same files, one that has a FASTA is kept, and then one that is no link.
    /// Leaves the subjects in order.
    fn skip_repeats(&mut self) -> Result<()> {
        let mut ranked = Vec::new();
        for subject in std::mem::take(&mut self.subjects) {
            let (files, fasta) = match &subject {
                Subject::Index(index) => (
                    collect(
                        index
                            .suffixes()
                            .map(|suffix| Prefix(&index.prefix).path(suffix)),
                    )?,
                    &index.fasta[..],
                ),
                _ => (collect([owned(subject.name())])?, &[][..]),
            };
            let (mut parts, mut is_linked) = (Vec::new(), false);
            for file in files {
                let file = file?;
                is_linked |= file.is_symlink();
                parts.try_push(identity(&file))?;
            }
            let fasta = collect(fasta.iter().map(|path| identity(path)))?;
            ranked.try_push(((fasta.is_empty(), is_linked), parts, fasta, subject))?;
        }
        ranked
            .sort_unstable_by(|one, other| (one.0, one.3.order()).cmp(&(other.0, other.3.order())));
        let mut first_with = HashMap::new();
        first_with
            .try_reserve(2 * ranked.len())
            .map_err(|_| out_of_memory::<Identity>(ranked.len()))?;
        let mut is_first = Vec::new();
        for (_, parts, fasta, subject) in &ranked {
            let first = first_with
                .get(&(parts, &fasta[..]))
                .filter(|_| parts.iter().any(Option::is_some));
            is_first.try_push(first.is_none())?;
            match first {
                Some(&first) => self.skip(
                    subject.name(),
                    format_args!("the same files as {}", shown(first)),
                )?,
                None => [&fasta[..], &[]].into_iter().for_each(|fasta| {
                    _ = first_with.entry((parts, fasta)).or_insert(subject.name())
                }),
            }
        }
        self.subjects = collect(
            ranked
                .into_iter()
                .zip(is_first)
                .filter(|(_, is_first)| *is_first)
                .map(|(entry, _)| entry.3),
        )?;
        self.subjects
            .sort_unstable_by(|one, other| one.order().cmp(&other.order()));
        self.skipped.sort_unstable();
        Ok(())
    }
}

/// Each index that one of these files is a part of, in order.
pub(super) fn indexes_among(files: &[PathBuf]) -> Result<Vec<Found>> {
    let mut found = Vec::new();
    for file in files {
        for_each_owner(file, |index, _| found.try_push(index))?;
    }
    let kind = |index: &Found| (index.tool(), index.suffixes().next());
    found
        .sort_unstable_by(|one, other| (&one.prefix, kind(one)).cmp(&(&other.prefix, kind(other))));
    found.dedup_by(|one, other| one.covers(other));
    Ok(found)
}
