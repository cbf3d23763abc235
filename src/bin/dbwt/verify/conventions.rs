//! The verdict on one word, in the convention that was asked for or the only one that fits.

use anyhow::Result;
use dbwt::formats::Record;
use dbwt::index::words::conventions::{Convention, Interpretation, Order};
use dbwt::index::words::{Verdict, verify, verify_strings};

use crate::hints::Question;
use crate::marker::quoted;
use crate::output::{label, note};

pub fn judge(question: &Question<'_>, record: &Record) -> Result<Verdict> {
    if record.strings().is_some() {
        return Ok((question.run).with_options(record, |mut options, _| {
            verify_strings(question.file, record, &mut options)
        })?);
    }
    let Some(asked) = question.asked(record)? else {
        return Err(question.no_index(record)?);
    };
    let verdict = match as_sentinel(record, asked) {
        Some(index) => (question.run).with_options(record, |options, _| {
            verify(question.file, record, index, options)
        })?,
        None => verdict(question, record, asked)?,
    };
    if verdict.faults.is_empty() {
        return Ok(verdict);
    }
    let findings = question.search(record, Some(asked))?;
    // A damaged short word often fits a marker that sorts last, so that is no evidence.
    let is_evidence = |convention| {
        !question.is_short
            || convention == asked
            || matches!(
                convention,
                Convention::Marker {
                    order: Order::Code,
                    ..
                }
            )
    };
    if let Some((record, convention)) = question.adopt(&findings, record, asked, is_evidence) {
        return self::verdict(question, record, convention);
    }
    if !findings.fits.is_empty() {
        note(format_args!(
            "{}the word has a text in another convention:{}",
            label(record),
            findings.hints()
        ));
    }
    Ok(verdict)
}

/// The primary index, if the convention is that of a sentinel.
fn as_sentinel(record: &Record, convention: Convention) -> Option<u64> {
    match convention {
        Convention::Index { index, .. } => Some(index),
        Convention::Marker { order, .. } => order.sentinel().and(record.primary_index),
        Convention::Rotations { .. } => None,
    }
}

fn verdict(question: &Question<'_>, record: &Record, convention: Convention) -> Result<Verdict> {
    let reading = Interpretation::new(record, convention)?;
    let fits = (question.run).with_options(record, |mut options, _| reading.fits(&mut options))?;
    let (claim, unchecked) = match convention {
        Convention::Marker { symbol, order } => {
            let order = match order {
                Order::First => "first",
                Order::Last => "last",
                Order::Code => "by its code",
            };
            let marker = quoted(record.alphabet, symbol);
            (
                format!("a BWT whose marker {marker} sorts {order}"),
                "that the marker's place is the true one: a valid place can decode to another text",
            )
        }
        _ => (
            "a BWT of rotations".into(),
            "that the row is the true one: every row has a text",
        ),
    };
    let mut verdict = Verdict {
        unchecked: vec![unchecked.into()],
        ..Verdict::default()
    };
    match convention {
        Convention::Rotations { row } if !reading.is_in_range() => {
            (verdict.faults).push(format!(
                "row {row} is past the last row, {}",
                reading.last_row()
            ));
        }
        _ if fits => verdict.checked.push(format!("the word is {claim}")),
        _ => verdict.faults.push(format!("the word is not {claim}")),
    }
    Ok(verdict)
}
