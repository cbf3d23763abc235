//! The flags that say where a word comes from, and at which position to take it.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dbwt::Numbering;
use dbwt::formats::{Alphabet, Format, LineBlocks, ReadError, ReadOptions, WordFile, shown};
use dbwt::index::words::conventions::{Numbers, Order, Tally};
use dbwt::index::words::{Request, settle_order};
use dbwt::index::{Found, Subject, Tree, search};

use crate::choices::with_flags;
use crate::marker::{Marker, order_parser};
use crate::output::{label, note};
use crate::run_notation::Runs;
use crate::runner::{RunArgs, named, parse_size};

/// A word of n symbols is a BWT in the wrong order of N and T about once in n times. One that is
/// shorter than this keeps its order when its positions are asked for.
const SHORTEST_REORDERED: u64 = 100;

/// What a subcommand takes its input for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A BWT with its index, or a column of several strings.
    Stored,
    /// A BWT whose index the flags give.
    GivenIndex,
    /// A BWT whose index is to be found.
    LostIndex,
    /// Any word, for its nice positions.
    Word,
    /// A column of any number of strings, as it is.
    Column,
    /// No BWT, but the text of one.
    Text,
}

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "Input")]
pub struct InputArgs {
    /// The file to read, or - for standard input
    #[arg(required_unless_present_any = ["word", "runs"])]
    file: Option<PathBuf>,
    /// Take these characters instead of a file; a $ among them is the sentinel
    #[arg(long, conflicts_with = "file", allow_hyphen_values = true)]
    word: Option<OsString>,
    /// The same, written as runs: 'b^5 a^3'
    #[arg(long, conflicts_with_all = ["file", "word", "format"], allow_hyphen_values = true, value_parser = Runs::parse)]
    runs: Option<Runs>,
    /// The file's format [default: detected]
    #[arg(long, value_parser = format_parser())]
    pub format: Option<Format>,
    /// The marker that stands for the sentinel: '%', 0 or 0x24 [default: $ in text]
    ///
    /// Without --format, it makes the input raw bytes, unless the file's name says text.
    #[arg(long, value_name = "MARKER", value_parser = Marker::parse)]
    pub sentinel: Option<Marker>,
    /// Where the sentinel sorts: before every symbol, after, or by its code [default: first, and last in bowtie's files]
    #[arg(long, value_name = "ORDER", value_parser = order_parser())]
    sentinel_order: Option<Order>,
    /// The same as --sentinel-order last
    #[arg(long, conflicts_with = "sentinel_order")]
    sentinel_last: bool,
    /// Take only this block, line or record of the file, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    block: Option<u64>,
    /// The most to take from a pipe or a gzip file [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    input_limit: Option<u64>,
    /// Set by the subcommands that have --rotations.
    #[arg(skip)]
    pub rotations: bool,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let formats = Format::ALL.map(|format| (format.name(), format));
    PossibleValuesParser::new(formats.map(|(name, _)| name)).map(move |name| named(&formats, &name))
}

impl InputArgs {
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The same flags, for another file.
    pub fn with_path(&self, path: &Path) -> Self {
        Self {
            file: Some(path.into()),
            ..self.clone()
        }
    }

    /// What the input stands for as a prefix, a FASTA, a folder or a part, unless a flag says to
    /// read it otherwise.
    pub fn search(&self, is_excluded: &dyn Fn(&Path) -> bool) -> Result<Tree> {
        let is_plain = self.sentinel.is_none()
            && self.order().is_none()
            && self.block.is_none()
            && !self.rotations;
        let path = self
            .path()
            .filter(|&path| is_plain && path != Path::new("-"));
        let mut tree = path
            .map(|path| search(path, is_excluded))
            .transpose()?
            .unwrap_or_default();
        let is_of = |format: Format, subject: &Subject| matches!(subject, Subject::Index(index) if index.tool() == format.name());
        tree.subjects
            .retain(|subject| self.format.is_none_or(|format| is_of(format, subject)));
        Ok(tree)
    }

    /// The aligners' indexes among them.
    pub fn indexes(&self) -> Result<Vec<Found>> {
        let index = |subject| match subject {
            Subject::Index(found) => Some(found),
            _ => None,
        };
        Ok(self
            .search(&|_| false)?
            .subjects
            .into_iter()
            .filter_map(index)
            .collect())
    }

    /// The same, unless they are in a folder and have several prefixes, and so perhaps several genomes.
    pub fn indexes_of_one_genome(&self) -> Result<Vec<Found>> {
        let indexes = self.indexes()?;
        let other = indexes
            .iter()
            .find(|index| index.prefix != indexes[0].prefix);
        if let Some(other) = other.filter(|_| self.path().is_some_and(Path::is_dir)) {
            bail!(
                "there are several indexes, such as {} and {}; name one",
                shown(&indexes[0].prefix),
                shown(&other.prefix)
            );
        }
        Ok(indexes)
    }

    pub fn name(&self) -> String {
        match self.path() {
            None if self.runs.is_some() => "--runs".into(),
            None => "--word".into(),
            Some(path) if path == Path::new("-") => "standard input".into(),
            Some(path) => shown(path).to_string(),
        }
    }

    pub fn with_rotations(&self, rotations: bool) -> Self {
        Self {
            rotations,
            ..self.clone()
        }
    }

    pub fn order(&self) -> Option<Order> {
        self.sentinel_order
            .or(self.sentinel_last.then_some(Order::Last))
    }

    /// Every subcommand reads its input here.
    pub fn load(&self, form: Form, run: &RunArgs) -> Result<WordFile> {
        self.prepare(self.read().with_context(|| self.name())?, form, run)
    }

    /// Like [`Self::load`], but a word a line comes in blocks as it is read.
    pub fn for_each_block(
        &self,
        form: Form,
        run: &RunArgs,
        mut visit: impl FnMut(WordFile) -> Result<()>,
    ) -> Result<()> {
        let mut options = self.read_options();
        let is_streamed = self.format == Some(Format::Lines) && self.block.is_none();
        let stream: Box<dyn Read> = match self.path().filter(|_| is_streamed) {
            Some(path) if path == Path::new("-") => Box::new(std::io::stdin().lock()),
            Some(path) if !path.is_dir() && path.extension() != Some("gz".as_ref()) => {
                let size = path.metadata().map_or(0, |metadata| metadata.len());
                options.stream_limit = options.stream_limit.max(size);
                Box::new(
                    File::open(path)
                        .map_err(ReadError::from)
                        .with_context(|| self.name())?,
                )
            }
            _ => return visit(self.load(form, run)?),
        };
        let mut blocks = LineBlocks::new(stream, options);
        while let Some(block) = blocks.next_block().with_context(|| self.name())? {
            visit(self.prepare(block, form, run)?)?;
        }
        Ok(())
    }

    fn prepare(&self, file: WordFile, form: Form, run: &RunArgs) -> Result<WordFile> {
        let mut file = self.select(file)?;
        // Other flags say how the word sorts, and then it is taken as it is.
        let is_plain = !self.rotations && self.order().is_none_or(|order| order == Order::First);
        for record in &mut file.records {
            if form != Form::Column && (form != Form::Stored || !is_plain) {
                let with_label = |name, label| format!("{name}: {label}");
                let outcome = record.make_word();
                outcome.with_context(|| record.label.iter().fold(self.name(), with_label))?;
            }
            let may_reorder = match form {
                Form::Stored | Form::LostIndex => true,
                Form::Word => record.word().len() >= SHORTEST_REORDERED,
                Form::GivenIndex | Form::Column | Form::Text => false,
            };
            if record.has_open_order && may_reorder && is_plain {
                let taken = run.with_bar(|options, _| settle_order(record, options))?;
                note(format_args!(
                    "{}: {}{}",
                    self.name(),
                    label(record),
                    with_flags(&taken)
                ));
            }
            if self.order() == Some(Order::Code) && matches!(form, Form::Word | Form::LostIndex) {
                let marker = record
                    .marker()
                    .context("--sentinel-order code needs a marker in the word")?;
                record.sentinel = Tally::of(record).order_of(marker.0).sentinel().context(
                    "nice positions are defined for a sentinel that sorts first or last, and this one's code lies among the symbols; invert and verify take such a word",
                )?;
            }
        }
        if file.records.iter().any(|record| record.has_open_order) {
            note(format_args!(
                "{}: N sorts before T here; if ropebwt wrote this as text, use --format ropebwt",
                self.name()
            ));
        }
        Ok(file)
    }

    /// The records that the flags ask for, with their order of the sentinel.
    fn select(&self, mut file: WordFile) -> Result<WordFile> {
        for remark in &file.notes {
            note(format_args!("{}: {}", self.name(), with_flags(remark)));
        }
        if let Some(number) = self.block {
            let count = file.records.len();
            ensure!(
                number <= count as u64,
                "--block {number} is past the last, {count}"
            );
            file.records = vec![file.records.swap_remove(number as usize - 1)];
        }
        for record in &mut file.records {
            if let Some(Marker {
                byte: None,
                character,
            }) = self.sentinel
                && record.alphabet != Alphabet::Characters
            {
                bail!(
                    "the marker {character} is no byte, and this is read as {}; for text add --format text",
                    file.format.name()
                );
            }
            record.sentinel = self
                .order()
                .and_then(Order::sentinel)
                .unwrap_or(record.sentinel);
        }
        Ok(file)
    }

    /// With the index that the flags give, if any.
    pub fn request(&self, numbers: Option<Numbers>) -> Request<'_> {
        Request {
            read: self.read_options(),
            typed: self.typed().map(|word| word.to_str().unwrap_or_default()),
            numbers,
            order: self.order(),
            rotations: self.rotations,
        }
    }

    fn typed(&self) -> Option<&OsStr> {
        match &self.runs {
            Some(Runs::Spelled(word)) => Some(word),
            _ => self.word.as_deref(),
        }
    }

    fn read_options(&self) -> ReadOptions {
        let default = ReadOptions::default();
        ReadOptions {
            format: self.format,
            sentinel: self.sentinel.and_then(|marker| marker.byte),
            text_sentinel: (self.sentinel.map(|marker| marker.character))
                .or(default.text_sentinel.filter(|_| !self.rotations)),
            stream_limit: self.input_limit.unwrap_or(default.stream_limit),
        }
    }

    fn read(&self) -> Result<WordFile> {
        let options = self.read_options();
        if let Some(Runs::Long(runs)) = &self.runs {
            return Ok(WordFile::typed_runs(runs, &options)?);
        }
        let is_plain_text = matches!(
            (self.format, options.sentinel),
            (None, None) | (Some(Format::Text | Format::Verbatim), _)
        );
        Ok(match (self.path(), self.typed().unwrap_or_default()) {
            (Some(path), _) if path == Path::new("-") => {
                WordFile::read(std::io::stdin().lock(), &options)?
            }
            (Some(path), _) => WordFile::open(path, &options)?,
            (None, word) if !is_plain_text => WordFile::read(word.as_encoded_bytes(), &options)?,
            (None, word) => WordFile::typed(
                word.to_str()
                    .context("this is not UTF-8; for bytes add --format raw")?,
                &options,
            )?,
        })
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

    /// That index, and the one that it is when counted from the other origin.
    pub fn numbers(&self, numbering: Numbering) -> Result<Option<Numbers>> {
        let counts_from_one = self.position.is_some() && numbering == Numbering::Position;
        Ok(self.given(numbering)?.map(|given| Numbers {
            given,
            recounted: match counts_from_one {
                true => given.checked_add(1),
                false => given.checked_sub(1),
            },
        }))
    }

    /// What `verify` and `invert` take the input for.
    pub fn form(&self) -> Form {
        match self.position.or(self.primary_index) {
            Some(_) => Form::GivenIndex,
            None => Form::Stored,
        }
    }
}
