//! The inverse in next to no memory: one pass measures the walks, and another spells them.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use super::Probe;
use super::pieces::{Measures, NO_PIECE, Pieces};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::Shareable;
use crate::walk::{Cargo, Group, Landing, Samples, Stops, Walker, Walks};
use crate::word::map::{GROUP, Lanes, Map};
use crate::word::symbol::SharedSymbols;
use crate::word::{Window, Word};

/// These walks are never swept, and their loads never fill.
const CARGO: Cargo = Cargo {
    largest_tag: usize::MAX,
    epoch: Some(1),
};

/// A text whose pieces are its walks.
pub(super) struct Measured<'a> {
    walker: Walker<'a>,
    pieces: Pieces<'a>,
}

impl<'a> Measured<'a> {
    pub(super) fn bytes(len: usize) -> usize {
        Measures::bytes(Stops::most_other_walks(len, Samples::sparse(len)))
    }

    /// Fails with [`NotNice`](crate::Error::NotNice) unless `row` is nice.
    #[inline(never)]
    pub(super) fn new(
        map: Map<'a>,
        sentinel_row: usize,
        row: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let stops = Stops::new(map.len, Window::single(row), Samples::sparse(map.len));
        let walker = Walker {
            map,
            sentinel_row,
            stops,
        };
        let measures = Measures::carve(stops.sentinel_walk() + 1, arena);
        let walks = Measuring {
            stops,
            next: u32::share(measures.next),
            lengths: usize::share(measures.lengths),
        };
        walker.run(&walks, control)?;
        let pieces = measures.into_order(map.len, control)?;
        Ok(Self { walker, pieces })
    }

    pub(super) fn read(
        &self,
        word: Word<'_>,
        offset: usize,
        text: SharedSymbols<'_>,
        probe: Option<Probe<'_>>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let walks = Spelling {
            measured: self,
            word,
            offset,
            text,
            probe,
        };
        self.walker.run(&walks, control).map(drop)
    }

    pub(super) fn offset_of(&self, row: usize, control: &mut Control<'_>) -> Result<usize> {
        let (stop, steps) = self.walker.next_stop(row, control)?;
        let walk = self.walker.stops.walk_from(stop);
        Ok(steps + walk.map_or(0, |walk| self.pieces.span(walk).end))
    }
}

/// A walk's load is its number of steps.
struct Measuring<'a> {
    stops: Stops,
    next: &'a [AtomicU32],
    lengths: &'a [AtomicUsize],
}

impl Walks for Measuring<'_> {
    fn cargo(&self) -> Cargo {
        CARGO
    }

    fn begin(&self, group: &mut Group, first: usize) {
        group.loads[first..].fill(0);
    }

    fn visit(&self, group: &mut Group, _: &Lanes) {
        group.loads.iter_mut().for_each(|steps| *steps += 1);
    }

    fn finish(&self, landings: &[Landing]) {
        for landing in landings {
            let next = self.stops.walk_from(landing.row);
            self.next[landing.tag].store(next.map_or(NO_PIECE, |walk| walk as u32), Relaxed);
            self.lengths[landing.tag].store(landing.load, Relaxed);
        }
    }
}

/// A walk's tag is the offset after its next symbol.
struct Spelling<'a> {
    measured: &'a Measured<'a>,
    word: Word<'a>,
    offset: usize,
    text: SharedSymbols<'a>,
    probe: Option<Probe<'a>>,
}

impl Walks for Spelling<'_> {
    fn cargo(&self) -> Cargo {
        CARGO
    }

    fn begin(&self, group: &mut Group, first: usize) {
        for lane in (first..group.len).rev() {
            let span = self.measured.pieces.span(group.tags[lane]);
            group.tags[lane] = span.end;
            if span.end <= self.offset || span.start >= self.offset + self.text.len() {
                group.remove(lane);
            }
        }
    }

    fn visit(&self, group: &mut Group, rows: &Lanes) {
        let Walker { map, stops, .. } = &self.measured.walker;
        let (elements, ends) = (&group.elements[..group.len], &mut group.tags[..group.len]);
        if let Some(probe) = self.probe {
            for (&element, &end) in elements.iter().zip(&*ends) {
                let row = stops.window.row_holding(element);
                if row & probe.row_mask == 0 {
                    (probe.report)(row, end);
                }
            }
        }
        let mut symbols = [0; GROUP];
        map.rows.symbols(&self.word, elements, &mut symbols);
        for ((end, symbol), &row) in ends.iter_mut().zip(symbols).zip(rows) {
            *end -= 1;
            self.text.set(end.wrapping_sub(self.offset), symbol);
            self.word.prefetch(row);
        }
    }

    fn finish(&self, _: &[Landing]) {}
}
