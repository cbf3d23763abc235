//! The verdict on each word of a file that is no part of an aligner's index.

use anyhow::Result;
use dbwt::audit::Verdict;
use dbwt::formats::ReadError;

use super::conventions::judge;
use crate::hints::Question;
use crate::input::{InputArgs, PositionArgs};
use crate::runner::RunArgs;

/// Each verdict comes with the label of its word.
pub fn verdicts(
    input: &InputArgs,
    position: &PositionArgs,
    run: &RunArgs,
) -> Result<Vec<(String, Verdict)>> {
    let file = match input.load_in_any_order() {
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
    let question = Question::new(input, position, run, &file);
    let labelled = |record| {
        let verdict = judge(&question, record)?;
        Ok((
            record.label.clone().unwrap_or_else(|| input.name()),
            verdict,
        ))
    };
    file.records.iter().map(labelled).collect()
}
