//! `dbwt nice`

use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;

use anyhow::Result;
use dbwt::Error;
use dbwt::formats::Record;

use crate::Answer;
use crate::hints::note_lone_marker;
use crate::input::{Form, InputArgs};
use crate::output::{Interruption, label, to_stdout};
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt nice --word annnaa
  dbwt nice --format raw --zero-based --count genome.bwt
  dbwt nice --format lines words.txt       a label and a list for each line";

/// Prints the nice positions of a word, one a line
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print only their number
    #[arg(long, short)]
    count: bool,
    /// Print a JSON object for each word
    #[arg(long)]
    json: bool,
    /// Search from this position on
    #[arg(long, value_name = "P")]
    from: Option<u64>,
    /// Search up to and including this position
    #[arg(long, value_name = "P")]
    to: Option<u64>,
    /// Stop after this many
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    limit: Option<u64>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let file = self.input.load(Form::Word, &self.run)?;
        to_stdout(|out| {
            file.records
                .iter()
                .try_for_each(|record| self.answer(record, out))
        })?;
        Ok(Answer::Yes)
    }

    fn answer(&self, record: &Record, out: &mut dyn Write) -> Result<()> {
        let opening = if self.json {
            self.json_opening(record)
        } else {
            label(record)
        };
        let is_column = !self.json && record.label.is_none();
        // The opening waits for the first position, so that an error leaves no half of a line.
        let count = self.search(record, out, |out, index, position| match index {
            _ if is_column => writeln!(out, "{position}"),
            0 => write!(out, "{opening}{position}"),
            _ => write!(out, ",{position}"),
        })?;
        if count == 0 || self.count {
            write!(out, "{opening}")?;
        }
        match (self.json, self.count) {
            (true, true) => writeln!(out, "\"count\":{count}}}"),
            (true, false) => writeln!(out, "],\"count\":{count}}}"),
            (false, true) => writeln!(out, "{count}"),
            (false, false) if is_column => Ok(()),
            (false, false) => writeln!(out, "{}", if count == 0 { "-" } else { "" }),
        }?;
        Ok(())
    }

    /// The list is streamed, so the object is written in parts.
    fn json_opening(&self, record: &Record) -> String {
        let first = self.run.numbering().first();
        let label = record
            .label
            .as_deref()
            .map(|label| format!("\"label\":{},", serde_json::Value::from(label)));
        format!(
            "{{{}\"length\":{},\"zero_based\":{},\"stored\":{},{}",
            label.unwrap_or_default(),
            record.word().len(),
            first == 0,
            serde_json::Value::from(
                record
                    .primary_index
                    .map(|index| index.saturating_add(first))
            ),
            if self.count { "" } else { "\"positions\":[" },
        )
    }

    /// Prints each position with its index among them, unless only counting, and returns the count.
    fn search(
        &self,
        record: &Record,
        out: &mut dyn Write,
        print: impl Fn(&mut dyn Write, u64, u64) -> std::io::Result<()>,
    ) -> Result<u64> {
        let (mut count, limit, mut interruption) =
            (0, self.limit.unwrap_or(u64::MAX), Interruption::default());
        let mut first = None;
        let is_watched = std::io::stdout().is_terminal();
        let outcome = self.run.with_options(record, |options, bar| {
            let options = &mut options.range(self.from.unwrap_or(0)..=self.to.unwrap_or(u64::MAX));
            dbwt::stream_nice_positions(record.word(), options, |batch| {
                let batch = &batch[..batch.len().min((limit - count) as usize)];
                first = first.or(batch.first().copied());
                if !self.count {
                    if is_watched && !bar.is_finished() {
                        bar.finish_and_clear();
                    }
                    let written = (count..)
                        .zip(batch)
                        .try_for_each(|(index, &position)| print(out, index, position));
                    interruption.on_error(
                        written.and_then(|()| if is_watched { out.flush() } else { Ok(()) }),
                    )?;
                }
                count += batch.len() as u64;
                if count == limit {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })
        });
        interruption.check()?;
        if first == Some(1 + self.run.numbering().first()) {
            note_lone_marker(record);
        }
        match outcome {
            Ok(_) | Err(Error::Cancelled) => Ok(count),
            Err(error) => Err(error.into()),
        }
    }
}
