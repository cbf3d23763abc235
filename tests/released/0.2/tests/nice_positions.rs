//! The engines against the paper, the definition and each other, with the thresholds as shipped.

mod common;

use std::collections::HashMap;
use std::ops::ControlFlow;

use common::{encodings, from_hex, numbers, oracle, sentinel_named, table, words};
use dbwt::{Engine, Error, Numbering, Options, Sentinel, Task, Word};
use fastrand::Rng;

const FAST_ENGINES: [Engine; 3] = [Engine::Auto, Engine::Contraction, Engine::Runs];

fn assert_all_engines(word: Word<'_>, sentinel: Sentinel, expected: &[u64]) {
    for engine in FAST_ENGINES
        .into_iter()
        .chain([Engine::Splay, Engine::Naive])
    {
        let options = &mut Options::new().engine(engine).sentinel(sentinel);
        assert_eq!(
            dbwt::nice_positions(word, options).unwrap(),
            expected,
            "{engine:?} {word:?}"
        );
    }
}

#[test]
fn the_papers_examples() {
    let examples = table("examples.tsv");
    assert_eq!(examples.len(), 25);
    for row in examples {
        assert_all_engines(row[0].as_str().into(), Sentinel::First, &numbers(&row[3]));
    }
}

#[test]
fn edge_cases_in_every_encoding() {
    let cases = table("words.tsv");
    assert_eq!(cases.len(), 13);
    for row in cases {
        encodings::for_each(&from_hex(&row[0]), |_, word| {
            assert_all_engines(word, sentinel_named(&row[1]), &numbers(&row[2]));
        });
    }
}

#[test]
fn every_short_word_against_the_sorted_rotations_of_every_text() {
    let sizes = (0..=14)
        .map(|len| (2, len))
        .chain((1..=9).map(|len| (3, len)));
    for (alphabet, len) in sizes {
        for sentinel in [Sentinel::First, Sentinel::Last] {
            let mut images: HashMap<Vec<u8>, Vec<u64>> = HashMap::new();
            for text in words::all(alphabet, len) {
                let (word, position) = oracle::transform(&text, sentinel);
                images.entry(word).or_default().push(position);
            }
            for word in words::all(alphabet, len) {
                let mut expected = images.remove(&word).unwrap_or_default();
                expected.sort_unstable();
                assert_all_engines((&word).into(), sentinel, &expected);
                assert!(expected.len() as u64 <= dbwt::max_nice_positions(len.into()));
            }
        }
    }
}

fn agree_with_the_splay_engine(seeds: std::ops::Range<u64>, lengths: std::ops::Range<usize>) {
    let mut found = 0;
    for seed in seeds {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(lengths.clone());
        let symbols = words::of_any_shape(rng, len);
        let sentinel = if seed % 4 == 3 {
            Sentinel::Last
        } else {
            Sentinel::First
        };
        let options = || Options::new().sentinel(sentinel);
        let expected =
            dbwt::nice_positions(&symbols, &mut options().engine(Engine::Splay)).unwrap();
        found += expected.len();
        encodings::for_each(&symbols, |encoding, word| {
            for engine in FAST_ENGINES {
                let first = if rng.bool() {
                    1
                } else {
                    rng.u64(1..=word.len() + 1)
                };
                let range = first..if rng.bool() {
                    u64::MAX
                } else {
                    rng.u64(first..=word.len() + 2)
                };
                let mut options = options()
                    .engine(engine)
                    .threads(rng.usize(1..=5))
                    .range(range.clone());
                let size = dbwt::workspace_size(Task::NicePositions, word, &mut options).unwrap();
                // The least memory costs hundreds of passes when many positions are nice.
                let least = if expected.len() < 100 {
                    size.minimum
                } else {
                    size.minimum.max(size.preferred / 2)
                };
                let limit = [least, rng.u64(least..=size.preferred), u64::MAX][rng.usize(..3)];
                let positions =
                    dbwt::nice_positions(word, &mut options.memory_limit(limit)).unwrap();
                let wanted = expected.iter().copied().filter(|p| range.contains(p));
                assert!(
                    positions.into_iter().eq(wanted),
                    "seed {seed}, {encoding}, {engine:?}"
                );
            }
        });
    }
    assert!(
        found > 1000,
        "the words had too few nice positions to test anything"
    );
}

#[test]
fn medium_words_across_engines_encodings_ranges_and_memory() {
    agree_with_the_splay_engine(0..400, 20..5000);
}

#[test]
fn long_words_across_engines_encodings_threads_ranges_and_memory() {
    agree_with_the_splay_engine(1000..1024, 140_000..300_000);
}

#[test]
fn primary_indexes_count_from_zero_in_the_range_too() {
    let search = |range: std::ops::RangeInclusive<u64>| {
        let options = Options::new().numbering(Numbering::PrimaryIndex);
        dbwt::nice_positions("annnaa", &mut options.range(range))
    };
    assert_eq!(search(0..=6), Ok(vec![2, 6]));
    assert_eq!(search(0..=0), Ok(vec![]));
    assert_eq!(search(2..=5), Ok(vec![2]));
    assert_eq!(search(3..=u64::MAX), Ok(vec![6]));
    assert!(matches!(search(7..=9), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_stream_can_stop_early_in_a_word_too_long_to_finish() {
    let word = Word::runs(b"ba", &[1 << 61, 1]).unwrap();
    let mut first = Vec::new();
    let outcome = dbwt::stream_nice_positions(word, &mut Options::new(), |batch| {
        first.extend_from_slice(&batch[..3]);
        ControlFlow::Break(())
    });
    assert_eq!((outcome, first), (Err(Error::Cancelled), vec![2, 4, 6]));
}

#[test]
fn a_power_of_ten_to_the_twelve_symbols_keeps_its_nice_position() {
    // The BWT of a k-th power repeats each symbol of the root's k times, and k + 1 is nice.
    let root = oracle::rotation_transform(&words::random(&mut Rng::with_seed(5), 4, 1000));
    let power = 1_000_000_000;
    let lengths = vec![power; root.len()];
    let word = Word::runs(&root, &lengths).unwrap();
    let options = &mut Options::new().range(..=power + 2);
    assert_eq!(dbwt::nice_positions(word, options), Ok(vec![power + 1]));
    assert_eq!(dbwt::is_nice(word, power + 1, options), Ok(true));
    assert_eq!(dbwt::is_nice(word, power - 1, options), Ok(false));
}

#[test]
fn scratch_memory_keeps_its_promises() {
    let rng = &mut Rng::with_seed(6);
    let len = 1 << 20;
    let preferred = |word: Word<'_>| {
        let size = dbwt::workspace_size(Task::NicePositions, word, &mut Options::new());
        size.unwrap().preferred as usize
    };
    let reference = words::libsais_transform(&words::reference(rng, len)).0;
    assert!(preferred((&reference).into()) <= len);
    assert!(preferred((&words::random(rng, 10, len)).into()) <= len);
    assert!(preferred(Word::packed(&words::random(rng, 256, len / 4), len as u64).unwrap()) <= len);
    assert!(preferred((&words::random(rng, 256, len)).into()) <= 6 * len);
    let heads: Vec<u8> = (0..len).map(|run| run as u8).collect();
    assert!(preferred(Word::runs(&heads, &vec![1 << 30; len]).unwrap()) <= 300 * len);
}

/// Long enough for tables of intervals at the shipped thresholds. A gap makes them give up midway.
#[test]
fn near_copies_with_and_without_a_gap_within_the_promised_stack() {
    let check = |gap: usize| {
        let rng = &mut Rng::with_seed(1);
        let mut text = words::near_copies(rng, 10_000, 60, 3);
        text[300_000..][..gap].fill(3);
        let (word, position) = words::libsais_transform(&text);
        let options = || Options::new().memory_budget(6 * word.len() as u64);
        let expected = dbwt::nice_positions(&word, &mut options().engine(Engine::Splay)).unwrap();
        assert!(expected.contains(&position));
        for (threads, range) in [(1, 1..600_002), (3, 1..600_002), (2, 170_000..590_000)] {
            let options = &mut options().threads(threads).range(range.clone());
            let wanted = expected.iter().filter(|position| range.contains(position));
            assert!(wanted.eq(&dbwt::nice_positions(&word, options).unwrap()));
        }
        let stop_after = |reports: usize| {
            let mut fractions = Vec::new();
            let mut progress = |fraction| {
                fractions.push(fraction);
                match fractions.len() > reports {
                    true => ControlFlow::Break(()),
                    false => ControlFlow::Continue(()),
                }
            };
            let outcome = dbwt::nice_positions(&word, &mut options().progress(&mut progress));
            assert!(fractions.is_sorted());
            (outcome, fractions)
        };
        let (outcome, fractions) = stop_after(usize::MAX);
        let reports = fractions.len();
        let stalls = fractions.chunk_by(f64::eq).map(<[f64]>::len);
        assert!(stalls.max() < Some(reports / 4));
        assert!(outcome == Ok(expected) && reports > 30);
        for allowed in (0..reports - 1).step_by(reports / 16) {
            let (outcome, fractions) = stop_after(allowed);
            assert_eq!(
                (outcome, fractions.len()),
                (Err(Error::Cancelled), allowed + 1)
            );
        }
    };
    for gap in [0, 30_000] {
        let thread = std::thread::Builder::new().stack_size(128 << 10);
        thread.spawn(move || check(gap)).unwrap().join().unwrap();
    }
}
