//! From a path or a stream to the words that it holds.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use dbwt_core::Error;

use super::bytes::{Bytes, CHANGED};
use super::format::Format;
use super::message::{Message, OTHER_FORMAT, Setting};
use super::options::ReadOptions;
use super::record::{Record, Storage};
use super::source::{OpenFile, Source};
use super::spec::{Reader, Reading};
use super::tools::{rle, text};
use super::{column, detect};
use crate::formats::decoding;
use crate::formats::error::{ReadResult, flaw};

/// What a file holds: one word, or several with labels.
pub struct WordFile {
    pub format: Format,
    pub records: Vec<Record>,
    /// Guesses that the user should hear of.
    pub notes: Vec<Message>,
    /// No format was recognised, so the bytes may be no BWT at all, and still be as they should.
    pub is_raw_by_guess: bool,
    pub(crate) path: Option<PathBuf>,
}

impl WordFile {
    /// Reads the whole file into memory.
    pub fn open(path: &Path, options: &ReadOptions) -> ReadResult<Self> {
        let name = detect::Name::of(path);
        let named = options.format.or(name.format);
        let mut file = match named.map(|format| (format, &format.spec().reader)) {
            Some((format, Reader::Files(read))) => {
                Self::collect(format, options, Vec::new(), |reading| read(path, reading))?
            }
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

    pub(super) fn from_bytes(bytes: Vec<u8>, options: &ReadOptions) -> ReadResult<Self> {
        Self::parse(Bytes::Owned(bytes), &detect::Name::default(), options)
    }

    /// Exactly these characters, but for the sentinel.
    pub fn typed(word: &str, options: &ReadOptions) -> ReadResult<Self> {
        let mut record = text::record(word.to_owned(), None, options.text_sentinel)?;
        record.has_open_order = options.format.is_none() && column::has_n_and_t(&record)?;
        Ok(Self::single(Format::Text, record))
    }

    /// The same, for ASCII characters with the number of times that each is repeated.
    pub fn typed_runs(runs: &[(u8, u64)], options: &ReadOptions) -> ReadResult<Self> {
        Ok(Self::single(
            Format::Text,
            text::record_of_runs(runs, options.text_sentinel)?,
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
            is_raw_by_guess: false,
            path: None,
        }
    }

    pub(super) fn collect(
        format: Format,
        options: &ReadOptions,
        notes: Vec<Message>,
        read: impl FnOnce(&mut Reading<'_>) -> ReadResult<Vec<Record>>,
    ) -> ReadResult<Self> {
        let mut reading = Reading {
            options,
            format,
            notes,
        };
        let records = read(&mut reading)?;
        Ok(Self {
            format: reading.format,
            records,
            notes: reading.notes,
            is_raw_by_guess: false,
            path: None,
        })
    }

    fn parse(bytes: Bytes, name: &detect::Name, options: &ReadOptions) -> ReadResult<Self> {
        let mut notes = Vec::new();
        let bytes = detect::decompress(bytes, name, options, &mut notes)?;
        let (format, guessed) = detect::format(&bytes, name, options, &mut notes)?;
        let spec = format.spec();
        if options.sentinel.is_some() && !spec.takes_sentinel {
            flaw!(
                Unreadable,
                "a sentinel can be named in text, raw bytes and runs, and this is read as {}",
                spec.name
            );
        }
        let choices = if guessed { &[OTHER_FORMAT][..] } else { &[] };
        let file = Self::collect(format, options, notes, |reading| match spec.reader {
            Reader::Text(read) => read(bytes, reading),
            Reader::Binary(read) => read(bytes, reading).map_err(|error| {
                error
                    .prefixed(format_args!("read as {}", spec.name))
                    .offering(choices)
            }),
            Reader::Files(_) => flaw!(
                Unreadable,
                "the format {} has several files, so it cannot come from a pipe",
                spec.name
            ),
        })?;
        Ok(Self {
            is_raw_by_guess: guessed && file.format == Format::Raw,
            ..file
        })
    }

    /// Fails unless [`Self::write_with_index`] can work.
    pub fn check_rewritable(&self) -> ReadResult<()> {
        if self.format.spec().index_field.is_some() {
            return match self.only_part() {
                Some(_) => Ok(()),
                None => flaw!(
                    Unreadable,
                    offering & [(Setting::Block, "to choose it")],
                    "one block is mended at a time"
                ),
            };
        }
        if self.format.spec().rewrite.is_none() {
            let writable = Format::ALL.into_iter().filter(|format| {
                format.spec().rewrite.is_some() || format.spec().index_field.is_some()
            });
            flaw!(
                Unsupported,
                "only these formats can be written again: {}; this is {}",
                Vec::from_iter(writable.map(Format::name)).join(", "),
                self.format.name()
            );
        }
        if self.kept_contents().is_none() && !self.path.as_deref().is_some_and(Path::is_file) {
            flaw!(
                Unreadable,
                "a {} file cannot be written again from a pipe",
                self.format.name()
            );
        }
        Ok(())
    }

    /// The whole file, and where the one word that is left of it starts.
    fn only_part(&self) -> Option<(&[u8], usize)> {
        match &self.records[..] {
            [
                Record {
                    storage: Storage::Part(file, range),
                    ..
                },
            ] => Some((file, range.start)),
            _ => None,
        }
    }

    /// The whole file, if its word is used as it lies in there.
    fn kept_contents(&self) -> Option<&Bytes> {
        match &self.records.first()?.storage {
            Storage::TwoBit {
                bytes, offset: 1.., ..
            } => Some(bytes),
            _ => None,
        }
    }

    /// Writes the file again, with another primary index.
    pub fn write_with_index(&self, primary_index: u64, output: &mut dyn Write) -> ReadResult<()> {
        if let (Some(field), Some((file, start))) =
            (self.format.spec().index_field, self.only_part())
        {
            let field = field(primary_index);
            let parts = [&file[..start - field.len()], &field, &file[start..]];
            return Ok(parts.iter().try_for_each(|part| output.write_all(part))?);
        }
        let (Some(rewrite), path) = (self.format.spec().rewrite, self.path.as_deref()) else {
            return self.check_rewritable();
        };
        if let Some(contents) = self.kept_contents() {
            return rewrite(contents, primary_index, output);
        }
        let (path, options) = (path.unwrap_or(Path::new("")), ReadOptions::default());
        let bytes = Bytes::open(path, options.stream_limit)?;
        let contents =
            detect::decompress(bytes, &detect::Name::of(path), &options, &mut Vec::new())?;
        if !(self.format.spec().signature)(&contents) {
            flaw!(Unreadable, "{CHANGED}");
        }
        rewrite(&contents, primary_index, output)
    }
}

/// The column in a file that a folder's check has found, read with no allocation that could abort.
pub(crate) fn read_column(path: &Path, format: Format) -> ReadResult<Record> {
    let (file, spec) = (OpenFile::new(path)?, format.spec());
    let source: &dyn Source = &file;
    let name = path.as_os_str().as_encoded_bytes();
    if source.size() == 0 {
        flaw!(Empty, "the file is empty");
    }
    let is_named = spec
        .suffixes
        .iter()
        .any(|suffix| name.ends_with(suffix.as_bytes()));
    if !is_named && !(spec.signature)(&source.bytes(0..source.size().min(64))?) {
        flaw!(
            Unsupported,
            "it is no part of an index that is known; name it to check it as a word"
        );
    }
    let Reader::Binary(read) = spec.reader else {
        return Err(Error::Internal.into());
    };
    let options = &ReadOptions {
        format: Some(format),
        ..ReadOptions::default()
    };
    let bytes = source.bytes(0..source.size())?;
    source.check_unchanged()?;
    let mut records = read(
        bytes,
        &mut Reading {
            options,
            format,
            notes: Vec::new(),
        },
    )?;
    Ok(records.pop().ok_or(Error::Internal)?)
}

/// Every file that may be read on behalf of `path`, whatever its format.
pub fn files_read_for(path: &Path) -> Vec<PathBuf> {
    let siblings = Format::ALL
        .into_iter()
        .flat_map(|format| (format.spec().siblings)(path));
    siblings.chain([path.to_owned()]).collect()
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
