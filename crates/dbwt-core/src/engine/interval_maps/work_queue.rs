//! One thread's walks: from a segment of a window, as LF intervals, to their first returns.

use super::directory::Directory;
use super::map::{Interval, IntervalMap};
use super::ranks::{self, BLOCK_LEN, Block};
use crate::runtime::Arena;
use crate::sys::prefetch;
use crate::word::Window;

/// Walks that are neighbours, in one word: the first's element or row in 32 bits, its *origin* in
/// the segment in 16, and their number in 16.
#[derive(Clone, Copy)]
struct LfInterval(u64);

impl LfInterval {
    #[inline(always)]
    fn new(start: u32, origin: u32, len: u32) -> Self {
        Self(u64::from(start) | u64::from(origin | len << 16) << 32)
    }

    #[inline(always)]
    fn start(self) -> u32 {
        self.0 as u32
    }

    #[inline(always)]
    fn origin(self) -> u32 {
        u32::from((self.0 >> 32) as u16)
    }

    #[inline(always)]
    fn len(self) -> u32 {
        (self.0 >> 48) as u32
    }

    /// Without its first `count` walks.
    #[inline(always)]
    fn after(self, count: u32) -> Self {
        const ONE_WALK: u64 = (1 << 48) - (1 << 32) - 1;
        Self(self.0 - u64::from(count) * ONE_WALK)
    }
}

#[inline(always)]
fn lf_intervals(words: &[u64]) -> impl Iterator<Item = LfInterval> {
    words.iter().copied().map(LfInterval)
}

/// What all the walks of a contraction go by.
#[derive(Clone, Copy)]
pub(super) struct Contraction<'a> {
    pub(super) map: IntervalMap<'a>,
    pub(super) directory: Directory<'a>,
    pub(super) window: Window,
}

/// Invariant: LF intervals are disjoint, so those of one segment always fit each list.
pub(super) struct WorkQueue<'a> {
    queue: &'a mut [u64],
    queued: usize,
    /// The place in the map of each one's first interval.
    places: &'a mut [u32],
    next_queue: &'a mut [u64],
    returned: &'a mut [u64],
    returned_len: usize,
    /// Where each returned LF interval began.
    origins: &'a mut [Block],
}

/// Where a round leaves its LF intervals. Each is written to both lists and counted in one, since no
/// branch could predict which.
struct NextRound<'a> {
    contraction: Contraction<'a>,
    queue: &'a mut [u64],
    queued: usize,
    returned: &'a mut [u64],
    returned_len: usize,
}

impl<'a> WorkQueue<'a> {
    pub(super) fn bytes(segment_len: usize) -> usize {
        3 * Arena::bytes_for::<u64>(segment_len + 1)
            + Arena::bytes_for::<u32>(segment_len)
            + Arena::bytes_for::<Block>(segment_len / BLOCK_LEN)
    }

    pub(super) fn new(segment_len: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            queue: arena.take(segment_len + 1),
            queued: 0,
            places: arena.take(segment_len),
            next_queue: arena.take(segment_len + 1),
            returned: arena.take(segment_len + 1),
            returned_len: 0,
            origins: arena.take(segment_len / BLOCK_LEN),
        }
    }

    pub(super) fn queued(&self) -> usize {
        self.queued
    }

    /// Takes the first step from each of `len` elements.
    #[inline(always)]
    pub(super) fn start(&mut self, contraction: &Contraction<'_>, first: usize, len: usize) {
        let (map, segment_len) = (&contraction.map, self.places.len());
        let (mut element, end) = (first as u32, (first + len) as u32);
        let mut next = NextRound::new(contraction, self.next_queue, self.returned, 0);
        while element < end {
            let segment = &map.intervals[map.places(element as usize / segment_len)];
            let passed = segment.partition_point(|interval| interval[0] <= element);
            for &[interval_end, shift] in &segment[passed..] {
                let width = interval_end.min(end) - element;
                next.arrive(element.wrapping_add(shift), element - first as u32, width);
                element += width;
                if element == end {
                    break;
                }
            }
        }
        (self.queued, self.returned_len) = (next.queued, next.returned_len);
        self.look_up(contraction);
    }

    /// The same for the one walk from the sentinel.
    pub(super) fn start_sentinel(&mut self, contraction: &Contraction<'_>) {
        let mut next = NextRound::new(contraction, self.next_queue, self.returned, 0);
        next.arrive(contraction.map.sentinel_row as u32, 0, 1);
        (self.queued, self.returned_len) = (next.queued, next.returned_len);
        self.look_up(contraction);
    }

    /// Steps the part of each LF interval that lies in one interval of the map, and returns the
    /// number of those walks.
    ///
    /// Invariant: `places` has the map's interval that holds each queued LF interval's start.
    #[inline(always)]
    pub(super) fn round(&mut self, contraction: &Contraction<'_>) -> usize {
        let (intervals, mut steps) = (contraction.map.intervals, 0);
        let mut next = NextRound::new(
            contraction,
            self.next_queue,
            self.returned,
            self.returned_len,
        );
        for (walks, &place) in lf_intervals(&self.queue[..self.queued]).zip(&*self.places) {
            let [end, shift] = intervals[place as usize];
            debug_assert!(walks.start() < end);
            let width = walks.len().min(end - walks.start());
            next.queue[next.queued] = walks.after(width).0;
            next.queued += usize::from(width < walks.len());
            next.arrive(walks.start().wrapping_add(shift), walks.origin(), width);
            steps += width as usize;
        }
        (self.queued, self.returned_len) = (next.queued, next.returned_len);
        self.look_up(contraction);
        steps
    }

    /// Looks up the intervals for the next round, in a loop of its own so that the reads overlap.
    #[inline(always)]
    fn look_up(&mut self, contraction: &Contraction<'_>) {
        std::mem::swap(&mut self.queue, &mut self.next_queue);
        let (directory, intervals) = (contraction.directory, contraction.map.intervals);
        for (place, walks) in self
            .places
            .iter_mut()
            .zip(lf_intervals(&self.queue[..self.queued]))
        {
            *place = directory.place_of(walks.start());
            prefetch(intervals, *place as usize);
        }
    }

    /// The intervals of the contracted instance, once all have returned. Their first element is
    /// `first`. LF intervals that were parted and have met again are fused.
    #[inline(always)]
    pub(super) fn intervals(&mut self, window: Window, first: usize) -> &[Interval] {
        let (returned, origins) = (&self.returned[..self.returned_len], &mut *self.origins);
        let intervals: &mut [Interval] =
            bytemuck::cast_slice_mut(&mut self.queue[..self.returned_len]);
        let began = lf_intervals(returned).map(|walks| walks.origin() as usize);
        ranks::mark(origins, 0, began);
        for walks in lf_intervals(returned) {
            let rank = ranks::rank(origins, walks.origin() as usize);
            let element = first as u32 + walks.origin();
            let shift = (walks.start() - window.first as u32).wrapping_sub(element);
            intervals[rank as usize] = [element + walks.len(), shift];
        }
        let (mut count, mut previous) = (0, intervals[0][1]);
        for place in 1..intervals.len() {
            let interval = intervals[place];
            count += usize::from(interval[1] != previous);
            (intervals[count], previous) = (interval, interval[1]);
        }
        &intervals[..=count]
    }
}

impl<'a> NextRound<'a> {
    #[inline(always)]
    fn new(
        contraction: &Contraction<'a>,
        queue: &'a mut [u64],
        returned: &'a mut [u64],
        returned_len: usize,
    ) -> Self {
        Self {
            contraction: *contraction,
            returned: &mut returned[..queue.len()],
            queue,
            queued: 0,
            returned_len,
        }
    }

    /// Takes `len` walks that have come to the rows from `row` on.
    #[inline(always)]
    fn arrive(&mut self, mut row: u32, mut origin: u32, mut len: u32) {
        let window = self.contraction.window;
        for edge in [window.first as u32, window.last as u32 + 1] {
            let before = edge.wrapping_sub(row);
            if before < len && before > 0 {
                self.arrive_whole(row, origin, before);
                (row, origin, len) = (edge, origin + before, len - before);
            }
        }
        self.arrive_whole(row, origin, len);
    }

    /// The same for rows that are all inside the window, or all on one side of it.
    #[inline(always)]
    fn arrive_whole(&mut self, row: u32, origin: u32, len: u32) {
        let (first, last) = (
            self.contraction.window.first as u32,
            self.contraction.window.last as u32,
        );
        let walks = LfInterval::new(row - u32::from(row > last), origin, len);
        let is_outside = row.wrapping_sub(first) > last - first;
        (self.queue[self.queued], self.returned[self.returned_len]) = (walks.0, walks.0);
        self.queued += usize::from(is_outside);
        self.returned_len += usize::from(!is_outside);
        let element = std::hint::select_unpredictable(is_outside, walks.start(), 0);
        self.contraction.directory.prefetch(element);
    }
}
