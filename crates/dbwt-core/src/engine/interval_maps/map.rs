//! An instance stored as its intervals, in 8 bytes each.

use std::iter::zip;
use std::ops::Range;

use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control};
use crate::sys::Cpu;
use crate::word::{SymbolStats, Window, Word};

/// The element after the last one, and what is added to each for its row, modulo 2^32.
pub(super) type Interval = [u32; 2];
/// Where a segment's intervals start in the map, and where they end.
pub(super) type Extent = [u32; 2];

/// Intervals are cut at each *segment* of the elements. They are in order only within one, so that
/// threads can add segments as they finish them. A few places may belong to no segment.
#[derive(Clone, Copy)]
pub(super) struct IntervalMap<'a> {
    pub(super) intervals: &'a [Interval],
    pub(super) extents: &'a [Extent],
    /// The rows of the whole word that it stands for.
    pub(super) rows: Window,
    pub(super) sentinel_row: usize,
}

impl<'a> IntervalMap<'a> {
    /// The most intervals that cutting at segments and at a window's two edges can make.
    pub(super) fn capacity(intervals: usize, len: usize, segment_len: usize) -> usize {
        intervals + len.div_ceil(segment_len) + 2
    }

    pub(super) fn bytes(intervals: usize, len: usize, segment_len: usize) -> usize {
        Arena::bytes_for::<Extent>(len.div_ceil(segment_len))
            + Arena::bytes_for::<Interval>(Self::capacity(intervals, len, segment_len))
    }

    /// For a word whose symbols are bytes.
    #[inline(never)]
    pub(super) fn of_word(
        word: Word<'_>,
        stats: &SymbolStats,
        sentinel: Sentinel,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, segment_len) = (word.elements(), control.tuning.segment_len);
        let extents = arena.take::<Extent>(len.div_ceil(segment_len));
        let intervals = arena.take::<Interval>(Self::capacity(stats.runs(), len, segment_len));
        // A thread's part of the word is whole segments. Each segment and change starts an interval.
        let (mut rest, mut used) = (&mut *intervals, 0);
        let parts = extents.chunks_mut(stats.segment_len / segment_len);
        let jobs = zip(parts, stats.changes()).map(|(extents, changes)| {
            let room = rest.split_off_mut(..changes + extents.len());
            let room = room.expect("within the capacity");
            used += room.len();
            (extents, used - room.len(), room)
        });
        let cpu = control.tuning.cpu;
        control.share(len, jobs.enumerate(), |(part, job), worker| {
            let ((extents, first_place, room), mut count) = (job, 0);
            let mut next_rows = stats.rows_from(part, sentinel.first_symbol_row());
            let starts = (part * stats.segment_len..).step_by(segment_len);
            for (extent, start) in zip(extents, starts) {
                let elements = start..len.min(start + segment_len);
                worker.tick(elements.len())?;
                let found = cpu.run_with(
                    #[inline(always)]
                    |cpu| list_runs(cpu, word, elements, &mut next_rows, &mut room[count..]),
                );
                *extent = [count, count + found].map(|place| (first_place + place) as u32);
                count += found;
            }
            Ok(())
        })?;
        Ok(Self {
            intervals: &intervals[..used],
            extents,
            rows: Window::starting_at(0, len),
            sentinel_row: sentinel.row(len),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.rows.elements()
    }

    /// The places in [`Self::intervals`] of a segment's own.
    #[inline(always)]
    pub(super) fn places(&self, segment: usize) -> Range<usize> {
        let [start, end] = self.extents[segment];
        start as usize..end as usize
    }
}

/// Puts the maximal runs among `elements` in `intervals`, and returns their number.
#[inline(always)]
fn list_runs(
    cpu: Cpu,
    word: Word<'_>,
    elements: Range<usize>,
    next_rows: &mut [usize; 256],
    intervals: &mut [Interval],
) -> usize {
    let (mut count, mut element, mut previous) = (0, elements.start, None);
    while element < elements.end {
        let symbol = usize::from(word.get(element) as u8);
        let length = word.run_len(cpu, element).min(elements.end - element);
        let shift = next_rows[symbol].wrapping_sub(element) as u32;
        next_rows[symbol] += length;
        element += length;
        count += usize::from(previous.replace(symbol) != Some(symbol));
        intervals[count - 1] = [element as u32, shift];
    }
    count
}

/// Writes the row of each element of a segment that starts at the element `first`.
#[inline(always)]
pub(super) fn expand(intervals: &[Interval], first: usize, rows: &mut [u32]) {
    // Most intervals take one such store, with no branch on their length. The next overwrites the rest.
    const STORE_LEN: usize = 16;
    let (mut start, first) = (0, first as u32);
    for &[end, shift] in intervals {
        let (end, shift) = ((end - first) as usize, shift.wrapping_add(first));
        loop {
            // From 1, since the compiler would split off a lane that adds 0.
            let before = shift.wrapping_add(start as u32).wrapping_sub(1);
            let store: [u32; STORE_LEN] =
                std::array::from_fn(|lane| before.wrapping_add(lane as u32 + 1));
            match rows[start..].first_chunk_mut() {
                Some(rows) => *rows = store,
                None => zip(&mut rows[start..], store).for_each(|(row, value)| *row = value),
            }
            start += STORE_LEN;
            if start >= end {
                break;
            }
        }
        start = end;
    }
}
