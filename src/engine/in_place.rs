//! Contraction of an array that has no room for its halves beside it, so that they take its place.
//!
//! Walks read only elements outside their window, so the last window's landings can overwrite its
//! rows. Those of a window before it must wait until then. But only the walks that leave that window
//! need room meanwhile, and they are about a quarter of the array.

use std::hint::select_unpredictable;

use super::plan::WindowPlan;
use super::rounds::{Pass, Rows};
use super::search::Search;
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::prefetch;
use crate::word::{Window, pieces};

/// An array without the elements of a window.
#[derive(Clone, Copy)]
struct Around<'a> {
    before: &'a [u32],
    after: &'a [u32],
    /// The first element of `after`.
    resumed: usize,
}

impl Rows for Around<'_> {
    #[inline(always)]
    fn row(self, element: usize) -> u32 {
        let is_after = element >= self.resumed;
        let side = select_unpredictable(is_after, self.after, self.before);
        side[element - select_unpredictable(is_after, self.resumed, 0)]
    }

    #[inline(always)]
    fn prefetch(self, element: usize) {
        prefetch(self.before, element);
    }
}

/// Finds the nice ones among `rows`, in the instance from the row `origin` on that `landings` hold.
/// Returns false, with nothing changed, if that would save no pass or has no room.
#[inline(never)]
pub(super) fn search(
    search: &mut Search<'_, '_>,
    landings: &mut [u32],
    origin: usize,
    rows: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let len = landings.len() - 1;
    let (earlier, last) = match rows.elements() > len / 2 {
        true => (Some(rows.halves()[0]), rows.halves()[1]),
        false => (None, rows),
    };
    let passes = 1 + usize::from(earlier.is_some());
    let widest = WindowPlan::widest(len, &arena, control.tuning).elements;
    if search.live.cover(rows, widest).nth(passes).is_none() {
        return Ok(false);
    }
    search.begin(earlier.unwrap_or(last), passes * len, control)?;
    let local = |window: Window| window.relative_to(origin);
    let alive = match earlier.map(local) {
        Some(earlier) => both(landings, earlier, local(last), arena.scope(), control)?,
        None => Some([false, overwrite(landings, local(last), control)?]),
    };
    let Some(alive) = alive else {
        return Ok(false);
    };
    for (window, is_alive) in [earlier, Some(last)].into_iter().zip(alive) {
        if let Some(window) = window.filter(|_| is_alive) {
            let landings = &mut landings[local(window).first..=local(window).last];
            search.descend(landings, window, arena.scope(), control)?;
        }
    }
    Ok(true)
}

/// Like [`overwrite`], for two windows. `None`, with nothing changed, if there is no room.
fn both(
    landings: &mut [u32],
    earlier: Window,
    last: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Option<[bool; 2]>> {
    let mut count = 0;
    for piece in pieces(earlier.first..earlier.last) {
        control.tick(piece.len() / 8)?;
        count += count_leaving(&landings[piece], earlier);
    }
    if Arena::bytes_for::<u32>(count + 1) > arena.free_bytes() {
        return Ok(None);
    }
    let aside = arena.take(count + 1);
    let alive = [
        control.within(0.0, 0.5, |control| {
            set_aside(landings, earlier, aside, control)
        })?,
        control.within(0.5, 0.9, |control| overwrite(landings, last, control))?,
    ];
    if alive[0] {
        control.within(0.9, 1.0, |control| {
            put_back(landings, earlier, aside, control)
        })?;
    }
    Ok(Some(alive))
}

/// Whether any row of `window` can be nice. Its landings take the places of its own rows.
fn overwrite(landings: &mut [u32], window: Window, control: &mut Control<'_>) -> Result<bool> {
    let (len, job_len) = (landings.len() - 1, control.tuning.round_job_len);
    let mut sentinel = [landings[len]];
    let (pass, own) = pass_around(landings, window, control);
    let jobs = std::iter::once(&mut sentinel[..]).chain(own.chunks_mut(job_len));
    let is_alive = run(&pass, len, jobs, |rows| rows, control)?;
    landings[window.last] = sentinel[0];
    Ok(is_alive)
}

/// The same, but `aside` gets the landings of the sentinel and of the walks that leave the window.
fn set_aside(
    landings: &mut [u32],
    window: Window,
    mut aside: &mut [u32],
    control: &mut Control<'_>,
) -> Result<bool> {
    let (len, job_len) = (landings.len() - 1, control.tuning.round_job_len);
    aside[0] = landings[len];
    let (pass, own) = pass_around(landings, window, control);
    let sentinel = (&[][..], take(&mut aside, 1));
    let jobs = own
        .chunks(job_len)
        .map(|rows| (rows, take(&mut aside, count_leaving(rows, window))));
    let jobs = std::iter::once(sentinel).chain(jobs);
    run(
        &pass,
        len,
        jobs,
        |(rows, aside)| gather(rows, window, aside),
        control,
    )
}

/// Leaves what [`overwrite`] would have.
fn put_back(
    landings: &mut [u32],
    window: Window,
    mut aside: &mut [u32],
    control: &mut Control<'_>,
) -> Result<()> {
    landings[window.last] = take(&mut aside, 1)[0];
    let jobs = landings[window.first..window.last]
        .chunks_mut(control.tuning.round_job_len)
        .map(|rows| (take(&mut aside, count_leaving(rows, window)), rows));
    control.share(window.elements(), jobs, |(aside, rows), worker| {
        let mut next = 0;
        for row in rows.iter_mut() {
            let (stays, landing) = (window.contains(*row as usize), aside.get(next));
            let own = row.wrapping_sub(window.first as u32);
            *row = select_unpredictable(stays, own, landing.copied().unwrap_or(0));
            next += usize::from(!stays);
        }
        worker.tick(rows.len())
    })
}

/// A pass over the elements outside `window`, and the rows of those inside.
fn pass_around<'a>(
    landings: &'a mut [u32],
    window: Window,
    control: &Control<'_>,
) -> (Pass<Around<'a>>, &'a mut [u32]) {
    let len = landings.len() - 1;
    let (before, rest) = landings.split_at_mut(window.first);
    let (own, after) = rest.split_at_mut(window.elements());
    let around = Around {
        before,
        after,
        resumed: window.last,
    };
    (Pass::new(around, len, window, control.tuning), own)
}

/// Turns the rows that `rows_of` gives for each job into landings.
#[inline(never)]
fn run<'a, J>(
    pass: &Pass<Around<'_>>,
    len: usize,
    jobs: impl Iterator<Item = J> + Send,
    rows_of: impl Fn(J) -> &'a mut [u32] + Sync,
    control: &mut Control<'_>,
) -> Result<bool> {
    let (cpu, job_len) = (control.tuning.cpu, control.tuning.round_job_len);
    control.share(len, jobs, |job, worker| {
        // A job with no walk has still read its rows.
        worker.tick(job_len / 8)?;
        let rows = rows_of(job);
        cpu.run_with(
            #[inline(always)]
            |cpu| pass.walk(cpu, None, rows, worker),
        )
    })?;
    Ok(pass.is_alive())
}

/// Fills `aside` with those of `rows` that lie outside `window`.
fn gather<'a>(rows: &[u32], window: Window, aside: &'a mut [u32]) -> &'a mut [u32] {
    let mut next = 0;
    for &row in rows {
        let Some(slot) = aside.get_mut(next) else {
            break;
        };
        *slot = row;
        next += usize::from(!window.contains(row as usize));
    }
    aside
}

fn count_leaving(rows: &[u32], window: Window) -> usize {
    let (first, elements) = (window.first as u32, window.elements() as u32);
    let leaves = |row: &u32| u32::from(row.wrapping_sub(first) > elements);
    rows.iter().map(leaves).sum::<u32>() as usize
}

fn take<'a>(aside: &mut &'a mut [u32], count: usize) -> &'a mut [u32] {
    aside.split_off_mut(..count).expect("they were counted")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::pass::one_walk_at_a_time;
    use crate::options::Options;
    use crate::runtime::Need;

    #[test]
    fn windows_land_in_place_as_single_walks_do_or_change_nothing() {
        let (mut alive, mut refused) = (0, 0);
        for seed in 0..600 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let len = rng.usize(1..if seed % 20 == 0 { 150_000 } else { 1500 });
            // In a rotation, a few walks take all the rows outside.
            let mut rows = Vec::from_iter(0..=len as u32);
            match seed % 3 {
                0 => rows.rotate_left(rng.usize(1..=len.min(3))),
                _ => rng.shuffle(&mut rows),
            }
            let first = rng.usize(..=len / 4);
            let windows = Window::new(first, rng.usize(first + 1..=len))
                .unwrap()
                .halves();
            let room = rng.usize(..2 * len + 200);
            let mut options = match seed % 4 {
                0 => Options::new().threads(2),
                _ => Options::new().threads(2).miniature(seed as u8),
            };
            let mut landings = rows.clone();
            let outcome = options.call(|_, control, memory| {
                memory.provide(Need::exactly(room), |arena| {
                    both(&mut landings, windows[0], windows[1], arena, control)
                })
            });
            let Some(outcomes) = outcome.unwrap() else {
                assert!(landings == rows, "seed {seed}");
                refused += 1;
                continue;
            };
            for (window, outcome) in windows.into_iter().zip(outcomes) {
                let expected = &mut vec![0; window.elements() + 1];
                let is_alive =
                    one_walk_at_a_time(&rows[..len], rows[len] as usize, window, expected);
                assert_eq!(outcome, is_alive, "seed {seed}");
                let found = &landings[window.first..=window.last];
                assert!(!is_alive || found == expected, "seed {seed}");
                alive += usize::from(is_alive);
            }
        }
        assert!(alive > 200 && refused > 50, "{alive}, {refused}");
    }
}
