//! `dbwt invert`

use std::io::Write;

use anyhow::{Result, ensure};
use dbwt::formats::{Alphabet, Framing, Record};
use dbwt::index::words::conventions::{Convention, Interpretation};
use dbwt::index::words::{Alternatives, Question, off_by_one};
use dbwt::{Numbering, Symbol};

use crate::allocator::zeros;
use crate::destination::{OutputArgs, deliver};
use crate::input::{InputArgs, PositionArgs};
use crate::marker::Marker;
use crate::output::{NoText, label, note, write_symbols};
use crate::runner::RunArgs;
use crate::strings::{Layout, StringArgs};
use crate::{Answer, hints};

/// Symbols decoded at a time.
const PART_LEN: u64 = 1 << 24;

const EXAMPLES: &str = "\
Examples:
  dbwt invert --word 'annb$aa'             prints banana
  dbwt invert --format raw --primary-index 780712 genome.bwt -o genome.txt
  dbwt invert --rotations --word nnbaaa --index 3    prints banana
  dbwt invert reads.fmd --strings 0-9      prints the first ten strings, one a line

Exit status: 0 for a text, 1 if there is none, 2 for an error.";

/// Prints the text of a BWT, or says that there is none
///
/// Where there is none as asked, it tries the other conventions and prints the flags that fit.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    position: PositionArgs,
    /// Take the word as a BWT of rotations, with no sentinel, and print the row at the index [default: the smallest]
    #[arg(long)]
    rotations: bool,
    /// Leave out this marker, which starts the text: '^' or 0x02
    #[arg(long, value_name = "MARKER", value_parser = Marker::parse)]
    start_marker: Option<Marker>,
    #[command(flatten)]
    strings: StringArgs,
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
        let input = self.input.with_rotations(self.rotations);
        let file = input.load(self.position.form(), &self.run)?;
        let numbers = self.position.numbers(self.run.numbering())?;
        let question = Question::new(input.request(numbers), &file);
        let mut answer = Answer::Yes;
        let outcome = deliver(destination.as_ref(), |out| {
            for record in &file.records {
                match self.invert(&question, record, out) {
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

    fn invert(&self, question: &Question<'_>, record: &Record, out: &mut dyn Write) -> Result<()> {
        if record.strings().is_some() {
            ensure!(
                self.start_marker.is_none(),
                "--start-marker applies to one text"
            );
            return self.strings.print(record, Layout::Lines, &self.run, out);
        }
        self.strings.require_none()?;
        let Some(asked) = question.asked(record)? else {
            return Err(hints::no_index(question, record, &self.run));
        };
        let request = &question.request;
        if self.print(record, asked, out)? {
            let others = (self.run)
                .with_bar(|mut options, _| question.other_texts(record, asked, &mut options))?;
            hints::note_others(request, record, &others);
            return Ok(());
        }
        let alternatives =
            (self.run).with_bar(|mut options, _| question.search(record, &mut options))?;
        if let Some((reread, fit)) = alternatives.adopted(record) {
            hints::note_adoption(request, record, &alternatives, fit);
            if self.print(reread, fit.convention, out)? {
                return Ok(());
            }
        }
        let is_in_range = Interpretation::new(record, asked)?.is_in_range();
        let message = format!(
            "{}{}{}{}",
            label(record),
            self.fault(record, asked, is_in_range),
            self.off_by_one(record, asked, &alternatives)?,
            hints::listed(request, &alternatives)
        );
        ensure!(is_in_range, message);
        Err(NoText(message).into())
    }

    fn number(&self, index: u64) -> String {
        let number = index.saturating_add(self.run.numbering().first());
        format!("{} {number}", self.run.noun())
    }

    fn fault(&self, record: &Record, asked: Convention, is_in_range: bool) -> String {
        let index = match asked {
            Convention::Rotations { .. } if is_in_range => {
                return "the word is not the BWT of any text's rotations".into();
            }
            Convention::Rotations { row: index } | Convention::Index { index, .. } => index,
            Convention::Marker { .. } => record.primary_index.unwrap_or(0),
        };
        let fault = match is_in_range {
            true => "is not nice: the sentinel there does not make the word a BWT",
            false => "is past the end of the word",
        };
        format!("{} {fault}", self.number(index))
    }

    /// A neighbour is often nice by chance, so it is not blamed if the number fits as it is.
    fn off_by_one(
        &self,
        record: &Record,
        asked: Convention,
        alternatives: &Alternatives,
    ) -> Result<String> {
        let Convention::Index { index, sentinel } = asked else {
            return Ok(String::new());
        };
        let neighbour = if record.framing == Framing::Fixed {
            self.run.with_options(record, |options, _| {
                let options = &mut options.numbering(Numbering::PrimaryIndex);
                off_by_one(record.word(), index, options)
            })?
        } else {
            match alternatives.fits.first().map(|fit| fit.convention) {
                Some(Convention::Index {
                    index,
                    sentinel: order,
                }) if order == sentinel => Some(index),
                _ => None,
            }
        };
        let blame = |index| {
            format!(
                "; it may be off by one, since {} is nice",
                self.number(index)
            )
        };
        Ok(neighbour.map(blame).unwrap_or_default())
    }

    /// Whether there was a text to print.
    fn print(&self, record: &Record, convention: Convention, out: &mut dyn Write) -> Result<bool> {
        let reading = Interpretation::new(record, convention)?;
        let has_text = match reading.word().symbol_bytes() {
            1 => self.copy::<u8>(record, &reading, out),
            _ => self.copy::<u32>(record, &reading, out),
        }?;
        if has_text && record.alphabet != Alphabet::Raw {
            writeln!(out)?;
        }
        Ok(has_text)
    }

    fn copy<S>(
        &self,
        record: &Record,
        reading: &Interpretation<'_>,
        out: &mut dyn Write,
    ) -> Result<bool>
    where
        S: Symbol + Default + Into<u32> + bytemuck::Pod,
    {
        let alphabet = record.alphabet;
        let mut buffer = zeros::<S>(reading.text_len().min(PART_LEN) as usize);
        let mut is_first = true;
        self.run.with_options(record, |mut options, _| {
            reading.decode(&mut options, &mut buffer, |mut part| {
                if std::mem::take(&mut is_first) {
                    if let Some(marker) = self.start_marker.map(|marker| marker.symbol(alphabet)) {
                        ensure!(
                            part.first().is_some_and(|&first| first.into() == marker),
                            "{}the text does not start with the marker {}",
                            label(record),
                            Alphabet::Characters.quoted(marker)
                        );
                        part = &part[1..];
                    }
                    // Raw blocks join into the one file that they were cut from.
                    if alphabet != Alphabet::Raw {
                        write!(out, "{}", label(record))?;
                    }
                }
                Ok(write_symbols(out, alphabet, part)?)
            })
        })
    }
}
