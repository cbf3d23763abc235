//! A pass to a narrow window, by way of a stored instance of many samples.
//!
//! Walks end in the order of their last rows, and in no order of their first. So what is stored
//! is the inverse permutation, with the sentinel in the window's last row. It has the same cycles.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{MOST_ELEMENTS, contract, join_bytes};
use crate::error::Result;
use crate::runtime::{Arena, Control, Need};
use crate::strategy;
use crate::sys::{Shareable, prefetch};
use crate::walk::{Arrival, PayloadLayout, SampledRows, Splitters, Walker, Walks, bucket_bytes};
use crate::word::lf::Lf;
use crate::word::pieces;

/// The room for a window that is whose own walks are too few to be bucketed. `None` for others.
pub(super) fn need(len: usize, elements: usize, control: &Control<'_>) -> Option<Need> {
    let samples =
        Splitters::most_other_walks(len, SampledRows::drifting(control.tuning.bucketed_shift));
    if !strategy::needs_two_levels(elements, samples) || samples >= MOST_ELEMENTS {
        return None;
    }
    let count = samples + elements;
    let second_pass =
        Arena::bytes_for::<u32>(elements + 1) + join_bytes(len, SampledRows::dense(len));
    let bytes = |first_pass: usize| Arena::bytes_for::<u32>(count) + first_pass.max(second_pass);
    let preferred = bucket_bytes(len, count, PayloadLayout::tagged_up_to(count), control);
    Some(Need {
        minimum: bytes(preferred / 2),
        preferred: bytes(preferred),
        most: bytes(preferred),
    })
}

/// Fills the inverse of the reduced instance.
struct FirstLevel<'a> {
    splitters: Splitters,
    /// For each splitter's element, and then for the sentinel, the rank whose walk ends there.
    origins: &'a [AtomicU32],
}

impl FirstLevel<'_> {
    /// Where the origin of the walk that ends in `row` goes.
    #[inline(always)]
    fn slot(&self, row: usize) -> usize {
        let (rank, window) = (self.splitters.rank(row), self.splitters.reduced_window());
        match rank == window.last {
            true => self.splitters.sentinel_walk(),
            false => window.element_in(rank),
        }
    }
}

impl Walks for FirstLevel<'_> {
    fn layout(&self) -> PayloadLayout {
        PayloadLayout::tagged_up_to(self.splitters.sentinel_walk())
    }

    fn finish(&self, arrivals: &[Arrival]) {
        let window = self.splitters.reduced_window();
        for arrival in arrivals {
            prefetch(self.origins, self.slot(arrival.row));
        }
        for &Arrival { tag, row, .. } in arrivals {
            let origin = match tag == self.splitters.sentinel_walk() {
                true => window.last,
                false => window.row_holding(tag),
            };
            self.origins[self.slot(row)].store(origin as u32, Relaxed);
        }
    }
}

/// Contracts to all splitters first, and then contracts that instance to the window.
pub(super) fn in_two_levels(
    walker: &Walker<'_>,
    first_returns: &mut [u32],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    const WALKS_SHARE: f64 = 0.95;
    let (splitters, len) = (walker.splitters, walker.splitters.sentinel_walk());
    let origins = arena.take::<u32>(len + 1);
    let walks = FirstLevel {
        splitters,
        origins: u32::share(origins),
    };
    let steps = control.within(0.0, WALKS_SHARE, |control| {
        walker.run_in(&walks, arena.scope(), control)
    })?;
    if steps != walker.lf.len {
        return Ok(false);
    }
    let (rows, sentinel_row) = (&origins[..len], origins[len] as usize);
    let (window, inverse) = (
        splitters.reduced_window(),
        arena.take::<u32>(first_returns.len()),
    );
    let is_alive = control.within(WALKS_SHARE, 1.0, |control| {
        contract(
            Lf::stored(&rows),
            sentinel_row,
            window,
            inverse,
            arena,
            control,
        )
    })?;
    if !is_alive {
        return Ok(false);
    }
    for piece in pieces(0..inverse.len()) {
        control.tick(piece.len())?;
        piece.for_each(|row| first_returns[inverse[row] as usize] = row as u32);
    }
    Ok(true)
}
