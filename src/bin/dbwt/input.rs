//! The flags that say where a word comes from, and at which position to take it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dbwt::formats::{Format, ReadOptions, Record, WordFile};
use dbwt::{Numbering, Sentinel};

use crate::output::note;
use crate::runner::{named, parse_size};

#[derive(clap::Args, Clone)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// The file to read, or - for standard input
    #[arg(required_unless_present = "word")]
    file: Option<PathBuf>,
    /// Take these characters instead of a file; a $ among them is the sentinel
    #[arg(long, conflicts_with = "file", allow_hyphen_values = true)]
    word: Option<OsString>,
    /// The file's format [default: detected]
    #[arg(long, value_parser = format_parser())]
    pub format: Option<Format>,
    /// The byte that stands for the sentinel in raw bytes or runs: 0, 0x24 or '$'
    #[arg(long, value_name = "BYTE", value_parser = parse_byte)]
    pub sentinel: Option<u8>,
    /// The sentinel sorts after every symbol [default: only in bowtie's files]
    #[arg(long)]
    sentinel_last: bool,
    /// The most to take from a pipe or a gzip file [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    input_limit: Option<u64>,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let formats = Format::ALL.map(|format| (format.name(), format));
    PossibleValuesParser::new(formats.map(|(name, _)| name)).map(move |name| named(&formats, &name))
}

fn parse_byte(text: &str) -> Result<u8> {
    match (text.strip_prefix("0x"), text.as_bytes()) {
        (Some(digits), _) => u8::from_str_radix(digits, 16),
        (None, &[byte]) if !byte.is_ascii_digit() => Ok(byte),
        _ => text.parse(),
    }
    .context("a byte is a number from 0 to 255, or one ASCII character")
}

impl InputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    pub fn name(&self) -> String {
        match self.path() {
            None => "--word".into(),
            Some(path) if path == Path::new("-") => "standard input".into(),
            Some(path) => path.display().to_string(),
        }
    }

    pub fn load(&self) -> Result<WordFile> {
        let mut file = self.read().with_context(|| self.name())?;
        for remark in &file.notes {
            note(format_args!("{}: {remark}", self.name()));
        }
        if self.sentinel_last {
            file.records
                .iter_mut()
                .for_each(|record| record.sentinel = Sentinel::Last);
        }
        Ok(file)
    }

    fn read(&self) -> Result<WordFile> {
        let options = ReadOptions {
            format: self.format,
            sentinel: self.sentinel,
            stream_limit: self
                .input_limit
                .unwrap_or(ReadOptions::default().stream_limit),
        };
        let is_plain_text = matches!(
            (self.format, self.sentinel),
            (None | Some(Format::Text), None)
        );
        Ok(
            match (self.path(), self.word.as_deref().unwrap_or_default()) {
                (Some(path), _) if path == Path::new("-") => {
                    WordFile::read(std::io::stdin().lock(), &options)?
                }
                (Some(path), _) => WordFile::open(path, &options)?,
                (None, word) if !is_plain_text => {
                    WordFile::read(word.as_encoded_bytes(), &options)?
                }
                (None, word) => WordFile::typed(
                    word.to_str()
                        .context("this is not UTF-8; for bytes add --format raw")?,
                )?,
            },
        )
    }
}

#[derive(clap::Args)]
pub struct PositionArgs {
    /// Where the sentinel is, from 1 (from 0 with --zero-based) [default: as stored]
    #[arg(long, short, value_name = "P")]
    position: Option<u64>,
    /// The same, counted from 0 as BWT tools do
    #[arg(
        long,
        visible_alias = "index",
        value_name = "I",
        conflicts_with = "position"
    )]
    primary_index: Option<u64>,
}

impl PositionArgs {
    /// The primary index that the flags give, if any.
    pub fn given(&self, numbering: Numbering) -> Result<Option<u64>> {
        let index = |position: u64| {
            position
                .checked_sub(numbering.first())
                .context("positions count from 1; a primary index goes with --primary-index")
        };
        Ok(self.position.map(index).transpose()?.or(self.primary_index))
    }

    /// The primary index that the flags give, or else the stored one.
    pub fn required(&self, record: &Record, numbering: Numbering) -> Result<u64> {
        match self.given(numbering)?.or(record.primary_index) {
            Some(index) => Ok(index),
            None => bail!(
                "{} stores no index; give one with --position or --primary-index, or list the valid ones with `dbwt recover`",
                record.label.as_deref().unwrap_or("the input")
            ),
        }
    }
}
