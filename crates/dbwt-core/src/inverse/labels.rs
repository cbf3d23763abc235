//! The inverse in one pass with no room beside the LF array, which it uses up.
//!
//! No entry of the array is read twice, so a walk overwrites each with a *label*: its piece, and its
//! steps in that piece. Once the pieces are in order, the labels are the suffix array. The first
//! symbols of the rows are sorted, so one scan of the labels puts each in its place in the text.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize, Ordering::Relaxed};

use super::decoder::Reader;
use super::pieces::{Measures, NO_PIECE};
use super::text::{Probe, Text, TextSource};
use crate::error::{Error, Result};
use crate::options::Sentinel;
use crate::runtime::{Arena, Control};
use crate::strategy::{self, Event, Tuning};
use crate::sys::{Shareable, prefetch};
use crate::walk::{Arrival, Group, PayloadLayout, SampledRows, Splitters, Walker, Walks};
use crate::word::lf::{Lanes, Lf};
use crate::word::symbol::{Output, SharedSymbols};
use crate::word::{SymbolStats, Window, Word, pieces};

/// It divides the length of a full piece.
const EPOCH: usize = 16;
/// The scan prefetches the places of so many rows, and then writes them.
const BATCH: usize = 128;
/// The first pass's part of the progress.
const PASS_SHARE: f64 = 0.7;

/// How the pieces are numbered: first the spare ones, and then one for each walk.
#[derive(Clone, Copy)]
pub(super) struct LabelPlan {
    splitters: Splitters,
    /// The low bits of a label, which count the steps.
    step_bits: u32,
    /// A walk takes a spare piece only when it has filled one.
    spare_pieces: usize,
}

impl LabelPlan {
    /// The most walks whose pieces fit a label, and `room`.
    pub(super) fn new(len: usize, row: usize, room: usize, tuning: &Tuning) -> Result<Self> {
        let step_bits = tuning.label_step_bits;
        let plan = |shift| Self {
            splitters: Splitters::new(len, Window::single(row), SampledRows::drifting(shift)),
            step_bits,
            spare_pieces: len >> step_bits,
        };
        let most_pieces = 1 << (u32::BITS - step_bits);
        (strategy::two_pass_shift(len)..u32::BITS)
            .map(plan)
            .find(|plan| plan.pieces() <= most_pieces && Measures::bytes(plan.pieces()) <= room)
            .ok_or(Error::Internal)
    }

    fn pieces(self) -> usize {
        self.spare_pieces + self.splitters.sentinel_walk() + 1
    }

    /// Labels the LF `array` of a word with these `stats`, and lends `read` the text.
    #[inline(never)]
    pub(super) fn decode(
        self,
        array: &mut [u32],
        (stats, sentinel): (&SymbolStats, Sentinel),
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
        read: &mut Reader<'_>,
    ) -> Result<()> {
        control.report(Event::InverseByLabels);
        let (len, measures) = (array.len(), Measures::carve(self.pieces(), &mut arena));
        let walks = Labelling {
            plan: self,
            array: u32::share(array),
            next: u32::share(measures.next),
            lengths: usize::share(measures.lengths),
            spares_taken: AtomicUsize::new(0),
        };
        let walker = Walker {
            lf: Lf::stored(&walks.array),
            sentinel_row: sentinel.row(len),
            splitters: self.splitters,
        };
        control.within(0.0, PASS_SHARE, |control| {
            walker.run_in(&walks, arena, control)
        })?;
        let suffix_array = SuffixArray {
            labels: array,
            ends: measures.into_order(len, 0..0, control)?.ends,
            step_bits: self.step_bits,
            window: self.splitters.window,
        };
        control.within(PASS_SHARE, 1.0, |control| {
            let source = &mut Scan {
                suffix_array,
                stats,
                sentinel,
                control,
            };
            // Any bytes of the same length can stand for the word.
            let word = Word::from(&bytemuck::cast_slice::<u32, u8>(array)[..len]);
            read(&mut Text { word, source })
        })
    }
}

/// Invariant: a walk's tag is the label of its element, and no walk has met that element before.
struct Labelling<'a> {
    plan: LabelPlan,
    array: &'a [AtomicU32],
    next: &'a [AtomicU32],
    lengths: &'a [AtomicUsize],
    spares_taken: AtomicUsize,
}

impl Labelling<'_> {
    /// Ends `piece` before the label `end`.
    fn close(&self, piece: usize, end: usize, next: Option<usize>) {
        self.lengths[piece].store(end - (piece << self.plan.step_bits), Relaxed);
        self.next[piece].store(next.map_or(NO_PIECE, |next| next as u32), Relaxed);
    }
}

impl Walks for Labelling<'_> {
    fn layout(&self) -> PayloadLayout {
        PayloadLayout {
            largest_tag: self.plan.pieces() << self.plan.step_bits,
            epoch: Some(EPOCH),
            has_payload: false,
        }
    }

    fn begin(&self, group: &mut Group, first: usize) {
        for tag in &mut group.tags[first..group.len] {
            *tag = (self.plan.spare_pieces + *tag) << self.plan.step_bits;
        }
    }

    fn visit(&self, group: &mut Group, _: &Lanes) {
        let array = self.array;
        for (tag, &element) in group.tags[..group.len].iter_mut().zip(&group.elements) {
            debug_assert!(u32::try_from(*tag).is_ok());
            array[element].store(*tag as u32, Relaxed);
            *tag += 1;
        }
    }

    fn flush(&self, group: &mut Group) {
        let step_bits = self.plan.step_bits;
        for tag in &mut group.tags[..group.len] {
            if tag.trailing_zeros() >= step_bits {
                let spare = self.spares_taken.fetch_add(1, Relaxed);
                debug_assert!(spare < self.plan.spare_pieces);
                self.close((*tag >> step_bits) - 1, *tag, Some(spare));
                *tag = spare << step_bits;
            }
        }
    }

    fn finish(&self, arrivals: &[Arrival]) {
        for arrival in arrivals {
            // The tag itself is past the piece if the last step has filled it.
            let piece = (arrival.tag - arrival.steps) >> self.plan.step_bits;
            let next = self.plan.splitters.walk_from(arrival.row);
            let next = next.map(|walk| self.plan.spare_pieces + walk);
            self.close(piece, arrival.tag, next);
        }
    }
}

/// The labels, read as offsets in the text.
#[derive(Clone, Copy)]
struct SuffixArray<'a> {
    labels: &'a [u32],
    /// The offset after each piece.
    ends: &'a [usize],
    step_bits: u32,
    /// The row of the whole text, which holds the sentinel and has no label.
    window: Window,
}

impl SuffixArray<'_> {
    #[inline(always)]
    fn offset(self, label: u32) -> usize {
        let steps = label & ((1 << self.step_bits) - 1);
        self.ends[(label >> self.step_bits) as usize] - steps as usize
    }

    /// Writes `symbol` where the suffixes in `rows` start. `text` is the part from `offset` on.
    #[inline(never)]
    fn scatter(self, symbol: u8, rows: Range<usize>, text: &[AtomicU8], offset: usize) {
        let write = |place: usize| text.get(place).map(|slot| slot.store(symbol, Relaxed));
        if offset == 0 && rows.contains(&self.window.first) {
            write(0);
        }
        let elements = self.window.element_in(rows.start)..self.window.element_in(rows.end);
        let mut places = [0; BATCH];
        for labels in self.labels[elements].chunks(BATCH) {
            for (place, &label) in places.iter_mut().zip(labels) {
                *place = self.offset(label).wrapping_sub(offset);
                prefetch(text, *place);
            }
            for &place in &places[..labels.len()] {
                write(place);
            }
        }
    }
}

/// Each read scans all rows, so it suits a text that is read in one part or two.
struct Scan<'a, 'c> {
    suffix_array: SuffixArray<'a>,
    stats: &'a SymbolStats,
    sentinel: Sentinel,
    control: &'a mut Control<'c>,
}

impl TextSource for Scan<'_, '_> {
    fn read(&mut self, offset: usize, text: Output<'_>, probe: Option<Probe<'_>>) -> Result<()> {
        let (SharedSymbols::U8(text), None) = (text.shared(), probe) else {
            return Err(Error::Internal);
        };
        if text.is_empty() {
            return Ok(());
        }
        let (suffix_array, len) = (self.suffix_array, self.suffix_array.labels.len());
        let first_rows = &self.stats.rows_from(0, self.sentinel.first_symbol_row());
        let jobs = (first_rows.iter().zip(self.stats.counts()).zip(0..=u8::MAX)).flat_map(
            |((&first, &count), symbol)| pieces(first..first + count).map(move |r| (r, symbol)),
        );
        self.control.share(len, jobs, |(rows, symbol), worker| {
            worker.tick(rows.len())?;
            suffix_array.scatter(symbol, rows, text, offset);
            Ok(())
        })
    }

    fn offset_of(&mut self, row: usize) -> Result<usize> {
        let SuffixArray { labels, window, .. } = self.suffix_array;
        Ok(match window.contains(row) {
            true => 0,
            false => self.suffix_array.offset(labels[window.element_in(row)]),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::inverse::Measured;

    #[test]
    fn every_word_that_gets_an_array_has_a_plan_in_the_least_room() {
        let tuning = &Options::new().tuning;
        let near_powers = (0..32).flat_map(|power| [(1 << power) - 1, 1 << power, 3 << power]);
        for len in near_powers
            .chain([0xF000_0000])
            .filter(|&len| !strategy::is_wide(tuning, len))
        {
            let room = Measured::bytes(len, 0)
                .unwrap()
                .min(strategy::ROOM_FOR_LABELLED_PIECES);
            for row in [0, len / 2, len] {
                let plan = LabelPlan::new(len, row, room, tuning).unwrap();
                let walks = plan.splitters.sentinel_walk();
                assert!(walks >= (len / 64).min(256), "{walks} walks for {len}");
            }
        }
    }
}
