//! Whether a word and its index are a sound BWT, beyond the structure that its reader checked.

use super::compare::compare;
use crate::error::{Error, Result};
use crate::formats::tools::bwa::companions::{Pac, SuffixSamples};
use crate::formats::{Format, ReadError, ReadResult, Record, WordFile};
use crate::nice::is_nice;
use crate::options::{Numbering, Options};
use crate::word::Word;

#[derive(Debug, Default)]
pub struct Verdict {
    /// The BWT is sound if there are none.
    pub faults: Vec<String>,
    pub checked: Vec<String>,
    pub unchecked: Vec<String>,
}

/// A neighbour of `position` that is nice, if any. All nice positions share a parity, so this only
/// finds one beside a position that is not.
pub fn off_by_one(word: Word<'_>, position: u64, options: &mut Options<'_>) -> Result<Option<u64>> {
    for neighbour in [position.checked_sub(1), position.checked_add(1)]
        .into_iter()
        .flatten()
    {
        match is_nice(word, neighbour, options) {
            Ok(true) => return Ok(Some(neighbour)),
            Ok(false) | Err(Error::InvalidArgument(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(None)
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
    if spec.has_both_strands {
        verdict.compare_with_companions(file, record, primary_index, is_valid, options)?;
    } else {
        verdict.unchecked.push(
            "that the index is the true one: a valid index can decode to another text".into(),
        );
    }
    verdict.unchecked.extend(spec.unchecked.map(String::from));
    Ok(verdict)
}

impl Verdict {
    /// A damaged companion is a fault, and a missing one is unchecked.
    fn companion<T>(&mut self, loaded: ReadResult<Option<T>>, name: &str) -> ReadResult<Option<T>> {
        match loaded {
            Ok(None) => self
                .unchecked
                .push(format!("the {name} file: there is none beside the index")),
            Err(ReadError::Damaged(why)) => self.faults.push(why),
            other => return other,
        }
        Ok(None)
    }

    fn note(&mut self, fault: Option<String>, otherwise: &str) {
        match fault {
            Some(fault) => self.faults.push(fault),
            None => self.checked.push(otherwise.into()),
        }
    }

    fn compare_with_companions(
        &mut self,
        file: &WordFile,
        record: &Record,
        primary_index: u64,
        is_valid: bool,
        options: &mut Options<'_>,
    ) -> ReadResult<()> {
        let pac = self.companion(Pac::beside(file, record.word().elements()), ".pac")?;
        let samples = match file.format {
            Format::Bwa => self.companion(SuffixSamples::beside(file, record), ".sa")?,
            _ => None,
        };
        if let Some(copy) = samples.as_ref().map(|samples| samples.primary_index) {
            let fault = (copy != primary_index)
                .then(|| format!("the .sa file has primary index {copy}, not {primary_index}"));
            self.note(fault, "the .sa file has the same index and totals");
        }
        if !is_valid {
            self.unchecked
                .push("the text and the suffix array samples, which need a valid index".into());
            return Ok(());
        }
        let found = compare(
            record,
            primary_index,
            pac.as_ref(),
            samples.as_ref(),
            options,
        )?;
        let (departure, reference) = match pac {
            Some(_) => (found.from_pac, "the genome in the .pac file"),
            None => (found.from_reverse_complement, "its own reverse complement"),
        };
        let fault = departure.map(|offset| {
            format!("the index is valid, but its text differs from {reference} at offset {offset}")
        });
        self.note(fault, &format!("the text equals {reference}"));
        match (samples, departure) {
            (None, _) => {}
            (Some(_), Some(_)) => self
                .unchecked
                .push("the samples in the .sa file, since the text is wrong".into()),
            (Some(_), None) => {
                let fault = found
                    .from_samples
                    .map(|row| format!("the .sa file has a wrong sample for row {row}"));
                self.note(fault, "every sample in the .sa file");
            }
        }
        Ok(())
    }
}
