//! What a tool declares about its whole index.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::bases::Bases;
use super::catalogue::Letters;
use super::survey::Survey;
use crate::error::Result;
use crate::formats::error::ReadResult;
use crate::formats::source::{OpenFile, Source};

/// A part's place in [`IndexSpec::parts`].
pub(crate) type PartId = usize;

pub(crate) struct IndexSpec {
    pub(crate) tool: &'static str,
    pub(crate) parts: &'static [Part],
    /// Whether the files at a prefix, at least one of which is a part, are this tool's.
    pub(crate) claims: fn(&Prefix<'_>) -> bool,
    /// Reads the headers of the parts that are there.
    pub(crate) survey: fn(&mut Survey) -> Result<()>,
    pub(crate) letters: Letters,
    /// The command that builds the index, with `{fasta}`, `{prefix}` and perhaps `{flags}`.
    pub(crate) build: &'static str,
}

#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) suffix: &'static str,
    pub(crate) is_optional: bool,
    pub(crate) restorer: Option<Restorer>,
    /// What makes the tool build an optional part.
    pub(crate) flag: Option<&'static str>,
}

impl Part {
    pub(crate) const fn required(suffix: &'static str) -> Self {
        Self {
            suffix,
            is_optional: false,
            restorer: None,
            flag: None,
        }
    }

    pub(crate) const fn optional(suffix: &'static str) -> Self {
        Self {
            is_optional: true,
            ..Self::required(suffix)
        }
    }

    pub(crate) const fn restored(self, from: PartId, write: Writer) -> Self {
        Self {
            restorer: Some(Restorer { from, write }),
            ..self
        }
    }
}

type Writer = fn(&Derived<'_>, &mut dyn Write) -> ReadResult<()>;

/// Writes a part again, byte for byte as its tool does, given the symbols of a BWT.
#[derive(Clone, Copy)]
pub(crate) struct Restorer {
    /// The part that has the BWT.
    pub(crate) from: PartId,
    pub(crate) write: Writer,
}

/// All that follows from the symbols of a BWT.
pub(crate) struct Derived<'a> {
    /// The file that has them.
    pub(crate) file: &'a dyn Source,
    pub(crate) primary_index: u64,
    pub(crate) genome: &'a Bases,
    pub(crate) sample_shift: u32,
    /// The suffix array in every row that is a multiple of 2^`sample_shift`.
    pub(crate) samples: &'a [usize],
}

/// The start that the names of an index's files share.
#[derive(Clone, Copy)]
pub(crate) struct Prefix<'a>(pub(crate) &'a Path);

impl Prefix<'_> {
    pub(crate) fn path(&self, suffix: &str) -> PathBuf {
        let mut name = self.0.as_os_str().to_owned();
        name.push(suffix);
        name.into()
    }

    /// A link that leads nowhere counts, so that it is reported.
    pub(crate) fn has(&self, suffix: &str) -> bool {
        self.path(suffix).symlink_metadata().is_ok()
    }

    pub(crate) fn count(&self, parts: &[Part]) -> usize {
        parts.iter().filter(|part| self.has(part.suffix)).count()
    }

    /// Whether the file is there and passes a test.
    pub(crate) fn has_such(&self, suffix: &str, test: fn(&dyn Source) -> bool) -> bool {
        OpenFile::new(&self.path(suffix)).is_ok_and(|file| test(&file))
    }
}
