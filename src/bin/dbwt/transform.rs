//! `dbwt transform`

use std::io::Write;

use anyhow::{Context, Result, ensure};
use dbwt::formats::{Alphabet, Format, Record};
use dbwt::index::words::conventions::Order;
use dbwt::{Symbol, Word};
use serde_json::json;

use crate::Answer;
use crate::allocator::zeros;
use crate::destination::{OutputArgs, deliver};
use crate::input::{Form, InputArgs};
use crate::output::{label, note, spell, write_json, write_symbols};
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt transform --word banana             prints annb$aa
  dbwt transform --rotations --word banana prints nnbaaa
  dbwt transform --format text --sentinel % --sentinel-order code essay.txt
  dbwt transform --format raw data -o data.bwt";

/// Prints the BWT of a text
///
/// Text gets the marker named by --sentinel, or else a $. Raw bytes get that marker, or else none:
/// the position then goes to standard error.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Sort the rotations of the text, with no sentinel, as bzip2 does
    #[arg(long, conflicts_with_all = ["sentinel", "sentinel_last", "sentinel_order"])]
    rotations: bool,
    /// Print a JSON object with the word and the position
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let destination = self.output.destination(self.input.path())?;
        let mut input = self.input.with_rotations(self.rotations);
        // In raw bytes the marker is for the output alone.
        let is_byte = input.sentinel.is_some_and(|marker| marker.byte.is_some());
        if is_byte && *input.format.get_or_insert(Format::Raw) == Format::Raw {
            input.sentinel = None;
        }
        let file = input.load(Form::Text, &self.run)?;
        if is_byte && self.input.format.is_none() && file.records.iter().any(ends_a_line) {
            note(
                "--sentinel alone takes each byte as a symbol, line breaks too; for text add --format text",
            );
        }
        deliver(destination.as_ref(), |out| {
            file.records
                .iter()
                .try_for_each(|record| match record.word().symbol_bytes() {
                    1 if self.marker(record).is_none_or(|marker| marker < 256) => {
                        self.transform::<u8>(record, out)
                    }
                    _ => self.transform::<u32>(record, out),
                })
        })?;
        Ok(Answer::Yes)
    }

    /// The symbol that stands for the sentinel in the output.
    fn marker(&self, record: &Record) -> Option<u32> {
        let named = self
            .input
            .sentinel
            .map(|marker| marker.symbol(record.alphabet));
        let has_default = record.alphabet != Alphabet::Raw && !self.rotations;
        named.or(has_default.then_some('$'.into()))
    }

    /// The word without its marker, and the primary index.
    fn sort<S>(&self, record: &Record) -> Result<(Vec<S>, u64)>
    where
        S: Symbol + Default + TryFrom<u32>,
        for<'a> &'a [S]: Into<Word<'a>>,
    {
        let text = record.word();
        let by_code = self.input.order() == Some(Order::Code);
        let mut marked = Vec::new();
        if by_code {
            let marker = self.marker(record).filter(|_| record.framing.is_open());
            let marker =
                marker.context("--sentinel-order code needs a marker; name it with --sentinel")?;
            marked.reserve_exact(text.len() as usize + 1);
            marked.extend(
                text.symbols()
                    .chain([marker])
                    .filter_map(|symbol| S::try_from(symbol).ok()),
            );
        }
        let text = if by_code { marked[..].into() } else { text };
        let mut word = zeros::<S>(text.len() as usize);
        let position =
            self.run
                .with_options(record, |mut options, _| match self.rotations || by_code {
                    true => dbwt::transform_rotations(text, &mut word, &mut options),
                    false => dbwt::transform(text, &mut word, &mut options),
                })?;
        let index = position - self.run.numbering().first();
        if by_code {
            word.remove(index as usize);
        }
        Ok((word, index))
    }

    fn transform<S>(&self, record: &Record, out: &mut dyn Write) -> Result<()>
    where
        S: Symbol + Default + Into<u32> + TryFrom<u32> + bytemuck::Pod,
        for<'a> &'a [S]: Into<Word<'a>>,
    {
        let (text, alphabet) = (record.word(), record.alphabet);
        ensure!(
            record
                .primary_index
                .is_none_or(|index| index == text.len() && !self.rotations),
            "{}the text holds a sentinel, which may only end it and not with --rotations; if it is an ordinary symbol, use --format raw, or --format text with another --sentinel",
            label(record)
        );
        ensure!(
            text.len() <= dbwt::MAX_LEN,
            "the text has more than 2^40 symbols"
        );
        let marker = self.marker(record);
        if let Some(marker) = marker.filter(|_| alphabet == Alphabet::Raw) {
            ensure!(
                text.symbols().all(|symbol| symbol != marker),
                "the text holds the byte {}, so that cannot be the sentinel",
                alphabet.quoted(marker)
            );
        }
        let (word, index) = self.sort::<S>(record)?;
        if self.json {
            let word = spell(alphabet, word.iter().map(|&symbol| symbol.into()));
            return Ok(write_json(
                out,
                record,
                json!({"word": word, "position": index + 1, "primary_index": index}),
            )?);
        }
        let is_raw = alphabet == Alphabet::Raw;
        let (before, after) = word.split_at(index as usize);
        write!(out, "{}", label(record))?;
        write_symbols(out, alphabet, before)?;
        match marker {
            Some(byte) if is_raw => out.write_all(&[byte as u8])?,
            _ => write_symbols(out, Alphabet::Characters, marker.as_slice())?,
        }
        write_symbols(out, alphabet, after)?;
        if !is_raw {
            writeln!(out)?;
            let mut ends = word.first().into_iter().chain(word.last());
            if ends.any(|&symbol| alphabet.character(symbol.into()).is_whitespace()) {
                note(
                    "the word starts or ends with a space, which a text file would lose; read it with --format verbatim",
                );
            }
        }
        if marker.is_none() {
            note(format_args!(
                "{}position {}, primary index {index}",
                label(record),
                index + 1
            ));
        }
        Ok(())
    }
}

fn ends_a_line(record: &Record) -> bool {
    let word = record.word();
    word.symbols()
        .all(|byte| byte >= 0x20 || matches!(byte, 9 | 10 | 13))
        && word.symbols().last() == Some(10)
}
