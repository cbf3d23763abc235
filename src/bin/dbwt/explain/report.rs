//! What there is to say about a word.

use std::ops::{ControlFlow, RangeInclusive};

use anyhow::Result;
use dbwt::formats::Record;
use dbwt::index::words::TextEnds;
use dbwt::{Bounds, Error, Numbering, Options, Word};

use super::cycles;
use crate::allocator::zeros;
use crate::output::spell;

/// Longer words get a summary.
pub const SHORT_LEN: u64 = 60;
/// The nice positions that a summary lists.
const LISTED: usize = 10;

pub struct Report {
    pub len: u64,
    /// The number of the first position and element: 1 or 0.
    pub first: u64,
    /// Up to `SHORT_LEN` symbols, like every text here.
    pub word: String,
    pub power: Option<u64>,
    /// Or why there are none.
    pub bounds: Result<Bounds, Error>,
    pub nice_count: u64,
    /// Positions and their texts: all of a short word's, else the first.
    pub nice: Vec<(u64, String)>,
    pub focus: Option<Focus>,
    /// For a short word.
    pub detail: Option<Detail>,
}

/// One position that was asked about.
pub struct Focus {
    pub position: u64,
    /// `None` if it is nice.
    pub witness: Option<Witness>,
    /// Empty for a long word.
    pub bad_cycles: Vec<Vec<u64>>,
}

pub struct Detail {
    pub permutation: Vec<u64>,
    pub cycles: Vec<Vec<u64>>,
    pub sign: i32,
    pub preimage: Option<String>,
    pub cycle_counts: Vec<u64>,
    /// Positions that are not nice, with their reason.
    pub gaps: Vec<(RangeInclusive<u64>, Witness)>,
}

pub struct Witness {
    pub left: Vec<u64>,
    pub right: Vec<u64>,
    pub interval: RangeInclusive<u64>,
}

impl Witness {
    fn at(word: Word<'_>, position: u64, options: &mut Options<'_>) -> Result<Option<Self>> {
        // One fast pass spares a long word the slow search and its memory.
        if dbwt::is_nice(word, position, options)? {
            return Ok(None);
        }
        let mut elements = zeros(word.len().min(1 << 20) as usize);
        loop {
            match dbwt::witness(word, position, &mut elements, options) {
                Err(Error::OutputTooSmall { needed }) => elements = zeros(needed as usize),
                found => {
                    return Ok(found?.map(|found| Self {
                        left: found.left().to_vec(),
                        right: found.right().to_vec(),
                        interval: found.critical_interval(),
                    }));
                }
            }
        }
    }
}

impl Report {
    pub fn new(
        record: &Record,
        numbering: Numbering,
        focus: Option<u64>,
        options: &mut Options<'_>,
    ) -> Result<Self> {
        let (word, first) = (record.word(), numbering.first());
        let is_short = word.len() <= SHORT_LEN;
        let focus = focus
            .map(|position| Focus::new(word, position, options))
            .transpose()?;
        let (mut positions, listed) = (Vec::new(), if is_short { usize::MAX } else { LISTED });
        let nice_count = dbwt::stream_nice_positions(word, options, |batch| {
            positions.extend(batch.iter().take(listed - positions.len()));
            ControlFlow::Continue(())
        })?;
        let ends = TextEnds::new(word, record.sentinel)?;
        let with_text = |position: u64| {
            (
                position,
                spell(
                    record.alphabet,
                    ends.forwards(position - first).take(SHORT_LEN as usize),
                ),
            )
        };
        Ok(Self {
            len: word.len(),
            first,
            word: spell(record.alphabet, word.symbols().take(SHORT_LEN as usize)),
            power: dbwt::rotation_power(word, options)?,
            bounds: dbwt::bounds(word, options),
            nice_count,
            nice: positions.into_iter().map(with_text).collect(),
            focus,
            detail: is_short
                .then(|| Detail::new(record, first, options))
                .transpose()?,
        })
    }

    /// The witness to draw: that of the focus, or else the smallest with two parts.
    pub fn highlight(&self) -> Option<&Witness> {
        if let Some(focus) = &self.focus {
            return focus.witness.as_ref();
        }
        let witnesses = self
            .detail
            .iter()
            .flat_map(|detail| &detail.gaps)
            .map(|(_, witness)| witness);
        witnesses.min_by_key(|w| {
            (
                w.left.is_empty() || w.right.is_empty(),
                w.left.len() + w.right.len(),
            )
        })
    }
}

impl Focus {
    fn new(word: Word<'_>, position: u64, options: &mut Options<'_>) -> Result<Self> {
        let (witness, mut bad_cycles) = (Witness::at(word, position, options)?, Vec::new());
        if word.len() <= SHORT_LEN {
            dbwt::stream_bad_cycles(word, position, options, |cycle, _| {
                bad_cycles.push(cycle.to_vec());
                ControlFlow::Continue(())
            })?;
        }
        Ok(Self {
            position,
            witness,
            bad_cycles,
        })
    }
}

impl Detail {
    fn new(record: &Record, first: u64, options: &mut Options<'_>) -> Result<Self> {
        let word = record.word();
        let len = word.len() as usize;
        let (mut permutation, mut cycle_counts, mut preimage) =
            (vec![0; len], vec![0; len + 1], vec![0u32; len]);
        dbwt::standard_permutation(word, None, &mut permutation, options)?;
        dbwt::cycle_counts(word, &mut cycle_counts, options)?;
        let (mut gaps, mut position) = (Vec::new(), first);
        while position <= first + word.len() {
            if let Some(witness) = Witness::at(word, position, options)? {
                let gap = position..=*witness.interval.end();
                position = *gap.end();
                gaps.push((gap, witness));
            }
            position += 1;
        }
        Ok(Self {
            permutation,
            cycles: cycles(word, None, options)?,
            sign: dbwt::permutation_sign(word, None, options)?,
            preimage: dbwt::rotation_preimage(word, &mut preimage, options)?
                .map(|_| spell(record.alphabet, preimage)),
            cycle_counts,
            gaps,
        })
    }
}
