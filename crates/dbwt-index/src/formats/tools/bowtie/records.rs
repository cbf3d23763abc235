//! The records as a .1 file describes them.

use dbwt_core::Result;

use super::layout::Main;
use crate::formats::aligner::{Gap, Sequence, claimed_len};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, collect, copied, with_capacity};
use crate::formats::source::Source;

/// Bases with no gap among them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fragment {
    pub(super) record: usize,
    pub(super) offset: usize,
    pub(super) len: usize,
}

/// What a .1 file says.
pub(super) struct Tables {
    pub(super) names: Vec<Vec<u8>>,
    pub(super) lengths: Vec<usize>,
    /// In the order of the genome, also for a mirror index.
    pub(super) fragments: Vec<Fragment>,
}

impl Tables {
    pub(super) fn read(file: &dyn Source, main: &Main) -> ReadResult<Self> {
        let width = main.header.width;
        let (count, text) = (main.lengths.len() / width, file.text(main.names.clone())?);
        let mut lines = text.split(|&byte| byte == b'\n');
        if lines.next_back() != Some(&[])
            || lines.clone().count() != count
            || text.len() < main.names.len()
        {
            flaw!(
                WrongRecords,
                "it has {count} records, but does not end with as many names"
            );
        }
        let (mut names, mut lengths) = (with_capacity(count)?, with_capacity(count)?);
        for (line, len) in lines.zip(file.integers(main.lengths.clone(), width)?) {
            names.push(copied(line)?);
            lengths.push(claimed_len(len)?);
        }
        let table = file.integers(main.fragments.clone(), width)?;
        let (mut fragments, mut end) = (Vec::new(), main.len as u64);
        for &[start, record, offset] in table.as_chunks().0.iter().rev() {
            if start >= end {
                flaw!(
                    WrongRecords,
                    "the fragment at {start} is out of order or past the end"
                );
            }
            fragments.try_push(Fragment {
                record: record as usize,
                offset: offset as usize,
                len: (end - start) as usize,
            })?;
            end = start;
        }
        if end > 0 {
            flaw!(WrongRecords, "its first {end} bases are in no fragment");
        }
        if !main.header.is_wholly_reversed() {
            fragments.reverse();
        }
        Ok(Self {
            names,
            lengths,
            fragments,
        })
    }

    /// Of each fragment, in the genome.
    pub(super) fn fragment_starts(&self) -> Result<Vec<usize>> {
        let step = |next: &mut usize, fragment: &Fragment| {
            Some(std::mem::replace(next, *next + fragment.len))
        };
        collect(self.fragments.iter().scan(0, step))
    }

    pub(super) fn has_lengths_of(&self, other: &Self) -> bool {
        let len = |fragment: &Fragment| fragment.len;
        self.lengths == other.lengths
            && self
                .fragments
                .iter()
                .map(len)
                .eq(other.fragments.iter().map(len))
    }

    pub(super) fn has_layout_of(&self, other: &Self) -> bool {
        self.lengths == other.lengths && self.fragments == other.fragments
    }

    pub(super) fn sequences(&self) -> ReadResult<Vec<Sequence>> {
        let mut fragments = self.fragments.iter().peekable();
        let mut sequences = Vec::new();
        for (record, (name, &len)) in self.names.iter().zip(&self.lengths).enumerate() {
            let mut sequence = Sequence {
                header: Some(copied(name)?),
                ..Sequence::default()
            };
            while let Some(fragment) = fragments.next_if(|fragment| fragment.record == record) {
                let offset = fragment.offset;
                if offset < sequence.len || offset.saturating_add(fragment.len) > len {
                    flaw!(
                        WrongRecords,
                        "the fragment at {offset} of {} overlaps another, or runs past the \
                         record's {len} bases",
                        sequence.shown_name()
                    );
                }
                let gap = offset - sequence.len;
                append(&mut sequence, gap, fragment.len)?;
            }
            let gap = len - sequence.len;
            append(&mut sequence, gap, 0)?;
            sequences.try_push(sequence)?;
        }
        if let Some(Fragment { record, .. }) = fragments.next() {
            flaw!(
                WrongRecords,
                "a fragment is in record {record}, out of order or past the last"
            );
        }
        Ok(sequences)
    }
}

pub(super) fn append(sequence: &mut Sequence, gap: usize, bases: usize) -> Result<()> {
    if gap > 0 {
        sequence.gaps.try_push(Gap {
            start: sequence.len,
            len: gap,
            letter: None,
        })?;
    }
    sequence.len += gap + bases;
    Ok(())
}
