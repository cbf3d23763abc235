//! Whether a word or a column is a sound BWT, beyond the structure that its reader checked.

use dbwt_core::internal::Job;
use dbwt_core::{Error, Numbering, Options, Result, check_collection, is_nice};

use super::conventions::{Convention, Interpretation, Order};
use super::question::{Alternatives, Question};
use crate::formats::Record;
use crate::formats::aligner::Arrangement;
use crate::formats::code::{FindingCode, Severity};
use crate::index::decode::{decode, off_by_one};
use crate::index::{Finding, column};

#[derive(Default)]
pub struct Verdict {
    pub findings: Vec<Finding>,
    /// Searched if there is no text as asked. The findings are of the one adopted, if any is.
    pub alternatives: Alternatives,
}

impl Verdict {
    pub fn is_sound(&self) -> bool {
        self.findings
            .iter()
            .all(|finding| finding.severity() > Severity::Obstacle)
    }

    fn add(&mut self, code: FindingCode, message: impl Into<String>) {
        self.findings.push(Finding::new(code, message.into()));
    }
}

impl Question<'_> {
    /// `None` if neither the request nor the file gives an index.
    pub fn verify(&self, record: &Record, options: &mut Options<'_>) -> Result<Option<Verdict>> {
        if record.strings().is_some() {
            return self.verify_column(record, options).map(Some);
        }
        let Some(asked) = self.asked(record)? else {
            return Ok(None);
        };
        let index = match asked {
            Convention::Index { index, .. } => Some(index),
            Convention::Marker { order, .. } => order.sentinel().and(record.primary_index),
            Convention::Rotations { .. } => None,
        };
        let mut verdict = match index {
            Some(index) => self.verify_index(record, index, options)?,
            None => verify_convention(record, asked, options)?,
        };
        if verdict.is_sound() {
            return Ok(Some(verdict));
        }
        let alternatives = self.search(record, options)?;
        if let Some((record, fit)) = alternatives.adopted(record) {
            verdict = verify_convention(record, fit.convention, options)?;
        }
        let faults = verdict
            .findings
            .iter_mut()
            .filter(|finding| finding.severity() == Severity::Fault);
        for fault in faults.filter(|_| self.file.is_raw_by_guess) {
            let message = format!("its format is not known; if it is raw bytes, then {fault}");
            *fault = Finding::new(FindingCode::Unsupported, message);
        }
        Ok(Some(Verdict {
            alternatives,
            ..verdict
        }))
    }

    /// With what the file's reader has checked and left, around the findings of `check`.
    fn with_format(&self, check: impl FnOnce(&mut Verdict) -> Result<()>) -> Result<Verdict> {
        let (spec, mut verdict) = (self.file.format.spec(), Verdict::default());
        if let Some(checked) = spec.checked {
            verdict.add(FindingCode::Checked, checked);
        }
        check(&mut verdict)?;
        if let Some(unchecked) = spec.unchecked {
            verdict.add(FindingCode::NotChecked, unchecked);
        }
        Ok(verdict)
    }

    fn verify_column(&self, record: &Record, options: &mut Options<'_>) -> Result<Verdict> {
        let found = check_collection(record.word(), options)?;
        let findings = column::findings(self.file.format, record.word().len(), found)?;
        Ok(Verdict {
            findings,
            ..Verdict::default()
        })
    }

    fn verify_index(
        &self,
        record: &Record,
        index: u64,
        options: &mut Options<'_>,
    ) -> Result<Verdict> {
        *options = std::mem::take(options)
            .numbering(Numbering::PrimaryIndex)
            .sentinel(record.sentinel);
        self.with_format(|verdict| {
            if let Some(row) = record.marked_row.filter(|&row| row != index) {
                verdict.add(FindingCode::InvalidBwt, format!("the primary index is {index}, but the blank row is {row}"));
            }
            let word = record.word();
            let is_valid = index <= word.len() && is_nice(word, index, options)?;
            if is_valid {
                verdict.add(FindingCode::Checked, format!("primary index {index} (position {}) is valid", index + 1));
            } else {
                let fault = match index > word.len() {
                    true => format!("is past the last row, {}", word.len()),
                    false => format!("(position {}) does not make the word a BWT", index + 1),
                };
                let hint = off_by_one(word, index, options)?.map_or(String::new(), |neighbour| {
                    format!("; it may be off by one, since primary index {neighbour} is valid")
                });
                verdict.add(FindingCode::InvalidBwt, format!("primary index {index} {fault}{hint}"));
            }
            if !record.has_both_strands {
                verdict.add(FindingCode::NotChecked, "that the index is the true one: a valid index can decode to another text");
            } else if is_valid {
                let text = Job::run(options, |job| decode(record, index, None, job))?;
                match Arrangement::BothStrands.genome_of(text.ok_or(Error::Internal)?)? {
                    Ok(_) => verdict.add(FindingCode::Checked, "the text equals its own reverse complement"),
                    Err(offset) => verdict.add(FindingCode::InvalidBwt, format!(
                        "the index is valid, but its text differs from its own reverse complement at offset {offset}"
                    )),
                }
            }
            Ok(())
        })
    }
}

fn verify_convention(
    record: &Record,
    convention: Convention,
    options: &mut Options<'_>,
) -> Result<Verdict> {
    let (reading, mut verdict) = (Interpretation::new(record, convention)?, Verdict::default());
    let (claim, unchecked) = match convention {
        Convention::Marker { symbol, order } => {
            let order = match order {
                Order::First => "first",
                Order::Last => "last",
                Order::Code => "by its code",
            };
            (
                format!(
                    "a BWT whose marker {} sorts {order}",
                    record.alphabet.quoted(symbol)
                ),
                "that the marker's place is the true one: a valid place can decode to another text",
            )
        }
        _ => (
            "a BWT of rotations".into(),
            "that the row is the true one: every row has a text",
        ),
    };
    match convention {
        Convention::Rotations { row } if !reading.is_in_range() => {
            let last = reading.last_row();
            verdict.add(
                FindingCode::InvalidBwt,
                format!("row {row} is past the last row, {last}"),
            );
        }
        _ if reading.fits(options)? => {
            verdict.add(FindingCode::Checked, format!("the word is {claim}"))
        }
        _ => verdict.add(FindingCode::InvalidBwt, format!("the word is not {claim}")),
    }
    verdict.add(FindingCode::NotChecked, unchecked);
    Ok(verdict)
}
