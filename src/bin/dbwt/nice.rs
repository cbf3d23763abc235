//! `dbwt nice`

use std::io::{IsTerminal, Write};
use std::ops::ControlFlow;
use std::sync::LazyLock;

use anyhow::{Result, ensure};
use dbwt::formats::Record;
use dbwt::{Error, Options, Word};
use indicatif::ProgressBar;

use crate::Answer;
use crate::hints::note_lone_marker;
use crate::input::{Form, InputArgs};
use crate::output::{Interruption, label, to_stdout};
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt nice --word annnaa
  dbwt nice --format raw --zero-based --count genome.bwt
  dbwt nice --format lines words.txt       a label and a list for each line
  dbwt nice --runs 'b^5 a^3'
  dbwt nice --collection --word 'CACA$'     where one more $ makes a BWT of strings";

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
    /// Find where one more sentinel makes the input a BWT of several strings; positions count its own
    #[arg(long)]
    collection: bool,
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

static IS_WATCHED: LazyLock<bool> = LazyLock::new(|| std::io::stdout().is_terminal());

/// Longer words are not worth a copy.
const LONGEST_IN_BATCH: u64 = 1 << 16;

/// Prints a position, given its index among them.
type Print<'a> = dyn Fn(&mut dyn Write, u64, u64) -> std::io::Result<()> + 'a;

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let form = if self.collection {
            Form::Column
        } else {
            Form::Word
        };
        to_stdout(|out| {
            self.input.for_each_block(form, &self.run, |block| {
                self.run
                    .with_bar(|options, bar| self.answer_all(&block.records, options, bar, out))?;
                Ok(out.flush()?)
            })
        })?;
        Ok(Answer::Yes)
    }

    fn answer_all(
        &self,
        records: &[Record],
        options: Options<'_>,
        bar: &ProgressBar,
        out: &mut dyn Write,
    ) -> Result<()> {
        let mut options = options.range(self.from.unwrap_or(0)..=self.to.unwrap_or(u64::MAX));
        if let Some((symbols, ends)) = self.as_batch(records) {
            let mut counts = vec![0; ends.len()];
            let options = &mut options.sentinel(records[0].sentinel);
            dbwt::count_nice_positions(&symbols, Some(&ends), &mut counts, options)?;
            bar.finish_and_clear();
            let limit = self.limit.unwrap_or(u64::MAX);
            let answer =
                |(record, count): (_, u64)| self.answer(record, out, |_, _| Ok(count.min(limit)));
            return records.iter().zip(counts).try_for_each(answer);
        }
        for record in records {
            options = options.sentinel(record.sentinel);
            self.answer(record, out, |out, print| {
                self.search(record, &mut options, bar, out, print)
            })?;
        }
        Ok(())
    }

    /// The words in one buffer, and their ends, if their counts are all that is needed. Symbols other
    /// than letters and digits may be markers, which only their positions show.
    fn as_batch(&self, records: &[Record]) -> Option<(Vec<u8>, Vec<u64>)> {
        let is_whole = self.from.is_none() && self.to.is_none() && !self.collection;
        if !self.count || !is_whole || records.len() < 2 {
            return None;
        }
        let (mut symbols, mut ends) = (Vec::new(), Vec::new());
        for record in records {
            if record.sentinel != records[0].sentinel || record.word().len() > LONGEST_IN_BATCH {
                return None;
            }
            for symbol in record.word().symbols() {
                symbols.push(
                    u8::try_from(symbol)
                        .ok()
                        .filter(u8::is_ascii_alphanumeric)?,
                );
            }
            ends.push(symbols.len() as u64);
        }
        Some((symbols, ends))
    }

    /// `search` prints each position, and returns their count.
    fn answer(
        &self,
        record: &Record,
        out: &mut dyn Write,
        search: impl FnOnce(&mut dyn Write, &Print<'_>) -> Result<u64>,
    ) -> Result<()> {
        let opening = if self.json {
            self.json_opening(record)
        } else {
            label(record)
        };
        let is_column = !self.json && record.label.is_none();
        // The opening waits for the first position, so that an error leaves no half of a line.
        let count = search(out, &|out, index, position| match index {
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

    /// Prints each position, unless only counting, and returns the count.
    fn search(
        &self,
        record: &Record,
        options: &mut Options<'_>,
        bar: &ProgressBar,
        out: &mut dyn Write,
        print: &Print<'_>,
    ) -> Result<u64> {
        let (mut count, limit, mut interruption) =
            (0, self.limit.unwrap_or(u64::MAX), Interruption::default());
        let mut first = None;
        let is_watched = *IS_WATCHED;
        let consumer = |batch: &[u64]| {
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
        };
        let outcome = match (self.collection, record.strings(), record.primary_index) {
            (true, Some(_), _) => {
                dbwt::stream_collection_nice_positions(record.word(), options, consumer)
            }
            (true, None, Some(row)) => {
                let column = with_sentinel(record.word(), row)?;
                dbwt::stream_collection_nice_positions(&column, options, consumer)
            }
            // The first sentinel of a collection goes where that of one string does.
            _ => dbwt::stream_nice_positions(record.word(), options, consumer),
        };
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

/// The column of one string: the word with its sentinel, as 0, back in its row.
fn with_sentinel(word: Word<'_>, row: u64) -> Result<Vec<u32>> {
    ensure!(
        row <= word.len(),
        "the stored primary index {row} is past the last row"
    );
    ensure!(
        word.len() <= dbwt::MAX_LEN,
        "--collection expands the word, which has more than 2^40 symbols"
    );
    let mut column = Vec::from_iter(word.symbols().map(|symbol| symbol.saturating_add(1)));
    column.insert(row as usize, 0);
    Ok(column)
}
