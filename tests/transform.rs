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
