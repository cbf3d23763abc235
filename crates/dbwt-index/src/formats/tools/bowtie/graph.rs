//! hisat2's index of a graph: a GCSA of the genome with its variants, after Sirén, Välimäki and Mäkinen.
//!
//! There is a row for each edge. In the order of the edges' targets, L has the base of the source,
//! and F marks the first edge into each node. In the order of their sources, M marks the first edge
//! out of each node. A *Z row* is an edge into a first node: it holds an A that is not counted. A
//! side has L, F and M for its rows, and then six numbers.

use std::ops::Range;

use dbwt_core::Result;

use super::header::Header;
use crate::formats::aligner::{LookupTable, check_counts, check_totals, claimed_len, count_bases};
use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{collect, with_capacity};
use crate::formats::fields::Fields;
use crate::formats::source::{Source, integer};

pub(super) struct GraphLayout {
    pub(super) rows: usize,
    nodes: usize,
    width: usize,
    side_bytes: usize,
    rows_a_side: usize,
    pub(super) sides: Range<usize>,
    z_rows: Range<usize>,
    /// Running, of A, C, G and T.
    totals: [u64; 4],
    lookup_table: LookupTable,
}

impl GraphLayout {
    pub(super) fn read(header: &Header, fields: &mut Fields<'_>) -> ReadResult<Self> {
        let (rows, width, side_bytes) = (
            claimed_len(header.rows)?,
            header.width,
            1 << header.line_rate,
        );
        let Some(row_bytes @ 4..) = usize::checked_sub(side_bytes, 6 * width) else {
            flaw!(
                Malformed,
                "its sides, of {side_bytes} bytes, have no room for rows"
            );
        };
        let sides = fields.skip(
            (rows / 2 + 1).div_ceil(row_bytes) as u64,
            side_bytes,
            "the graph",
        )?;
        let z_rows = fields.table(1, width, "the rows of the first nodes")?;
        let edges = header.rows.saturating_sub((z_rows.len() / width) as u64);
        let (totals, lookup_table) = header.totals_and_table(fields, edges)?;
        let nodes = header.nodes as usize;
        Ok(Self {
            rows,
            nodes,
            width,
            side_bytes,
            rows_a_side: 2 * row_bytes,
            sides,
            z_rows,
            totals,
            lookup_table,
        })
    }
}

/// Where each column starts in a side, in eighths of its rows.
#[derive(Clone, Copy)]
pub(super) enum Marks {
    F = 2,
    M = 3,
}

/// A graph whose counts are right, so that no query leaves it.
pub(super) struct Graph<'a> {
    layout: &'a GraphLayout,
    sides: Bytes,
    z_rows: Vec<u64>,
    /// The ones of F before each side.
    f_before: Vec<usize>,
}

/// The ones among the first `len` bits.
fn count_ones(bits: &[u8], len: usize) -> usize {
    let (words, rest) = bits[..len / 8].as_chunks::<8>();
    let last = bits
        .get(len / 8)
        .map_or(0, |byte| byte & ((1 << (len % 8)) - 1));
    let whole = words
        .iter()
        .map(|word| u64::from_le_bytes(*word).count_ones());
    whole
        .chain(rest.iter().chain([&last]).map(|byte| byte.count_ones()))
        .sum::<u32>() as usize
}

impl<'a> Graph<'a> {
    /// Checks all that the graph says of itself. `sides` are its bytes, and `tick` is told of the work.
    pub(super) fn checked(
        layout: &'a GraphLayout,
        sides: Bytes,
        file: &dyn Source,
        mut tick: impl FnMut(usize) -> Result<()>,
    ) -> ReadResult<Self> {
        let z_rows = file.integers(layout.z_rows.clone(), layout.width)?;
        let f_before = with_capacity(sides.len() / layout.side_bytes)?;
        let mut graph = Self {
            layout,
            sides,
            z_rows,
            f_before,
        };
        graph.check_counts(&mut tick)?;
        graph.check_nodes(&mut tick)?;
        graph.check_lookup_table(file, &mut tick)?;
        Ok(graph)
    }

    /// The side of a row, and its place there.
    fn side(&self, row: usize) -> (&[u8], usize) {
        let GraphLayout {
            side_bytes,
            rows_a_side,
            ..
        } = *self.layout;
        (
            &self.sides[row / rows_a_side * side_bytes..][..side_bytes],
            row % rows_a_side,
        )
    }

    fn marks<'s>(&self, side: &'s [u8], marks: Marks) -> &'s [u8] {
        let len = self.layout.rows_a_side / 8;
        &side[marks as usize * len..][..len]
    }

    /// A row of F, then the ones of M before the side, then its counts of A, C, G and T.
    fn number(&self, side: &[u8], index: usize) -> usize {
        let width = self.layout.width;
        integer(&side[self.layout.rows_a_side / 2 + index * width..][..width]) as usize
    }

    fn stored_base(&self, row: usize) -> u8 {
        let (side, place) = self.side(row);
        side[place / 4] >> (2 * (place % 4)) & 3
    }

    /// `None` in a Z row.
    pub(super) fn base(&self, row: usize) -> Option<u8> {
        Some(self.stored_base(row))
            .filter(|&base| base > 0 || self.z_rows.binary_search(&(row as u64)).is_err())
    }

    pub(super) fn is_marked(&self, marks: Marks, row: usize) -> bool {
        let (side, place) = self.side(row);
        self.marks(side, marks)[place / 8] >> (place % 8) & 1 == 1
    }

    fn z_rows_in(&self, rows: Range<usize>) -> usize {
        let before = |end: usize| self.z_rows.partition_point(|&row| row < end as u64);
        before(rows.end) - before(rows.start)
    }

    /// The first edge, in the order of M, whose source has this base.
    pub(super) fn first_edge(&self, base: usize) -> usize {
        base.checked_sub(1)
            .map_or(0, |before| self.layout.totals[before] as usize)
    }

    /// The same among the edges in this row and the later ones.
    fn next_edge(&self, base: usize, row: usize) -> usize {
        let ((side, place), mut counts) = (self.side(row), [0; 4]);
        count_bases(&side[..place / 4], &mut counts);
        (row - place % 4..row).for_each(|row| counts[usize::from(self.stored_base(row))] += 1);
        counts[0] -= self.z_rows_in(row - place..row) as u64;
        self.first_edge(base) + self.number(side, 2 + base) + counts[base] as usize
    }

    /// The ones of M before an edge.
    fn sources_before(&self, edge: usize) -> usize {
        let (side, place) = self.side(edge);
        self.number(side, 1) + count_ones(self.marks(side, Marks::M), place)
    }

    /// The first row of a node, or the end of the rows.
    pub(super) fn first_row(&self, node: usize) -> usize {
        let number = self.f_before.partition_point(|&before| before <= node) - 1;
        let (start, mut left) = (
            number * self.layout.rows_a_side,
            node - self.f_before[number],
        );
        for (index, &byte) in self.marks(self.side(start).0, Marks::F).iter().enumerate() {
            if left < byte.count_ones() as usize {
                return start
                    + 8 * index
                    + (0..left)
                        .fold(byte, |bits, _| bits & (bits - 1))
                        .trailing_zeros() as usize;
            }
            left -= byte.count_ones() as usize;
        }
        self.layout.rows
    }

    fn check_counts(&mut self, tick: &mut impl FnMut(usize) -> Result<()>) -> ReadResult<()> {
        let GraphLayout {
            rows,
            nodes,
            rows_a_side,
            side_bytes,
            ..
        } = *self.layout;
        let (count, is_z_row) = (self.sides.len() / side_bytes, |&row: &u64| {
            row < rows as u64 && self.stored_base(row as usize) == 0
        });
        if self.z_rows.is_empty()
            || !self.z_rows.is_sorted_by(|one, next| one < next)
            || !self.z_rows.iter().all(is_z_row)
        {
            flaw!(
                InvalidBwt,
                "the rows of its first nodes are out of order, or hold a base"
            );
        }
        let is_used = |row| {
            self.stored_base(row) > 0
                || self.is_marked(Marks::F, row)
                || self.is_marked(Marks::M, row)
        };
        if (rows..count * rows_a_side).any(is_used) {
            flaw!(Malformed, "the padding after the last row is not zero");
        }
        let (mut counts, mut targets, mut sources) = ([0; 4], 0, 0);
        for number in 0..count {
            tick(rows_a_side / 16)?;
            self.f_before.push(targets);
            let (start, offset) = (
                number * rows_a_side,
                self.layout.sides.start + number * side_bytes,
            );
            let side = self.side(start).0;
            let stored = std::array::from_fn(|base| self.number(side, 2 + base) as u64);
            check_counts(stored, counts, |f| {
                write!(f, "the counts in the side at byte {offset}")
            })?;
            if self.number(side, 1) != sources {
                flaw!(
                    WrongCounts,
                    "the side at byte {offset} should count {sources} nodes before it"
                );
            }
            count_bases(&side[..rows_a_side / 4], &mut counts);
            counts[0] -= self.z_rows_in(start..start + rows_a_side) as u64;
            targets += count_ones(self.marks(side, Marks::F), rows_a_side);
            sources += count_ones(self.marks(side, Marks::M), rows_a_side);
        }
        counts[0] -= (count * rows_a_side - rows) as u64;
        check_totals(self.layout.totals, counts)?;
        if [targets, sources] != [nodes; 2] {
            flaw!(
                WrongCounts,
                "its edges lead from {sources} nodes to {targets}, but its header has {nodes}"
            );
        }
        for (number, side) in self.sides.chunks(side_bytes).enumerate() {
            tick(16)?;
            let row = self
                .number(side, 1)
                .checked_sub(1)
                .map_or(0, |node| self.first_row(node));
            if self.number(side, 0) != row {
                flaw!(
                    WrongCounts,
                    "the side at byte {} should point to row {row}",
                    self.layout.sides.start + number * side_bytes
                );
            }
        }
        Ok(())
    }

    /// The edges out of a node have one base, which only the last node lacks. Those into it differ.
    fn check_nodes(&self, tick: &mut impl FnMut(usize) -> Result<()>) -> ReadResult<()> {
        let GraphLayout {
            rows,
            nodes,
            rows_a_side,
            ..
        } = *self.layout;
        if !(0..=4).all(|base| self.is_marked(Marks::M, self.first_edge(base)))
            || self.sources_before(self.first_edge(4)) != nodes - 1
        {
            flaw!(InvalidBwt, "a node has two bases, or none");
        }
        for start in (0..rows).step_by(rows_a_side) {
            tick(rows_a_side / 8)?;
            let bytes = self
                .marks(self.side(start).0, Marks::F)
                .iter()
                .zip((start..).step_by(8));
            let shared = bytes
                .filter(|(byte, _)| **byte != u8::MAX)
                .flat_map(|(_, first)| first..rows.min(first + 8));
            for row in shared.filter(|&row| !self.is_marked(Marks::F, row)) {
                // Five kinds of edge are all that a node can have.
                let first =
                    (row.saturating_sub(4)..row).rfind(|&row| self.is_marked(Marks::F, row));
                if first.is_none_or(|first| {
                    (first..row).any(|other| self.base(other) == self.base(row))
                }) {
                    flaw!(
                        InvalidBwt,
                        "two edges into the node of row {row} have one base"
                    );
                }
            }
        }
        Ok(())
    }

    /// One step of a backward search, widened to whole nodes.
    fn extend(&self, rows: &Range<usize>, base: usize) -> Range<usize> {
        match [rows.start, rows.end].map(|row| self.next_edge(base, row)) {
            [start, end] if start < end => {
                self.first_row(self.sources_before(start + 1) - 1)
                    ..self.first_row(self.sources_before(end))
            }
            _ => 0..0,
        }
    }

    fn check_lookup_table(
        &self,
        file: &dyn Source,
        tick: &mut impl FnMut(usize) -> Result<()>,
    ) -> ReadResult<()> {
        let (table, mut found) = (
            &self.layout.lookup_table,
            collect(std::iter::once(0..self.layout.rows))?,
        );
        for _ in 0..table.letters {
            let mut longer = with_capacity(4 * found.len())?;
            for (base, rows) in (0..4).flat_map(|base| found.iter().map(move |rows| (base, rows))) {
                tick(16)?;
                longer.push(self.extend(rows, base));
            }
            found = longer;
        }
        // An empty range lies at the end of the one before it.
        let mut end = 0;
        table.check_bounds(file, |string| {
            let rows = found
                .get(string)
                .filter(|rows| !rows.is_empty())
                .map_or(end..end, Range::clone);
            let low = std::mem::replace(&mut end, rows.end);
            [if string == 0 { rows.start } else { low }, rows.start].map(|row| row as u64)
        })
    }
}
