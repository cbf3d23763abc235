//! `dbwt explain`

mod json;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use dbwt::explain::{Cycles, Picture, Plot, Report, SHORT_LEN, cycles};
use dbwt::formats::Record;
use dbwt::{Change, Options, Step};

use crate::Answer;
use crate::destination::Destination;
use crate::input::{Form, InputArgs, PositionArgs};
use crate::output::{Interruption, to_stdout, write_json};
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt explain --word annnaa
  dbwt explain --word acccbccbab --trace
  dbwt explain --word cedcbbabb --position 7 --svg cedcbbabb.svg";

/// Shows why each position of a word is nice or not
///
/// Gives the standard permutation, the bounds, each nice position with its text, and each gap with a
/// pseudo-cycle that rules it out. A word of more than 60 symbols gets a summary. With a position,
/// given or stored, it adds that position's cycles and witness.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Add the merge or split, and the cycles, at every position
    #[arg(long)]
    trace: bool,
    /// Draw the permutation, a witness and the number of cycles by position; with a position, the permutation with the sentinel too
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(long, requires = "svg")]
    force: bool,
    /// Print a JSON object for each word, and with --trace one for each step
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    position: PositionArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let picture = self
            .svg
            .as_ref()
            .map(|path| Destination::new(path, self.force, self.input.path()))
            .transpose()?;
        let file = self.input.load(Form::Word, &self.run)?;
        ensure!(
            picture.is_none() || file.records.len() == 1,
            "--svg draws one word, and the input has {}",
            file.records.len()
        );
        let numbering = self.run.numbering();
        for record in &file.records {
            let stored = record
                .primary_index
                .filter(|&index| index <= record.word().len());
            let focus = self
                .position
                .given(numbering)?
                .or(stored)
                .map(|index| index.saturating_add(numbering.first()));
            let report = self.run.with_options(record, |mut options, _| {
                Report::new(record.word(), record.alphabet, focus, &mut options)
            })?;
            if let Some(picture) = &picture {
                let plot = self.run.with_options(record, |mut options, _| {
                    Plot::new(record.word(), &mut options)
                })?;
                picture.write(|out| Ok(write!(out, "{}", Picture(&report, &plot))?))?;
                if picture.is_stdout() {
                    break;
                }
            }
            to_stdout(|out| {
                match (self.json, &record.label) {
                    (true, _) => write_json(out, record, json::json(&report))?,
                    (false, Some(label)) => write!(out, "\n{label}\n{report}")?,
                    (false, None) => write!(out, "{report}")?,
                }
                if self.trace {
                    self.print_trace(record, out)
                } else {
                    Ok(())
                }
            })?;
        }
        Ok(Answer::Yes)
    }

    fn print_trace(&self, record: &Record, out: &mut dyn Write) -> Result<()> {
        let word = record.word();
        let cycles_at = |position| {
            let options = Options::new().numbering(self.run.numbering());
            let is_short = word.len() <= SHORT_LEN;
            is_short
                .then(|| cycles(word, Some(position), &mut options.sentinel(record.sentinel)).ok())
                .flatten()
        };
        if !self.json {
            writeln!(out, "\nposition  change  exchanged  cycles")?;
        }
        let (mut interruption, mut own_value) = (Interruption::default(), 0);
        let print_step = |step: Step| {
            let (change, exchanged) = match step.change {
                Change::Start => {
                    own_value = step.transposed;
                    ("start", None)
                }
                Change::Merge => ("merge", Some([own_value, step.transposed])),
                Change::Split => ("split", Some([own_value, step.transposed])),
            };
            let (position, count, cycles) = (step.position, step.cycles, cycles_at(step.position));
            interruption.on_error(if self.json {
                let object = serde_json::json!({"position": position, "change": change, "exchanged": exchanged, "cycle_count": count, "cycles": cycles});
                write_json(out, record, object)
            } else {
                let exchanged = exchanged.map_or_else(String::new, |[a, b]| format!("({a},{b})"));
                let cycles = cycles.map_or_else(String::new, |cycles| format!("  {}", Cycles(&cycles)));
                let nice = if count == 1 { "  nice" } else { "" };
                writeln!(out, "{position:>8}  {change:<6}  {exchanged:<9}  {count}{cycles}{nice}")
            })
        };
        let outcome = self.run.with_options(record, |mut options, _| {
            dbwt::trace(word, &mut options, print_step)
        });
        interruption.check()?;
        Ok(outcome?)
    }
}
