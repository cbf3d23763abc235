//! Other tools' files, read into words and their stored indexes. docs/formats.md has the layouts.
//!
//! Each format declares a `Spec` in `tools/`, and has a line in `format.rs`. Nothing else names it.
//! An aligner declares its whole index there too, in the terms of `aligner/`.
//!
//! A reader checks all of a file's structure and stored counts, and allocates nothing on the word
//! of a header. Whether the index is valid is left to [`index`](crate::index).

pub(crate) mod aligner;
pub(crate) mod bytes;
pub(crate) mod code;
mod column;
mod decoding;
mod detect;
pub(crate) mod error;
pub mod fallible;
pub(crate) mod fields;
mod file;
pub(crate) mod finding;
mod format;
mod gzip;
mod line_blocks;
pub(crate) mod message;
mod options;
pub(crate) mod record;
pub(crate) mod reference;
mod reread;
mod runs;
pub(crate) mod shown;
pub(crate) mod source;
pub(crate) mod spec;
pub(crate) mod table;
pub(crate) mod tools;

pub use error::{ReadError, ReadResult};
pub(crate) use file::read_column;
pub use file::{WordFile, files_read_for, read_text};
pub use format::Format;
pub use line_blocks::LineBlocks;
pub use message::{Choice, Message, Setting};
pub use options::ReadOptions;
pub use record::{Alphabet, Framing, Record};
pub use shown::shown;
