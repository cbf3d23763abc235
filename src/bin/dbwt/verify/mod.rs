//! `dbwt verify`

mod conventions;
mod words;

use std::io::Write;

use anyhow::Result;
use dbwt::audit::Verdict;
use serde_json::json;

use crate::Answer;
use crate::input::{InputArgs, PositionArgs};
use crate::output::to_stdout;
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt verify ref.fa.bwt                   also compares with ref.fa.sa and ref.fa.pac
  dbwt verify --format raw --primary-index 780712 genome.bwt

Exit status: 0 if sound, 1 if not, 2 if the file cannot be read or stores no index.";

/// Checks a BWT file's structure, counts and index
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    position: PositionArgs,
    /// Take the word as a BWT of rotations, with no sentinel
    #[arg(long)]
    rotations: bool,
    /// Print a JSON object for each word
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let verdicts = words::verdicts(
            &self.input.with_rotations(self.rotations),
            &self.position,
            &self.run,
        )?;
        to_stdout(|out| {
            verdicts
                .iter()
                .try_for_each(|(label, verdict)| self.print(label, verdict, out))
        })?;
        let is_sound = verdicts
            .iter()
            .all(|(_, verdict)| verdict.faults.is_empty());
        Ok(if is_sound { Answer::Yes } else { Answer::No })
    }

    fn print(&self, label: &str, verdict: &Verdict, out: &mut dyn Write) -> Result<()> {
        let Verdict {
            faults,
            checked,
            unchecked,
        } = verdict;
        if self.json {
            let object = json!({"label": label, "sound": faults.is_empty(), "faults": faults, "checked": checked, "unchecked": unchecked});
            return Ok(writeln!(out, "{object}")?);
        }
        writeln!(
            out,
            "{label}: {}",
            if faults.is_empty() {
                "sound"
            } else {
                "NOT SOUND"
            }
        )?;
        for (heading, lines) in [
            ("fault", faults),
            ("checked", checked),
            ("not checked", unchecked),
        ] {
            lines
                .iter()
                .try_for_each(|line| writeln!(out, "  {heading}: {line}"))?;
        }
        Ok(())
    }
}
