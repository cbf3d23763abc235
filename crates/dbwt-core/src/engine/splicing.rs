//! Window contraction for an instance that fits the cache, with no walks.
//!
//! A walk of a step or two costs a mispredicted branch. So the instance is held as a permutation
//! and its inverse, and a row is removed by joining what maps to it with where it leads. A row that
//! maps to itself by then is the last of a closed cycle.

use std::iter::zip;

use super::instance::Stored;
use super::leaf;
use super::search::Sink;
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy::{self, Tuning};
use crate::word::Window;
use crate::word::permutation::SHORT_LEN;

/// The room to search `len` elements: the instance, and a copy for each level.
pub(super) fn bytes(len: usize, tuning: &Tuning) -> usize {
    let (mut bytes, mut len) = (Links::bytes(len), len);
    while !strategy::is_leaf(tuning, len) {
        (bytes, len) = (bytes + Links::bytes(len), len / 2);
    }
    bytes
}

/// Finds the nice ones among `rows`, which lie in `instance`. That has fewer than 2^15 elements.
#[inline(never)]
pub(super) fn search(
    sink: &mut Sink<'_, '_>,
    instance: Stored<'_>,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let (len, tuning) = (instance.lf.len(), control.tuning);
    control.tick(4 * len)?;
    let links = Links::new(len, instance.origin, &mut arena);
    zip(&mut *links.next, instance.lf).for_each(|(next, &row)| *next = row as u16);
    links.next[len] = instance.sentinel_row as u16;
    for (row, &next) in links.next.iter().enumerate() {
        links.previous[usize::from(next)] = row as u16;
    }
    links.search(rows.relative_to(instance.origin), sink, arena, tuning)
}

/// An instance as a permutation of its rows. Between contractions, the sentinel is in the last.
struct Links<'a> {
    next: &'a mut [u16],
    previous: &'a mut [u16],
    /// The row of the whole word that row 0 stands for.
    origin: usize,
}

impl<'a> Links<'a> {
    fn bytes(len: usize) -> usize {
        Arena::bytes_for::<u16>(2 * (len + 1))
    }

    #[inline(always)]
    fn new(len: usize, origin: usize, arena: &mut Arena<'a>) -> Self {
        let (next, previous) = arena.take(2 * (len + 1)).split_at_mut(len + 1);
        Self {
            next,
            previous,
            origin,
        }
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.next.len() - 1
    }

    fn search(
        self,
        rows: Window,
        sink: &mut Sink<'_, '_>,
        mut arena: Arena<'_>,
        tuning: &Tuning,
    ) -> Result<()> {
        let (len, origin) = (self.len(), self.origin);
        if strategy::is_leaf(tuning, len) {
            let mut targets = [0; SHORT_LEN];
            zip(&mut targets, &*self.next).for_each(|(target, &row)| *target = row as u8);
            let mask = leaf::nice_rows(tuning.cpu, &targets, len, self.next[len].into());
            let wanted = Window::starting_at(origin + rows.first, rows.elements());
            return sink.push_mask(mask, origin, wanted);
        }
        let copy = Links::new(len, origin, &mut arena);
        let parts = tuning.cpu.run(
            #[inline(always)]
            || self.live_parts(rows, copy, tuning),
        );
        for part in parts.into_iter().flatten() {
            let rows = Window::starting_at(0, part.len());
            part.search(rows, sink, arena.scope(), tuning)?;
        }
        Ok(())
    }

    /// The contractions to those halves of `rows` that are alive, or to all of `rows` if that makes
    /// a leaf.
    #[inline(always)]
    fn live_parts(mut self, rows: Window, mut copy: Self, tuning: &Tuning) -> [Option<Self>; 2] {
        let Some(rows) = self.spared().and_then(|spared| spared.intersect(rows)) else {
            return [None, None];
        };
        if strategy::is_leaf(tuning, rows.elements()) {
            self.move_sentinel(rows.last);
            let removed = (0..self.len() - rows.elements()).map(|index| outside(rows, index));
            let is_dead = removed.fold(false, |is_dead, row| is_dead | self.remove(row));
            return [(!is_dead).then(|| self.narrowed(rows)), None];
        }
        let [left, right] = rows.halves();
        copy.next.copy_from_slice(self.next);
        copy.previous.copy_from_slice(self.previous);
        copy.move_sentinel(left.last);
        self.move_sentinel(right.last);
        // A removal may depend on the one before, so the two halves take turns.
        let (mut left_is_dead, mut right_is_dead) = (false, false);
        let count = self.len() - left.elements();
        for index in 0..count {
            let rows = (outside(left, index), outside(right, index));
            let ends = (copy.ends(rows.0), self.ends(rows.1));
            left_is_dead |= copy.join(rows.0, ends.0);
            right_is_dead |= self.join(rows.1, ends.1);
        }
        if right.elements() < left.elements() {
            right_is_dead |= self.remove(outside(right, count));
        }
        [
            (!left_is_dead).then(|| copy.narrowed(left)),
            (!right_is_dead).then(|| self.narrowed(right)),
        ]
    }

    /// The rows that no fixed point rules out.
    #[inline(always)]
    fn spared(&self) -> Option<Window> {
        let (mut first, mut last) = (0, self.len() as u16);
        for (element, &row) in self.next[..self.len()].iter().enumerate() {
            let element = element as u16;
            last = last.min(if row == element { row } else { u16::MAX });
            first = first.max(if row == element + 1 { row } else { 0 });
        }
        Window::new(first.into(), last.into())
    }

    /// From the last row to `row`.
    #[inline(always)]
    fn move_sentinel(&mut self, row: usize) {
        let (last, sentinel_row) = (self.len(), self.next[self.len()]);
        if row == last {
            return;
        }
        self.next.copy_within(row..last, row + 1);
        self.next[row] = sentinel_row;
        for previous in &mut *self.previous {
            *previous += u16::from(*previous >= row as u16);
        }
        self.previous[usize::from(sentinel_row)] = row as u16;
    }

    /// Whether that closed a cycle.
    #[inline(always)]
    fn remove(&mut self, row: usize) -> bool {
        self.join(row, self.ends(row))
    }

    #[inline(always)]
    fn ends(&self, row: usize) -> [u16; 2] {
        [self.previous[row], self.next[row]]
    }

    #[inline(always)]
    fn join(&mut self, row: usize, [previous, next]: [u16; 2]) -> bool {
        self.next[usize::from(previous)] = next;
        self.previous[usize::from(next)] = previous;
        usize::from(next) == row
    }

    /// What is left once all rows outside `window` are removed.
    #[inline(always)]
    fn narrowed(self, window: Window) -> Self {
        let [next, previous] =
            [self.next, self.previous].map(|links| &mut links[window.first..window.last + 1]);
        for (next, previous) in zip(&mut *next, &mut *previous) {
            *next -= window.first as u16;
            *previous -= window.first as u16;
        }
        Self {
            next,
            previous,
            origin: self.origin + window.first,
        }
    }
}

/// The row that has `index` rows outside `window` before it.
#[inline(always)]
fn outside(window: Window, index: usize) -> usize {
    match index < window.first {
        true => index,
        false => index + window.elements() + 1,
    }
}
