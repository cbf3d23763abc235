//! What there is to say about a word.

use std::ops::{ControlFlow, RangeInclusive};

use crate::formats::Alphabet;
use crate::formats::fallible::{Grow, collect, copied, filled};
use crate::index::words::TextEnds;
use crate::{Bounds, Error, Options, Result, Word};

/// Longer words get a summary.
pub const SHORT_LEN: u64 = 60;
/// The nice positions that a summary lists.
const LISTED: usize = 10;

pub struct Report {
    pub len: u64,
    /// The number of the first position and element: 1 or 0.
    pub first: u64,
    pub alphabet: Alphabet,
    /// Up to `SHORT_LEN` symbols, like every text here.
    pub word: Vec<u32>,
    pub power: Option<u64>,
    /// Or why there are none.
    pub bounds: Result<Bounds>,
    pub nice_count: u64,
    /// Positions and their texts: all of a short word's, else the first.
    pub nice: Vec<(u64, Vec<u32>)>,
    pub focus: Option<Focus>,
    /// For a short word.
    pub detail: Option<Detail>,
}

/// One position that was asked about.
pub struct Focus {
    pub position: u64,
    /// `None` if it is nice.
    pub witness: Option<Witness>,
    /// With the sentinel there. These three are empty for a long word.
    pub permutation: Vec<u64>,
    pub cycles: Vec<Vec<u64>>,
    pub bad_cycles: Vec<Vec<u64>>,
}

pub struct Detail {
    pub permutation: Vec<u64>,
    pub cycles: Vec<Vec<u64>>,
    pub sign: i32,
    pub preimage: Option<Vec<u32>>,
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
        if crate::is_nice(word, position, options)? {
            return Ok(None);
        }
        let mut elements = filled(0, word.len().min(1 << 20) as usize)?;
        loop {
            match crate::witness(word, position, &mut elements, options) {
                Err(Error::OutputTooSmall { needed }) => elements = filled(0, needed as usize)?,
                found => {
                    let Some(found) = found? else {
                        return Ok(None);
                    };
                    return Ok(Some(Self {
                        left: copied(found.left())?,
                        right: copied(found.right())?,
                        interval: found.critical_interval(),
                    }));
                }
            }
        }
    }
}

impl Report {
    pub fn new(
        word: Word<'_>,
        alphabet: Alphabet,
        focus: Option<u64>,
        options: &mut Options<'_>,
    ) -> Result<Self> {
        let (sentinel, numbering) = options.conventions();
        let (first, is_short) = (numbering.first(), word.len() <= SHORT_LEN);
        let focus = focus
            .map(|position| Focus::new(word, position, options))
            .transpose()?;
        let mut positions = [0; SHORT_LEN as usize];
        let positions = &mut positions[..if is_short { SHORT_LEN as usize } else { LISTED }];
        let nice_count = crate::nice_positions_into(word, positions, options)?;
        let (ends, mut nice) = (TextEnds::new(word, sentinel)?, Vec::new());
        for &position in positions.iter().take(nice_count as usize) {
            let text = ends.forwards(position - first).take(SHORT_LEN as usize);
            nice.try_push((position, collect(text)?))?;
        }
        Ok(Self {
            len: word.len(),
            first,
            alphabet,
            word: collect(word.symbols().take(SHORT_LEN as usize))?,
            power: crate::rotation_power(word, options)?,
            bounds: match crate::bounds(word, options) {
                Err(Error::Cancelled) => return Err(Error::Cancelled),
                bounds => bounds,
            },
            nice_count,
            nice,
            focus,
            detail: is_short
                .then(|| Detail::new(word, first, options))
                .transpose()?,
        })
    }

    /// The symbol of an element of a short word.
    pub(super) fn character(&self, element: u64) -> char {
        self.alphabet
            .character(self.word[(element - self.first) as usize])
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
        let mut focus = Self {
            position,
            witness: Witness::at(word, position, options)?,
            permutation: Vec::new(),
            cycles: Vec::new(),
            bad_cycles: Vec::new(),
        };
        if word.len() <= SHORT_LEN {
            focus.permutation = filled(0, word.len() as usize + 1)?;
            crate::standard_permutation(word, Some(position), &mut focus.permutation, options)?;
            focus.cycles = cycles(word, Some(position), options)?;
            focus.bad_cycles = collected(|keep| {
                crate::stream_bad_cycles(word, position, options, |cycle, _| keep(cycle))
            })?;
        }
        Ok(focus)
    }
}

impl Detail {
    fn new(word: Word<'_>, first: u64, options: &mut Options<'_>) -> Result<Self> {
        let len = word.len() as usize;
        let (mut permutation, mut cycle_counts) = (filled(0, len)?, filled(0, len + 1)?);
        crate::standard_permutation(word, None, &mut permutation, options)?;
        crate::cycle_counts(word, &mut cycle_counts, options)?;
        let (mut gaps, mut position) = (Vec::new(), first);
        while position <= first + word.len() {
            if let Some(witness) = Witness::at(word, position, options)? {
                let gap = position..=*witness.interval.end();
                position = *gap.end();
                gaps.try_push((gap, witness))?;
            }
            position += 1;
        }
        let mut preimage = filled(0, len)?;
        Ok(Self {
            permutation,
            cycles: cycles(word, None, options)?,
            sign: crate::permutation_sign(word, None, options)?,
            preimage: crate::rotation_preimage(word, &mut preimage, options)?.map(|_| preimage),
            cycle_counts,
            gaps,
        })
    }
}

pub fn cycles(
    word: Word<'_>,
    sentinel_at: Option<u64>,
    options: &mut Options<'_>,
) -> Result<Vec<Vec<u64>>> {
    collected(|keep| crate::stream_cycles(word, sentinel_at, options, keep))
}

/// All the cycles that `stream` hands over.
fn collected(
    stream: impl FnOnce(&mut dyn FnMut(&[u64]) -> ControlFlow<()>) -> Result<u64>,
) -> Result<Vec<Vec<u64>>> {
    let (mut cycles, mut kept) = (Vec::new(), Ok(()));
    let outcome = stream(&mut |cycle| {
        kept = copied(cycle).and_then(|cycle| cycles.try_push(cycle));
        kept.map_or(ControlFlow::Break(()), ControlFlow::Continue)
    });
    kept.and(outcome).map(|_| cycles)
}
