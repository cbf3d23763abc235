//! The parameters that a .1 file starts with.

use crate::formats::aligner::LookupTable;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::source::Source;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Dialect {
    Bowtie,
    Bowtie2,
    Hisat2,
}

/// The flags are stored negated, with 1 always set.
pub(super) const PLAIN: i32 = -1;
const COLOUR_SPACE: i32 = -3;
const WHOLLY_REVERSED: i32 = -5;

pub(super) fn has_byte_order_mark(file: &dyn Source) -> bool {
    matches!(file.start(), Some([1, 0, 0, 0] | [0, 0, 0, 1]))
}

/// Every binary part but the genome starts so.
pub(super) fn after_byte_order_mark(file: &dyn Source) -> ReadResult<Fields<'_>> {
    let mut fields = Fields::new(file);
    match fields.integers(4, "the header")? {
        [1] => Ok(fields),
        [0x0100_0000] => flaw!(Unsupported, "the index was written in the other byte order"),
        [mark] => flaw!(
            Malformed,
            "the file starts with {mark}, not with the byte-order mark 1"
        ),
    }
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// The bytes in an offset: 4, or 8 in a large index.
    pub(super) width: usize,
    pub(super) len: u64,
    pub(super) line_rate: u64,
    pub(super) lines_per_side: u64,
    pub(super) sample_shift: u32,
    pub(super) table_letters: usize,
    pub(super) flags: i32,
    /// Only hisat2 stores these four.
    pub(super) version: u64,
    pub(super) rows: u64,
    pub(super) nodes: u64,
    pub(super) extra_entries: u64,
}

impl Header {
    /// Only one of the two widths makes sense of the fields after the length.
    pub(super) fn read(file: &dyn Source, dialect: Dialect) -> ReadResult<(Self, Fields<'_>)> {
        for width in [4, 8] {
            let (mut fields, what) = (after_byte_order_mark(file)?, "the header");
            let is_hisat2 = dialect == Dialect::Hisat2;
            let [version] = if is_hisat2 {
                fields.integers(4, what)?
            } else {
                [0]
            };
            let [len] = fields.integers(width, what)?;
            let [rows, nodes] = if is_hisat2 {
                fields.integers(width, what)?
            } else {
                [0; 2]
            };
            let [line_rate, lines_per_side, sample_shift, letters] = fields.integers(4, what)?;
            let [extra_entries] = match is_hisat2 {
                true => fields.integers(width, what)?,
                false => [2 * letters],
            };
            let flags = fields.integers::<1>(4, what)?[0] as i32;
            if (3..=16).contains(&line_rate)
                && (1..=64).contains(&lines_per_side)
                && sample_shift < 64
                && (1..=16).contains(&letters)
                && flags < 0
            {
                let header = Self {
                    width,
                    len,
                    line_rate,
                    lines_per_side,
                    sample_shift: sample_shift as u32,
                    table_letters: letters as usize,
                    flags,
                    version,
                    rows,
                    nodes,
                    extra_entries,
                };
                return Ok((header, fields));
            }
        }
        flaw!(
            Malformed,
            "the header's parameters are not those of an index"
        )
    }

    /// Whether the text is the whole genome backwards.
    pub(super) fn is_wholly_reversed(&self) -> bool {
        self.flags == WHOLLY_REVERSED
    }

    pub(super) fn check(&self, dialect: Dialect) -> ReadResult<()> {
        let is_colour_space = [COLOUR_SPACE, COLOUR_SPACE - 4].contains(&self.flags);
        if is_colour_space && dialect == Dialect::Bowtie {
            flaw!(
                Unsupported,
                "this is a bowtie index in colour space, which is not read"
            );
        }
        if ![PLAIN, WHOLLY_REVERSED].contains(&self.flags) {
            flaw!(Malformed, "the header has unknown flags, {}", self.flags);
        }
        Ok(())
    }

    /// hisat2 goes by the rows alone.
    pub(super) fn is_linear(&self) -> bool {
        self.rows == 0 || self.rows - 1 == self.len
    }

    /// The rows that a BWT samples, or the nodes that a graph does.
    pub(super) fn sample_count(&self) -> u64 {
        match self.is_linear() {
            true => (self.len >> self.sample_shift) + 1,
            false => self.nodes.div_ceil(1 << self.sample_shift),
        }
    }

    /// Passes over the running totals of A, C, G and T, which must end at `len`, and the lookup table.
    pub(super) fn totals_and_table(
        &self,
        fields: &mut Fields<'_>,
        len: u64,
    ) -> ReadResult<([u64; 4], LookupTable)> {
        let [zero, totals @ ..] = fields.integers::<5>(self.width, "the totals")?;
        if zero != 0 || !totals.is_sorted() || totals[3] != len {
            flaw!(
                WrongCounts,
                "the totals after the BWT should rise from 0 to {len}, and are {zero} and {totals:?}"
            );
        }
        let entries = self
            .extra_entries
            .saturating_add((1 << (2 * self.table_letters)) + 1);
        let range = fields.skip(entries, self.width, "the lookup table")?;
        Ok((
            totals,
            LookupTable {
                range,
                letters: self.table_letters,
                width: self.width,
            },
        ))
    }
}
