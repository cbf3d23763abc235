//! What a tool declares about its whole index.

use std::io::Write;
use std::path::{Path, PathBuf};

use dbwt_core::Result;

use super::bases::Bases;
use super::catalogue::Letters;
use super::opened::{OpenedIndex, remark};
use crate::formats::error::{ReadResult, unless_flawed};
use crate::formats::fallible::extended;
use crate::formats::source::{OpenFile, Source};

/// What bowtie2-build adds to the name of each part until all are written.
pub(crate) const UNFINISHED: &str = ".tmp";

/// A part's place in [`IndexSpec::parts`].
pub(crate) type PartId = usize;

/// A set of parts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Parts(u32);

impl Parts {
    pub(crate) fn insert(&mut self, part: PartId) {
        self.0 |= 1 << part;
    }

    pub(crate) fn contains(self, part: PartId) -> bool {
        self.0 >> part & 1 == 1
    }

    pub(crate) fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = PartId> + Clone {
        (0..u32::BITS as usize).filter(move |&part| self.contains(part))
    }
}

impl FromIterator<PartId> for Parts {
    fn from_iter<I: IntoIterator<Item = PartId>>(parts: I) -> Self {
        Self(parts.into_iter().fold(0, |bits, part| bits | 1 << part))
    }
}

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

#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) suffix: &'static str,
    pub(crate) is_optional: bool,
    /// Whether a file starts as this part does. It allocates only to say no.
    pub(crate) signature: fn(&dyn Source) -> bool,
    pub(crate) restorer: Option<Restorer>,
    /// What makes the tool build an optional part.
    pub(crate) flag: Option<&'static str>,
}

impl Part {
    pub(crate) const fn required(suffix: &'static str) -> Self {
        Self {
            suffix,
            is_optional: false,
            signature: |_| false,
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

    pub(crate) const fn known_by(self, signature: fn(&dyn Source) -> bool) -> Self {
        Self { signature, ..self }
    }

    pub(crate) const fn restored(self, from: PartId, write: Writer) -> Self {
        Self {
            restorer: Some(Restorer {
                from,
                write,
                has_samples: false,
            }),
            ..self
        }
    }

    pub(crate) const fn restored_with_samples(self, from: PartId, write: Writer) -> Self {
        Self {
            restorer: Some(Restorer {
                from,
                write,
                has_samples: true,
            }),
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
    /// Whether it needs [`Derived::samples`], which cost a pass over the BWT.
    pub(crate) has_samples: bool,
}

/// All that follows from the symbols of a BWT.
pub(crate) struct Derived<'a> {
    /// The file that has them.
    pub(crate) file: &'a dyn Source,
    pub(crate) primary_index: u64,
    pub(crate) genome: &'a Bases,
    pub(crate) sample_shift: u32,
    /// The suffix array in every row that is a multiple of 2^`sample_shift`.
    pub(crate) samples: &'a [u64],
}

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
