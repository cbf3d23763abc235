//! `dbwt transform`

use std::io::Write;

use anyhow::{Result, ensure};
use dbwt::Symbol;
use dbwt::formats::{Alphabet, Format, Record};
use serde_json::json;

use crate::Answer;
use crate::allocator::zeros;
use crate::destination::{OutputArgs, deliver};
use crate::input::InputArgs;
use crate::output::{label, note, spell, write_json, write_symbols};
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt transform --word banana             prints annb$aa
  dbwt transform --rotations --word banana prints nnbaaa
  dbwt transform --format raw data -o data.bwt";

/// Prints the BWT of a text
///
/// Text gets a $ as its sentinel. Raw bytes get the byte named by --sentinel, or else none: the
/// position then goes to standard error.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Sort the rotations of the text, with no sentinel, as bzip2 does
    #[arg(long, conflicts_with_all = ["sentinel", "sentinel_last"])]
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
        // Here the sentinel is for the output.
        let mut input = self.input.clone();
        if input.sentinel.take().is_some() {
            ensure!(
                *input.format.get_or_insert(Format::Raw) == Format::Raw,
                "--sentinel applies to raw bytes"
            );
        }
        let file = input.load()?;
        deliver(destination.as_ref(), |out| {
            file.records
                .iter()
                .try_for_each(|record| match record.word().symbol_bytes() {
                    1 => self.transform::<u8>(record, out),
                    _ => self.transform::<u32>(record, out),
                })
        })?;
        Ok(Answer::Yes)
    }

    fn transform<S>(&self, record: &Record, out: &mut dyn Write) -> Result<()>
    where
        S: Symbol + Default + Into<u32> + bytemuck::Pod,
    {
        let (text, alphabet) = (record.word(), record.alphabet);
        ensure!(
            record
                .primary_index
                .is_none_or(|index| index == text.len() && !self.rotations),
            "{}the text holds a sentinel, which may only end it and not with --rotations; if it is an ordinary symbol, use --format raw",
            label(record)
        );
        ensure!(
            text.len() <= dbwt::MAX_LEN,
            "the text has more than 2^40 symbols"
        );
        if let Some(byte) = self.input.sentinel {
            ensure!(
                text.symbols().all(|symbol| symbol != u32::from(byte)),
                "the text holds the byte {byte:#04x}, so that cannot be the sentinel"
            );
        }
        let mut word = zeros::<S>(text.len() as usize);
        let position = self
            .run
            .with_options(record, |mut options, _| match self.rotations {
                true => dbwt::transform_rotations(text, &mut word, &mut options),
                false => dbwt::transform(text, &mut word, &mut options),
            })?;
        let index = position - self.run.numbering().first();
        if self.json {
            let word = spell(alphabet, word.iter().map(|&symbol| symbol.into()));
            return Ok(write_json(
                out,
                record,
                json!({"word": word, "position": index + 1, "primary_index": index}),
            )?);
        }
        let is_raw = alphabet == Alphabet::Raw;
        let sentinel = if is_raw || self.rotations {
            self.input.sentinel
        } else {
            Some(b'$')
        };
        let (before, after) = word.split_at(index as usize);
        write!(out, "{}", label(record))?;
        write_symbols(out, alphabet, before)?;
        out.write_all(sentinel.as_slice())?;
        write_symbols(out, alphabet, after)?;
        if !is_raw {
            writeln!(out)?;
            let mut ends = word.first().into_iter().chain(word.last());
            if ends.any(|&symbol| alphabet.character(symbol.into()).is_whitespace()) {
                note(
                    "the word starts or ends with a space, which a text file would lose; --format raw keeps it",
                );
            }
        } else if sentinel.is_none() {
            note(format_args!(
                "position {}, primary index {index}",
                index + 1
            ));
        }
        Ok(())
    }
}
