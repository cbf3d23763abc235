//! `dbwt verify`

mod print;
mod tally;
mod words;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use dbwt::formats::shown;
use dbwt::index::{Subject, Tree, Verifier};
use dbwt::{CheckedIndex, Finding, FindingCode};

use self::print::{Printer, Style};
use self::tally::Tally;
use crate::Answer;
use crate::input::{InputArgs, PositionArgs};
use crate::output::note;
use crate::reference::ReferenceArgs;
use crate::runner::{RunArgs, is_verbose};

const EXAMPLES: &str = "\
Examples:
  dbwt verify ref.fa                       every index of ref.fa, also against ref.fa itself
  dbwt verify hg38 --reference hg38.fa.gz  the indexes with the prefix hg38
  dbwt verify --quiet /data/genomes        the names of the indexes in a folder that fail
  dbwt verify --quick ref.fa               at the start of a job: is every part there and whole?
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
    /// Check only presence, sizes and headers, which takes a moment and does not show that an index is sound
    #[arg(long, conflicts_with = "references")]
    quick: bool,
    /// Fail on a warning too
    #[arg(long)]
    strict: bool,
    /// Count what is of a tool or variant that is not read as skipped
    #[arg(long)]
    ignore_unsupported: bool,
    /// In a folder, pass over what has a name or path like this, such as 'old*'. May be repeated
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<glob::Pattern>,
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
        match self.quick {
            true => self.run_with(&mut Verifier::quick()),
            false => self
                .reference
                .with_verifier(|verifier| self.run_with(verifier)),
        }
    }

    fn run_with(&self, verifier: &mut Verifier<'_>) -> Result<Answer> {
        let mut printer = Printer::new(match (self.json, self.quiet) {
            (true, _) => Style::Json,
            (_, true) => Style::Names,
            _ => Style::Text,
        });
        let mut tally = Tally::new(self.quick, self.strict, self.ignore_unsupported);
        let (tasks, has_folder) = self.tasks(&mut tally)?;
        for (task, number) in tasks.iter().zip(1..) {
            let answers = match task {
                Task::Found(subject) => {
                    if is_verbose() {
                        note(format_args!(
                            "checking {}, {number} of {}",
                            shown(subject.name()),
                            tasks.len()
                        ));
                    }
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
            printer.print(answers.iter().map(|answer| (answer, tally.count(answer))))?;
        }
        if !self.quiet && (has_folder || tally.fails_on_warnings()) {
            note(&tally);
        }
        Ok(tally.answer())
    }

    /// A pattern may match a whole path, or any end of it.
    fn is_excluded(&self, path: &Path) -> bool {
        let ends = path
            .ancestors()
            .skip(1)
            .filter_map(|start| path.strip_prefix(start).ok());
        ends.chain([path])
            .any(|end| self.exclude.iter().any(|pattern| pattern.matches_path(end)))
    }

    /// An index is checked once, however many of its files are named. Also says whether a folder was.
    fn tasks(&self, tally: &mut Tally) -> Result<(Vec<Task>, bool)> {
        let primary_index = self.position.given(self.run.numbering())?;
        let first = self.input.with_rotations(self.rotations);
        let more = self.more.iter().map(|path| first.with_path(path));
        let (mut tasks, mut has_folder) = (Vec::new(), false);
        let mut by_prefix = HashMap::<PathBuf, Vec<usize>>::new();
        for input in [first.clone()].into_iter().chain(more) {
            has_folder |= input.path().is_some_and(Path::is_dir);
            let Tree {
                mut subjects,
                skipped,
            } = input.search(&|path| self.is_excluded(path))?;
            for (path, why) in skipped.iter().filter(|_| !self.quiet) {
                note(format_args!("skipped {}: {why}", shown(path)));
            }
            tally.skipped += skipped.len();
            subjects.retain(|subject| {
                primary_index.is_none()
                    || matches!(subject, Subject::Index(index) if index.is_named_by_a_part())
            });
            if subjects.is_empty() && skipped.is_empty() {
                tasks.push(Some(Task::Words(input)));
            }
            // News of a missing file should not wait for the minutes that a sound index takes.
            if !self.quick {
                subjects.sort_by_cached_key(
                    |subject| !matches!(subject, Subject::Index(index) if index.has_plain_fault()),
                );
            }
            'subjects: for mut subject in subjects {
                if let Subject::Index(new) = &mut subject {
                    new.primary_index = primary_index;
                    let earlier = by_prefix.entry(new.prefix.clone()).or_default();
                    for &number in &*earlier {
                        match &tasks[number] {
                            Some(Task::Found(Subject::Index(old))) if old.covers(new) => {
                                continue 'subjects;
                            }
                            Some(Task::Found(Subject::Index(old))) if new.covers(old) => {
                                tasks[number] = None
                            }
                            _ => {}
                        }
                    }
                    earlier.push(tasks.len());
                }
                tasks.push(Some(Task::Found(subject)));
            }
        }
        ensure!(
            !tasks.is_empty(),
            "all that was found is skipped, so nothing was checked"
        );
        Ok((tasks.into_iter().flatten().collect(), has_folder))
    }

    fn check_words(&self, input: &InputArgs) -> Result<Vec<CheckedIndex>> {
        let is_file = |path: &Path| path == Path::new("-") || path.exists() && !path.is_dir();
        if let Some(path) = input
            .path()
            .filter(|&path| (self.quick || !is_file(path)) && input.format.is_none())
        {
            return Ok(vec![CheckedIndex::none_at(path)?]);
        }
        let checked = match self.quick {
            true => Err(anyhow!("only an aligner's index has a quick check")),
            false => self
                .reference
                .require_none()
                .and_then(|()| words::check(input, &self.position, &self.run)),
        };
        Ok(checked.unwrap_or_else(|error| vec![words::failure(input, &error)]))
    }
}
