//! `dbwt extract`

mod words;

use anyhow::{Result, ensure};

use dbwt::index::Verifier;

use crate::Answer;
use crate::destination::{OutputArgs, deliver};
use crate::input::InputArgs;
use crate::output::note;
use crate::reference::ReferenceArgs;
use crate::runner::RunArgs;
use crate::strings::StringArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt extract ref.fa -o again.fa          from the index with the prefix ref.fa
  dbwt extract hg38.1.bt2 | gzip > hg38.fa.gz
  dbwt extract reads.fmd --strings 0-9     ten strings of a BWT of several

Exit status: 0 for a FASTA, 1 if the index is too damaged to give one that is confirmed, 2 for an error.";

/// Writes the FASTA that an index was built from
///
/// It has the names, one strand, and N where the genome had it. What is wrong with the index, and
/// what cannot be restored, is told on standard error. The strings of any other BWT have no names,
/// and are numbered from 0.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("file", |file| file.value_name("INDEX").help("The prefix of an index, or one of its files")))]
pub struct Args {
    /// Letters on a line; 0 for a record on one line
    #[arg(long, value_name = "N", default_value_t = 60)]
    width: usize,
    /// Write the genome also if only one part has it, or the parts disagree about its records
    #[arg(long)]
    unconfirmed: bool,
    #[command(flatten)]
    reference: ReferenceArgs,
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
        let indexes = self.input.indexes_of_one_genome()?;
        if indexes.is_empty() {
            self.reference.require_none()?;
            return words::extract(self);
        }
        self.strings.require_none()?;
        let destination = self.output.destination_beside(
            &indexes,
            &self.reference.references,
            self.input.path(),
            "",
        )?;
        let extract = |verifier: &mut Verifier<'_>| {
            self.run
                .with_bar(|mut options, _| verifier.extract(&indexes, &mut options))
        };
        let extraction = match self.reference.with_verifier(extract) {
            Ok(extraction) => extraction,
            Err(error) => {
                ensure!(error.is_damage(), "{}: {error}", self.input.name());
                note(format_args!("{}: {error}", self.input.name()));
                return Ok(Answer::No);
            }
        };
        if let Some(doubt) = extraction.doubt.filter(|_| !self.unconfirmed) {
            extraction
                .problems
                .iter()
                .chain(&extraction.notes)
                .for_each(note);
            note(format_args!(
                "{}: {doubt}, so nothing was written; --reference can confirm it, and --unconfirmed writes it as it is",
                self.input.name()
            ));
            return Ok(Answer::No);
        }
        deliver(destination.as_ref(), |out| {
            Ok(extraction.write(self.line_width(), out)?)
        })?;
        extraction
            .problems
            .iter()
            .chain(&extraction.notes)
            .for_each(note);
        Ok(Answer::Yes)
    }

    fn line_width(&self) -> usize {
        if self.width == 0 {
            usize::MAX
        } else {
            self.width
        }
    }
}
