//! The files that lie under a prefix.

use std::path::{Path, PathBuf};

use dbwt_core::Result;

use super::part::{Part, Parts};
use crate::formats::error::unless_flawed;
use crate::formats::fallible::extended;
use crate::formats::source::{OpenFile, Source};

/// What bowtie2-build adds to the name of each part until all are written.
pub(crate) const UNFINISHED: &str = ".tmp";

/// The start that the names of an index's files share.
#[derive(Clone, Copy)]
pub(crate) struct Prefix<'a>(pub(crate) &'a Path);

impl<'a> Prefix<'a> {
    pub(crate) fn path(self, suffix: &str) -> Result<PathBuf> {
        extended(self.0, &[suffix.as_ref()])
    }

    pub(crate) fn ends_with(self, ending: &str) -> bool {
        self.0
            .as_os_str()
            .as_encoded_bytes()
            .ends_with(ending.as_bytes())
    }

    /// `ending` is ASCII.
    pub(crate) fn without(self, ending: &str) -> Option<&'a Path> {
        let stem = self
            .0
            .as_os_str()
            .as_encoded_bytes()
            .strip_suffix(ending.as_bytes())?;
        #[cfg(unix)]
        let stem = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(stem);
        #[cfg(not(unix))]
        let stem = str::from_utf8(stem).ok()?;
        Some(Path::new(stem))
    }

    /// A link that leads nowhere counts, so that it is reported.
    pub(crate) fn has(self, suffix: &str) -> Result<bool> {
        Ok(self.path(suffix)?.symlink_metadata().is_ok())
    }

    pub(crate) fn has_in_gzip(self, suffix: &str) -> Result<bool> {
        Ok(extended(self.0, &[suffix.as_ref(), ".gz".as_ref()])?.is_file())
    }

    pub(crate) fn has_unfinished(self, suffix: &str) -> Result<bool> {
        Ok(extended(self.0, &[suffix.as_ref(), UNFINISHED.as_ref()])?.is_file())
    }

    pub(crate) fn has_any(self, suffixes: &[&str]) -> Result<bool> {
        suffixes
            .iter()
            .try_fold(false, |found, suffix| Ok(found || self.has(suffix)?))
    }

    /// Those that are there: plain, in gzip, or as a builder names them until it is done.
    pub(crate) fn present(self, parts: &[Part]) -> Result<Parts> {
        let mut present = Parts::default();
        for (id, part) in parts.iter().enumerate() {
            if self.has(part.suffix)?
                || self.has_in_gzip(part.suffix)?
                || self.has_unfinished(part.suffix)?
            {
                present.insert(id);
            }
        }
        Ok(present)
    }

    /// Whether the file is there and passes a test.
    pub(crate) fn has_such(self, suffix: &str, test: fn(&dyn Source) -> bool) -> Result<bool> {
        let file = unless_flawed(OpenFile::new(&self.path(suffix)?))?;
        Ok(file.is_some_and(|file| test(&file)))
    }

    /// Whether any of these parts is there and has its signature.
    pub(crate) fn has_signature(self, parts: &[Part]) -> Result<bool> {
        parts.iter().try_fold(false, |found, part| {
            Ok(found || self.has_such(part.suffix, part.signature)?)
        })
    }
}
