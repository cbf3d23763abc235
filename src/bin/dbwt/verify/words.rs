//! `dbwt verify` on a file that is no part of an aligner's index.

use anyhow::{Error, Result, anyhow};
use dbwt::CheckedIndex;
use dbwt::formats::{Format, ReadError, Record};
use dbwt::index::words::Question;

use crate::choices::explained;
use crate::hints;
use crate::input::{InputArgs, PositionArgs};
use crate::output::{label, note};
use crate::runner::RunArgs;

pub fn check(
    input: &InputArgs,
    position: &PositionArgs,
    run: &RunArgs,
) -> Result<Vec<CheckedIndex>> {
    let file = input.load(position.form(), run)?;
    let request = input.request(position.numbers(run.numbering())?);
    let question = Question::new(request, &file);
    let check = |record: &Record| {
        let verdict = run.with_bar(|mut options, _| question.verify(record, &mut options))?;
        let Some(verdict) = verdict else {
            return Err(
                match (
                    file.format,
                    input.format,
                    input.path().filter(|path| path.is_file()),
                ) {
                    (Format::Fasta, None, Some(path)) => {
                        anyhow!("{}", CheckedIndex::none_at(path)?.findings[0])
                    }
                    _ => hints::no_index(&question, record, run),
                },
            );
        };
        let alternatives = &verdict.alternatives;
        if let Some((_, fit)) = alternatives.adopted(record) {
            hints::note_adoption(&request, record, alternatives, fit);
        } else if !alternatives.fits.is_empty() {
            let (label, hints) = (label(record), hints::listed(&request, alternatives));
            note(format_args!(
                "{label}the word has a text in another convention:{hints}"
            ));
        }
        let name = record.label.clone().unwrap_or_else(|| input.name());
        Ok(CheckedIndex::new(name.into(), None, verdict.findings))
    };
    file.records.iter().map(check).collect()
}

/// What an error makes of the whole file.
pub fn failure(input: &InputArgs, error: &Error) -> CheckedIndex {
    let (name, message) = (input.name(), explained(error));
    let message = message
        .strip_prefix(&format!("{name}: "))
        .unwrap_or(&message);
    let code = error.downcast_ref().map(ReadError::code);
    CheckedIndex::unread(name.into(), code, message.into())
}
