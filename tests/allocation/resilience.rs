//! Every call when memory runs out, when it is cancelled, and when it must not allocate.

use std::ops::ControlFlow::{Break, Continue};

use crate::allocator;
use crate::common::{encodings, words};
use dbwt::{Census, Engine, Error, Options, Result, Task, Word};
use fastrand::Rng;

/// Just enough for two threads.
const LEN: usize = 132_000;

struct Input<'a> {
    word: Word<'a>,
    position: u64,
    symbols: Vec<u32>,
}

impl Input<'_> {
    fn digest(&mut self) -> u64 {
        let mix = |sum: u64, symbol: &mut u32| {
            sum.wrapping_mul(31)
                .wrapping_add(std::mem::take(symbol).into())
        };
        self.symbols.iter_mut().fold(0, mix)
    }
}

/// A name, the task and engine that size its workspace, and a call that returns a digest.
type Call = (
    &'static str,
    Task,
    Engine,
    fn(&mut Input<'_>, &mut Options<'_>) -> Result<u64>,
);

fn count(input: &mut Input<'_>, options: &mut Options<'_>) -> Result<u64> {
    dbwt::nice_positions_into(input.word, &mut [], options)
}

fn unreached(input: &mut Input<'_>, options: &mut Options<'_>) -> Result<u64> {
    dbwt::check_collection(input.word, options).map(|found| found.unreached_rows)
}

const CALLS: [Call; 16] = [
    (
        "one more sentinel",
        Task::CollectionPositions,
        Engine::Auto,
        |i, o| dbwt::stream_collection_nice_positions(i.word, o, |_| Continue(())),
    ),
    ("samples", Task::Sample, Engine::Auto, |i, o| {
        let mut samples = [0; LEN / 512 + 1];
        dbwt::sample_suffix_array(i.word, i.position, 512, &mut samples, o)?;
        Ok(samples.iter().sum())
    }),
    (
        "contraction",
        Task::NicePositions,
        Engine::Contraction,
        count,
    ),
    ("runs", Task::NicePositions, Engine::Runs, count),
    ("splay", Task::NicePositions, Engine::Splay, count),
    ("naive", Task::TestPosition, Engine::Naive, |i, o| {
        dbwt::is_nice(i.word, i.position, o).map(u64::from)
    }),
    ("test", Task::TestPosition, Engine::Auto, |i, o| {
        dbwt::is_nice(i.word, i.position, o).map(u64::from)
    }),
    ("invert", Task::Invert, Engine::Auto, |i, o| {
        dbwt::invert(i.word, i.position, &mut i.symbols, o).map(|()| i.digest())
    }),
    ("column", Task::CheckCollection, Engine::Auto, unreached),
    ("zones", Task::CheckCollection, Engine::Runs, unreached),
    ("strings", Task::InvertCollection, Engine::Auto, |i, o| {
        dbwt::invert_collection(i.word, .., &mut i.symbols, o).map(|_| i.digest())
    }),
    ("transform", Task::Transform, Engine::Auto, |i, o| {
        dbwt::transform(i.word, &mut i.symbols, o).map(|p| p ^ i.digest())
    }),
    ("rotations", Task::Transform, Engine::Auto, |i, o| {
        dbwt::transform_rotations(i.word, &mut i.symbols, o).map(|p| p ^ i.digest())
    }),
    ("bounds", Task::Cycles, Engine::Auto, |i, o| {
        dbwt::bounds(i.word, o).map(|bounds| bounds.largest_minimum)
    }),
    ("cycles", Task::Cycles, Engine::Auto, |i, o| {
        dbwt::stream_cycles(i.word, Some(7), o, |_| Continue(()))
    }),
    ("trace", Task::Trace, Engine::Auto, |i, o| {
        let mut sum = 0;
        let add = |step: dbwt::Step| {
            sum += step.cycles;
            Continue(())
        };
        dbwt::trace(i.word, o, add).map(|()| sum)
    }),
];

/// Runs `check` on each call, with its answer and a workspace of the preferred size.
fn for_each_call(
    encodings: &[&str],
    mut check: impl FnMut(&str, Call, &mut Input<'_>, u64, &mut [u8]),
) {
    let (symbols, position) = words::libsais_transform(&words::near_copies(
        &mut Rng::with_seed(1),
        LEN / 10,
        10,
        30,
    ));
    encodings::for_each(&symbols, |encoding, word| {
        let input = &mut Input {
            word,
            position,
            symbols: vec![0; LEN],
        };
        for call @ (name, task, engine, run) in
            CALLS.into_iter().filter(|_| encodings.contains(&encoding))
        {
            let options = &mut Options::new().engine(engine);
            let size = dbwt::workspace_size(task, word, options).unwrap().preferred;
            let expected = run(input, options).unwrap();
            check(
                &format!("{name} on {encoding}"),
                call,
                input,
                expected,
                &mut vec![0xAB; size as usize],
            );
        }
    });
}

#[test]
fn one_thread_with_a_workspace_allocates_nothing() {
    for_each_call(
        &["bytes", "u16", "bwa blocks", "runs"],
        |name, (_, _, engine, run), input, expected, workspace| {
            let options = &mut Options::new().engine(engine).workspace(workspace);
            let (usage, answer) = allocator::measure(|| run(input, options));
            assert_eq!((usage.allocations, answer), (0, Ok(expected)), "{name}");
        },
    );
    let words = Census::new(2, 10).unwrap();
    assert_eq!(
        allocator::measure(|| dbwt::census(&words, &mut Options::new()))
            .0
            .allocations,
        0
    );
}

#[test]
fn a_budget_is_used_as_far_as_it_helps() {
    let text = words::near_copies(&mut Rng::with_seed(1), LEN / 10, 10, 30);
    let word = words::libsais_transform(&text).0;
    let peak = |mut options: Options<'_>| {
        let (usage, count) =
            allocator::measure(|| dbwt::nice_positions_into(&word, &mut [], &mut options));
        (usage.peak_bytes, count.unwrap())
    };
    let with_budget = |bytes: usize| Options::new().memory_budget(bytes as u64);
    let (usual, count) = peak(Options::new());
    assert_eq!(peak(with_budget(usual / 2)), (usual, count));
    assert_eq!(peak(with_budget(4 * LEN)), (4 * LEN, count));
    assert!((4 * LEN..8 * LEN).contains(&peak(with_budget(usize::MAX)).0));
    let capped = with_budget(usize::MAX).memory_limit(usual as u64);
    assert_eq!(peak(capped), (usual, count));
}

#[test]
fn the_suffix_sorter_allocates_nothing_at_its_deepest() {
    let (mut shorter, mut fibonacci) = (vec![1], vec![1, 0]);
    while fibonacci.len() < 50_000 {
        (shorter, fibonacci) = (fibonacci.clone(), [fibonacci, shorter].concat());
    }
    // Every second symbol starts a substring that is nearly unique, which fills the buckets.
    let rng = &mut Rng::with_seed(2);
    let zigzag: Vec<u8> = (0..50_000)
        .map(|i| rng.u8(..128) + 128 * (i % 2) as u8)
        .collect();
    let ruler: Vec<u8> = (1..50_000u32)
        .map(|i| 255 - 16 * i.trailing_zeros() as u8 - rng.u8(..2))
        .collect();
    for text in [fibonacci, zigzag, ruler] {
        let size = dbwt::workspace_size(Task::Transform, &text, &mut Options::new()).unwrap();
        let (mut workspace, mut word) = (vec![0xAB; size.minimum as usize], text.clone());
        let options = &mut Options::new().workspace(&mut workspace);
        let (usage, position) = allocator::measure(|| dbwt::transform(&text, &mut word, options));
        assert_eq!(usage.allocations, 0);
        assert!((word, position.unwrap()) == words::libsais_transform(&text));
    }
}

#[test]
fn each_allocation_may_fail() {
    let (mut injected, mut survived) = (0, 0);
    for_each_call(
        &["bytes", "runs"],
        |name, (_, task, engine, run), input, expected, workspace| {
            let options = &mut Options::new().engine(engine).threads(2);
            let minimum = dbwt::workspace_size(task, input.word, options)
                .unwrap()
                .minimum;
            for size in [1, workspace.len()] {
                for spared in 0.. {
                    let (usage, answer) = allocator::failing(size, spared, || run(input, options));
                    let refused =
                        matches!(answer, Err(Error::OutOfMemory { needed }) if needed <= minimum);
                    assert!(
                        answer == Ok(expected) || refused && usage.failures > 0,
                        "{name}: {answer:?}"
                    );
                    injected += usage.failures;
                    if usage.failures == 0 {
                        break;
                    }
                    survived += usize::from(answer.is_ok());
                }
            }
        },
    );
    println!("{injected} allocations failed, and {survived} calls answered all the same");
    assert!(injected > 40 && survived > 0);

    let dense = words::descending(LEN);
    let (_, answer) =
        allocator::failing(LEN, 0, || dbwt::nice_positions(&dense, &mut Options::new()));
    assert!(matches!(answer, Err(Error::OutOfMemory { .. })));
}

#[test]
fn a_call_can_be_cancelled_at_every_report_and_its_workspace_reused() {
    let mut cancelled = 0;
    for_each_call(
        &["bytes"],
        |name, (_, _, engine, run), input, expected, workspace| {
            for threads in [1, 2] {
                let mut attempt = |stop_at: usize| {
                    let mut reports = Vec::new();
                    let mut progress = |fraction: f64| {
                        reports.push(fraction);
                        if reports.len() > stop_at {
                            Break(())
                        } else {
                            Continue(())
                        }
                    };
                    let options = Options::new().engine(engine).threads(threads);
                    (
                        run(
                            input,
                            &mut options.workspace(workspace).progress(&mut progress),
                        ),
                        reports,
                    )
                };
                for stop_at in 0.. {
                    let (answer, reports) = attempt(stop_at);
                    assert!(reports[0] == 0.0 && reports.is_sorted(), "{name}");
                    if answer.is_ok() {
                        assert_eq!(
                            (answer, reports.last()),
                            (Ok(expected), Some(&1.0)),
                            "{name}"
                        );
                        assert!(stop_at > 1 || threads > 1, "{name} never polls");
                        break;
                    }
                    assert_eq!(
                        (answer, reports.len()),
                        (Err(Error::Cancelled), stop_at + 1),
                        "{name}"
                    );
                    cancelled += 1;
                    // The next attempt reuses the workspace; now and then it runs to the end.
                    if stop_at.is_power_of_two() {
                        assert_eq!(attempt(usize::MAX).0, Ok(expected), "{name}");
                    }
                }
            }
        },
    );
    println!("{cancelled} calls were cancelled");
}

#[test]
fn every_call_fits_a_small_stack() {
    for_each_call(
        &["bytes", "u32", "packed", "runs"],
        |name, (_, _, engine, run), input, expected, _| {
            std::thread::scope(|scope| {
                let small = std::thread::Builder::new().stack_size(128 << 10);
                let call = small.spawn_scoped(scope, || {
                    run(input, &mut Options::new().engine(engine).threads(2))
                });
                assert_eq!(call.unwrap().join().unwrap(), Ok(expected), "{name}");
            });
        },
    );
}

#[test]
fn an_interval_leaves_only_the_first_and_last_report() {
    let (word, mut reports) = (words::descending(LEN), Vec::new());
    let mut progress = |fraction| {
        reports.push(fraction);
        Continue(())
    };
    let options = Options::new().progress_interval(std::time::Duration::MAX);
    dbwt::nice_positions(&word, &mut options.progress(&mut progress)).unwrap();
    assert_eq!(reports, [0.0, 1.0]);
}
