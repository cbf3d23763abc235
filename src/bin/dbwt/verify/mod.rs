//! `dbwt verify`

mod print;
mod words;

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use dbwt::index::{Found, Verifier};
use dbwt::{CheckedIndex, Finding, FindingCode, Soundness};

use self::print::{Printer, Style};
use crate::Answer;
use crate::input::{InputArgs, PositionArgs};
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
/// Whole indexes of bwa, bwa-mem2, minibwa, bowtie, bowtie2 and hisat2 are found by their prefix,
/// their FASTA, their folder, or any one of their files.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("file", |file| file.index(1).value_name("PATH").help("A prefix, an indexed FASTA, a folder, a file, or - for standard input")))]
pub struct Args {
    /// Check that each index is of this genome: FASTA, plain or in gzip
    #[arg(long, short, value_name = "FASTA")]
    reference: Option<PathBuf>,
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

enum Subject {
    Index(Found),
    Words(InputArgs),
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let mut printer = Printer::new(match (self.json, self.quiet) {
            (true, _) => Style::Json,
            (_, true) => Style::Names,
            _ => Style::Text,
        });
        let (mut verifier, mut worst) =
            (Verifier::new(self.reference.as_deref()), Soundness::Sound);
        for subject in self.subjects()? {
            let answers = match &subject {
                Subject::Index(found) => {
                    let checked = self
                        .run
                        .with_bar(|mut options, _| verifier.verify(found, &mut options));
                    vec![checked.unwrap_or_else(|error| {
                        let finding = Finding::new(FindingCode::Unreadable, error.to_string());
                        CheckedIndex::new(found.name().into(), found.tool(), vec![finding])
                    })]
                }
                Subject::Words(input) => self.check_words(input),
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
    fn subjects(&self) -> Result<Vec<Subject>> {
        let primary_index = self.position.given(self.run.numbering())?;
        let first = self.input.with_rotations(self.rotations);
        let more = self.more.iter().map(|path| first.with_path(path));
        let mut subjects = Vec::new();
        for input in [first.clone()].into_iter().chain(more) {
            let mut indexes = input.indexes();
            indexes.retain(|index| primary_index.is_none() || index.is_named_by_a_part());
            if indexes.is_empty() {
                subjects.push(Subject::Words(input));
            }
            // News of a missing file should not wait for the minutes that a sound index takes.
            indexes.sort_by_cached_key(|index| !index.has_plain_fault());
            for mut new in indexes {
                new.primary_index = primary_index;
                if !subjects
                    .iter()
                    .any(|old| matches!(old, Subject::Index(old) if old.covers(&new)))
                {
                    subjects.retain(|old| !matches!(old, Subject::Index(old) if new.covers(old)));
                    subjects.push(Subject::Index(new));
                }
            }
        }
        Ok(subjects)
    }

    fn check_words(&self, input: &InputArgs) -> Vec<CheckedIndex> {
        let is_file = |path: &Path| path == Path::new("-") || path.exists() && !path.is_dir();
        if let Some(path) = input
            .path()
            .filter(|&path| !is_file(path) && input.format.is_none())
        {
            return vec![CheckedIndex::none_at(path)];
        }
        let checked = match self.reference {
            Some(_) => Err(anyhow!(
                "--reference applies to an aligner's index, and this is no part of one"
            )),
            None => words::check(input, &self.position, &self.run),
        };
        checked.unwrap_or_else(|error| vec![words::failure(input, &error)])
    }
}
