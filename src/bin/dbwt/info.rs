//! `dbwt info`

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use dbwt::CheckedIndex;
use dbwt::formats::shown;
use dbwt::index::{Description, Found, Verifier};
use serde_json::json;

use crate::Answer;
use crate::destination::{Destination, OutputArgs, deliver};
use crate::input::InputArgs;
use crate::output::{note, visible};
use crate::runner::RunArgs;

const EXAMPLES: &str = "\
Examples:
  dbwt info hg38                           each index with the prefix hg38
  dbwt info ref.fa --dict -o ref.dict      a sequence dictionary, with the MD5 of each record

Exit status: 0 for an answer, 1 if the index is too damaged to give a whole one, 2 for an error.";

/// Tells which genome an index holds
///
/// It reads only headers, and so says nothing of whether the index is sound. With --dict it reads
/// and checks all of the index.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The prefix of an index, one of its files, its FASTA or its folder
    index: PathBuf,
    /// Print a JSON object for each index
    #[arg(long)]
    json: bool,
    /// Write a SAM sequence dictionary; a record with letters that the index has lost gets no M5
    #[arg(long, conflicts_with = "json")]
    dict: bool,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    run: RunArgs,
}

impl Args {
    pub fn run(&self) -> Result<Answer> {
        let input = InputArgs::default().with_path(&self.index);
        let indexes = if self.dict {
            input.indexes_of_one_genome()?
        } else {
            input.indexes()?
        };
        if indexes.is_empty() {
            bail!(
                "{}: {}",
                input.name(),
                CheckedIndex::none_at(&self.index)?.findings[0]
            );
        }
        let destination = self
            .output
            .destination_beside(&indexes, &[], input.path(), "")?;
        if self.dict {
            return self
                .write_dictionary(&indexes, destination.as_ref())
                .with_context(|| input.name());
        }
        let mut answer = Answer::Yes;
        deliver(destination.as_ref(), |out| {
            for index in &indexes {
                match index.describe() {
                    Ok(description) => {
                        description.faults.iter().for_each(note);
                        answer = answer.max(if description.faults.is_empty() {
                            Answer::Yes
                        } else {
                            Answer::No
                        });
                        self.print(index, &description, out)?;
                    }
                    Err(error) => {
                        note(format_args!("{}: {error}", shown(index.name())));
                        answer = answer.max(Answer::Unknown);
                    }
                }
            }
            Ok(())
        })?;
        Ok(answer)
    }

    fn print(
        &self,
        index: &Found,
        description: &Description,
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        let Description {
            bases,
            file_bytes,
            check_bytes,
            records,
            ..
        } = description;
        let letters: u64 = records.iter().map(|record| record.1).sum();
        let named = records
            .iter()
            .map(|(name, len)| (String::from_utf8_lossy(name), len));
        if self.json {
            let object = json!({
                "label": index.name().to_string_lossy(),
                "tool": index.tool(),
                "length": letters,
                "indexed_bases": bases,
                "file_bytes": file_bytes,
                "check_bytes": check_bytes,
                "records": Vec::from_iter(named.map(|(name, len)| json!({"name": name, "length": len}))),
            });
            return writeln!(out, "{object}");
        }
        writeln!(out, "{}: {} index", shown(index.name()), index.tool())?;
        writeln!(
            out,
            "  records: {}, of {letters} letters in all; {bases} bases are indexed",
            records.len()
        )?;
        writeln!(out, "  files: {}", size(*file_bytes))?;
        writeln!(out, "  memory for a check: about {}", size(*check_bytes))?;
        named
            .into_iter()
            .try_for_each(|(name, len)| writeln!(out, "{}\t{len}", visible(&name)))
    }

    fn write_dictionary(
        &self,
        indexes: &[Found],
        destination: Option<&Destination>,
    ) -> Result<Answer> {
        let outcome = self
            .run
            .with_bar(|mut options, _| Verifier::new(&[]).extract(indexes, &mut options));
        let extraction = match outcome {
            Ok(extraction) => extraction,
            Err(error) => {
                ensure!(error.is_damage(), error);
                note(error);
                return Ok(Answer::No);
            }
        };
        extraction.problems.iter().for_each(note);
        if let Some(doubt) = extraction
            .doubt
            .or((!extraction.is_whole).then_some("the names or the gaps are lost"))
        {
            note(format_args!("{doubt}, so nothing was written"));
            return Ok(Answer::No);
        }
        let mut inexact = 0;
        deliver(destination, |out| {
            writeln!(out, "@HD\tVN:1.0\tSO:unsorted")?;
            for (name, record) in extraction
                .records()
                .filter_map(|record| Some((record.name()?.to_vec(), record)))
            {
                out.write_all(&[b"@SQ\tSN:", &name[..]].concat())?;
                write!(out, "\tLN:{}", record.letter_count())?;
                if record.is_exact() {
                    let mut digest = md5::Context::new();
                    record.for_each_piece(|letters| digest.write_all(letters))?;
                    write!(out, "\tM5:{:x}", digest.finalize())?;
                } else {
                    inexact += 1;
                }
                writeln!(out)?;
            }
            Ok(())
        })?;
        if inexact > 0 {
            note(format_args!(
                "records without an M5, since the index does not keep letters such as N and R: {inexact}"
            ));
        }
        Ok(Answer::Yes)
    }
}

fn size(bytes: u64) -> String {
    match bytes as f64 {
        bytes @ 1e9.. => format!("{:.1} GB", bytes / 1e9),
        bytes @ 1e6.. => format!("{:.1} MB", bytes / 1e6),
        bytes => format!("{:.1} kB", bytes / 1e3),
    }
}
