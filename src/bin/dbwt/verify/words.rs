//! The verdict on each word of a file that is no part of an aligner's index.

use anyhow::Result;
use dbwt::audit::{Verdict, verify};
use dbwt::formats::ReadError;

use crate::input::{InputArgs, PositionArgs};
use crate::runner::RunArgs;

/// Each verdict comes with the label of its word.
pub fn verdicts(
    input: &InputArgs,
    position: &PositionArgs,
    run: &RunArgs,
) -> Result<Vec<(String, Verdict)>> {
    let file = match input.load() {
        Ok(file) => file,
        Err(error) => {
            let Some(ReadError::Damaged(why)) = error.downcast_ref() else {
                return Err(error);
            };
            let verdict = Verdict {
                faults: vec![why.clone()],
                unchecked: vec!["anything after that fault".into()],
                ..Verdict::default()
            };
            return Ok(vec![(input.name(), verdict)]);
        }
    };
    let judge = |record| {
        let index = position.required(record, run.numbering())?;
        let verdict =
            run.with_options(record, |options, _| verify(&file, record, index, options))?;
        Ok((
            record.label.clone().unwrap_or_else(|| input.name()),
            verdict,
        ))
    };
    file.records.iter().map(judge).collect()
}
