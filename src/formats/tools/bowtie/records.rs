//! The records, which a .1 file and the .3 file each describe in a way of their own.
//!
//! The tools differ over a record without a base. hisat2 leaves it out of both files, bowtie out of
//! the .1 file, and bowtie2 keeps it. The code that they share can also leave out only its name,
//! and add its length to the record before.

use super::Dialect;
use super::header::{Main, after_byte_order_mark};
use crate::formats::aligner::{Gap, Sequence, claimed_len};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::source::{Source, integer};

/// Bases with no gap among them.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Fragment {
    record: usize,
    offset: usize,
    len: usize,
}

/// What a .1 file says.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Tables {
    pub(super) names: Vec<Vec<u8>>,
    lengths: Vec<usize>,
    /// In the order of the genome, also for a mirror index.
    fragments: Vec<Fragment>,
}

impl Tables {
    pub(super) fn read(file: &dyn Source, main: &Main) -> ReadResult<Self> {
        let width = main.header.width;
        let lengths = file.integers(main.lengths.clone(), width)?;
        let lengths = lengths
            .into_iter()
            .map(claimed_len)
            .collect::<ReadResult<Vec<_>>>()?;
        let text = file.bytes(main.names.clone())?;
        let mut names: Vec<&[u8]> = text.split(|&byte| byte == b'\n').collect();
        if names.pop() != Some(&[]) || names.len() != lengths.len() || text.contains(&0) {
            let count = lengths.len();
            flaw!(
                WrongRecords,
                "it has {count} records, but does not end with as many names"
            );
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
            fragments.push(Fragment {
                record: record as usize,
                offset: offset as usize,
                len: (end - start) as usize,
            });
            end = start;
        }
        if end > 0 {
            flaw!(WrongRecords, "its first {end} bases are in no fragment");
        }
        if !main.header.is_wholly_reversed() {
            fragments.reverse();
        }
        Ok(Self {
            names: names.into_iter().map(<[u8]>::to_vec).collect(),
            lengths,
            fragments,
        })
    }

    /// Of each fragment, in the genome.
    pub(super) fn fragment_starts(&self) -> Vec<usize> {
        let step = |next: &mut usize, fragment: &Fragment| {
            Some(std::mem::replace(next, *next + fragment.len))
        };
        self.fragments.iter().scan(0, step).collect()
    }

    pub(super) fn has_lengths_of(&self, other: &Self) -> bool {
        self.lengths == other.lengths && self.fragment_starts() == other.fragment_starts()
    }

    pub(super) fn has_layout_of(&self, other: &Self) -> bool {
        self.lengths == other.lengths && self.fragments == other.fragments
    }

    pub(super) fn sequences(&self) -> ReadResult<Vec<Sequence>> {
        let mut fragments = self.fragments.iter().peekable();
        let mut sequences = Vec::new();
        for (record, (name, &len)) in self.names.iter().zip(&self.lengths).enumerate() {
            let mut sequence = Sequence {
                header: Some(name.clone()),
                ..Sequence::default()
            };
            while let Some(fragment) = fragments.next_if(|fragment| fragment.record == record) {
                let (offset, name) = (fragment.offset, sequence.shown_name());
                if offset < sequence.len || offset.saturating_add(fragment.len) > len {
                    flaw!(
                        WrongRecords,
                        "the fragment at {offset} of {name} overlaps another, or runs past the \
                         record's {len} bases"
                    );
                }
                let gap = offset - sequence.len;
                append(&mut sequence, gap, fragment.len);
            }
            let gap = len - sequence.len;
            append(&mut sequence, gap, 0);
            sequences.push(sequence);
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

fn append(sequence: &mut Sequence, gap: usize, bases: usize) {
    if gap > 0 {
        sequence.gaps.push(Gap {
            start: sequence.len,
            len: gap,
            letter: None,
        });
    }
    sequence.len += gap + bases;
}

/// An entry of the .3 file: a gap, and the bases after it.
#[derive(Clone, Copy)]
struct Stretch {
    gap: usize,
    len: usize,
    starts_record: bool,
}

pub(super) struct Stretches {
    entries: Vec<Stretch>,
    pub(super) bases: usize,
}

impl Stretches {
    pub(super) fn read(file: &dyn Source, width: usize) -> ReadResult<Self> {
        let (mut fields, entry_bytes) = (after_byte_order_mark(file)?, 2 * width + 1);
        let [count] = fields.integers(width, "the header")?;
        let range = fields.skip(count, entry_bytes, "the fragments")?;
        fields.expect_end("the fragments")?;
        let (mut entries, mut bases, mut letters) = (Vec::new(), 0, 0);
        for entry in file.bytes(range)?.chunks(entry_bytes) {
            let gap = claimed_len(integer(&entry[..width]))?;
            let len = claimed_len(integer(&entry[width..2 * width]))?;
            (bases, letters) = (bases + len, claimed_len((letters + gap + len) as u64)?);
            if entry[2 * width] > 1 {
                flaw!(
                    Malformed,
                    "fragment {} has a flag that is not 0 or 1",
                    entries.len() + 1
                );
            }
            entries.push(Stretch {
                gap,
                len,
                starts_record: entry[2 * width] == 1,
            });
        }
        Ok(Self { entries, bases })
    }

    fn groups(&self) -> impl Iterator<Item = &[Stretch]> {
        self.entries.chunk_by(|_, next| !next.starts_record)
    }

    /// Whether some record has no base, or may have none.
    pub(super) fn has_bare_gaps(&self, dialect: Dialect) -> bool {
        let is_bare = |entry: &Stretch| entry.starts_record || dialect == Dialect::Bowtie;
        self.entries
            .iter()
            .any(|entry| entry.len == 0 && is_bare(entry))
    }

    /// The records, without their names.
    pub(super) fn sequences(&self) -> Vec<Sequence> {
        let sequence = |group: &[Stretch]| {
            let mut sequence = Sequence::default();
            for entry in group {
                append(&mut sequence, entry.gap, entry.len);
            }
            sequence
        };
        self.groups().map(sequence).collect()
    }

    /// The records with their names, if the tables describe the same ones.
    pub(super) fn named_by(&self, tables: &Tables, dialect: Dialect) -> Option<Vec<Sequence>> {
        let keeps_all = dialect == Dialect::Bowtie2 && self.groups().count() == tables.names.len();
        let (mut fragments, mut lengths) = (Vec::new(), Vec::<usize>::new());
        let mut sequences = self.sequences();
        for (group, sequence) in self.groups().zip(&mut sequences) {
            let is_named = keeps_all || sequence.base_count() > 0;
            if !group[0].starts_record && (is_named || dialect != Dialect::Bowtie) {
                return None;
            }
            if !is_named {
                if let Some(last) = lengths.last_mut().filter(|_| dialect != Dialect::Bowtie) {
                    *last += sequence.len;
                }
                continue;
            }
            let (record, mut end) = (lengths.len(), 0);
            sequence.header = Some(tables.names.get(record)?.clone());
            for &Stretch { gap, len, .. } in group {
                // bowtie does not mark where its record ends and one without a base follows.
                if dialect == Dialect::Bowtie && len == 0 && end == tables.lengths[record] {
                    continue;
                }
                let offset = end + gap;
                fragments.extend((len > 0).then_some(Fragment {
                    record,
                    offset,
                    len,
                }));
                end = offset + len;
            }
            lengths.push(end);
        }
        if fragments != tables.fragments || lengths != tables.lengths {
            return None;
        }
        match dialect {
            Dialect::Bowtie => tables.sequences().ok(),
            _ => Some(sequences),
        }
    }
}
