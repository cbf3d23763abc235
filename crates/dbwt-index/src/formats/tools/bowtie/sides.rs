//! The BWT in a .1 file. It lies in *sides*: 2-bit rows, then counts. The sentinel's row holds an
//! A that is not counted, and the padding is A that is.

use dbwt_core::Sentinel;
use dbwt_core::internal::Control;

use super::Dialect;
use super::header::{Header, Main};
use crate::formats::aligner::{Rows, check_counts, check_totals, count_bases};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::record::Record;
use crate::formats::source::{Source, integer};

#[derive(Clone, Copy)]
pub(super) struct Sides {
    dialect: Dialect,
    pub(super) bytes: usize,
    row_bytes: usize,
    width: usize,
}

impl Sides {
    pub(super) fn new(header: &Header, dialect: Dialect) -> ReadResult<Self> {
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

    pub(super) fn count(&self, len: usize) -> usize {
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

impl Main {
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
            control.advance(groups.len(), start, self.side_range.end)?;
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
        rows.remove(primary_index as usize);
        Ok(Record {
            sentinel: Sentinel::Last,
            ..rows.into_record(len, primary_index)
        })
    }
}
