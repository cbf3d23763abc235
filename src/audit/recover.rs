//! Narrows a word's valid indexes down by what is known of its text.

use std::ops::ControlFlow::{Break, Continue};

use super::compare::{Departures, compare};
use super::ends::TextEnds;
use crate::formats::error::{ReadResult, unreadable};
use crate::formats::tools::bwa::companions::Pac;
use crate::formats::{Record, WordFile};
use crate::nice::stream_nice_positions;
use crate::options::{Numbering, Options};

/// Symbols compared at the ends of each text, before any is decoded in full.
const GLANCE: usize = 256;
/// A word of long runs can have more valid indexes than memory holds.
const MOST_VALID: usize = 50_000_000;

/// One piece of evidence, and the number of indexes that were left after it.
#[derive(Debug)]
pub struct Evidence {
    pub what: &'static str,
    pub left: usize,
}

pub struct Recovery<'a> {
    /// The number of valid indexes.
    pub valid: usize,
    pub evidence: Vec<Evidence>,
    /// The primary indexes that fit all of it.
    pub candidates: Vec<u64>,
    pub ends: TextEnds<'a>,
}

impl Recovery<'_> {
    fn narrow(
        &mut self,
        what: &'static str,
        mut fits: impl FnMut(&TextEnds<'_>, u64) -> ReadResult<bool>,
    ) -> ReadResult<()> {
        let mut kept = 0;
        for index in 0..self.candidates.len() {
            self.candidates[kept] = self.candidates[index];
            kept += usize::from(fits(&self.ends, self.candidates[index])?);
        }
        self.candidates.truncate(kept);
        self.evidence.push(Evidence { what, left: kept });
        Ok(())
    }
}

/// The stored index is not consulted. `starts_with` may be empty.
pub fn recover<'a>(
    file: &WordFile,
    record: &'a Record,
    starts_with: &[u32],
    options: Options<'_>,
) -> ReadResult<Recovery<'a>> {
    let options = &mut options
        .numbering(Numbering::PrimaryIndex)
        .sentinel(record.sentinel);
    let word = record.word();
    let pac = Pac::beside(file, word.elements())?;
    let mut candidates = Vec::new();
    let search = stream_nice_positions(word, options, |batch| {
        candidates.extend_from_slice(batch);
        if candidates.len() > MOST_VALID {
            Break(())
        } else {
            Continue(())
        }
    });
    if candidates.len() > MOST_VALID {
        unreadable!("more than {MOST_VALID} indexes are valid, which is too many to narrow down");
    }
    search?;
    let mut recovery = Recovery {
        valid: candidates.len(),
        evidence: Vec::new(),
        candidates,
        ends: TextEnds::new(word, record.sentinel)?,
    };
    if !starts_with.is_empty() {
        recovery.narrow("the text starts as given", |ends, index| {
            Ok(ends
                .forwards(index)
                .take(starts_with.len())
                .eq(starts_with.iter().copied()))
        })?;
    }
    if let Some(row) = record.marked_row {
        recovery.narrow(
            "the file leaves that row blank",
            |_, index| Ok(index == row),
        )?;
    }
    if file.format.spec().has_both_strands {
        let what = match pac {
            Some(_) => "the text equals the genome in the .pac file",
            None => "the text equals its own reverse complement",
        };
        recovery.narrow(what, |ends, index| {
            let start = ends.forwards(index).take(GLANCE);
            let starts_well = match &pac {
                Some(pac) => start
                    .enumerate()
                    .all(|(offset, symbol)| symbol == pac.symbol(offset).into()),
                None => start
                    .zip(ends.backwards(index))
                    .all(|(first, last)| first + last == 3),
            };
            Ok(starts_well
                && compare(record, index, pac.as_ref(), None, options)? == Departures::default())
        })?;
    }
    Ok(recovery)
}
