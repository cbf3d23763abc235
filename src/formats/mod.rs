//! Other tools' files, read into words and their stored indexes. docs/formats.md has the layouts.
//!
//! A reader checks all of a file's structure and stored counts, and allocates nothing on the word
//! of a header. Whether the index is valid is left to [`verify`].

mod bowtie;
mod bwa;
mod bwa_mem2;
mod companions;
mod decoding;
mod detect;
mod ends;
mod fields;
mod raw;
mod record;
mod recover;
mod rle;
mod sdsl;
mod source;
mod text;
mod verify;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::{fmt, io};

pub use bwa::write_with_index;
pub use ends::TextEnds;
pub use record::{Alphabet, Record};
pub use recover::{Evidence, Recovery, recover};
use source::Bytes;
pub use verify::{Verdict, off_by_one, verify};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Raw,
    Text,
    Lines,
    Fasta,
    Bwa,
    BwaMem2,
    Bowtie,
    Bowtie2,
    Rle,
    Ropebwt,
    Sdsl,
}

impl Format {
    pub const ALL: [Self; 11] = [
        Self::Raw,
        Self::Text,
        Self::Lines,
        Self::Fasta,
        Self::Bwa,
        Self::BwaMem2,
        Self::Bowtie,
        Self::Bowtie2,
        Self::Rle,
        Self::Ropebwt,
        Self::Sdsl,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Raw => "raw",
            Self::Text => "text",
            Self::Lines => "lines",
            Self::Fasta => "fasta",
            Self::Bwa => "bwa",
            Self::BwaMem2 => "bwa-mem2",
            Self::Bowtie => "bowtie",
            Self::Bowtie2 => "bowtie2",
            Self::Rle => "rle",
            Self::Ropebwt => "ropebwt",
            Self::Sdsl => "sdsl",
        }
    }

    /// Whether the indexed text is a genome followed by its reverse complement.
    fn has_both_strands(self) -> bool {
        matches!(self, Self::Bwa | Self::BwaMem2)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct ReadOptions {
    /// `None` detects it.
    pub format: Option<Format>,
    /// The byte that stands for the sentinel in raw bytes or runs.
    pub sentinel: Option<u8>,
    /// The most bytes to take from a pipe or a gzip file.
    pub stream_limit: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            sentinel: None,
            stream_limit: 2 << 30,
        }
    }
}

#[derive(Debug)]
pub enum ReadError {
    /// The file is of its format, and broken.
    Damaged(String),
    /// It cannot be read, could be read in two ways, or holds no single word.
    Unreadable(String),
}

pub type ReadResult<T> = Result<T, ReadError>;

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Damaged(why) | Self::Unreadable(why)) = self;
        f.write_str(why)
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<crate::Error> for ReadError {
    fn from(error: crate::Error) -> Self {
        match error {
            crate::Error::InvalidWord(why) => Self::Damaged(why.into()),
            other => Self::Unreadable(other.to_string()),
        }
    }
}

impl ReadError {
    fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        match self {
            Self::Damaged(why) => Self::Damaged(reword(why)),
            Self::Unreadable(why) => Self::Unreadable(reword(why)),
        }
    }
}

macro_rules! damaged {
    ($($message:tt)*) => { return Err($crate::formats::ReadError::Damaged(format!($($message)*))) };
}
macro_rules! unreadable {
    ($($message:tt)*) => { return Err($crate::formats::ReadError::Unreadable(format!($($message)*))) };
}
use {damaged, unreadable};

/// What a file holds: one word, or several with labels.
pub struct WordFile {
    pub format: Format,
    pub records: Vec<Record>,
    /// Guesses that the user should hear of.
    pub notes: Vec<String>,
    path: Option<PathBuf>,
}

impl WordFile {
    /// Maps a regular file, and reads anything else into memory.
    pub fn open(path: &Path, options: &ReadOptions) -> ReadResult<Self> {
        let name = detect::Name::of(path);
        let mut file = match options.format.or(name.format) {
            Some(Format::Rle) => Self::single(Format::Rle, rle::open(path, options)?),
            _ => Self::parse(Bytes::open(path, options.stream_limit)?, &name, options)?,
        };
        file.path = Some(path.to_owned());
        Ok(file)
    }

    pub fn read(stream: impl Read, options: &ReadOptions) -> ReadResult<Self> {
        Self::parse(
            Bytes::read(stream, options.stream_limit)?,
            &detect::Name::default(),
            options,
        )
    }

    /// Exactly these characters, but for a `$`.
    pub fn typed(word: &str) -> ReadResult<Self> {
        Ok(Self::single(
            Format::Text,
            text::record(word.to_owned(), None)?,
        ))
    }

    /// The contents of a .heads file and its .len file.
    pub fn from_runs(heads: &[u8], lengths: &[u8], options: &ReadOptions) -> ReadResult<Self> {
        Ok(Self::single(
            Format::Rle,
            rle::parse(heads, lengths, options.sentinel)?,
        ))
    }

    fn single(format: Format, record: Record) -> Self {
        Self {
            format,
            records: vec![record],
            notes: Vec::new(),
            path: None,
        }
    }

    fn parse(bytes: Bytes, name: &detect::Name, options: &ReadOptions) -> ReadResult<Self> {
        let mut notes = Vec::new();
        let bytes = detect::decompress(bytes, name, options, &mut notes)?;
        let (format, guessed) = detect::format(&bytes, name, options, &mut notes)?;
        if options.sentinel.is_some() && format != Format::Raw {
            unreadable!(
                "--sentinel applies to raw bytes and runs, and this is read as {}",
                format.name()
            );
        }
        let record = match format {
            Format::Text | Format::Lines | Format::Fasta | Format::Ropebwt => {
                let (format, records) =
                    text::parse(bytes, format, options.format.is_none(), &mut notes)?;
                return Ok(Self {
                    format,
                    records,
                    notes,
                    path: None,
                });
            }
            Format::Raw => raw::parse(bytes, options.sentinel),
            Format::Bwa => bwa::parse(bytes),
            Format::BwaMem2 => bwa_mem2::parse(&bytes),
            Format::Bowtie | Format::Bowtie2 => bowtie::parse(&bytes, format),
            Format::Sdsl => sdsl::parse(&bytes),
            Format::Rle => unreadable!(
                "runs are a .heads file and a .len file, so they cannot come from a pipe"
            ),
        };
        let hint = if guessed {
            "; if it is something else, name that with --format"
        } else {
            ""
        };
        let record = record.map_err(|error| {
            error.reworded(|why| format!("read as {}: {why}{hint}", format.name()))
        })?;
        Ok(Self {
            notes,
            ..Self::single(format, record)
        })
    }
}

/// Every file that may be read on behalf of `path`, whatever its format.
pub fn files_read_for(path: &Path) -> Vec<PathBuf> {
    let runs = ["heads", "len"]
        .into_iter()
        .flat_map(|extension| rle::names(path, extension));
    let companions = ["pac", "sa"]
        .into_iter()
        .filter_map(|extension| companions::name(path, extension));
    runs.chain(companions).chain([path.to_owned()]).collect()
}

/// The number and text of each line that is not blank, in a text file of any encoding. `-` is
/// standard input.
pub fn read_text(path: &Path) -> ReadResult<Vec<(usize, String)>> {
    let limit = ReadOptions::default().stream_limit;
    let bytes = match path == Path::new("-") {
        true => Bytes::read(io::stdin().lock(), limit)?,
        false => Bytes::open(path, limit)?,
    };
    let text = decoding::decode(&bytes, &mut Vec::new())?;
    Ok(decoding::lines(&text)
        .map(|line| (line.number, line.text.into()))
        .collect())
}
