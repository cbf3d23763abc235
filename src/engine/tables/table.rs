//! An instance stored as its intervals, in 8 bytes each.

use std::iter::zip;
use std::ops::Range;

use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::{Arena, Control};
use crate::word::{Survey, Window, Word};

/// The element after the last one, and what is added to each for its row, modulo 2^32.
pub(super) type Interval = [u32; 2];
/// Where a segment's intervals start in the table, and where they end.
pub(super) type Extent = [u32; 2];

/// Intervals are cut at each *segment* of the elements. They are in order only within one, so that
/// threads can add segments as they finish them.
#[derive(Clone, Copy)]
pub(super) struct Table<'a> {
    pub(super) intervals: &'a [Interval],
    pub(super) extents: &'a [Extent],
    /// The rows of the whole word that it stands for.
    pub(super) rows: Window,
    pub(super) sentinel_row: usize,
}

impl<'a> Table<'a> {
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
        survey: &Survey,
        sentinel: Sentinel,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (len, segment_len) = (word.elements(), control.tuning.segment_len);
        let extents = arena.take::<Extent>(len.div_ceil(segment_len));
        let intervals = arena.take::<Interval>(Self::capacity(survey.runs(), len, segment_len));
        let mut next_rows = survey.rows_from(0, sentinel.first_symbol_row());
        let (mut count, mut element, mut segment, mut segment_start) = (0, 0, 0, 0);
        word.for_each_run(control, |symbol, length| {
            let shift = next_rows[symbol as usize].wrapping_sub(element) as u32;
            next_rows[symbol as usize] += length;
            let run_end = element + length;
            while element < run_end {
                let segment_end = len.min((segment + 1) * segment_len);
                element = run_end.min(segment_end);
                intervals[count] = [element as u32, shift];
                count += 1;
                if element == segment_end {
                    extents[segment] = [segment_start, count as u32];
                    (segment, segment_start) = (segment + 1, count as u32);
                }
            }
        })?;
        Ok(Self {
            intervals: &intervals[..count],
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
