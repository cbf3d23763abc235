//! The records of a genome: their names, their lengths, and where they have no base.

use std::fmt::Display;
use std::ops::Range;

use super::part::{PartId, Parts};
use crate::formats::shown::shown_name;

/// What a tool does with a letter that is not A, C, G or T.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Letters {
    /// Each is a gap, and gets a random base in the genome.
    Filled {
        /// Whether a gap that ends a record is listed like any other.
        lists_final_gaps: bool,
    },
    /// These are gaps, and any other is passed over. Neither is in the genome.
    Dropped { gap_letters: &'static [u8] },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    /// In its record.
    pub(crate) start: usize,
    pub(crate) len: usize,
    /// In upper case, where it is known.
    pub(crate) letter: Option<u8>,
}

#[derive(Debug, Default)]
pub(crate) struct Sequence {
    /// The FASTA header without its `>`. Some tools keep none for a record without a base.
    pub(crate) header: Option<Vec<u8>>,
    /// Gaps included.
    pub(crate) len: usize,
    /// Ascending and apart.
    pub(crate) gaps: Vec<Gap>,
}

impl Sequence {
    /// The header's first word, which is all that aligners print.
    pub(crate) fn name(&self) -> &[u8] {
        let header = self.header.as_deref().unwrap_or_default();
        let mut words = header.split(|&byte| byte.is_ascii_whitespace() || byte == 0x0b);
        words.next().unwrap_or_default()
    }

    pub(crate) fn description(&self) -> &[u8] {
        self.header.as_deref().unwrap_or_default()[self.name().len()..].trim_ascii()
    }

    pub(crate) fn shown_name(&self) -> impl Display {
        shown_name(self.name())
    }

    pub(crate) fn base_count(&self) -> usize {
        self.len - self.gaps.iter().map(|gap| gap.len).sum::<usize>()
    }

    /// The bytes that it takes.
    pub(crate) fn memory(&self) -> usize {
        size_of::<Self>() + self.header.as_ref().map_or(0, Vec::len) + size_of_val(&self.gaps[..])
    }

    /// How much of a genome the record takes.
    pub(crate) fn stored_len(&self, letters: Letters) -> usize {
        match letters {
            Letters::Filled { .. } => self.len,
            Letters::Dropped { .. } => self.base_count(),
        }
    }
}

pub(crate) struct Catalogue {
    /// The part that has the names.
    pub(crate) part: PartId,
    pub(crate) sequences: Vec<Sequence>,
    /// The part that has the gaps, unless it could not be read.
    pub(crate) gaps_part: Option<PartId>,
    /// In the genome, if the tool keeps the case.
    pub(crate) lower_case: Option<Vec<Range<usize>>>,
    /// The parts that each describe just these records, in full.
    pub(crate) backers: Parts,
}

impl Catalogue {
    pub(crate) fn new(part: PartId, sequences: Vec<Sequence>, gaps_part: Option<PartId>) -> Self {
        Self {
            part,
            sequences,
            gaps_part,
            lower_case: None,
            backers: Parts::from_iter([part]),
        }
    }

    /// Whether the names and the gaps are known.
    pub(crate) fn is_whole(&self) -> bool {
        self.gaps_part.is_some() && self.sequences.iter().any(|one| one.header.is_some())
    }

    /// Each record with its offset in the genome.
    pub(crate) fn placed(&self, letters: Letters) -> impl Iterator<Item = (usize, &Sequence)> {
        self.sequences.iter().scan(0, move |next, sequence| {
            let start = *next;
            *next += sequence.stored_len(letters);
            Some((start, sequence))
        })
    }

    /// The record that an offset in the genome lies in, and the base's number there, from 1.
    pub(crate) fn locate(&self, offset: usize, letters: Letters) -> Option<(&Sequence, usize)> {
        let (start, sequence) = self
            .placed(letters)
            .find(|(start, sequence)| offset < start + sequence.stored_len(letters))?;
        let mut place = offset - start;
        if let Letters::Dropped { .. } = letters {
            for gap in &sequence.gaps {
                place += if gap.start <= place { gap.len } else { 0 };
            }
        }
        Some((sequence, place + 1))
    }
}
