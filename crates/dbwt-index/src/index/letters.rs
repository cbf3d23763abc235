//! A record as a series of stretches, each of bases or of one letter that is no base.

use dbwt_core::Result;

use crate::formats::aligner::{Bases, Gap, Letters, Sequence};
use crate::formats::fallible::{Grow, copied};

#[derive(Clone, Copy)]
pub(super) enum Content {
    /// From this offset on.
    Bases(usize),
    Gap(Option<u8>),
}

impl Content {
    pub(super) fn after(self, len: usize) -> Self {
        match self {
            Self::Bases(offset) => Self::Bases(offset + len),
            gap => gap,
        }
    }

    pub(super) fn first_letter(self, bases: &Bases) -> u8 {
        match self {
            Self::Bases(offset) => b"ACGT"[usize::from(bases.base(offset))],
            Self::Gap(letter) => letter.unwrap_or(b'N'),
        }
    }
}

/// The stretches of a record that starts at `offset` in its genome, each with its length, which is
/// never 0. With `is_filled`, a gap takes room in the genome.
pub(super) fn stretches(
    sequence: &Sequence,
    mut offset: usize,
    is_filled: bool,
) -> impl Iterator<Item = (Content, usize)> {
    let last = Gap {
        start: sequence.len,
        len: 0,
        letter: None,
    };
    let mut end = 0;
    let pairs = sequence
        .gaps
        .iter()
        .copied()
        .chain([last])
        .flat_map(move |gap| {
            let bases = (Content::Bases(offset), gap.start - end);
            offset += bases.1 + if is_filled { gap.len } else { 0 };
            end = gap.start + gap.len;
            [bases, (Content::Gap(gap.letter), gap.len)]
        });
    pairs.filter(|&(_, len)| len > 0)
}

/// If a tool passes over some of a record's letters: the first of them, and the record without them.
pub(super) fn passed_over(
    sequence: &Sequence,
    letters: Letters,
) -> Result<Option<(Gap, Sequence)>> {
    let is_kept = |gap: &Gap| match letters {
        Letters::Dropped { gap_letters } => gap_letters.contains(&gap.letter.unwrap_or(0)),
        Letters::Filled { .. } => true,
    };
    let Some(&first) = sequence.gaps.iter().find(|gap| !is_kept(gap)) else {
        return Ok(None);
    };
    let header = sequence.header.as_deref().map(copied).transpose()?;
    let mut read = Sequence {
        header,
        len: sequence.len,
        gaps: Vec::new(),
    };
    for &gap in &sequence.gaps {
        match is_kept(&gap) {
            true => read.gaps.try_push(Gap {
                start: gap.start - (sequence.len - read.len),
                ..gap
            })?,
            false => read.len -= gap.len,
        }
    }
    Ok(Some((first, read)))
}
