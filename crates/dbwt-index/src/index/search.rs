//! The indexes in a folder, to any depth.

use std::ops::ControlFlow::{Break, Continue};
use std::path::{Path, PathBuf};

use dbwt_core::Result;
use dbwt_core::internal::files::for_each_name;

use super::find::{Found, find, for_each_owner};
use crate::formats::error::{ReadError, ReadResult};
use crate::formats::fallible::{Grow, collect, extended, owned};

/// One thing that gets a verdict.
pub enum Subject {
    Index(Found),
    /// A folder, and why it could not be searched.
    Unsearched(PathBuf, String),
}

impl Subject {
    pub fn name(&self) -> &Path {
        match self {
            Self::Index(found) => found.name(),
            Self::Unsearched(path, _) => path,
        }
    }

    pub fn tool(&self) -> Option<&'static str> {
        match self {
            Self::Index(found) => Some(found.tool()),
            Self::Unsearched(..) => None,
        }
    }
}

/// Tells a file from every other, by whichever path it is reached.
#[cfg(unix)]
pub(super) fn identity(path: &Path) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    path.metadata()
        .ok()
        .map(|metadata| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub(super) fn identity(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

/// All that `path` stands for. Links to folders are not followed, since they can lead in a circle.
pub fn subjects(path: &Path) -> Result<Vec<Subject>> {
    let mut subjects = collect(find(path)?.into_iter().map(Subject::Index))?;
    let mut pending = collect(path.is_dir().then(|| owned(path)).transpose()?)?;
    while let Some(folder) = pending.pop() {
        let paths = match entries(&folder) {
            Ok(paths) => paths,
            Err(ReadError::Flaw(_, why)) => {
                subjects.try_push(Subject::Unsearched(folder, why.text))?;
                continue;
            }
            Err(ReadError::Stopped(error)) => return Err(error),
        };
        let mut found = Vec::new();
        for path in paths.into_iter().rev() {
            match path
                .symlink_metadata()
                .is_ok_and(|metadata| metadata.is_dir())
            {
                true => pending.try_push(path)?,
                false => for_each_owner(&path, |index, _| found.try_push(index))?,
            }
        }
        let key = |index: &Found| index.suffixes().next();
        found.sort_unstable_by(|one, other| {
            (&one.prefix, key(one), one.tool()).cmp(&(&other.prefix, key(other), other.tool()))
        });
        found.dedup_by(|one, other| one.covers(other));
        subjects.try_extend(found.into_iter().map(Subject::Index))?;
    }
    subjects
        .sort_unstable_by(|one, other| (one.name(), one.tool()).cmp(&(other.name(), other.tool())));
    Ok(subjects)
}

/// In order, and without hidden names, among which macOS leaves a ._ twin of each file that it archives.
fn entries(folder: &Path) -> ReadResult<Vec<PathBuf>> {
    let ends_in_separator = folder
        .as_os_str()
        .as_encoded_bytes()
        .last()
        .is_some_and(|&last| std::path::is_separator(last.into()));
    let (separator, mut paths) = (
        if ends_in_separator {
            ""
        } else {
            std::path::MAIN_SEPARATOR_STR
        },
        Vec::new(),
    );
    let outcome = for_each_name(folder, |name| match name.as_encoded_bytes() {
        [b'.', ..] => Continue(()),
        _ => extended(folder, &[separator.as_ref(), name])
            .and_then(|path| paths.try_push(path))
            .map_or_else(Break, Continue),
    })?;
    if let Break(error) = outcome {
        return Err(error.into());
    }
    paths.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    Ok(paths)
}
