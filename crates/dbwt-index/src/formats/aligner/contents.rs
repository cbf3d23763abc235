//! Opens one part of an index, or says why there is nothing to read.

use std::io::ErrorKind;
use std::path::Path;

use dbwt_core::internal::files::with_link_target;

use super::part::Part;
use super::prefix::{Prefix, UNFINISHED};
use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::shown::shown;
use crate::formats::source::{OpenFile, Source};

/// The most that is unpacked of a part that was named in gzip.
const MOST_UNPACKED: u64 = 2 << 30;
const LFS_POINTER: &[u8; 23] = b"version https://git-lfs";

pub(super) enum Contents {
    /// Missing, empty or unreadable.
    Absent,
    File(OpenFile),
    Unpacked(Bytes),
}

impl Contents {
    pub(super) fn open(path: &Path, declared: Part, prefix: Prefix<'_>) -> ReadResult<Self> {
        if path
            .metadata()
            .is_err_and(|error| error.kind() == ErrorKind::NotFound)
        {
            with_link_target(path, |target| -> ReadResult<()> {
                flaw!(Missing, "it links to {}, which is missing", shown(target))
            })
            .transpose()?;
            if prefix.has_in_gzip(declared.suffix)? {
                flaw!(
                    Compressed,
                    "it is there only in gzip, which the aligner does not read"
                );
            }
            if prefix.has_unfinished(declared.suffix)? {
                flaw!(
                    Unfinished,
                    "it is there only with {UNFINISHED} added, so its build is running or was stopped"
                );
            }
            return match declared.is_optional {
                true => Ok(Self::Absent),
                false => flaw!(Missing, "the file is missing"),
            };
        }
        let contents = match Prefix(path).ends_with(declared.suffix) {
            true => Self::File(OpenFile::new(path)?),
            false => Self::Unpacked(Bytes::open(path, MOST_UNPACKED)?.gunzip(MOST_UNPACKED)?.0),
        };
        match contents.source().filter(|source| source.size() > 0) {
            None if declared.is_optional && declared.restorer.is_none() => Ok(Self::Absent),
            None => flaw!(Empty, "the file is empty"),
            Some(source) if source.start().as_ref() == Some(LFS_POINTER) => flaw!(
                LfsPointer,
                "it is a pointer of Git LFS, whose contents `git lfs pull` fetches"
            ),
            Some(_) => Ok(contents),
        }
    }

    pub(super) fn source(&self) -> Option<&dyn Source> {
        match self {
            Self::Absent => None,
            Self::File(file) => Some(file),
            Self::Unpacked(bytes) => Some(bytes),
        }
    }
}
