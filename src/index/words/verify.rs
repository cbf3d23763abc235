//! Whether a word and its index are a sound BWT, beyond the structure that its reader checked.

use crate::error::Error;
use crate::formats::aligner::Arrangement;
use crate::formats::error::ReadResult;
use crate::formats::{Record, WordFile};
use crate::index::decode::{decode, off_by_one};
use crate::index::job;
use crate::nice::is_nice;
use crate::options::{Numbering, Options};

#[derive(Debug, Default)]
pub struct Verdict {
    /// The BWT is sound if there are none.
    pub faults: Vec<String>,
    pub checked: Vec<String>,
    pub unchecked: Vec<String>,
}

/// Checks one record of `file` with the sentinel at `primary_index`.
pub fn verify(
    file: &WordFile,
    record: &Record,
    primary_index: u64,
    options: Options<'_>,
) -> ReadResult<Verdict> {
    let options = &mut options
        .numbering(Numbering::PrimaryIndex)
        .sentinel(record.sentinel);
    let (word, mut verdict) = (record.word(), Verdict::default());
    let spec = file.format.spec();
    verdict.checked.extend(spec.checked.map(String::from));
    if let Some(row) = record.marked_row.filter(|&row| row != primary_index) {
        verdict.faults.push(format!(
            "the primary index is {primary_index}, but the blank row is {row}"
        ));
    }
    let is_valid = primary_index <= word.len() && is_nice(word, primary_index, options)?;
    if is_valid {
        verdict.checked.push(format!(
            "primary index {primary_index} (position {}) is valid",
            primary_index + 1
        ));
    } else {
        let fault = match primary_index > word.len() {
            true => format!("is past the last row, {}", word.len()),
            false => format!(
                "(position {}) does not make the word a BWT",
                primary_index + 1
            ),
        };
        let hint = off_by_one(word, primary_index, options)?.map(|neighbour| {
            format!("; it may be off by one, since primary index {neighbour} is valid")
        });
        verdict.faults.push(format!(
            "primary index {primary_index} {fault}{}",
            hint.unwrap_or_default()
        ));
    }
    if record.has_both_strands && is_valid {
        let text = job::run(options, |job| decode(record, primary_index, None, job))?;
        match Arrangement::BothStrands.genome_of(text.ok_or(Error::Internal)?)? {
            Ok(_) => verdict.checked.push("the text equals its own reverse complement".into()),
            Err(offset) => verdict.faults.push(format!(
                "the index is valid, but its text differs from its own reverse complement at offset {offset}"
            )),
        }
    } else if !record.has_both_strands {
        verdict.unchecked.push(
            "that the index is the true one: a valid index can decode to another text".into(),
        );
    }
    verdict.unchecked.extend(spec.unchecked.map(String::from));
    Ok(verdict)
}
