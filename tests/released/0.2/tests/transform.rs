//! The forward transforms against sorted rotations and against libsais.

mod common;

use common::{encodings, oracle, words};
use dbwt::{Error, Options, Sentinel, Word};
use fastrand::Rng;

fn transform(text: Word<'_>, sentinel: Sentinel) -> (Vec<u8>, u64) {
    let mut word = vec![0u32; text.len() as usize];
    let position = dbwt::transform(text, &mut word, &mut Options::new().sentinel(sentinel));
    (encodings::narrow(&word), position.unwrap())
}

fn assert_both_transforms(text: &[u8], encoded: Word<'_>) {
    for sentinel in [Sentinel::First, Sentinel::Last] {
        assert_eq!(
            transform(encoded, sentinel),
            oracle::transform(text, sentinel),
            "{text:?}"
        );
    }
    let mut word = vec![0u32; text.len()];
    let position = dbwt::transform_rotations(encoded, &mut word, &mut Options::new());
    assert_eq!(
        encodings::narrow(&word),
        oracle::rotation_transform(text),
        "{text:?}"
    );
    let smaller =
        (0..text.len()).filter(|&start| [&text[start..], &text[..start]].concat()[..] < *text);
    assert_eq!(position, Ok(smaller.count() as u64 + 1), "{text:?}");
}

#[test]
fn every_short_text() {
    words::all_up_to(12, 7).for_each(|text| assert_both_transforms(&text, (&text).into()));
}

#[test]
fn every_encoding_of_texts_and_their_powers() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let text = words::of_any_shape(rng, 50).repeat(rng.usize(1..4));
        encodings::for_each(&text, |_, encoded| assert_both_transforms(&text, encoded));
    }
}

#[test]
fn wide_symbols_compare_as_numbers_not_by_their_low_bytes() {
    let mut word = [0u16; 3];
    assert_eq!(
        dbwt::transform(&[0x100u16, 0xff, 0x100], &mut word, &mut Options::new()),
        Ok(4)
    );
    assert_eq!(word, [0x100, 0x100, 0xff]);
    let narrow = dbwt::transform(&[1u16], &mut [0u8], &mut Options::new());
    assert!(matches!(narrow, Err(Error::InvalidArgument(_))));
}

#[test]
fn long_texts_agree_with_libsais() {
    for seed in 0..40 {
        let text = words::of_any_shape(&mut Rng::with_seed(seed), 30_000);
        assert!(
            transform((&text).into(), Sentinel::First) == words::libsais_transform(&text),
            "seed {seed}"
        );
    }
}

/// Stretches of every length, with few different ones or many, and symbols up to the largest.
#[test]
fn texts_of_repeated_phrases_agree_with_libsais_as_bytes_and_as_wide_symbols() {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (alphabet, longest) = (rng.usize(2..5), 1 << rng.u32(1..6));
        let mut run = || vec![[0, 255, 254, 1][rng.usize(..alphabet)]; rng.usize(1..longest)];
        let phrases: Vec<_> = (0..1 << (seed % 9))
            .map(|_| [run(), run()].concat())
            .collect();
        let count = rng.usize(1..1000);
        let text: Vec<u8> = (0..count)
            .flat_map(|_| rng.choice(&phrases).unwrap().clone())
            .collect();
        let expected = words::libsais_transform(&text);
        assert!(
            transform((&text).into(), Sentinel::First) == expected,
            "seed {seed}"
        );
        let wide: Vec<u16> = text.iter().map(|&symbol| symbol.into()).collect();
        assert!(
            transform((&wide).into(), Sentinel::First) == expected,
            "seed {seed}"
        );
    }
}

#[test]
fn a_dictionary_that_outgrows_its_first_table_agrees_with_libsais() {
    let text = words::random(&mut Rng::with_seed(1), 9, 600_000);
    assert!(transform((&text).into(), Sentinel::First) == words::libsais_transform(&text));
}

#[test]
fn the_workspace_of_the_first_release_is_enough() {
    let released = |bytes: u64| {
        let entries = 2 * bytes + bytes / 8 + 1024;
        let entry = if bytes > 0xF000_0000 { 8 } else { 4 };
        bytes.next_multiple_of(64) + (entry * entries).next_multiple_of(64) + 64
    };
    let minimum = |text: Word<'_>| {
        let size = dbwt::workspace_size(dbwt::Task::Transform, text, &mut Options::new());
        size.unwrap().minimum
    };
    for len in (0..2000).chain([1 << 31, 0xF000_0000, 0xF000_0001, 1 << 40]) {
        assert!(minimum(Word::runs(b"a", &[len]).unwrap()) <= released(len));
    }
    for len in [0, 1, 63, 64, 65, 1000, 1_000_000] {
        assert!(minimum((&vec![0u16; len]).into()) <= released(2 * len as u64));
        assert!(minimum((&vec![0u32; len]).into()) <= released(4 * len as u64));
    }
}
