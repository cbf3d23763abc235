//! A pass to a narrow window, by way of a stored instance of many samples.
//!
//! Walks end in the order of where they land, and in no order of where they began. So what is stored
//! is the inverse permutation, with the sentinel in the window's last row. It has the same cycles.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{MOST_ELEMENTS, contract, join_bytes, tagged_up_to};
use crate::error::Result;
use crate::runtime::{Arena, Control, Need, Tuning};
use crate::sys::{Shareable, prefetch};
use crate::walk::{Cargo, Landing, Samples, Stops, Walker, Walks, lap_bytes, sweep_bytes};
use crate::word::lf::Map;
use crate::word::pieces;

/// The room for a window that is too narrow to fill a sweep with its own walks. `None` for others.
pub(super) fn need(len: usize, elements: usize, tuning: &Tuning) -> Option<Need> {
    let samples = Stops::most_other_walks(len, Samples::drifting(tuning.sweep_shift));
    if elements >= samples / 2 || samples >= MOST_ELEMENTS {
        return None;
    }
    let count = samples + elements;
    let second_pass = Arena::bytes_for::<u32>(elements + 1) + join_bytes(len, Samples::dense(len));
    let bytes = |first_pass: usize| Arena::bytes_for::<u32>(count) + first_pass.max(second_pass);
    let for_sweep = sweep_bytes(len, tagged_up_to(count), tuning);
    let for_laps = lap_bytes(len, count, tagged_up_to(count), tuning).unwrap_or(for_sweep);
    Some(Need {
        minimum: bytes(for_sweep.min(for_laps)),
        preferred: bytes(for_laps),
        most: bytes(for_laps),
    })
}

/// Fills the inverse of the thinned instance.
struct Thinning<'a> {
    stops: Stops,
    /// For each stop's element, and then for the sentinel, the rank whose walk lands there.
    origins: &'a [AtomicU32],
}

impl Thinning<'_> {
    /// Where the origin of the walk that lands in `row` goes.
    #[inline(always)]
    fn slot(&self, row: usize) -> usize {
        let (rank, window) = (self.stops.rank(row), self.stops.thinned_window());
        match rank == window.last {
            true => self.stops.sentinel_walk(),
            false => window.element_in(rank),
        }
    }
}

impl Walks for Thinning<'_> {
    fn cargo(&self) -> Cargo {
        tagged_up_to(self.stops.sentinel_walk())
    }

    fn finish(&self, landings: &[Landing]) {
        let window = self.stops.thinned_window();
        for landing in landings {
            prefetch(self.origins, self.slot(landing.row));
        }
        for &Landing { tag, row, .. } in landings {
            let origin = match tag == self.stops.sentinel_walk() {
                true => window.last,
                false => window.row_holding(tag),
            };
            self.origins[self.slot(row)].store(origin as u32, Relaxed);
        }
    }
}

/// Contracts to all stops first, and then contracts that instance to the window.
pub(super) fn by_thinning(
    walker: &Walker<'_>,
    landings: &mut [u32],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    const WALKS_SHARE: f64 = 0.95;
    let (stops, len) = (walker.stops, walker.stops.sentinel_walk());
    let origins = arena.take::<u32>(len + 1);
    let walks = Thinning {
        stops,
        origins: u32::share(origins),
    };
    let steps = control.within(0.0, WALKS_SHARE, |control| {
        walker.run_at_once(&walks, arena.scope(), control)
    })?;
    if steps != walker.map.len {
        return Ok(false);
    }
    let (rows, sentinel_row) = (&origins[..len], origins[len] as usize);
    let (window, inverse) = (stops.thinned_window(), arena.take::<u32>(landings.len()));
    let is_alive = control.within(WALKS_SHARE, 1.0, |control| {
        contract(
            Map::stored(&rows),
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
        piece.for_each(|row| landings[inverse[row] as usize] = row as u32);
    }
    Ok(true)
}
