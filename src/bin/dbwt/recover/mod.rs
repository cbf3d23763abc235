//! `dbwt recover`

mod index;

use std::io::Write;

use anyhow::{Result, anyhow, bail, ensure};
use dbwt::Severity;
use dbwt::formats::{Format, Framing, Record, WordFile};
use dbwt::index::words::{Question, Recovery, recover};
use dbwt::index::{Found, Subject, Verifier};
use serde_json::json;

use crate::Answer;
use crate::destination::{Destination, OutputArgs};
use crate::hints::{note_lone_marker, refuse_other_reading};
use crate::input::{Form, InputArgs};
use crate::output::{label, note, spell, to_stdout, visible, write_json};
use crate::reference::ReferenceArgs;
use crate::runner::RunArgs;

const SHOWN_SYMBOLS: usize = 50;

const EXAMPLES: &str = "\
Examples:
  dbwt recover ref.fa --in-place           the faulty parts of an index; old ones are kept
  dbwt recover ref.fa -o fixed             a whole index, under the prefix fixed
  dbwt recover ref.fa.bwt -o fixed.bwt     one file; the input is never changed
  dbwt recover --word annbaa --starts-with ban

Exit status: 0 if exactly one primary index fits, and of a whole index every part is then right;
1 if not; 2 for an error.";

/// Finds a lost primary index, and restores an index of bwa, bwa-mem2 or minibwa
///
/// Given a file, it lists the valid primary indexes that fit the evidence, each with the start of
/// its text. Given a prefix, it restores the faulty parts that follow from the BWT, all or none,
/// and OUT is the new prefix.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Keep the indexes whose text starts so
    #[arg(
        long,
        value_name = "TEXT",
        default_value = "",
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    starts_with: String,
    /// List at most this many
    #[arg(long, value_name = "N", default_value_t = 50)]
    limit: usize,
    /// Print a JSON object for each word
    #[arg(long)]
    json: bool,
    /// Write the faulty parts of the index under its own prefix, keeping each old one as NAME.replaced
    #[arg(long, conflicts_with = "output")]
    in_place: bool,
    #[command(flatten)]
    reference: ReferenceArgs,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let mut indexes = self.input.indexes()?;
        if let Some(index) = indexes
            .first()
            .filter(|_| !indexes.iter().any(Found::is_read))
        {
            bail!(
                "{}: this is an index of {}, which is not read",
                self.input.name(),
                index.tool()
            );
        }
        if !indexes.is_empty()
            && (self.in_place || indexes.iter().any(|index| !index.is_named_by_a_part()))
        {
            let whole = Vec::from_iter(indexes.into_iter().map(Found::into_whole));
            return self
                .reference
                .with_verifier(|verifier| index::run(self, verifier, &whole));
        }
        ensure!(
            !self.in_place && self.reference.references.is_empty(),
            "{}: --in-place and --reference apply to the whole index of an aligner",
            self.input.name()
        );
        let destination = self
            .output
            .destination_beside(&indexes, &[], self.input.path(), "")?;
        let file = self.input.load(Form::LostIndex, &self.run)?;
        if destination.is_some() {
            file.check_rewritable()?;
        }
        let mut answer = Answer::Yes;
        for record in &file.records {
            ensure!(
                record.framing != Framing::Rotations,
                "every row of a BWT of rotations has a text, so a lost one cannot be told; `dbwt invert --index 0` prints the smallest rotation"
            );
            let start = (record.alphabet.symbols(&self.starts_with)).map_err(|stranger| {
                anyhow!(
                    "--starts-with has {stranger:?}, which a {} file cannot hold",
                    file.format.name()
                )
            })?;
            let recovery = self
                .run
                .with_options(record, |options, _| recover(&file, record, &start, options))?;
            match destination.as_ref().is_some_and(Destination::is_stdout) {
                true => self.print(record, &recovery, &mut std::io::stderr())?,
                false => to_stdout(|out| self.print(record, &recovery, out))?,
            }
            if matches!(recovery.candidates.first(), None | Some(1)) {
                note_lone_marker(record);
            }
            match recovery.candidates[..] {
                [index] => {
                    let was_right = record.primary_index == Some(index);
                    if let Some(destination) = &destination {
                        destination.write(|out| Ok(file.write_with_index(index, out)?))?;
                        match was_right {
                            true => note(format_args!(
                                "{} was right; wrote an unchanged copy",
                                self.input.name()
                            )),
                            false => note(format_args!(
                                "wrote the repaired file, with primary index {index}"
                            )),
                        }
                    }
                    if was_right {
                        self.note_other_faults(std::mem::take(&mut indexes))?;
                    }
                }
                [] if recovery.valid == 0 && file.is_raw_by_guess => {
                    bail!(
                        "{}: its format is not known, and as raw bytes it has no valid index",
                        self.input.name()
                    );
                }
                [] if recovery.valid == 0 && self.is_taken_for_fasta(&file, record) => {
                    bail!(
                        "{}: this FASTA has no aligner's index, and as a word it has no valid primary index",
                        self.input.name()
                    );
                }
                ref candidates => {
                    if recovery.valid == 0 {
                        let question = Question::new(self.input.request(None), &file);
                        refuse_other_reading(&question, record, &self.run)?;
                    }
                    let outcome = match (candidates.len(), recovery.valid) {
                        (_, 0) => {
                            "no index is valid, so the word itself is damaged or is no BWT".into()
                        }
                        (0, _) => "no valid index fits the evidence".into(),
                        (several, _) => {
                            format!("{several} indexes fit; --starts-with can tell them apart")
                        }
                    };
                    let written = if destination.is_some() {
                        "; nothing was written"
                    } else {
                        ""
                    };
                    note(format_args!("{}{outcome}{written}", label(record)));
                    answer = Answer::No;
                }
            }
        }
        Ok(answer)
    }

    /// Such a file is most likely a genome, and nobody has claimed that it is a BWT.
    fn is_taken_for_fasta(&self, file: &WordFile, record: &Record) -> bool {
        file.format == Format::Fasta
            && self.input.format.is_none()
            && record.framing == Framing::Bare
    }

    /// Whoever tries to recover a right primary index has some other trouble.
    fn note_other_faults(&self, indexes: Vec<Found>) -> Result<()> {
        for index in indexes.into_iter().map(Subject::Index) {
            let checked = self
                .run
                .with_bar(|mut options, _| Verifier::new(&[]).verify(&index, &mut options))?;
            let mut faults = checked
                .findings
                .iter()
                .filter(|finding| finding.severity() == Severity::Fault)
                .peekable();
            let remedy = faults.peek().and_then(|fault| fault.remedy.clone());
            faults.for_each(|fault| note(format_args!("the primary index is right, but {fault}")));
            if let Some(remedy) = remedy {
                note(format_args!("to mend that: {remedy}"));
            }
        }
        Ok(())
    }

    fn print(&self, record: &Record, recovery: &Recovery<'_>, out: &mut dyn Write) -> Result<()> {
        let start = |index| {
            spell(
                record.alphabet,
                recovery.ends.forwards(index).take(SHOWN_SYMBOLS),
            )
        };
        let listed = recovery
            .candidates
            .iter()
            .take(self.limit)
            .map(|&index| (index, start(index)));
        if self.json {
            let candidates = listed.map(|(index, start)| json!({"primary_index": index, "position": index + 1, "text_starts": start}));
            let evidence = recovery
                .evidence
                .iter()
                .map(|evidence| json!({"what": evidence.what, "left": evidence.left}));
            let object = json!({
                "stored_primary_index": record.primary_index,
                "valid": recovery.valid,
                "evidence": Vec::from_iter(evidence),
                "count": recovery.candidates.len(),
                "candidates": Vec::from_iter(candidates),
            });
            return Ok(write_json(out, record, object)?);
        }
        let label = label(record);
        writeln!(out, "{label}valid indexes: {}", recovery.valid)?;
        for evidence in &recovery.evidence {
            writeln!(
                out,
                "{label}of those, where {}: {}",
                evidence.what, evidence.left
            )?;
        }
        for (index, start) in listed {
            let more = if record.word().len() > SHOWN_SYMBOLS as u64 {
                "..."
            } else {
                ""
            };
            let stored = if record.primary_index == Some(index) {
                ", as stored"
            } else {
                ""
            };
            writeln!(
                out,
                "{label}primary index {index} (position {}{stored}): {}{more}",
                index + 1,
                visible(&start)
            )?;
        }
        if let Some(unlisted @ 1..) = recovery.candidates.len().checked_sub(self.limit) {
            writeln!(out, "{label}and {unlisted} more; see --limit")?;
        }
        Ok(())
    }
}
