//! Many independent walks at once, so that no step waits for memory.
//!
//! A walk follows LF until it reaches a *splitter*: a row of the window, or a sampled row. As in
//! parallel list ranking, each splitter starts a walk of its own, which cuts every long chain into
//! pieces. [`Walks`] says what the walks are for. `interleaved` and `bucketed` are the two orders in
//! which to step them.

mod bucketed;
mod interleaved;
mod splitters;
mod step;

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy::{self, Event};
use crate::word::lf::{GROUP, Lanes, Lf};
pub(crate) use splitters::{SampledRows, Splitters};

/// Walks that step together. Lanes from `len` on hold arbitrary values.
#[repr(C, align(64))]
pub(crate) struct Group {
    /// What each walk maps next.
    pub(crate) elements: Lanes,
    /// What tells the walks apart.
    pub(crate) tags: Lanes,
    /// What they gather on the way.
    pub(crate) payloads: Lanes,
    pub(crate) len: usize,
}

impl Group {
    pub(crate) const EMPTY: Self = Self {
        elements: [0; GROUP],
        tags: [0; GROUP],
        payloads: [0; GROUP],
        len: 0,
    };

    /// Moves the last walk into `lane`, in place of the one there.
    #[inline(always)]
    pub(crate) fn remove(&mut self, lane: usize) {
        self.len -= 1;
        self.replace(lane, self.len);
    }

    #[inline(always)]
    fn replace(&mut self, lane: usize, last: usize) {
        let (lane, last) = (lane % GROUP, last % GROUP);
        self.elements[lane] = self.elements[last];
        self.tags[lane] = self.tags[last];
        self.payloads[lane] = self.payloads[last];
    }

    /// Moves the walk in `lane` to the end of `other`, which has room.
    #[inline(always)]
    fn move_to(&mut self, lane: usize, other: &mut Self) {
        debug_assert!(lane < self.len && other.len < GROUP);
        let (from, to) = (lane % GROUP, other.len % GROUP);
        other.elements[to] = self.elements[from];
        other.tags[to] = self.tags[from];
        other.payloads[to] = self.payloads[from];
        other.len += 1;
        self.remove(lane);
    }
}

/// A walk that has reached the splitter in `row`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Arrival {
    pub(crate) tag: usize,
    pub(crate) payload: usize,
    pub(crate) row: usize,
    /// Since its epoch began.
    pub(crate) steps: usize,
}

/// What each walk carries.
#[derive(Clone, Copy)]
pub(crate) struct PayloadLayout {
    pub(crate) largest_tag: usize,
    /// The steps between two calls of [`Walks::flush`], if the walks need those.
    pub(crate) epoch: Option<usize>,
    /// Whether payloads must be kept from step to step.
    pub(crate) has_payload: bool,
}

impl PayloadLayout {
    /// For walks that have a tag and nothing else.
    pub(crate) fn tagged_up_to(largest_tag: usize) -> Self {
        Self {
            largest_tag,
            epoch: None,
            has_payload: false,
        }
    }
}

/// What a set of walks is for. Any thread may call, and walks come in any order.
pub(crate) trait Walks: Sync {
    fn layout(&self) -> PayloadLayout;

    /// The lanes from `first` on hold new walks, tagged with their [indexes](Splitters). This may give
    /// them other tags and payloads, or remove some.
    fn begin(&self, _group: &mut Group, _first: usize) {}

    /// Sees each step of walks that have epochs, from their elements to `rows`.
    fn visit(&self, _group: &mut Group, _rows: &Lanes) {}

    /// Sees the walks that go on after each epoch.
    fn flush(&self, _group: &mut Group) {}

    fn finish(&self, arrivals: &[Arrival]);
}

/// The room in which `count` walks over `len` elements are bucketed at full speed.
pub(crate) fn bucket_bytes(
    len: usize,
    count: usize,
    layout: PayloadLayout,
    control: &Control<'_>,
) -> usize {
    preferred_shape(len, count, layout, control).map_or(0, bucketed::Shape::bytes)
}

/// `None` if the walks are too few to share cache lines.
fn preferred_shape(
    len: usize,
    count: usize,
    layout: PayloadLayout,
    control: &Control<'_>,
) -> Option<bucketed::Shape> {
    let tuning = control.tuning;
    let size = (
        count.min(strategy::preferred_in_flight(tuning, len)),
        control.threads_for(len),
    );
    strategy::buckets_walks(tuning, len, count)
        .then(|| bucketed::Shape::new(len, layout, size, tuning))
}

/// Where walks go and where they stop.
#[derive(Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub(crate) lf: Lf<'a>,
    /// The row that the sentinel maps to.
    pub(crate) sentinel_row: usize,
    pub(crate) splitters: Splitters,
}

impl Walker<'_> {
    /// Runs all walks on all threads, and returns the number of steps. No row is visited twice. They
    /// are bucketed if that pays and `arena` has room for it.
    pub(crate) fn run_in(
        &self,
        walks: &dyn Walks,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        self.run_first(self.count_moving(walks), walks, arena, control)
    }

    /// Like [`Self::run_in`], for so many walks only. [`Walks::begin`] may move them to other starts.
    pub(crate) fn run_first(
        &self,
        count: usize,
        walks: &dyn Walks,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let (len, layout) = (self.lf.len, walks.layout());
        if let Some(longest) = self.lf.bucket_stride
            && let Some(shape) = preferred_shape(len, count, layout, control)
            && let shape = shape.within(arena.free_bytes())
            && strategy::buckets_walks(control.tuning, len, shape.capacity)
        {
            let divides = |stride: &usize| layout.epoch.is_none_or(|epoch| epoch % stride == 0);
            let stride = (1..=longest).rfind(divides).unwrap_or(1);
            control.report(Event::BucketedWalks {
                walks: count,
                threads: shape.threads,
                in_flight: shape.capacity,
            });
            return bucketed::run(self, walks, (count, stride), shape, arena, control);
        }
        control.report(Event::InterleavedWalks {
            walks: count,
            threads: control.threads_for(len),
        });
        interleaved::run(self, walks, count, control)
    }

    /// Where the walk with this index starts.
    #[inline(always)]
    pub(crate) fn first_element(&self, index: usize) -> usize {
        let mut element = [self.splitters.window.element_in(self.sentinel_row)];
        if index != self.splitters.sentinel_walk() {
            self.splitters.first_elements(index, &mut element);
        }
        element[0]
    }

    /// The first splitter from `row` on, and the steps to it.
    pub(crate) fn next_splitter(
        &self,
        mut row: usize,
        control: &mut Control<'_>,
    ) -> Result<(usize, usize)> {
        let mut steps = 0;
        while !self.splitters.contains(row) {
            control.tick(1)?;
            row = self.lf.table.row(self.splitters.window.element_in(row));
            steps += 1;
        }
        Ok((row, steps))
    }

    /// The number of walks that take a step. The sentinel's may take none, and is then finished here.
    #[inline(never)]
    fn count_moving(&self, walks: &dyn Walks) -> usize {
        let (index, row) = (self.splitters.sentinel_walk(), self.sentinel_row);
        if !self.splitters.contains(row) {
            return index + 1;
        }
        let mut group = Group::EMPTY;
        self.begin(walks, index..index + 1, &mut group);
        let (tag, payload) = (group.tags[0], group.payloads[0]);
        walks.finish(
            &[Arrival {
                tag,
                payload,
                row,
                steps: 0,
            }][..group.len],
        );
        index
    }

    /// Adds the walks with these indexes to `group`, which has room for them.
    #[inline(always)]
    fn begin(&self, walks: &dyn Walks, indexes: Range<usize>, group: &mut Group) {
        let lanes = group.len..group.len + indexes.len();
        count_up(&mut group.tags, lanes.start, indexes.start);
        let own = self.splitters.reduced_window();
        if own.first <= indexes.start && indexes.end <= own.last {
            count_up(
                &mut group.elements,
                lanes.start,
                self.splitters.window.first + indexes.start - own.first,
            );
        } else {
            let elements = &mut group.elements[lanes.clone()];
            self.splitters.first_elements(indexes.start, elements);
            if let Some(element) = elements.get_mut(self.splitters.sentinel_walk() - indexes.start)
            {
                *element = self.splitters.window.element_in(self.sentinel_row);
            }
        }
        group.len = lanes.end;
        walks.begin(group, lanes.start);
    }
}

/// Numbers all the lanes from `first` on. A loop of fixed length has no branch to mispredict.
#[inline(always)]
fn count_up(lanes: &mut Lanes, first: usize, value: usize) {
    // Most refills are of the last few lanes.
    const LAST: usize = GROUP - 16;
    // Computed masks would compile to masked stores, which are very slow on AMD before Zen 4.
    static KEPT: [Lanes; 2] = [[usize::MAX; GROUP], [0; GROUP]];
    let kept = &KEPT.as_flattened()[GROUP - first..][..GROUP];
    let start = value.wrapping_sub(first);
    let mut number = |lane: usize| {
        lanes[lane] = lanes[lane] & kept[lane] | start.wrapping_add(lane) & !kept[lane]
    };
    if first < LAST {
        for lane in 0..LAST {
            number(lane);
        }
    }
    for lane in LAST..GROUP {
        number(lane);
    }
}
