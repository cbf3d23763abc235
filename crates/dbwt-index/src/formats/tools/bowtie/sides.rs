//! The BWT in a .1 file. It lies in *sides*: 2-bit rows, then counts. The sentinel's row holds an
//! A that is not counted, and the padding is A that is.

use std::ops::Range;

use dbwt_core::internal::Control;
use dbwt_core::{Result, Sentinel};

use super::header::{Dialect, Header};
use crate::formats::aligner::{
    LookupTable, Rows, check_counts, check_totals, claimed_len, count_bases,
};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::source::{Source, integer};

#[derive(Clone, Copy)]
struct Sides {
    dialect: Dialect,
    bytes: usize,
    row_bytes: usize,
    width: usize,
}

impl Sides {
    fn new(header: &Header, dialect: Dialect) -> ReadResult<Self> {
        let (lines, counts) = match dialect {
            Dialect::Bowtie => (header.lines_per_side as usize, 2),
            _ => (1, 4),
        };
        let bytes = lines << header.line_rate;
        if bytes <= counts * header.width {
            flaw!(
                Malformed,
                "its sides, of {bytes} bytes, have no room for symbols"
            );
        }
        Ok(Self {
            dialect,
            bytes,
            row_bytes: bytes - counts * header.width,
            width: header.width,
        })
    }

    /// bowtie's sides come in pairs, the first of which runs backwards. The pair shares the counts
    /// of the rows before its second side.
    fn group(&self) -> usize {
        1 + usize::from(self.dialect == Dialect::Bowtie)
    }

    fn count(&self, len: usize) -> usize {
        let last_row = len + usize::from(self.dialect == Dialect::Hisat2);
        (last_row / 4 + 1)
            .div_ceil(self.row_bytes)
            .next_multiple_of(self.group())
    }

    fn stored_counts(&self, group: &[u8]) -> [u64; 4] {
        let in_side = 4 / self.group();
        std::array::from_fn(|symbol| {
            let side = &group[symbol / in_side * self.bytes..];
            integer(&side[self.row_bytes + symbol % in_side * self.width..][..self.width])
        })
    }
}

/// Where the BWT of a text lies.
pub(super) struct Linear {
    len: usize,
    sides: Sides,
    side_range: Range<usize>,
    pub(super) primary_index: u64,
    /// Running, of A, C, G and T.
    pub(super) totals: [u64; 4],
    pub(super) lookup_table: LookupTable,
}

impl Linear {
    pub(super) fn read(
        header: &Header,
        fields: &mut Fields<'_>,
        dialect: Dialect,
    ) -> ReadResult<Self> {
        if header.extra_entries != 2 * header.table_letters as u64 {
            flaw!(
                Malformed,
                "the sizes of the two lookup tables contradict each other"
            );
        }
        let (len, sides) = (claimed_len(header.len)?, Sides::new(header, dialect)?);
        let side_range = fields.skip(sides.count(len) as u64, sides.bytes, "the BWT")?;
        if dialect == Dialect::Hisat2 && fields.integers(header.width, "the primary index")? != [1]
        {
            flaw!(
                Malformed,
                "it does not count one primary index after the BWT"
            );
        }
        let [primary_index] = fields.integers(header.width, "the primary index")?;
        let (totals, lookup_table) = header.totals_and_table(fields, header.len)?;
        Ok(Self {
            len,
            sides,
            side_range,
            primary_index,
            totals,
            lookup_table,
        })
    }

    /// Whether the totals and the first side both lack a base. Either alone may be damaged.
    pub(super) fn lacks(&self, base: usize, file: &dyn Source) -> ReadResult<bool> {
        let (start, mut counts) = (self.side_range.start, [0; 4]);
        count_bases(
            &file.bytes(start..start + self.sides.row_bytes.min(self.len / 4))?,
            &mut counts,
        );
        // The sentinel is stored as A.
        Ok(match base {
            0 => self.totals[0] == 0 && counts[0] <= 1,
            _ => self.totals[base] == self.totals[base - 1] && counts[base] == 0,
        })
    }

    /// Whether the first side counts no rows before it.
    pub(super) fn starts_at_zero(&self, file: &dyn Source) -> bool {
        let start = self.side_range.start;
        let side = file.bytes(start..start + self.sides.bytes);
        side.is_ok_and(|side| self.sides.stored_counts(&side) == [0; 4])
    }

    pub(super) fn record(
        &self,
        file: &dyn Source,
        control: &mut Control<'_>,
    ) -> ReadResult<Record> {
        let mut rows = self.rows(file, |len, offset| {
            control.advance(len, offset, self.side_range.end)
        })?;
        rows.remove(self.primary_index as usize);
        Ok(Record {
            sentinel: Sentinel::Last,
            ..rows.into_record(self.len, self.primary_index)
        })
    }

    /// With the sentinel's, and with all counts checked. `advance` is told each chunk's length and offset.
    pub(super) fn rows(
        &self,
        file: &dyn Source,
        mut advance: impl FnMut(usize, usize) -> Result<()>,
    ) -> ReadResult<Rows> {
        let (len, sides, primary_index) = (self.len, self.sides, self.primary_index);
        if primary_index > len as u64 {
            flaw!(
                InvalidBwt,
                "the primary index {primary_index} is past the last row, {len}"
            );
        }
        let all_rows = 4 * sides.count(len) * sides.row_bytes;
        let mut rows = Rows::with_room(all_rows / 4)?;
        let (group_bytes, mut counts) = (sides.group() * sides.bytes, [0; 4]);
        file.for_chunks(self.side_range.clone(), group_bytes, |start, groups| {
            advance(groups.len(), start)?;
            for (offset, group) in (start..)
                .step_by(group_bytes)
                .zip(groups.chunks(group_bytes))
            {
                let (backward, forward) = group.split_at(group_bytes - sides.bytes);
                if let Some(backward) = backward.get(..sides.row_bytes) {
                    count_bases(backward, &mut counts);
                    rows.push_backwards(backward);
                }
                let (mut counted, before) = (counts, counts.iter().sum::<u64>());
                counted[0] = counted[0].wrapping_sub((primary_index < before).into());
                check_counts(sides.stored_counts(group), counted, |f| {
                    write!(
                        f,
                        "with the sentinel in row {primary_index}, the counts in the side at byte \
                         {offset}, of the first {before} rows,"
                    )
                })?;
                count_bases(&forward[..sides.row_bytes], &mut counts);
                rows.push(&forward[..sides.row_bytes]);
            }
            Ok(())
        })?;
        if rows.get(primary_index as usize) != 0 {
            flaw!(
                InvalidBwt,
                "the primary index is {primary_index}, but that row does not hold the A that stands for the sentinel"
            );
        }
        if !rows.is_blank_from(len + 1) {
            flaw!(Malformed, "the padding after the last row is not zero");
        }
        counts[0] -= (all_rows - len) as u64;
        check_totals(self.totals, counts)?;
        Ok(rows)
    }
}
