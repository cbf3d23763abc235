//! Where things lie in a .1 file.

use std::ops::Range;

use super::Dialect;
use super::sides::Sides;
use crate::formats::aligner::claimed_len;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::source::Source;

/// The flags are stored negated, with 1 always set.
const PLAIN: i32 = -1;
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
    len: u64,
    pub(super) line_rate: u64,
    pub(super) lines_per_side: u64,
    pub(super) sample_shift: u32,
    pub(super) table_letters: usize,
    flags: i32,
    /// Only hisat2 stores these four.
    pub(super) version: u64,
    rows: u64,
    nodes: u64,
    extra_entries: u64,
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

    fn check(&self, dialect: Dialect) -> ReadResult<()> {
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
        if self.extra_entries != 2 * self.table_letters as u64 {
            flaw!(
                Malformed,
                "the sizes of the two lookup tables contradict each other"
            );
        }
        Ok(())
    }

    fn is_linear(&self) -> bool {
        [self.rows, self.nodes]
            .iter()
            .all(|&count| count == 0 || count - 1 == self.len)
    }
}

pub(super) struct Main {
    pub(super) header: Header,
    pub(super) len: usize,
    pub(super) lengths: Range<usize>,
    pub(super) fragments: Range<usize>,
    pub(super) sides: Sides,
    pub(super) side_range: Range<usize>,
    pub(super) primary_index: u64,
    /// Running, of A, C, G and T.
    pub(super) totals: [u64; 4],
    /// With the extra table.
    pub(super) lookup_table: Range<usize>,
    /// Without the final NUL.
    pub(super) names: Range<usize>,
}

impl Main {
    pub(super) fn read(file: &dyn Source, dialect: Dialect) -> ReadResult<Self> {
        let (header, fields) = Header::read(file, dialect)?;
        let main = Self::lay_out(file, header, fields, dialect);
        if header.is_linear() {
            return main;
        }
        // A graph has more edges, which are its rows, than nodes, and other sides.
        if header.rows > header.nodes && header.nodes > header.len && main.is_err() {
            flaw!(
                Unsupported,
                "this is a graph index of hisat2, built with --snp, --ss or --exon, which is not read"
            );
        }
        flaw!(
            Malformed,
            "the header's {} bases, {} rows and {} nodes contradict each other",
            header.len,
            header.rows,
            header.nodes
        )
    }

    fn lay_out(
        file: &dyn Source,
        header: Header,
        mut fields: Fields<'_>,
        dialect: Dialect,
    ) -> ReadResult<Self> {
        header.check(dialect)?;
        let (len, width) = (claimed_len(header.len)?, header.width);
        let lengths = fields.table(1, width, "the table of records")?;
        let fragments = fields.table(3, width, "the table of fragments")?;
        let sides = Sides::new(&header, dialect)?;
        let side_range = fields.skip(sides.count(len) as u64, sides.bytes, "the BWT")?;
        if dialect == Dialect::Hisat2 && fields.integers(width, "the primary index")? != [1] {
            flaw!(
                Malformed,
                "it does not count one primary index after the BWT"
            );
        }
        let [primary_index, zero, totals @ ..] =
            fields.integers::<6>(width, "the primary index and totals")?;
        if zero != 0 || !totals.is_sorted() || totals[3] != len as u64 {
            flaw!(
                WrongCounts,
                "the totals after the BWT should rise from 0 to {len}, and are {zero} and {totals:?}"
            );
        }
        let entries = (1 << (2 * header.table_letters)) + 1 + header.extra_entries;
        let lookup_table = fields.skip(entries, width, "the lookup table")?;
        let end = file.size();
        if fields.left() == 0 || file.bytes(end - 1..end)?[0] != 0 {
            flaw!(
                Truncated,
                "the file ends at byte {end}, inside the names of the records"
            );
        }
        Ok(Self {
            header,
            len,
            lengths,
            fragments,
            sides,
            side_range,
            primary_index,
            totals,
            lookup_table,
            names: fields.offset..end - 1,
        })
    }
}
