//! What to say where there is no index: why, and which indexes lie nearby.

use std::convert::Infallible;
use std::io::ErrorKind;
use std::path::Path;

use dbwt_core::Result;
use dbwt_core::internal::files::LONGEST_PATH;

use super::folder::entries;
use super::report::CheckedIndex;
use super::search::indexes_among;
use crate::formats::error::{ReadError, ReadResult, flaw, unless_flawed};
use crate::formats::fallible::{collect, owned};
use crate::formats::finding::Finding;
use crate::formats::reference::is_fasta;
use crate::formats::shown::{displayed, in_words, shown};

const MOST_NAMED: usize = 4;

impl CheckedIndex {
    #[doc(hidden)]
    pub fn none_at(path: &Path) -> Result<Self> {
        match why_none_at(path) {
            Err(ReadError::Flaw(code, why)) => Ok(Self::new(
                owned(path)?,
                None,
                collect([Finding::new(code, why.text)])?,
            )),
            Err(ReadError::Stopped(error)) => Err(error),
        }
    }
}

fn why_none_at(path: &Path) -> ReadResult<Infallible> {
    if path.as_os_str().len() > LONGEST_PATH {
        flaw!(NoIndex, "the path has more than {LONGEST_PATH} bytes");
    }
    let why = match path.metadata() {
        Ok(metadata) if metadata.is_dir() => flaw!(NoIndex, "no aligner's index is in this folder"),
        Ok(_) if is_fasta(path)? => "this FASTA has no index: no aligner's index has this prefix",
        Ok(_) => "this is neither a part of an aligner's index nor the prefix of one",
        Err(_) if path.is_symlink() => {
            "this is a broken link, and no aligner's index has this prefix"
        }
        Err(error) if error.kind() == ErrorKind::NotFound => {
            "there is no such file, and no aligner's index has this prefix"
        }
        Err(error) => return Err(error.into()),
    };
    let folder = path.parent().filter(|folder| *folder != Path::new(""));
    let others = indexes_among(
        &unless_flawed(entries(folder.unwrap_or(Path::new("."))))?.unwrap_or_default(),
    )?;
    let names = others.iter().take(MOST_NAMED).map(|other| {
        let prefix = other
            .prefix
            .strip_prefix(".")
            .ok()
            .filter(|_| folder.is_none());
        displayed(move |f| {
            write!(
                f,
                "{} ({})",
                shown(prefix.unwrap_or(&other.prefix)),
                other.tool()
            )
        })
    });
    match others.len() {
        0 => flaw!(NoIndex, "{why}"),
        1..=MOST_NAMED => flaw!(
            NoIndex,
            "{why}; the indexes beside it are {}",
            in_words(names)
        ),
        count => flaw!(
            NoIndex,
            "{why}; {count} indexes are beside it, such as {}",
            in_words(names)
        ),
    }
}
