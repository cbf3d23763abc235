//! Each path is forced in turn. It must be reported, and give the naive engine's answer.

use std::cell::RefCell;

use fastrand::Rng;

use super::{Engine, Event, LfKind, PassMethod, Tuning, WordEngine};
use crate::common::words;
use crate::{Options, Sentinel, Task};

type Force<'a> = &'a dyn Fn(&mut Tuning);

/// The events of `call`, with the shipped thresholds but for what `force` moves.
fn events_of(force: impl Fn(&mut Tuning), call: impl FnOnce(Options<'_>)) -> Vec<Event> {
    let events = RefCell::new(Vec::new());
    let observer = |event| events.borrow_mut().push(event);
    let mut options = Options::new().memory_budget(u64::MAX).observer(&observer);
    force(&mut options.tuning);
    call(options);
    events.into_inner()
}

/// A text of near-copies, its BWT and the true position.
fn sample() -> (Vec<u8>, Vec<u8>, u64) {
    let text = words::near_copies(&mut Rng::with_seed(1), 500, 4, 5);
    let (word, position) = words::libsais_transform(&text);
    (text, word, position)
}

fn compact(tuning: &mut Tuning, kind: LfKind) {
    (tuning.compact_len, tuning.lf) = (0, Some(kind));
}

fn bucketed(tuning: &mut Tuning) {
    compact(tuning, LfKind::InPlace);
    (tuning.bucketed_len, tuning.bucketed_shift) = (0, 2);
    (tuning.chunk_len, tuning.bucketed_job_len) = (4, 8);
}

macro_rules! assert_ran {
    ($events:expr, $event:pat $(if $guard:expr)?) => {
        let events = &$events;
        assert!(events.iter().any(|&event| matches!(event, $event $(if $guard)?)), "{events:?}");
    };
}

#[test]
fn each_path_of_the_search_can_be_forced_and_is_reported() {
    let (_, word, _) = sample();
    let expected = crate::nice_positions(&word, &mut Options::new().engine(Engine::Naive));
    let search = |force: Force<'_>| {
        events_of(force, |mut options| {
            assert_eq!(crate::nice_positions(&word, &mut options), expected);
        })
    };
    let usual = search(&|_| {});
    assert_ran!(
        usual,
        Event::Search {
            engine: WordEngine::Contraction,
            len: 2000,
            rows: 2001
        }
    );
    assert_ran!(usual, Event::Splicing { len: 2000 });
    for forced in [
        LfKind::Array,
        LfKind::BlockAlphabet,
        LfKind::BitPlanes,
        LfKind::InPlace,
    ] {
        assert_ran!(search(&|t| compact(t, forced)), Event::Lf { kind, .. } if kind == forced);
    }
    let passes: [(_, Force<'_>); 3] = [
        (PassMethod::Compacting, &|t| t.splicing_len = 0),
        (PassMethod::WithSplitters, &|t| {
            (t.splicing_len, t.compacting_divisor) = (0, 0)
        }),
        (PassMethod::OnIntervals, &|t| {
            (t.interval_map_ratio, t.segment_len) = (1, 32)
        }),
    ];
    for (forced, force) in passes {
        assert_ran!(search(force), Event::Pass { method, len: 2000, .. } if method == forced);
    }
    assert_ran!(
        search(&|t| t.short_cycles_len = 0),
        Event::ShortCycles { .. }
    );
    assert_ran!(
        search(&|t| (t.splicing_len, t.interval_ratio) = (0, 1)),
        Event::ToRuns { .. }
    );
}

/// As on a human genome: 64-bit indexes, and tags that need a word of their own.
#[test]
fn bucketed_walks_test_and_invert_with_narrow_and_wide_indexes() {
    let text = words::random(&mut Rng::with_seed(1), 4, 100_000);
    let (word, position) = words::libsais_transform(&text);
    for (is_wide, passes) in [(false, 1), (false, 2), (true, 1), (true, 2)] {
        let force = |tuning: &mut Tuning| {
            bucketed(tuning);
            tuning.one_pass_len = if passes == 1 { 0 } else { usize::MAX };
            if is_wide {
                (tuning.narrow_len, tuning.record_bits) = (0, 0);
            }
        };
        let test = events_of(force, |mut options| {
            assert_eq!(crate::is_nice(&word, position, &mut options), Ok(true));
        });
        assert_ran!(
            test,
            Event::Pass {
                method: PassMethod::TwoLevel,
                ..
            }
        );
        assert_ran!(test, Event::BucketedWalks { .. });
        let inverse = events_of(force, |mut options| {
            let mut decoded = vec![0u8; text.len()];
            crate::invert(&word, position, &mut decoded, &mut options).unwrap();
            assert!(decoded == text);
        });
        assert_ran!(inverse, Event::Inverse { passes: taken } if taken == passes);
        // Two passes have too few splitters to be bucketed.
        match passes {
            1 => {
                assert_ran!(inverse, Event::BucketedWalks { .. });
            }
            _ => {
                assert_ran!(inverse, Event::InterleavedWalks { .. });
            }
        }
    }
}

/// Pieces of 16 or 32 steps fill up, so that walks take spare ones.
#[test]
fn labels_invert_in_place_at_the_nice_positions_and_touch_nothing_at_others() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (word, position) = words::libsais_transform(&words::of_any_shape(rng, 3000));
        let (sentinel, threads) = (
            [Sentinel::First, Sentinel::Last][rng.usize(..2)],
            rng.usize(1..3),
        );
        let (step_bits, workspace) = ([4, 5, 19][rng.usize(..3)], &mut vec![0xAB; 1 << 17]);
        let force = |tuning: &mut Tuning| {
            (tuning.one_pass_len, tuning.label_step_bits) = (usize::MAX, step_bits);
            tuning.thread_work = 64;
        };
        let usual = &mut Options::new().sentinel(sentinel);
        let other = rng.u64(1..=word.len() as u64 + 1);
        let nice = crate::nice_positions(&word, usual).unwrap();
        for position in nice.into_iter().take(2).chain([position, other]) {
            let (mut block, mut expected) = (word.clone(), word.clone());
            let outcome = crate::invert(&word, position, &mut expected, usual);
            let events = events_of(force, |options| {
                let options = options.sentinel(sentinel).threads(threads);
                let options = &mut options.workspace(workspace);
                assert_eq!(
                    crate::invert_in_place(&mut block, position, options),
                    outcome
                );
            });
            assert_ran!(events, Event::InverseByLabels);
            assert!(block == expected, "seed {seed}, position {position}");
        }
    }
}

#[test]
fn the_peak_scratch_comes_last_and_lies_within_the_workspace() {
    let (text, word, position) = sample();
    let size = crate::workspace_size(Task::Invert, &word, &mut Options::new()).unwrap();
    let workspace = &mut vec![0; 10 * size.preferred as usize];
    let events = events_of(
        |_| {},
        |options| {
            let (decoded, options) = (&mut text.clone(), &mut options.workspace(workspace));
            crate::invert(&word, position, decoded, options).unwrap();
        },
    );
    let Some(&Event::Scratch { provided, peak }) = events.last() else {
        panic!("{events:?}");
    };
    assert_eq!(provided, workspace.len());
    assert!((4 * word.len()..=size.preferred as usize).contains(&peak));
}

#[test]
fn a_search_gives_up_a_rank_table_that_would_leave_its_windows_no_room() {
    let text = words::random(&mut Rng::with_seed(1), 4, 200_000);
    let (word, position) = words::libsais_transform(&text);
    let expected = crate::nice_positions(&word, &mut Options::new().engine(Engine::Splay));
    for (limit, table) in [(200_000, LfKind::BlockAlphabet), (115_000, LfKind::InPlace)] {
        let search = events_of(
            |_| {},
            |options| {
                assert_eq!(
                    crate::nice_positions(&word, &mut options.memory_limit(limit)),
                    expected
                );
            },
        );
        assert_ran!(search, Event::Lf { kind, .. } if kind == table);
        let test = events_of(
            |_| {},
            |options| {
                assert_eq!(
                    crate::is_nice(&word, position, &mut options.memory_limit(limit)),
                    Ok(true)
                );
            },
        );
        assert_ran!(
            test,
            Event::Lf {
                kind: LfKind::BlockAlphabet,
                ..
            }
        );
    }
}
