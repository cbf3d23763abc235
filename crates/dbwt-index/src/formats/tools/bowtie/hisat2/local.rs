//! Checks one local index of hisat2 against its part of the genome.
//!
//! It fits the processor's cache, so a plain LF array and one walk from the last row serve.

use super::super::graph::{Graph, GraphLayout, Marks};
use super::super::layout::{Body, Main};
use super::super::sides::Linear;
use super::windows::{LocalIndex, WIDTH};
use crate::formats::aligner::IndexedText;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{collect, filled, with_capacity};
use crate::formats::source::Source;

/// One row: where LF leads, and by which base.
#[derive(Clone, Copy, Default)]
struct Edge {
    row: u16,
    /// The number of this row's own node.
    node: u16,
    base: Option<u8>,
    /// Whether the next row is of the same node.
    has_sibling: bool,
}

/// In place of the sample of a node that is not on the genome's path.
const UNKNOWN: u64 = u64::MAX;

/// Gives the samples that it should have. In a graph, the genome must be a path.
pub(super) fn check(
    local: &LocalIndex,
    main: &Main,
    file: &dyn Source,
    text: &IndexedText<'_>,
) -> ReadResult<Vec<u64>> {
    let part = local.first_base()..local.first_base() + main.len;
    let (edges, mut row) = match &main.body {
        Body::Linear(linear) => (edges_of_text(linear, main.len, file)?, main.len),
        Body::Graph(layout) => edges_of_graph(layout, file)?,
    };
    let (shift, mut samples) = (
        main.header.sample_shift,
        filled(UNKNOWN, (edges.len() >> main.header.sample_shift) + 1)?,
    );
    for offset in (0..=main.len).rev() {
        let node = usize::from(edges[row].node);
        if node % (1 << shift) == 0 {
            samples[node >> shift] = offset as u64;
        }
        let base = offset
            .checked_sub(1)
            .map(|before| text.piece(part.start + before, 1) as u8);
        while edges[row].base != base && edges[row].has_sibling {
            row += 1;
        }
        if edges[row].base != base && (base.is_some() || main.linear().is_some()) {
            flaw!(
                WrongGenome,
                "the local index at byte {} is not of the genome's bases",
                local.offset
            );
        }
        row = edges[row].row.into();
    }
    if let Some(linear) = main.linear() {
        linear.lookup_table.check_part(file, text, part)?;
    }
    samples.truncate(main.header.sample_count() as usize);
    Ok(samples)
}

pub(super) fn check_samples(
    local: &LocalIndex,
    main: &Main,
    samples: &[u64],
    file: &dyn Source,
) -> ReadResult<()> {
    let stored = file.integers(
        local.samples_offset..local.samples_offset + WIDTH * samples.len(),
        WIDTH,
    )?;
    let known = (0..samples.len()).filter(|&index| samples[index] != UNKNOWN);
    let mut wrong = known
        .clone()
        .filter(|&index| stored[index] != samples[index]);
    // Near an insertion, a graph's node may stand for two places. Few do.
    let excused = main.linear().map_or(4 + known.count() / 2, |_| 0);
    match wrong.clone().nth(excused).and(wrong.next()) {
        Some(index) => flaw!(
            WrongSamples,
            "it has a wrong sample at byte {}",
            local.samples_offset + WIDTH * index
        ),
        None => Ok(()),
    }
}

fn edges_of_text(linear: &Linear, len: usize, file: &dyn Source) -> ReadResult<Vec<Edge>> {
    let rows = linear.rows(file, |_, _| Ok(()))?;
    let mut next = [0, linear.totals[0], linear.totals[1], linear.totals[2]].map(|row| row as u16);
    let edge = |row: usize| {
        if row as u64 == linear.primary_index {
            return Edge {
                node: row as u16,
                ..Edge::default()
            };
        }
        let base = rows.get(row);
        next[usize::from(base)] += 1;
        Edge {
            row: next[usize::from(base)] - 1,
            node: row as u16,
            base: Some(base),
            has_sibling: false,
        }
    };
    Ok(collect((0..=len).map(edge))?)
}

/// Each leads to the first row of its source. Also gives the first row of the last node.
fn edges_of_graph(layout: &GraphLayout, file: &dyn Source) -> ReadResult<(Vec<Edge>, usize)> {
    let graph = Graph::checked(layout, file.bytes(layout.sides.clone())?, file, |_| Ok(()))?;
    let is_first = collect((0..layout.rows).map(|row| graph.is_marked(Marks::F, row)))?;
    let (mut first_rows, mut sources) = (
        (0..layout.rows).filter(|&row| is_first[row]),
        with_capacity(layout.rows)?,
    );
    let mut source = 0;
    for edge in 0..layout.rows {
        if graph.is_marked(Marks::M, edge) {
            source = first_rows.next().unwrap_or_default();
        }
        sources.push(source as u16);
    }
    let mut next: [usize; 4] = std::array::from_fn(|base| graph.first_edge(base));
    let mut nodes = 0;
    let edge = |row: usize| {
        nodes += usize::from(is_first[row]);
        let base = graph.base(row);
        let source = base.map_or(0, |base| {
            next[usize::from(base)] += 1;
            sources[next[usize::from(base)] - 1]
        });
        Edge {
            row: source,
            node: nodes.saturating_sub(1) as u16,
            base,
            has_sibling: is_first.get(row + 1) == Some(&false),
        }
    };
    Ok((collect((0..layout.rows).map(edge))?, source))
}
