//! What a host with its own memory relies on: working in place, and bounds on the workspace.

use std::cell::Cell;

use crate::common::{encodings, oracle, words};
use dbwt::{
    Encoding, Error, Event, Options, Sentinel, Task, Word, workspace_bound, workspace_size,
};
use fastrand::Rng;

fn assert_in_place<S: dbwt::Symbol + From<u8> + Eq + std::fmt::Debug>(text: &[u8]) {
    let widen = |symbols: &[u8]| Vec::from_iter(symbols.iter().map(|&symbol| S::from(symbol)));
    let mut block = widen(text);
    for sentinel in [Sentinel::First, Sentinel::Last] {
        let options = &mut Options::new().sentinel(sentinel);
        let position = dbwt::transform_in_place(&mut block, options).unwrap();
        let (word, expected) = oracle::transform(text, sentinel);
        assert_eq!((&block, position), (&widen(&word), expected));
        if !text.is_empty() {
            // Nice positions share a parity.
            let neighbour = if position > 1 { position - 1 } else { 2 };
            assert_eq!(
                dbwt::invert_in_place(&mut block, neighbour, options),
                Err(Error::NotNice)
            );
        }
        dbwt::invert_in_place(&mut block, position, options).unwrap();
        assert_eq!(block, widen(text));
    }
    let options = &mut Options::new();
    let position = dbwt::transform_rotations_in_place(&mut block, options).unwrap();
    assert_eq!(block, widen(&oracle::rotation_transform(text)));
    dbwt::invert_rotations_in_place(&mut block, position, options).unwrap();
    assert_eq!(block, widen(text));
    if dbwt::rotation_power(text, options) == Ok(None) {
        let refusal = dbwt::invert_rotations_in_place(&mut block, 1, options);
        assert_eq!((refusal, block), (Err(Error::NotRotations), widen(text)));
    }
}

#[test]
fn in_place_as_by_the_definitions() {
    words::all_up_to(9, 6).for_each(|text| assert_in_place::<u8>(&text));
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let text = words::of_any_shape(rng, 100).repeat(rng.usize(..4));
        assert_in_place::<u8>(&text);
        assert_in_place::<u16>(&text);
        assert_in_place::<u32>(&text);
    }
}

/// So long a word has more pieces than fit beside its LF array, unless they grow.
#[test]
fn the_inverse_has_its_array_in_the_transforms_workspace() {
    let text = words::random(&mut Rng::with_seed(1), 256, 17_000_000);
    let (mut block, position) = words::libsais_transform(&text);
    let bound = workspace_bound(Task::Transform, Encoding::Bytes, text.len() as u64).unwrap();
    let (table, has_labels) = (Cell::new(0), Cell::new(false));
    let observer = |event| match event {
        Event::Lf { bytes, .. } => table.set(bytes),
        Event::InverseByLabels => has_labels.set(true),
        _ => {}
    };
    let options = &mut Options::new().memory_limit(bound).observer(&observer);
    dbwt::invert_in_place(&mut block, position, options).unwrap();
    assert!(block == text && table.get() == 4 * text.len() && has_labels.get());
}

/// With an LMS suffix at every other offset and many different substrings, no table fits.
#[test]
fn the_hardest_texts_are_transformed_in_4_bytes_a_symbol() {
    const LEN: usize = 500_000;
    let rng = &mut Rng::with_seed(1);
    let mut zigzag =
        |letters: u8| Vec::from_iter((0..LEN).map(|at| rng.u8(..letters) + 128 * (at % 2) as u8));
    let mut workspace = vec![0xAB; 4 * LEN + (256 << 10)];
    for text in [
        zigzag(128),
        zigzag(30),
        zigzag(2),
        zigzag(128)[..LEN / 2].repeat(2),
    ] {
        let mut block = text.clone();
        let position =
            dbwt::transform_in_place(&mut block, &mut Options::new().workspace(&mut workspace));
        assert!((block, position.unwrap()) == words::libsais_transform(&text));
    }
    for len in [0, 1, 1000, 65_000, 900_000, (1 << 31) - 1] {
        let bound = workspace_bound(Task::Transform, Encoding::Bytes, len).unwrap();
        assert!(bound <= 4 * len + (256 << 10));
    }
}

const TASKS: [Task; 11] = [
    Task::NicePositions,
    Task::TestPosition,
    Task::Invert,
    Task::Transform,
    Task::Cycles,
    Task::Trace,
    Task::CheckCollection,
    Task::InvertCollection,
    Task::Sample,
    Task::InvertInPlace,
    Task::CollectionPositions,
];

fn assert_bounded(word: Word<'_>, encoding: Encoding) {
    for task in TASKS {
        let minimum = workspace_size(task, word, &mut Options::new())
            .unwrap()
            .minimum;
        let [bound, next] =
            [0, 1].map(|more| workspace_bound(task, encoding, word.len() + more).unwrap());
        assert!(
            minimum <= bound && bound <= next,
            "{task:?}, {encoding:?}, {}: {minimum} > {bound}",
            word.len()
        );
    }
}

#[test]
fn no_minimum_exceeds_the_bound() {
    let rng = &mut Rng::with_seed(1);
    for len in [0, 1, 33, 1000, 32_767, 65_535, 65_536, 2_000_000] {
        // Runs of each length at which the choice of an engine or a table changes.
        for (alphabet, run) in [
            (1, 1),
            (4, 1),
            (16, 1),
            (256, 1),
            (256, 15),
            (4, 16),
            (4, 128),
            (4, 513),
        ] {
            let mut word = Vec::from_iter((0..len).map(|at: usize| (at / run % alphabet) as u8));
            if run == 1 && rng.bool() {
                rng.shuffle(&mut word);
            }
            encodings::for_each(&word, |name, word| {
                let encoding = match name {
                    "bytes" => Encoding::Bytes,
                    "u16" => Encoding::U16,
                    "u32" => Encoding::U32,
                    "packed" => Encoding::Packed,
                    "bwa packed" => Encoding::BwaPacked,
                    "bwa blocks" => Encoding::BwaBlocks,
                    "runs" => Encoding::Runs,
                    _ => return,
                };
                assert_bounded(word, encoding);
            });
        }
    }
}
