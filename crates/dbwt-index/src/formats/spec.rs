//! What a format declares about itself.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::aligner::IndexSpec;
use super::bytes::Bytes;
use super::format::Format;
use super::message::Message;
use super::options::ReadOptions;
use super::record::Record;
use crate::formats::error::ReadResult;
use crate::formats::source::Source;

pub(crate) struct Spec {
    /// What a user calls it.
    pub(crate) name: &'static str,
    /// Endings, in lower case, that make a file this format whatever it holds.
    pub(crate) suffixes: &'static [&'static str],
    /// Endings by which the check of a folder takes a file for a column in this format.
    pub(crate) found_by: &'static [&'static str],
    /// Whether a whole file, of any name, is plainly of this format.
    pub(crate) signature: fn(&[u8]) -> bool,
    /// Whether it could be. That decides only for a .bwt file that nothing else claims, and is
    /// otherwise a reason to try the format before a word is blamed.
    pub(crate) is_plausible: fn(&[u8]) -> bool,
    pub(crate) reader: Reader,
    /// Whether a named sentinel means something to the reader.
    pub(crate) takes_sentinel: bool,
    /// What a reader that succeeds has checked, for `verify` to tell.
    pub(crate) checked: Option<&'static str>,
    /// What nothing checks.
    pub(crate) unchecked: Option<&'static str>,
    /// Every other file that may be read on behalf of this one.
    pub(crate) siblings: fn(&Path) -> Vec<PathBuf>,
    /// The whole indexes that such a file can be a part of.
    pub(crate) indexes: &'static [IndexSpec],
    /// Writes a file that its reader accepts again, with another primary index.
    pub(crate) rewrite: Option<Rewriter>,
    /// For a file of several words: the bytes that store a primary index just before its word.
    pub(crate) index_field: Option<fn(u64) -> Vec<u8>>,
}

type Rewriter = fn(&dyn Source, u64, &mut dyn Write) -> ReadResult<()>;

impl Spec {
    /// A format that is read only when it is asked for. Declarations override the rest.
    pub(super) const fn new(name: &'static str, reader: Reader) -> Self {
        Self {
            name,
            suffixes: &[],
            found_by: &[],
            signature: |_| false,
            is_plausible: |_| false,
            reader,
            takes_sentinel: false,
            checked: None,
            unchecked: None,
            siblings: |_| Vec::new(),
            indexes: &[],
            rewrite: None,
            index_field: None,
        }
    }
}

pub(crate) enum Reader {
    /// Of one file, already decompressed. Its errors are prefixed with the format's name.
    Binary(fn(Bytes, &mut Reading<'_>) -> ReadResult<Vec<Record>>),
    /// The same, with errors that stand as they are.
    Text(fn(Bytes, &mut Reading<'_>) -> ReadResult<Vec<Record>>),
    /// Of several files, which it opens itself.
    Files(fn(&Path, &mut Reading<'_>) -> ReadResult<Vec<Record>>),
}

/// What a reader is told, and what it has to tell.
pub(crate) struct Reading<'a> {
    pub(crate) options: &'a ReadOptions,
    /// A reader may correct it.
    pub(crate) format: Format,
    /// Guesses that the user should hear of.
    pub(crate) notes: Vec<Message>,
}
