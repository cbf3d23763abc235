//! The test of one position and the inverse, against the definition and libsais.

mod common;

use common::{encodings, oracle, words};
use dbwt::{Error, Options, Sentinel, Task};
use fastrand::Rng;

#[test]
fn every_position_of_every_short_word_gives_its_text_or_nothing() {
    for word in words::all_up_to(9, 6) {
        for sentinel in [Sentinel::First, Sentinel::Last] {
            let options = &mut Options::new().sentinel(sentinel);
            let nice = oracle::nice_positions(&word, sentinel);
            for position in 1..=word.len() as u64 + 1 {
                assert_eq!(
                    dbwt::is_nice(&word, position, options),
                    Ok(nice.contains(&position))
                );
                let mut text = vec![b'?'; word.len()];
                let outcome = dbwt::invert(&word, position, &mut text, options);
                if nice.contains(&position) {
                    assert_eq!(outcome, Ok(()));
                    assert_eq!(oracle::transform(&text, sentinel), (word.clone(), position));
                } else {
                    assert_eq!(outcome, Err(Error::NotNice));
                    assert_eq!(text, vec![b'?'; word.len()]);
                }
            }
        }
    }
}

#[test]
fn the_inverse_undoes_libsais_in_every_encoding() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let len = if seed < 10 {
            rng.usize(140_000..300_000)
        } else {
            rng.usize(100..9000)
        };
        let text = if seed % 5 == 0 {
            words::reference(rng, len)
        } else {
            words::of_any_shape(rng, len)
        };
        let (symbols, position) = words::libsais_transform(&text);
        encodings::for_each(&symbols, |encoding, word| {
            let mut options = Options::new().threads(rng.usize(1..=4));
            assert_eq!(dbwt::is_nice(word, position, &mut options), Ok(true));
            assert_eq!(dbwt::is_nice(word, position - 1, &mut options), Ok(false));
            let size = dbwt::workspace_size(Task::Invert, word, &mut options).unwrap();
            let options =
                &mut options.memory_limit(if rng.bool() { size.minimum } else { u64::MAX });
            let mut decoded = vec![0u32; text.len()];
            assert_eq!(
                dbwt::invert(word, position - 1, &mut decoded, options),
                Err(Error::NotNice)
            );
            dbwt::invert(word, position, &mut decoded, options).unwrap();
            assert!(
                encodings::narrow(&decoded) == text,
                "seed {seed}, {encoding}"
            );
            dbwt::with_text(word, position, options, |reader| {
                for _ in 0..4 {
                    let start = rng.usize(..=text.len());
                    let mut part = vec![0u32; rng.usize(..=text.len() - start)];
                    reader.read(start as u64, &mut part)?;
                    assert!(text[start..].starts_with(&encodings::narrow(&part)));
                }
                assert!(reader.read(word.len(), &mut [0u32]).is_err());
                Ok(())
            })
            .unwrap();
        });
    }
}

#[test]
fn bad_arguments_are_named() {
    let options = &mut Options::new();
    let invalid = |outcome| matches!(outcome, Err(Error::InvalidArgument(_)));
    assert!(invalid(dbwt::invert("annbaa", 0, &mut [0u8; 6], options)));
    assert!(invalid(dbwt::invert("annbaa", 8, &mut [0u8; 6], options)));
    assert!(invalid(dbwt::invert(&[300u16], 2, &mut [0u8; 1], options)));
    let short = dbwt::invert("annbaa", 5, &mut [0u8; 5], options);
    assert_eq!(short, Err(Error::OutputTooSmall { needed: 6 }));
}

#[test]
fn a_read_after_one_that_was_cancelled_gives_the_text() {
    let text = words::random(&mut Rng::with_seed(1), 4, 1 << 20);
    let (word, position) = words::libsais_transform(&text);
    let size = dbwt::workspace_size(Task::Invert, &word, &mut Options::new()).unwrap();
    for limit in [size.minimum, size.preferred] {
        let (cancels, mut decoded) = (std::cell::Cell::new(false), vec![0u16; text.len()]);
        let mut progress = |_| match cancels.take() {
            true => std::ops::ControlFlow::Break(()),
            false => std::ops::ControlFlow::Continue(()),
        };
        let options = &mut Options::new().progress(&mut progress).memory_limit(limit);
        let outcomes = dbwt::with_text(&word, position, options, |reader| {
            cancels.set(true);
            Ok([0; 2].map(|offset| reader.read(offset, &mut decoded)))
        });
        assert_eq!(outcomes, Ok([Err(Error::Cancelled), Ok(())]));
        assert!(decoded.into_iter().eq(text.iter().map(|&s| u16::from(s))));
    }
}

#[test]
fn a_long_text_of_many_symbols_in_parts_rotated_and_within_the_promised_stack() {
    let rng = &mut Rng::with_seed(1);
    let vocabulary = Vec::from_iter((0..5000).map(|len| words::random(rng, 40, 1 + len % 9)));
    let mut text = Vec::new();
    while text.len() < 6_400_000 {
        text.extend(&vocabulary[rng.usize(..vocabulary.len())]);
    }
    let (word, position) = words::libsais_transform(&text);
    let (mut rotations, options) = (text.clone(), &mut Options::new());
    let row = dbwt::transform_rotations(&text, &mut rotations, options).unwrap();
    let check = |threads| {
        let (options, mut decoded) = (&mut Options::new().threads(threads), vec![7; text.len()]);
        let size = dbwt::workspace_size(Task::Invert, &word, options).unwrap();
        assert!(size.preferred <= 6 * text.len() as u64);
        let refused = dbwt::invert(&word, position + 1, &mut decoded, options);
        assert!(refused == Err(Error::NotNice) && decoded.iter().all(|&symbol| symbol == 7));
        dbwt::with_text(&word, position, options, |reader| {
            let (front, back) = decoded.split_at_mut(1_234_567);
            reader.read(front.len() as u64, back)?;
            reader.read(0, front)
        })
        .unwrap();
        assert!(decoded == text);
        decoded.fill(7);
        dbwt::invert_rotations(&rotations, row, &mut decoded, options).unwrap();
        assert!(decoded == text);
    };
    std::thread::scope(|scope| {
        let small = std::thread::Builder::new().stack_size(128 << 10);
        small.spawn_scoped(scope, || [1, 3].map(check)).unwrap();
    });
}
