//! Interval maps alone, against the naive engine: what they expand is searched one row at a time.

use std::ops::ControlFlow;

use fastrand::Rng;

use crate::common::words;
use crate::engine::instance::Stored;
use crate::engine::search::{Search, Sink};
use crate::error::Result;
use crate::runtime::{Arena, Control, Need};
use crate::word::{SymbolStats, Window, Word};
use crate::{Engine, Options, Sentinel};

fn row_by_row(
    search: &mut Search<'_, '_>,
    first_returns: &[u32],
    rows: Window,
    _: Arena<'_>,
    _: &mut Control<'_>,
) -> Result<()> {
    let instance = Stored::from_returns(first_returns, rows.first);
    for row in rows.first..=rows.last {
        let sentinel = row - instance.origin;
        let step = |&at: &usize| {
            (at != sentinel).then(|| instance.lf[at - usize::from(at > sentinel)] as usize)
        };
        let cycle = std::iter::successors(Some(instance.sentinel_row), step);
        if search.live.wanted.contains(row) && cycle.count() == instance.lf.len() + 1 {
            search.sink.push(row)?;
        }
    }
    Ok(())
}

/// The positions found, and the first row not searched. `None` if interval maps do not suit.
fn on_interval_maps(
    word: Word<'_>,
    rows: Window,
    options: &mut Options<'_>,
) -> Option<(Vec<u64>, Option<usize>)> {
    let mut positions = Vec::new();
    let mut consumer = |batch: &[u64]| {
        positions.extend(batch);
        ControlFlow::Continue(())
    };
    let outcome = options.call(|settings, control, memory| {
        let (stats, batch) = (SymbolStats::of(word, control)?, &mut [0; 8]);
        let sink = Sink::new(batch, settings.numbering, &mut consumer);
        let search = &mut Search::new(rows, sink, row_by_row, control.stage);
        memory.provide(Need::exactly(1), |arena| {
            if !super::suit(&stats.shape(word), rows, &arena, control.tuning) {
                return Ok(None);
            }
            let rest = super::search_word(search, word, &stats, settings.sentinel, arena, control);
            search.sink.finish().and(rest).map(Some)
        })
    });
    outcome.unwrap().map(|rest| (positions, rest))
}

#[test]
fn tables_find_each_nice_row_before_the_one_that_they_give_up_at() {
    let (mut finished, mut gave_up, mut found_before_giving_up) = (0, 0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(..700);
        let symbols = words::of_any_shape(rng, len);
        let (len, sentinel) = (
            symbols.len(),
            [Sentinel::First, Sentinel::Last][rng.usize(..2)],
        );
        let first = rng.usize(..=len) * rng.usize(..2);
        let rows = Window::new(first, rng.usize(first..=2 * len).min(len)).unwrap();
        let room = rng.usize(1000..30_000);
        let workspace = &mut words::random(rng, 256, room);
        let options = &mut Options::new()
            .miniature(seed as u8 & !2)
            .sentinel(sentinel)
            .threads(if seed % 7 == 0 { 3 } else { 1 })
            .workspace(workspace);
        options.tuning.interval_map_ratio = 1;
        options.tuning.least_budget = [0, 2000, usize::MAX][rng.usize(..3)];
        let Some((positions, rest)) = on_interval_maps((&symbols).into(), rows, options) else {
            continue;
        };
        let naive = &mut Options::new().engine(Engine::Naive).sentinel(sentinel);
        let mut expected = crate::nice_positions(&symbols, naive).unwrap();
        expected.retain(|&position| {
            let row = position as usize - 1;
            rows.contains(row) && rest.is_none_or(|rest| row < rest)
        });
        assert_eq!(positions, expected, "seed {seed}");
        finished += usize::from(rest.is_none());
        gave_up += usize::from(rest.is_some());
        found_before_giving_up += usize::from(rest.is_some() && !positions.is_empty());
    }
    assert!(finished > 300 && gave_up > 100 && found_before_giving_up > 10);
}
