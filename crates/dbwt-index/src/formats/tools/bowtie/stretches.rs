//! The records as the .3 file describes them.
//!
//! The tools differ over a record without a base. hisat2 leaves it out of this file and the .1 file,
//! bowtie out of the .1 file, and bowtie2 keeps it. The code that they share can also leave out only
//! its name, and add its length to the record before.

use dbwt_core::Result;

use super::header::{Dialect, after_byte_order_mark};
use super::records::{Fragment, Tables, append};
use crate::formats::aligner::{Sequence, claimed_len};
use crate::formats::error::{ReadResult, flaw, unless_flawed};
use crate::formats::fallible::{Grow, copied};
use crate::formats::source::{Source, integer};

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
            entries.try_push(Stretch {
                gap,
                len,
                starts_record: entry[2 * width] == 1,
            })?;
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
    pub(super) fn sequences(&self) -> Result<Vec<Sequence>> {
        let mut sequences = Vec::new();
        for group in self.groups() {
            let mut sequence = Sequence::default();
            group
                .iter()
                .try_for_each(|entry| append(&mut sequence, entry.gap, entry.len))?;
            sequences.try_push(sequence)?;
        }
        Ok(sequences)
    }

    /// The records with their names, if the tables describe the same ones.
    pub(super) fn named_by(
        &self,
        tables: &Tables,
        dialect: Dialect,
    ) -> Result<Option<Vec<Sequence>>> {
        let keeps_all = dialect == Dialect::Bowtie2 && self.groups().count() == tables.names.len();
        let (mut fragments, mut lengths) = (Vec::new(), Vec::<usize>::new());
        let mut sequences = self.sequences()?;
        for (group, sequence) in self.groups().zip(&mut sequences) {
            let is_named = keeps_all || sequence.base_count() > 0;
            if !group[0].starts_record && (is_named || dialect != Dialect::Bowtie) {
                return Ok(None);
            }
            if !is_named {
                if let Some(last) = lengths.last_mut().filter(|_| dialect != Dialect::Bowtie) {
                    *last += sequence.len;
                }
                continue;
            }
            let (record, mut end) = (lengths.len(), 0);
            let Some(name) = tables.names.get(record) else {
                return Ok(None);
            };
            sequence.header = Some(copied(name)?);
            for &Stretch { gap, len, .. } in group {
                // bowtie does not mark where its record ends and one without a base follows.
                if dialect == Dialect::Bowtie && len == 0 && end == tables.lengths[record] {
                    continue;
                }
                let offset = end + gap;
                fragments.try_extend((len > 0).then_some(Fragment {
                    record,
                    offset,
                    len,
                }))?;
                end = offset + len;
            }
            lengths.try_push(end)?;
        }
        if fragments != tables.fragments || lengths != tables.lengths {
            return Ok(None);
        }
        match dialect {
            Dialect::Bowtie => unless_flawed(tables.sequences()),
            _ => Ok(Some(sequences)),
        }
    }
}
