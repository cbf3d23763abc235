//! `dbwt verify`

mod print;
mod words;

use std::path::{Path, PathBuf};

use anyhow::Result;
use dbwt::index::{Subject, Verifier};
use dbwt::{CheckedIndex, Finding, FindingCode, Soundness};

use self::print::{Printer, Style};
use crate::Answer;
use crate::input::{InputArgs, PositionArgs};
use crate::reference::ReferenceArgs;
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt verify ref.fa                       every index of ref.fa, also against ref.fa itself
  dbwt verify hg38 --reference hg38.fa.gz  the indexes with the prefix hg38
  dbwt verify --quiet /data/genomes        the names of the indexes in a folder that fail
  dbwt verify ref.fa.bwt                   one file, and what there is of its index
  dbwt verify --format raw --primary-index 780712 genome.bwt

Exit status: 1 if any index is not sound, else 2 if any could not be judged, else 0.";

/// Checks every part of an aligner's index, or a BWT file
///
/// Whole indexes of bwa, bwa-mem2, minibwa, GATK, bowtie, bowtie2 and hisat2 are found by their prefix,
/// their FASTA, their folder, or any one of their files.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("file", |file| file.index(1).value_name("PATH").help("A prefix, an indexed FASTA, a folder, a file, or - for standard input")))]
pub struct Args {
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    position: PositionArgs,
    /// Take the word as a BWT of rotations, with no sentinel
    #[arg(long)]
    rotations: bool,
    /// Print a JSON object for each index or word
    #[arg(long)]
    json: bool,
    /// Print only the names that fail
    #[arg(long, short, conflicts_with = "json")]
    quiet: bool,
    #[command(flatten)]
    input: InputArgs,
    /// More of the same
    #[arg(index = 2, value_name = "PATHS", help_heading = "Input")]
    more: Vec<PathBuf>,
    #[command(flatten)]
    run: RunArgs,
}

enum Task {
    Found(Subject),
    Words(InputArgs),
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        self.reference
            .with_verifier(|verifier| self.run_with(verifier))
    }

    fn run_with(&self, verifier: &mut Verifier<'_>) -> Result<Answer> {
        let mut printer = Printer::new(match (self.json, self.quiet) {
            (true, _) => Style::Json,
            (_, true) => Style::Names,
            _ => Style::Text,
        });
        let mut worst = Soundness::Sound;
        for task in self.tasks()? {
            let answers = match &task {
                Task::Found(subject) => {
                    let checked = self
                        .run
                        .with_bar(|mut options, _| verifier.verify(subject, &mut options));
                    vec![checked.unwrap_or_else(|error| {
                        let finding = Finding::new(FindingCode::Unreadable, error.to_string());
                        CheckedIndex::new(subject.name().into(), subject.tool(), vec![finding])
                    })]
                }
                Task::Words(input) => self.check_words(input)?,
            };
            for answer in &answers {
                worst = worst.max(answer.soundness());
            }
            printer.print(&answers)?;
        }
        Ok(match worst {
            Soundness::Sound => Answer::Yes,
            Soundness::NotJudged => Answer::Unknown,
            Soundness::NotSound => Answer::No,
        })
    }

    /// An index is checked once, however many of its files are named.
    fn tasks(&self) -> Result<Vec<Task>> {
        let primary_index = self.position.given(self.run.numbering())?;
        let first = self.input.with_rotations(self.rotations);
        let more = self.more.iter().map(|path| first.with_path(path));
        let mut tasks = Vec::new();
        for input in [first.clone()].into_iter().chain(more) {
            let mut subjects = input.subjects()?;
            subjects.retain(|subject| {
                primary_index.is_none()
                    || matches!(subject, Subject::Index(index) if index.is_named_by_a_part())
            });
            if subjects.is_empty() {
                tasks.push(Task::Words(input));
            }
            // News of a missing file should not wait for the minutes that a sound index takes.
            subjects.sort_by_cached_key(
                |subject| !matches!(subject, Subject::Index(index) if index.has_plain_fault()),
            );
            for mut subject in subjects {
                if let Subject::Index(new) = &mut subject {
                    new.primary_index = primary_index;
                    if tasks.iter().any(
                        |old| matches!(old, Task::Found(Subject::Index(old)) if old.covers(new)),
                    ) {
                        continue;
                    }
                    tasks.retain(
                        |old| !matches!(old, Task::Found(Subject::Index(old)) if new.covers(old)),
                    );
                }
                tasks.push(Task::Found(subject));
            }
        }
        Ok(tasks)
    }

    fn check_words(&self, input: &InputArgs) -> Result<Vec<CheckedIndex>> {
        let is_file = |path: &Path| path == Path::new("-") || path.exists() && !path.is_dir();
        if let Some(path) = input
            .path()
            .filter(|&path| !is_file(path) && input.format.is_none())
        {
            return Ok(vec![CheckedIndex::none_at(path)?]);
        }
        let checked = self
            .reference
            .require_none()
            .and_then(|()| words::check(input, &self.position, &self.run));
        Ok(checked.unwrap_or_else(|error| vec![words::failure(input, &error)]))
    }
}
