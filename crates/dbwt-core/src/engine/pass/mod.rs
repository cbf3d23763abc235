//! One contraction: the row at which each element of a window, and the sentinel, first returns to it.
//!
//! The walks are disjoint, so they cover every element exactly when no cycle is closed outside the
//! window. Counting steps therefore replaces visited bits.

mod compacting;
mod joining;
mod two_level;

use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy::{self, Event, PassMethod};
use crate::walk::{PayloadLayout, SampledRows, Splitters, Walker, bucket_bytes};
use crate::word::Window;
use crate::word::lf::Lf;
pub(super) use joining::MOST_ELEMENTS;
use joining::{by_joining, join_bytes};
use two_level::in_two_levels;

/// The least room that a pass over `len` elements needs while it runs.
pub(super) fn least_bytes(len: usize) -> usize {
    join_bytes(len, SampledRows::sparse(len))
}

/// The room in which a pass to a window of `elements` runs at full speed.
pub(super) fn preferred_bytes(
    len: usize,
    elements: usize,
    can_bucket: bool,
    control: &Control<'_>,
) -> usize {
    let joining = join_bytes(len, SampledRows::dense(len));
    let walks = elements + Splitters::most_other_walks(len, SampledRows::dense(len));
    match two_level::need(len, elements, control) {
        _ if !can_bucket => joining,
        Some(need) => need.preferred,
        None => joining + bucket_bytes(len, walks, PayloadLayout::tagged_up_to(walks), control),
    }
}

/// Whether any row of `window` can be nice. If so, `first_returns` gets the contracted instance: the
/// row of each element, then the sentinel's. If it is empty, nothing is stored.
#[inline]
pub(super) fn contract(
    lf: Lf<'_>,
    sentinel_row: usize,
    window: Window,
    first_returns: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let method = strategy::pass_method(control.tuning, lf.len, window.elements(), lf.may_compact);
    if method == PassMethod::Compacting {
        report(method, lf.len, window, control);
        let outcome = compacting::contract(lf, sentinel_row, window, first_returns, control)?;
        if let Some(is_alive) = outcome {
            return Ok(is_alive);
        }
    }
    with_splitters(lf, sentinel_row, window, first_returns, arena, control)
}

#[inline]
pub(super) fn report(method: PassMethod, len: usize, window: Window, control: &Control<'_>) {
    let elements = window.elements();
    control.report(Event::Pass {
        method,
        len,
        elements,
    });
}

#[inline(never)]
fn with_splitters(
    lf: Lf<'_>,
    sentinel_row: usize,
    window: Window,
    first_returns: &mut [u32],
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let (len, tuning, room) = (lf.len, control.tuning, arena.free_bytes());
    let walker = |samples| Walker {
        lf,
        sentinel_row,
        splitters: Splitters::new(len, window, samples),
    };
    if lf.bucket_stride.is_some()
        && two_level::need(len, window.elements(), control).is_some_and(|need| need.minimum <= room)
    {
        report(PassMethod::TwoLevel, len, window, control);
        return in_two_levels(
            &walker(SampledRows::drifting(tuning.bucketed_shift)),
            first_returns,
            arena,
            control,
        );
    }
    report(PassMethod::WithSplitters, len, window, control);
    let is_roomy = join_bytes(len, SampledRows::dense(len)) <= room;
    let samples = if is_roomy {
        SampledRows::dense(len)
    } else {
        SampledRows::sparse(len)
    };
    by_joining(&walker(samples), first_returns, arena, control)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;
    use crate::runtime::Need;
    use crate::word::lf::LfTable;

    fn one_walk_at_a_time(
        rows: &[u32],
        sentinel_row: usize,
        window: Window,
        first_returns: &mut [u32],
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
            first_returns[origin] = (row - window.first) as u32;
        }
        steps == rows.len()
    }

    /// An arbitrary permutation scatters each job over all buckets, which takes the most chunks.
    #[test]
    fn two_levels_agree_with_single_walks_in_the_room_that_it_asks_for() {
        let mut alive = 0;
        for seed in 0..600 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let len = rng.usize(
                20..if seed % 150 == 0 {
                    400_000
                } else {
                    [50, 5000][seed as usize % 3 % 2]
                },
            );
            let mut order = Vec::from_iter(0..=len as u32);
            rng.shuffle(&mut order);
            let first = rng.usize(..len - len / 20);
            let window = Window::starting_at(first, rng.usize(..=len / 20));
            // One cycle or two, with the sentinel in the window's last row.
            let (mut rows, cut) = (vec![0; len + 1], rng.usize(..len) >> rng.u32(..20));
            for cycle in [&order[..cut], &order[cut..]] {
                for (&row, &next) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
                    rows[row as usize] = next;
                }
            }
            let sentinel_row = rows.remove(window.last) as usize;
            let mut expected = vec![0; window.elements() + 1];
            let is_alive = one_walk_at_a_time(&rows, sentinel_row, window, &mut expected);
            alive += usize::from(is_alive);

            let mut options = Options::new().threads(4).miniature(seed as u8);
            if seed % 300 == 0 {
                options.tuning = Options::new().tuning;
                options.tuning.bucketed_shift = 1;
            }
            let need = options
                .call(|_, control, _| Ok(two_level::need(len, window.elements(), control)))
                .unwrap()
                .unwrap();
            let (rows, mut first_returns) = (&rows[..], vec![u32::MAX; expected.len()]);
            let lf = Lf {
                bucket_stride: Some(rng.usize(1..=4)),
                ..Lf::stored(&rows)
            };
            let room = Need::exactly([need.minimum, need.preferred][rng.usize(..4).min(1)]);
            let outcome = options.call(|_, control, memory| {
                memory.provide(room, |arena| {
                    with_splitters(lf, sentinel_row, window, &mut first_returns, arena, control)
                })
            });
            assert_eq!(outcome, Ok(is_alive), "{seed}");
            assert!(!is_alive || first_returns == expected, "{seed}");
        }
        assert!((100..550).contains(&alive), "{alive}");
    }

    /// It answers by groups, as a rank table does.
    struct Unlisted<'a>(&'a [u32]);

    impl LfTable for Unlisted<'_> {
        fn len(&self) -> usize {
            self.0.len()
        }
        fn row(&self, element: usize) -> usize {
            self.0[element] as usize
        }
        fn prefetch(&self, _: usize) {}
    }

    #[test]
    fn compacting_walks_agree_with_single_ones_or_give_a_long_walk_up() {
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
            options.tuning.compacting_patience = Options::new().tuning.compacting_patience;
            let mut first_returns = vec![u32::MAX; expected.len()];
            let (array, table) = (&rows[..], &Unlisted(&rows));
            let lf = match rng.bool() {
                true => Lf::stored(&array),
                false => Lf {
                    table,
                    ..Lf::stored(&array)
                },
            };
            for first_returns in [&mut first_returns[..], &mut []] {
                let outcome = options.call(|_, control, _| {
                    compacting::contract(lf, sentinel_row, window, first_returns, control)
                });
                assert_eq!(outcome, Ok((!has_long_walk).then_some(is_alive)), "{seed}");
            }
            assert!(has_long_walk || first_returns == expected, "{seed}");
        }
    }
}
