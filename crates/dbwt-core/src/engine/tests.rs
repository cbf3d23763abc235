//! Every code path on short words: 64-bit indexes, each LF table and instruction set, threads.

use std::ops::ControlFlow;

use fastrand::Rng;

use crate::common::{encodings, oracle, words};
use crate::{Engine, Error, Options, Sentinel, Task, Word};

#[test]
fn every_short_word_with_the_shortcuts_off() {
    for (count, word) in words::all_up_to(11, 7).enumerate() {
        for sentinel in [Sentinel::First, Sentinel::Last] {
            let expected = oracle::nice_positions(&word, sentinel);
            for engine in [
                Engine::Contraction,
                Engine::Runs,
                Engine::Splay,
                Engine::Naive,
            ] {
                let variant = count as u8 & !4;
                let options = &mut Options::new()
                    .miniature(variant)
                    .engine(engine)
                    .sentinel(sentinel);
                let positions = crate::nice_positions(&word, options).unwrap();
                assert_eq!(
                    positions, expected,
                    "{word:?}, {engine:?}, variant {variant}"
                );
            }
        }
    }
}

#[test]
fn every_variant_in_every_encoding_within_a_dirty_workspace() {
    for seed in 0..1024 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(..400);
        let symbols = words::of_any_shape(rng, len);
        let sentinel = if rng.bool() {
            Sentinel::Last
        } else {
            Sentinel::First
        };
        let expected = oracle::nice_positions(&symbols, sentinel);
        encodings::for_each(&symbols, |encoding, word| {
            let engine = [
                Engine::Contraction,
                Engine::Runs,
                Engine::Auto,
                Engine::Splay,
            ][rng.usize(..4)];
            let threads = if seed % 16 == 0 { 3 } else { 1 };
            let options = || {
                Options::new()
                    .miniature(seed as u8)
                    .engine(engine)
                    .sentinel(sentinel)
                    .threads(threads)
                    .memory_budget(if seed & 256 == 0 { u64::MAX } else { 0 })
            };
            let mut workspace_for = |task| {
                let size = crate::workspace_size(task, word, &mut options()).unwrap();
                let len = [
                    size.minimum,
                    size.preferred,
                    size.preferred / 2 + size.minimum,
                    4 * size.preferred,
                ][rng.usize(..4)];
                let mut workspace = vec![0; len as usize];
                rng.fill(&mut workspace);
                workspace
            };
            let workspace = &mut workspace_for(Task::NicePositions);
            let positions =
                crate::nice_positions(word, &mut options().workspace(workspace)).unwrap();
            assert_eq!(positions, expected, "seed {seed}, {encoding}, {engine:?}");

            if let Some(&position) = expected.last() {
                let (workspace, mut text) =
                    (&mut workspace_for(Task::Invert), vec![0u32; symbols.len()]);
                let options = &mut options().workspace(workspace);
                crate::invert(word, position, &mut text, options).unwrap();
                let text = encodings::narrow(&text);
                if word.symbol_bytes() == 1 {
                    check_parts(word, position, &text, options, rng);
                }
                let again = oracle::transform(&text, sentinel);
                assert_eq!(
                    again,
                    (symbols.clone(), position),
                    "seed {seed}, {encoding}"
                );
            }
        });
    }
}

/// At the shipped thresholds, which send these to the leaf kernel, to splicing, or with the least
/// memory to passes.
#[test]
fn short_words_of_each_length_in_any_range_and_room() {
    for len in (0..600).chain([4095, 4096, 4097]) {
        let rng = &mut Rng::with_seed(len as u64);
        let sentinel = [Sentinel::First, Sentinel::Last][rng.usize(..2)];
        let text = words::of_any_shape(rng, len);
        let mut word = text.clone();
        crate::transform(&text, &mut word, &mut Options::new().sentinel(sentinel)).unwrap();
        let first = rng.u64(1..=word.len() as u64 + 1);
        for range in [1..=u64::MAX, first..=first + rng.u64(..200)] {
            let options = || Options::new().sentinel(sentinel).range(range.clone());
            for word in [&word, &text] {
                let expected = crate::nice_positions(word, &mut options().engine(Engine::Naive));
                let size =
                    crate::workspace_size(Task::NicePositions, word, &mut options()).unwrap();
                for limit in [size.minimum, u64::MAX] {
                    let positions = crate::nice_positions(word, &mut options().memory_limit(limit));
                    assert_eq!(
                        positions, expected,
                        "length {len}, {range:?}, limit {limit}"
                    );
                }
            }
        }
    }
}

/// Bytes are read from output chunks where there is room for those.
fn check_parts(
    word: Word<'_>,
    position: u64,
    text: &[u8],
    options: &mut Options<'_>,
    rng: &mut Rng,
) {
    let (len, sentinel) = (text.len(), options.settings.sentinel);
    let suffix = |offset: usize| {
        text[offset..]
            .iter()
            .map(|&s| u16::from(s))
            .chain((sentinel == Sentinel::Last).then_some(256))
    };
    let outcome = crate::with_text(word, position, options, |reader| {
        let (start, offset) = (rng.usize(..=len), rng.usize(..=len));
        for range in [0..len, start..rng.usize(start..=len)] {
            let mut part = vec![0u8; range.len()];
            reader.read(range.start as u64, &mut part)?;
            assert_eq!(part, text[range.clone()]);
            let mut wide = vec![u16::MAX; range.len()];
            reader.read(range.start as u64, &mut wide)?;
            assert!(wide.into_iter().eq(part.into_iter().map(u16::from)));
        }
        let row = (0..=len)
            .filter(|&other| suffix(other).lt(suffix(offset)))
            .count();
        assert_eq!(reader.offset_of(row)?, offset);
        Ok(())
    });
    assert_eq!(outcome, Ok(()));
    let (other, mut untouched) = (rng.u64(1..=len as u64 + 1), vec![7u8; len]);
    if crate::invert(word, other, &mut untouched, options) == Err(Error::NotNice) {
        assert_eq!(untouched, vec![7; len]);
    } else {
        assert_eq!(oracle::transform(&untouched, sentinel).1, other);
    }
}

/// These have the largest frames, and a poll inside them must leave nothing half done.
#[test]
fn bucketed_walks_and_chunks_fit_the_promised_stack_and_can_be_cancelled_at_any_report() {
    const BUCKETED_IN_PLACE: u8 = 0b1100_0100;
    const ON_ARRAY: u8 = 0b1000_0100;
    let check = |variant, alphabet| {
        let text = words::random(&mut Rng::with_seed(1), alphabet, 200_000);
        let (word, position) = words::libsais_transform(&text);
        let (mut decoded, mut cancelled) = (vec![0u8; text.len()], 0);
        loop {
            let mut reports = 0..cancelled;
            let mut progress = |_| {
                reports
                    .next()
                    .map_or(ControlFlow::Break(()), |_| ControlFlow::Continue(()))
            };
            let options = Options::new().miniature(variant).memory_budget(u64::MAX);
            let options = &mut options
                .range(position..position + 100)
                .progress(&mut progress);
            let outcome = crate::invert(&word, position, &mut decoded, options)
                .and_then(|()| crate::nice_positions(&word, options));
            match outcome {
                Ok(positions) => {
                    break assert!(positions[0] == position && decoded == text && cancelled > 8);
                }
                Err(error) => assert_eq!(error, Error::Cancelled),
            }
            cancelled += 1;
        }
    };
    for (variant, alphabet) in [
        (BUCKETED_IN_PLACE, 4),
        (BUCKETED_IN_PLACE, 40),
        (ON_ARRAY, 40),
    ] {
        let thread = std::thread::Builder::new().stack_size(128 << 10);
        thread
            .spawn(move || check(variant, alphabet))
            .unwrap()
            .join()
            .unwrap();
    }
}

#[test]
fn contraction_counts_the_cycles_that_the_splay_forest_does() {
    for seed in 0..256 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(..if seed % 64 == 0 { 150_000 } else { 600 });
        let symbols = words::of_any_shape(rng, len);
        let first = rng.u64(1..=symbols.len() as u64 + 1);
        let range = if seed % 4 == 0 {
            0..=u64::MAX
        } else {
            first..=rng.u64(first..first + 600)
        };
        let sentinel = [Sentinel::First, Sentinel::Last][rng.usize(..2)];
        let steps = |engine| {
            let options = Options::new()
                .miniature(seed as u8)
                .threads(2)
                .engine(engine);
            let mut steps = Vec::new();
            let outcome = crate::trace(
                &symbols,
                &mut options.sentinel(sentinel).range(range.clone()),
                |step| {
                    steps.push(step);
                    ControlFlow::Continue(())
                },
            );
            outcome.map(|()| steps).unwrap()
        };
        assert!(steps(Engine::Auto) == steps(Engine::Splay), "seed {seed}");
    }
}

#[test]
fn the_transform_the_trace_and_the_census_in_every_variant() {
    for variant in 0..4 {
        let options = &mut Options::new().miniature(variant);
        for text in words::all_up_to(7, 4) {
            let (mut word, mut counts) = (text.clone(), vec![0; text.len() + 1]);
            let position = crate::transform(&text, &mut word, options).unwrap();
            assert_eq!((word, position), oracle::transform(&text, Sentinel::First));
            crate::cycle_counts(&text, &mut counts, options).unwrap();
            let expected =
                |position| oracle::cycles_at(&text, position, Sentinel::First).len() as u64;
            assert!(
                (1..)
                    .zip(counts)
                    .all(|(position, count)| count == expected(position))
            );
        }
        let table = crate::census(&crate::Census::new(2, 5).unwrap(), options).unwrap();
        assert!(table.iter().map(|row| row.words()).eq([9, 16, 5, 2]));
    }
}
