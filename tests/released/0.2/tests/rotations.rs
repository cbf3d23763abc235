//! The inverse of a BWT of rotations at a row, against sorted rotations.

mod common;

use std::collections::HashSet;

use common::{encodings, oracle, words};
use dbwt::{Error, Numbering, Options, Sentinel, Task};
use fastrand::Rng;

fn sorted_rotations(text: &[u8]) -> Vec<Vec<u8>> {
    let rotate = |start| [&text[start..], &text[..start]].concat();
    let mut rotations: Vec<_> = (0..text.len()).map(rotate).collect();
    rotations.sort();
    rotations
}

#[test]
fn every_row_of_every_short_word_gives_its_rotation_or_nothing() {
    let options = &mut Options::new().numbering(Numbering::PrimaryIndex);
    let mut columns = HashSet::new();
    for text in words::all_up_to(10, 6) {
        let word = oracle::rotation_transform(&text);
        if !columns.insert(word.clone()) {
            continue;
        }
        for (row, rotation) in sorted_rotations(&text).into_iter().enumerate() {
            let mut decoded = vec![0; word.len()];
            dbwt::invert_rotations(&word, row as u64, &mut decoded, options).unwrap();
            assert_eq!(decoded, rotation, "{word:?} at {row}");
        }
    }
    for word in words::all_up_to(10, 6).filter(|word| !columns.contains(word)) {
        let mut text = vec![b'?'; word.len()];
        let outcome = dbwt::invert_rotations(&word, word.len() as u64 / 2, &mut text, options);
        assert_eq!(outcome, Err(Error::NotRotations), "{word:?}");
        assert_eq!(text, vec![b'?'; word.len()]);
    }
}

#[test]
fn long_texts_and_their_powers_come_back_in_every_encoding() {
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let len = if seed < 3 { 70_000 } else { rng.usize(1..3000) };
        let text = words::of_any_shape(rng, len).repeat(1 + seed as usize % 3);
        let mut column = vec![0u8; text.len()];
        let position = dbwt::transform_rotations(&text, &mut column, &mut Options::new()).unwrap();
        encodings::for_each(&column, |encoding, word| {
            let order = [Sentinel::First, Sentinel::Last][rng.usize(..2)];
            let mut options = Options::new().threads(rng.usize(1..=3)).sentinel(order);
            let size = dbwt::workspace_size(Task::Invert, word, &mut options).unwrap();
            let limit = if rng.bool() { size.minimum } else { u64::MAX };
            let mut decoded = vec![7u32; text.len() + 1];
            let options = &mut options.memory_limit(limit);
            dbwt::invert_rotations(word, position, &mut decoded, options).unwrap();
            assert_eq!(decoded.pop(), Some(7));
            let is_right = encodings::narrow(&decoded) == text;
            assert!(is_right, "seed {seed}, {encoding}");
        });
    }
}

#[test]
fn bad_arguments_are_named() {
    let invert = |word: &str, position, text: &mut [u8]| {
        dbwt::invert_rotations(word, position, text, &mut Options::new())
    };
    let invalid = |outcome| matches!(outcome, Err(Error::InvalidArgument(_)));
    assert!(invalid(invert("nnbaaa", 0, &mut [0; 6])));
    assert!(invalid(invert("nnbaaa", 7, &mut [0; 6])));
    assert!(invalid(invert("", 2, &mut [])));
    assert_eq!(invert("", 1, &mut []), Ok(()));
    let short = invert("nnbaaa", 4, &mut [0; 5]);
    assert_eq!(short, Err(Error::OutputTooSmall { needed: 6 }));
    let narrow = dbwt::invert_rotations(&[300u16], 1, &mut [0u8], &mut Options::new());
    assert!(invalid(narrow));
}
