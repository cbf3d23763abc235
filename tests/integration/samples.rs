//! Samples of the suffix array and of its inverse, against sorted suffixes and against libsais.

use crate::common::{encodings, oracle, words};
use dbwt::{Error, Options, Sentinel, Word};
use fastrand::Rng;

fn both(
    word: Word<'_>,
    position: u64,
    interval: usize,
    options: &mut Options<'_>,
) -> [dbwt::Result<Vec<u64>>; 2] {
    [dbwt::sample_suffix_array, dbwt::sample_inverse_suffix_array].map(|sample| {
        let mut samples = vec![u64::MAX; word.len() as usize / interval + 1];
        sample(word, position, interval as u64, &mut samples, options).map(|()| samples)
    })
}

#[test]
fn every_position_of_every_short_word() {
    for word in words::all_up_to(9, 6) {
        for sentinel in [Sentinel::First, Sentinel::Last] {
            let options = &mut Options::new().sentinel(sentinel);
            let nice = oracle::nice_positions(&word, sentinel);
            for position in 1..=word.len() as u64 + 1 {
                let mut text = word.clone();
                let _ = dbwt::invert(&word, position, &mut text, options);
                for interval in [1, 2, 3, 4, 6, word.len() + 1, usize::MAX] {
                    let expected = match nice.contains(&position) {
                        true => oracle::samples(&text, sentinel, interval).map(Ok),
                        false => [Err(Error::NotNice), Err(Error::NotNice)],
                    };
                    let found = both((&word).into(), position, interval, options);
                    assert_eq!(found, expected, "{word:?} at {position}, every {interval}");
                }
            }
        }
    }
}

/// libsais's suffix array, after the empty suffix, and its auxiliary indexes.
fn by_libsais(text: &[u8], interval: usize) -> (Vec<u64>, Vec<u64>) {
    use libsais_sys::libsais::{libsais, libsais_bwt_aux};
    let (len, none) = (text.len(), std::ptr::null_mut());
    let (mut word, mut array, mut indexes) =
        (vec![0; len], vec![0; len], vec![0; len.div_ceil(interval)]);
    // SAFETY: the buffers have the lengths that libsais asks for.
    let statuses = unsafe {
        let (text, array, len) = (text.as_ptr(), array.as_mut_ptr(), len as i32);
        [
            libsais_bwt_aux(
                text,
                word.as_mut_ptr(),
                array,
                len,
                0,
                none,
                interval as i32,
                indexes.as_mut_ptr(),
            ),
            libsais(text, array, len, 0, none),
        ]
    };
    assert_eq!(statuses, [0, 0]);
    array.insert(0, len as i32);
    let widen = |numbers: Vec<i32>| numbers.into_iter().map(|number| number as u64).collect();
    (widen(array), widen(indexes))
}

#[test]
fn long_texts_agree_with_libsais_in_every_encoding() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let text = match seed % 3 {
            0 => words::random(rng, 4, 150_001),
            1 => words::near_copies(rng, 1000, 140, 1),
            _ => [words::of_any_shape(rng, 140_000), vec![1, 0]].concat(),
        };
        let ((word, position), interval) = (words::libsais_transform(&text), 2 << seed);
        let (array, indexes) = by_libsais(&text, interval);
        encodings::for_each(&word, |encoding, word| {
            let options = &mut Options::new().threads(2);
            let [offsets, rows] = both(word, position, interval, options).map(Result::unwrap);
            assert!(
                offsets.iter().eq(array.iter().step_by(interval)),
                "seed {seed}, {encoding}"
            );
            assert!(rows[..indexes.len()] == indexes, "seed {seed}, {encoding}");
        });
    }
}
