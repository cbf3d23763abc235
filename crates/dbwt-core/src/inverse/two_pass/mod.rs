//! The inverse in next to no memory: one pass measures the walks, and another decodes them.

mod decoding;
mod measuring;
pub(super) mod sampling;

use super::pieces::{Measures, NO_PIECE, Pieces};
use super::subject::Subject;
use super::text::Probe;
use crate::engine::{Returns, walk_lengths};
use crate::error::{Error, Result};
use crate::runtime::{Arena, Control};
use crate::strategy;
use crate::sys::Shareable;
use crate::walk::{PayloadLayout, SampledRows, Splitters, Walker, bucket_bytes};
use crate::word::lf::Lf;
use crate::word::symbol::SharedSymbols;
use crate::word::{SymbolStats, Word};
use decoding::{Decoding, LONGEST_EPOCH};
use measuring::Measuring;

fn samples(len: usize) -> SampledRows {
    SampledRows::drifting(strategy::two_pass_shift(len))
}

/// A text whose pieces are its walks. Those from the window's elements decode one string each, which
/// follow each other in the text, and the sentinel's decodes the rest.
pub(crate) struct Measured<'a> {
    subject: Subject<'a>,
    walker: Walker<'a>,
    pieces: Pieces<'a>,
}

impl<'a> Measured<'a> {
    /// For `len` elements, of which `strings` lie in the window.
    pub(crate) fn bytes(len: usize, strings: usize) -> Result<usize> {
        let pieces = strings + Splitters::most_other_walks(len, samples(len));
        if pieces >= NO_PIECE as usize {
            return Err(Error::TooLarge(
                "more than 4 billion strings can only be measured, and only as runs",
            ));
        }
        Ok(Measures::bytes(pieces))
    }

    /// The further room in which both passes are bucketed, if there are enough strings for that.
    pub(crate) fn bucket_bytes(len: usize, strings: usize, control: &Control<'_>) -> usize {
        let layout = PayloadLayout {
            largest_tag: len + 1,
            epoch: Some(LONGEST_EPOCH),
            has_payload: true,
        };
        bucket_bytes(
            len,
            strings + Splitters::most_other_walks(len, samples(len)),
            layout,
            control,
        )
    }

    /// The further room in which the run engine measures the walks, if it is faster than walking.
    pub(crate) fn bytes_on_runs(
        word: Word<'_>,
        stats: &SymbolStats,
        strings: usize,
        control: &Control<'_>,
    ) -> Option<usize> {
        let len = word.elements();
        let walks = strings + Splitters::most_other_walks(len, samples(len));
        let intervals = walk_lengths::intervals(stats.runs(), walks);
        let pays = strategy::measures_on_runs(
            control.tuning,
            &stats.shape(word),
            intervals,
            control.threads,
        );
        Returns::bytes(intervals).ok().filter(|_| pays)
    }

    /// Fails unless the walks cover all rows.
    #[inline(never)]
    pub(crate) fn new(
        subject: Subject<'a>,
        lf: Lf<'a>,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let splitters = Splitters::new(lf.len, subject.window, samples(lf.len));
        let walker = Walker {
            lf,
            sentinel_row: subject.sentinel.row(lf.len),
            splitters,
        };
        let measures = Measures::carve(splitters.sentinel_walk() + 1, arena);
        let Subject { word, stats, .. } = subject;
        let strings = splitters.reduced_window();
        match Self::bytes_on_runs(word, stats, strings.elements(), control) {
            Some(bytes) if bytes <= arena.free_bytes() => {
                let results = (&mut *measures.lengths, &mut *measures.next);
                walk_lengths::measure(
                    (word, stats),
                    subject.sentinel,
                    splitters,
                    results,
                    arena.scope(),
                    control,
                )?;
                for next in &mut *measures.next {
                    control.tick(1)?;
                    *next = match *next as usize {
                        rank if strings.contains(rank) => NO_PIECE,
                        rank => strings.element_in(rank) as u32,
                    };
                }
            }
            _ => {
                let walks = Measuring {
                    splitters,
                    next: u32::share(measures.next),
                    lengths: usize::share(measures.lengths),
                };
                walker.run_in(&walks, arena.scope(), control)?;
            }
        }
        let pieces = measures.into_order(lf.len, strings.first..strings.last, control)?;
        Ok(Self {
            subject,
            walker,
            pieces,
        })
    }

    /// The offset after each string.
    pub(crate) fn string_ends(&self) -> &'a [usize] {
        let strings = self.walker.splitters.reduced_window();
        &self.pieces.ends[strings.first..strings.last]
    }

    #[inline(never)]
    pub(crate) fn read(
        &self,
        offset: usize,
        text: SharedSymbols<'_>,
        probe: Option<Probe<'_>>,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let pieces = (self.pieces).overlapping(offset..self.walker.lf.len.min(offset + text.len()));
        let walks = Decoding::new(
            (self.subject, &self.walker),
            (pieces, self.pieces.ends),
            offset,
            text,
            probe,
            control.tuning.cpu,
        );
        (self.walker.run_first(pieces.len(), &walks, arena, control)).map(drop)
    }

    pub(super) fn offset_of(&self, row: usize, control: &mut Control<'_>) -> Result<usize> {
        let (splitter, steps) = self.walker.next_splitter(row, control)?;
        let walk = self.walker.splitters.walk_from(splitter);
        Ok(steps + walk.map_or(0, |walk| self.pieces.span(walk).end))
    }
}
