//! A pass to a narrow window, by way of a stored instance of many samples.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{contract, tagged_up_to};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Shareable, prefetch};
use crate::walk::{Cargo, Landing, Stops, Walker, Walks};
use crate::word::map::Map;

/// Fills the thinned instance.
struct Thinning<'a> {
    stops: Stops,
    ranks: &'a [AtomicU32],
}

impl Walks for Thinning<'_> {
    fn cargo(&self) -> Cargo {
        tagged_up_to(self.stops.sentinel_walk())
    }

    fn finish(&self, landings: &[Landing]) {
        landings
            .iter()
            .for_each(|landing| prefetch(self.ranks, landing.tag));
        for landing in landings {
            self.ranks[landing.tag].store(self.stops.rank(landing.row) as u32, Relaxed);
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
    const SWEEP_SHARE: f64 = 0.95;
    let (stops, len) = (walker.stops, walker.stops.sentinel_walk());
    let ranks = arena.take::<u32>(len + 1);
    let walks = Thinning {
        stops,
        ranks: u32::share(ranks),
    };
    let steps = control.within(0.0, SWEEP_SHARE, |control| {
        walker.run_in(&walks, arena.scope(), control)
    })?;
    if steps != walker.map.len {
        return Ok(false);
    }
    let (rows, sentinel_row) = (&ranks[..len], ranks[len] as usize);
    control.within(SWEEP_SHARE, 1.0, |control| {
        contract(
            Map::stored(&rows),
            sentinel_row,
            stops.thinned_window(),
            landings,
            arena,
            control,
        )
    })
}
