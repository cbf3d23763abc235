//! The verdict on each word of a file that is no part of an aligner's index.

use anyhow::{Error, Result};
use dbwt::formats::{Format, ReadError};
use dbwt::index::words::Verdict;
use dbwt::{CheckedIndex, Finding, FindingCode};

use super::conventions::judge;
use crate::choices::explained;
use crate::hints::Question;
use crate::input::{InputArgs, PositionArgs};
use crate::runner::RunArgs;

pub fn check(
    input: &InputArgs,
    position: &PositionArgs,
    run: &RunArgs,
) -> Result<Vec<CheckedIndex>> {
    let file = crate::strings::load(input, position.is_given(), run)?;
    let question = Question::new(input, position, run, &file);
    let check = |record| {
        let verdict = judge(&question, record).map_err(|error| match file.format {
            Format::Fasta if input.format.is_none() && record.primary_index.is_none() => {
                error.context("no aligner's index has this prefix, so it is read as a BWT")
            }
            _ => error,
        })?;
        let label = record.label.clone().unwrap_or_else(|| input.name());
        Ok(CheckedIndex::new(
            label.into(),
            None,
            findings(verdict, file.is_raw_by_guess),
        ))
    };
    file.records.iter().map(check).collect()
}

fn findings(verdict: Verdict, is_raw_by_guess: bool) -> Vec<Finding> {
    let fault = |fault: String| match is_raw_by_guess {
        true => Finding::new(
            FindingCode::Unsupported,
            format!(
                "its format is not known; if it is raw bytes, as --format raw would say, then {fault}"
            ),
        ),
        false => Finding::new(FindingCode::InvalidBwt, fault),
    };
    let notes =
        |code, lines: Vec<String>| lines.into_iter().map(move |line| Finding::new(code, line));
    (verdict.faults.into_iter().map(fault))
        .chain(notes(FindingCode::Checked, verdict.checked))
        .chain(notes(FindingCode::NotChecked, verdict.unchecked))
        .collect()
}

/// What an error makes of the whole file.
pub fn failure(input: &InputArgs, error: &Error) -> CheckedIndex {
    let (name, message) = (input.name(), explained(error));
    let message = message
        .strip_prefix(&format!("{name}: "))
        .unwrap_or(&message);
    let finding = |code| Finding::new(code, message.into());
    let findings = match error.downcast_ref() {
        Some(error @ &ReadError::Flaw(code, _)) if error.is_damage() => vec![
            finding(code),
            Finding::new(FindingCode::NotChecked, "anything after that fault".into()),
        ],
        Some(&ReadError::Flaw(code, _)) => vec![finding(code)],
        Some(ReadError::Stopped(_)) => vec![finding(FindingCode::Unreadable)],
        None => vec![finding(FindingCode::NoIndex)],
    };
    CheckedIndex::new(name.into(), None, findings)
}
