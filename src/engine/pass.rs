//! One contraction: where each element of a window, and the sentinel, next lands in the window.
//!
//! The walks are disjoint, so they cover every element exactly when no cycle is closed outside the
//! window. Counting steps therefore replaces visited bits.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{bundles, rounds};
use crate::error::Result;
use crate::runtime::{Arena, Control, Tuning};
use crate::sys::{Shareable, prefetch};
use crate::walk::{Cargo, Landing, Samples, Stops, Walker, Walks, sweep_bytes};
use crate::word::map::Map;
use crate::word::{Window, pieces};

/// The most elements that a stored window can have, since one bit of an entry marks a sample.
pub(super) const MOST_ELEMENTS: usize = SAMPLE as usize - 1;
/// Set in an entry that names a sample and not a row of the window.
const SAMPLE: u32 = 1 << 31;
const UNCLAIMED: u32 = u32::MAX;

/// The least room that a pass over `len` elements needs while it runs.
pub(super) fn least_bytes(len: usize) -> usize {
    join_bytes(len, Samples::sparse(len))
}

/// The room in which a pass to a window of `elements` runs at full speed.
pub(super) fn preferred_bytes(
    len: usize,
    elements: usize,
    can_sweep: bool,
    tuning: &Tuning,
) -> usize {
    let sweep = |walks: usize| sweep_bytes(len, tagged_up_to(walks), tuning);
    let joining = join_bytes(len, Samples::dense(len));
    match thinned_len(len, elements, tuning) {
        _ if !can_sweep => joining,
        Some(thinned) => Arena::bytes_for::<u32>(thinned) + sweep(thinned).max(joining),
        None => joining + sweep(elements + Stops::most_other_walks(len, Samples::dense(len))),
    }
}

fn join_bytes(len: usize, samples: Samples) -> usize {
    2 * Arena::bytes_for::<u32>(samples.id(len) + 1)
}

/// A bound on the stops of a window that is too narrow to fill a sweep with its own walks.
fn thinned_len(len: usize, elements: usize, tuning: &Tuning) -> Option<usize> {
    let samples = Stops::most_other_walks(len, Samples::drifting(tuning.sweep_shift));
    (elements < samples / 2 && samples < MOST_ELEMENTS).then_some(samples + elements)
}

fn tagged_up_to(largest_tag: usize) -> Cargo {
    Cargo {
        largest_tag,
        epoch: None,
        has_loads: false,
    }
}

/// Whether any row of `window` can be nice. If so, `landings` gets the contracted instance: the row
/// of each element, then the sentinel's. Pass an empty `landings` to store nothing.
#[inline]
pub(super) fn contract(
    map: Map<'_>,
    sentinel_row: usize,
    window: Window,
    landings: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    if map.len < control.tuning.batch_len
        && let Some(rows) = map.rows.as_array()
    {
        control.tick(map.len)?;
        return Ok(one_walk_at_a_time(rows, sentinel_row, window, landings));
    }
    if let Some(is_alive) = bundles::contract(map, sentinel_row, window, landings, control)? {
        return Ok(is_alive);
    }
    if let Some(rows) = map.rows.as_array()
        && let Some(is_alive) = rounds::contract(rows, sentinel_row, window, landings, control)?
    {
        return Ok(is_alive);
    }
    in_batches(map, sentinel_row, window, landings, arena, control)
}

#[inline]
pub(super) fn one_walk_at_a_time(
    rows: &[u32],
    sentinel_row: usize,
    window: Window,
    landings: &mut [u32],
) -> bool {
    let mut steps = window.elements();
    let first_rows = rows[window.first..window.last]
        .iter()
        .map(|&row| row as usize);
    for (origin, mut row) in first_rows.chain([sentinel_row]).enumerate() {
        while !window.contains(row) {
            row = rows[window.element_in(row)] as usize;
            steps += 1;
        }
        if let Some(landing) = landings.get_mut(origin) {
            *landing = (row - window.first) as u32;
        }
    }
    steps == rows.len()
}

#[inline(never)]
fn in_batches(
    map: Map<'_>,
    sentinel_row: usize,
    window: Window,
    landings: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let (len, tuning, room) = (map.len, control.tuning, arena.free_bytes());
    let walker = |samples| Walker {
        map,
        sentinel_row,
        stops: Stops::new(len, window, samples),
    };
    if map.round_len.is_some()
        && thinned_len(len, window.elements(), tuning).is_some()
        && preferred_bytes(len, window.elements(), true, tuning) <= room
    {
        return by_thinning(
            &walker(Samples::drifting(tuning.sweep_shift)),
            landings,
            arena,
            control,
        );
    }
    let is_roomy = join_bytes(len, Samples::dense(len)) <= room;
    let samples = if is_roomy {
        Samples::dense(len)
    } else {
        Samples::sparse(len)
    };
    by_joining(&walker(samples), landings, arena, control)
}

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
fn by_thinning(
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

/// Notes where each walk lands. The samples outside the window are numbered from 0.
struct Joining<'a> {
    stops: Stops,
    /// Then walks end in no order of their origins.
    is_swept: bool,
    landings: &'a [AtomicU32],
    /// For each sample, where its own walk stopped.
    onward: &'a [AtomicU32],
    /// For each sample, the element of the window whose walk stopped there, if any.
    claimant: &'a [AtomicU32],
}

impl Walks for Joining<'_> {
    fn cargo(&self) -> Cargo {
        tagged_up_to(self.stops.sentinel_walk())
    }

    fn finish(&self, landings: &[Landing]) {
        let (window, first) = (self.stops.window, self.stops.thinned_window().first);
        let (elements, slots) = (window.elements(), self.landings);
        if self.is_swept {
            landings
                .iter()
                .for_each(|landing| prefetch(slots, landing.tag.wrapping_sub(first)));
        }
        for &Landing { tag, row, .. } in landings {
            let origin = tag.wrapping_sub(first);
            if origin >= elements || !window.contains(row) {
                self.finish_at_sample(tag, row);
            } else if let Some(slot) = slots.get(origin) {
                slot.store((row - window.first) as u32, Relaxed);
            }
        }
    }
}

impl Joining<'_> {
    /// For a walk that is the sentinel's, or that starts or ends at a sample.
    #[inline(never)]
    fn finish_at_sample(&self, index: usize, row: usize) {
        let (stops, own) = (&self.stops, self.stops.thinned_window());
        let sample_of = |index: usize| {
            if index < own.first {
                index
            } else {
                index - own.elements()
            }
        };
        // A window too wide for 31 bits is only ever tested, and then any value will do.
        let truncated = |value: usize| value as u32 & !SAMPLE;
        let origin = match index == stops.sentinel_walk() {
            true => Some(own.elements()),
            false => index
                .checked_sub(own.first)
                .filter(|&origin| origin < own.elements()),
        };
        let landing = truncated(row.wrapping_sub(stops.window.first));
        let (slot, value) = match (origin, stops.walk_from(row).map(sample_of)) {
            (Some(origin), None) => (self.landings.get(origin), landing),
            (Some(origin), Some(sample)) => (Some(&self.claimant[sample]), truncated(origin)),
            (None, None) => (Some(&self.onward[sample_of(index)]), landing),
            (None, Some(sample)) => (Some(&self.onward[sample_of(index)]), SAMPLE | sample as u32),
        };
        slot.inspect(|slot| slot.store(value, Relaxed));
    }
}

/// Walks between few samples, and then joins the pieces.
fn by_joining(
    walker: &Walker<'_>,
    landings: &mut [u32],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let samples = walker.stops.samples_outside();
    let (onward, claimant) = (arena.take::<u32>(samples), arena.take::<u32>(samples));
    for piece in pieces(0..samples) {
        control.tick(piece.len() / 8)?;
        claimant[piece].fill(UNCLAIMED);
    }
    let walks = Joining {
        stops: walker.stops,
        is_swept: walker.map.round_len.is_some(),
        landings: u32::share(landings),
        onward: u32::share(onward),
        claimant: u32::share(claimant),
    };
    if walker.run_in(&walks, arena, control)? != walker.map.len {
        return Ok(false);
    }
    // A sample that no walk from the window reaches lies on a closed cycle.
    let mut reached = 0;
    for piece in pieces(0..samples) {
        control.tick(piece.len())?;
        for sample in piece.filter(|&sample| claimant[sample] != UNCLAIMED) {
            let mut stop = SAMPLE | sample as u32;
            while stop & SAMPLE != 0 {
                control.tick(1)?;
                stop = onward[(stop & !SAMPLE) as usize];
                reached += 1;
            }
            if let Some(landing) = landings.get_mut(claimant[sample] as usize) {
                *landing = stop;
            }
        }
    }
    Ok(reached == samples)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    #[test]
    fn rounds_land_as_single_walks_do_or_give_a_long_walk_up() {
        for seed in 0..200 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let len = rng.usize(2000..if seed % 5 == 0 { 100_000 } else { 3000 });
            let first = rng.usize(..len / 4);
            let window = Window::starting_at(first, rng.usize(len / 15..len / 2));
            // In a rotation, one walk takes all the rows outside.
            let has_long_walk = seed % 3 == 0 && window.elements() > len / 4;
            let mut rows = Vec::from_iter((0..=len as u32).map(|row| (row + 2) % (len as u32 + 1)));
            if !has_long_walk {
                rng.shuffle(&mut rows);
            }
            let sentinel_row = rows.pop().unwrap() as usize;
            let mut expected = vec![0; window.elements() + 1];
            let is_alive = one_walk_at_a_time(&rows, sentinel_row, window, &mut expected);

            let mut options = match seed % 5 {
                0 => Options::new().threads(2),
                _ => Options::new().threads(2).miniature(seed as u8),
            };
            options.tuning.round_patience = Options::new().tuning.round_patience;
            let mut landings = vec![u32::MAX; expected.len()];
            for landings in [&mut landings[..], &mut []] {
                let outcome = options.call(|_, control, _| {
                    rounds::contract(&rows, sentinel_row, window, landings, control)
                });
                assert_eq!(outcome, Ok((!has_long_walk).then_some(is_alive)), "{seed}");
            }
            assert!(has_long_walk || landings == expected, "{seed}");
        }
    }
}
