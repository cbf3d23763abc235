//! `dbwt invert`

use std::io::Write;

use anyhow::{Result, ensure};
use dbwt::audit::off_by_one;
use dbwt::formats::{Alphabet, Record};
use dbwt::{Error, Numbering, Options, Sentinel, Symbol};

use crate::Answer;
use crate::allocator::zeros;
use crate::destination::{OutputArgs, deliver};
use crate::input::{InputArgs, PositionArgs};
use crate::output::{label, note, write_symbols};
use crate::runner::RunArgs;

/// Symbols decoded at a time.
const PART_LEN: u64 = 1 << 24;

const EXAMPLES: &str = "\
Examples:
  dbwt invert --word 'annb$aa'             prints banana
  dbwt invert --format raw --primary-index 780712 genome.bwt -o genome.txt
  dbwt invert --rotations --word nnbaaa    prints abanan

Exit status: 0 for a text, 1 if there is none, 2 for an error.";

/// Prints the text of a BWT, or says that there is none
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    position: PositionArgs,
    /// Take the word as a BWT of rotations, with no sentinel, and print its smallest preimage
    #[arg(long, conflicts_with_all = ["position", "primary_index"])]
    rotations: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

/// Why a word has no text.
#[derive(Debug)]
struct NoText(String);

impl std::fmt::Display for NoText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NoText {}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let destination = self.output.destination(self.input.path())?;
        let file = self.input.load()?;
        let mut answer = Answer::Yes;
        let outcome = deliver(destination.as_ref(), |out| {
            for record in &file.records {
                match self
                    .run
                    .with_options(record, |options, _| self.invert(record, options, out))
                {
                    // On stdout the other words still get their answers. A file is whole or absent.
                    Err(error) if error.is::<NoText>() && destination.is_none() => {
                        note(error);
                        answer = Answer::No;
                    }
                    outcome => outcome?,
                }
            }
            Ok(())
        });
        match outcome {
            Err(error) if error.is::<NoText>() => {
                note(format_args!("{error:#}"));
                Ok(Answer::No)
            }
            outcome => outcome.map(|()| answer),
        }
    }

    fn invert(&self, record: &Record, options: Options<'_>, out: &mut dyn Write) -> Result<()> {
        let (word, first) = (record.word(), self.run.numbering().first());
        let mut options = options.numbering(Numbering::PrimaryIndex);
        let index = if self.rotations {
            ensure!(
                record.primary_index.is_none(),
                "the input has a sentinel, so --rotations does not apply"
            );
            options = options.sentinel(Sentinel::First);
            let Some(power) = dbwt::rotation_power(word, &mut options)? else {
                return Err(NoText(format!(
                    "{}the word is not the BWT of any text's rotations",
                    label(record)
                ))
                .into());
            };
            // The smallest preimage of a k-th power is the text at primary index k.
            power.min(word.len())
        } else {
            self.position.required(record, self.run.numbering())?
        };
        let print = if word.symbol_bytes() == 1 {
            print::<u8>
        } else {
            print::<u32>
        };
        let error = match print(record, index, &mut options, out) {
            Err(error) if error.downcast_ref() == Some(&Error::NotNice) => {
                "is not nice: the sentinel there does not make the word a BWT"
            }
            Err(_) if index > word.len() => "is past the end of the word",
            outcome => return outcome,
        };
        let noun = self.run.noun();
        let hint = off_by_one(word, index, &mut options)?.map(|neighbour| {
            format!(
                "; it may be off by one, since {noun} {} is nice",
                neighbour + first
            )
        });
        let message = format!(
            "{}{noun} {} {error}{}",
            label(record),
            index.saturating_add(first),
            hint.unwrap_or_default()
        );
        ensure!(index <= word.len(), message);
        Err(NoText(message).into())
    }
}

fn print<S>(
    record: &Record,
    index: u64,
    options: &mut Options<'_>,
    out: &mut dyn Write,
) -> Result<()>
where
    S: Symbol + Default + Into<u32> + bytemuck::Pod,
{
    let word = record.word();
    let mut buffer = zeros::<S>(word.len().min(PART_LEN) as usize);
    let mut copy = |text: &mut dbwt::Text<'_>| -> Result<()> {
        write!(out, "{}", label(record))?;
        for offset in (0..word.len()).step_by(PART_LEN as usize) {
            let part = &mut buffer[..PART_LEN.min(word.len() - offset) as usize];
            text.read(offset, part)?;
            write_symbols(out, record.alphabet, part)?;
        }
        if record.alphabet != Alphabet::Raw {
            writeln!(out)?;
        }
        Ok(())
    };
    dbwt::with_text(word, index, options, |text| Ok(copy(text)))?
}
