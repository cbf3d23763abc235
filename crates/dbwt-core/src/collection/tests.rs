//! Every code path on short columns, against sorted suffixes and the cycles themselves.

use std::collections::HashMap;

use fastrand::Rng;

use crate::common::{encodings, strings, words};
use crate::engine::Returns;
use crate::{Engine, Error, MAX_RUNS, Options, Task, Word};

const ENGINES: [Engine; 3] = [Engine::Contraction, Engine::Runs, Engine::Auto];
const UNWRITTEN: u32 = 0xABAB_ABAB;

/// Asks every question of a column, whose strings are `text` if it has any.
fn check(column: Word<'_>, text: Option<&[u8]>, unreached_rows: u64, options: &mut Options<'_>) {
    let found = crate::check_collection(column, options).unwrap();
    assert_eq!(
        (found.is_bwt(), found.unreached_rows),
        (text.is_some(), unreached_rows)
    );
    let mut lengths = vec![u64::from(UNWRITTEN); found.strings as usize];
    let mut output = vec![UNWRITTEN; column.len() as usize];
    let outcomes = [
        crate::string_lengths(column, &mut lengths, options),
        crate::invert_collection(column, .., &mut output, options),
    ];
    let Some(text) = text else {
        assert_eq!(outcomes, [Err(Error::NotCollection { unreached_rows }); 2]);
        assert!(lengths.iter().all(|&length| length == UNWRITTEN.into()));
        assert!(output.iter().all(|&symbol| symbol == UNWRITTEN));
        return;
    };
    assert_eq!(outcomes, [Ok(found.strings), Ok(column.len())]);
    assert_eq!(encodings::narrow(&output), text);
    let strings = text.split_inclusive(|symbol| Some(symbol) == text.last());
    assert!(strings.map(|string| string.len() as u64 - 1).eq(lengths));
}

#[test]
fn every_column_up_to_length_10_is_a_bwt_exactly_if_some_collection_has_it() {
    for len in 0..=10 {
        let texts = words::all(3, len).filter(|text| text.last().is_none_or(|&last| last == 0));
        let mut text_of = HashMap::new();
        for text in texts {
            let column = strings::column(&strings::split(&text));
            assert_eq!(
                text_of.insert(column, text),
                None,
                "two collections share a column"
            );
        }
        for (count, column) in words::all(3, len).enumerate() {
            // Without a $, the smallest letter is the sentinel.
            let least = column.iter().copied().min().unwrap_or(0);
            let lowered: Vec<u8> = column.iter().map(|symbol| symbol - least).collect();
            let raised = |text: &Vec<u8>| text.iter().map(|symbol| symbol + least).collect();
            let text: Option<Vec<u8>> = text_of.get(&lowered).map(raised);
            let unreached_rows = strings::unreached_rows(&column);
            for engine in [Engine::Contraction, Engine::Runs] {
                let options = &mut Options::new().miniature(count as u8).engine(engine);
                check((&column).into(), text.as_deref(), unreached_rows, options);
            }
        }
    }
}

#[test]
fn every_variant_in_every_encoding_within_a_dirty_workspace() {
    for seed in 0..768 {
        let rng = &mut Rng::with_seed(seed);
        let len = rng.usize(..if seed % 8 == 0 { 3000 } else { 300 });
        let collection = words::strings_of_any_shape(rng, len);
        let (mut column, mut text) = (
            strings::column(&collection),
            Some(strings::joined(&collection)),
        );
        while seed % 3 == 0 && text.is_some() && column.iter().any(|&symbol| symbol > 0) {
            let len = column.len();
            column.swap(rng.usize(..len), rng.usize(..len));
            text = text.filter(|_| strings::unreached_rows(&column) == 0);
        }
        let unreached_rows = strings::unreached_rows(&column);
        encodings::for_each(&column, |encoding, word| {
            let (engine, threads) = (ENGINES[rng.usize(..3)], if seed % 7 == 0 { 3 } else { 1 });
            println!("seed {seed}, {encoding}, {engine:?}");
            let options = || {
                Options::new()
                    .miniature(seed as u8)
                    .engine(engine)
                    .threads(threads)
            };
            let sizes = [Task::CheckCollection, Task::InvertCollection].map(|task| {
                // Short columns are bucketed only within a budget.
                let roomy = &mut options().memory_budget(u64::MAX);
                let size = crate::workspace_size(task, word, roomy).unwrap();
                [size.minimum, size.preferred][rng.usize(..2)]
            });
            let workspace = &mut vec![0; sizes[0].max(sizes[1]) as usize];
            rng.fill(workspace);
            let options = &mut options().workspace(workspace);
            check(word, text.as_deref(), unreached_rows, options);
            if let Some(text) = &text {
                check_parts(word, &collection, text, rng, options);
            }
        });
    }
}

fn check_parts(
    word: Word<'_>,
    collection: &[Vec<u8>],
    text: &[u8],
    rng: &mut Rng,
    options: &mut Options<'_>,
) {
    let first = rng.usize(..=collection.len());
    let end = rng.usize(first..=collection.len());
    let expected = strings::joined(&collection[first..end]);
    let mut output = vec![UNWRITTEN; expected.len() + 1];
    let written = crate::invert_collection(word, first as u64..end as u64, &mut output, options);
    assert_eq!(
        (written, output.pop()),
        (Ok(expected.len() as u64), Some(UNWRITTEN))
    );
    assert_eq!(encodings::narrow(&output), expected);
    let read_parts = |strings: &mut crate::Strings<'_>| {
        for _ in 0..4 {
            let offset = rng.usize(..=text.len());
            let mut part = vec![UNWRITTEN; rng.usize(..=text.len() - offset)];
            strings.read(offset as u64, &mut part)?;
            assert_eq!(encodings::narrow(&part), text[offset..][..part.len()]);
        }
        Ok(())
    };
    crate::with_strings(word, options, read_parts).unwrap();
}

/// Runs of very different lengths make intervals circle, within a zone and between zones.
#[test]
fn random_runs_have_the_same_answers_in_both_engines() {
    for seed in 0..1024 {
        let rng = &mut Rng::with_seed(seed);
        let runs = rng.usize(1..60);
        let heads = words::random(rng, 2 + seed as usize % 3, runs);
        let length = |_| {
            let most = [2, 2, 20, 2000][rng.usize(..4)];
            rng.u64(..=most)
        };
        let lengths: Vec<u64> = (0..runs).map(length).collect();
        let word = Word::runs(&heads, &lengths).unwrap();
        let [walked, contracted] = [Engine::Contraction, Engine::Runs].map(|engine| {
            let options = &mut Options::new().miniature(seed as u8 | 16).engine(engine);
            let (mut lengths, mut text) =
                (vec![0; word.len() as usize], vec![0u8; word.len() as usize]);
            let count = crate::string_lengths(word, &mut lengths, options);
            // Bit 4 has the inverse measure by walking.
            let variant = if engine == Engine::Runs {
                seed as u8 & !16
            } else {
                seed as u8 | 16
            };
            let len = crate::invert_collection(
                word,
                ..,
                &mut text,
                &mut Options::new().miniature(variant),
            );
            (count, lengths, len, text)
        });
        assert!(walked == contracted, "seed {seed}");
    }
}

#[test]
fn more_runs_than_the_limit_are_refused_from_their_number_alone() {
    assert!(Returns::bytes(MAX_RUNS as usize).is_ok_and(|bytes| bytes as u64 <= 33 * MAX_RUNS));
    assert!(matches!(
        Returns::bytes(MAX_RUNS as usize + 1),
        Err(Error::TooLarge(_))
    ));
}
