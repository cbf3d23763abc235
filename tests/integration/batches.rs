//! Many words in one call, against one call for each.

use std::ops::ControlFlow;

use dbwt::{Census, Engine, Error, Options, Sentinel, Word, count_nice_positions};
use fastrand::Rng;

use crate::common::{oracle, words};

fn h(word: &[u8], sentinel: Sentinel) -> u64 {
    dbwt::nice_positions_into(word, &mut [], &mut Options::new().sentinel(sentinel)).unwrap()
}

#[test]
fn words_of_one_length_have_the_counts_of_the_definition() {
    let all = Vec::from_iter(words::all(3, 6));
    for sentinel in [Sentinel::First, Sentinel::Last] {
        let (mut counts, options) = (vec![9; all.len()], &mut Options::new().sentinel(sentinel));
        count_nice_positions(&all.concat(), None, &mut counts, options).unwrap();
        let expected = all
            .iter()
            .map(|word| oracle::nice_positions(word, sentinel).len() as u64);
        assert!(expected.eq(counts));
    }
}

#[test]
fn words_of_any_length_and_width_in_any_memory() {
    let rng = &mut Rng::with_seed(1);
    let lengths = (0..4000).map(|number| number % 131).chain([700_000, 0, 3]);
    let all =
        Vec::from_iter(lengths.map(|len| words::libsais_transform(&words::random(rng, 2, len)).0));
    let ends = Vec::from_iter(all.iter().scan(0, |end, word| {
        *end += word.len() as u64;
        Some(*end)
    }));
    let expected = Vec::from_iter(all.iter().map(|word| h(word, Sentinel::First)));
    let bytes = all.concat();
    let wide = Vec::from_iter(bytes.iter().map(|&symbol| u16::from(symbol) << 8));
    let mut workspace = vec![0; 16 << 20];
    for symbols in [Word::from(&bytes), Word::from(&wide)] {
        let mut reports = Vec::new();
        let mut report = |fraction| {
            reports.push(fraction);
            ControlFlow::Continue(())
        };
        let check = |mut options: Options<'_>| {
            let mut counts = vec![9; all.len()];
            count_nice_positions(symbols, Some(&ends), &mut counts, &mut options).unwrap();
            assert!(counts == expected);
        };
        check(Options::new().threads(3).progress(&mut report));
        check(Options::new().threads(2).workspace(&mut workspace));
        assert!(reports.is_sorted() && reports.last() == Some(&1.0));
    }
}

#[test]
fn what_is_no_batch_is_refused_before_any_count_is_written() {
    let options = &mut Options::new().engine(Engine::Splay);
    let runs = Word::runs(b"ab", &[2, 2]).unwrap();
    for (symbols, ends) in [
        (Word::from("abc"), None),
        ("abcd".into(), Some(&[3, 2][..])),
        ("abcd".into(), Some(&[2, 5])),
        ("abcd".into(), Some(&[2, 3])),
        ("abcd".into(), Some(&[4])),
        (runs, None),
    ] {
        let mut counts = [9; 2];
        let outcome = count_nice_positions(symbols, ends, &mut counts, options);
        assert!(matches!(outcome, Err(Error::InvalidArgument(_))) && counts == [9; 2]);
    }
    assert_eq!(count_nice_positions("", None, &mut [], options), Ok(()));
    let mut counts = [9; 2];
    count_nice_positions("", None, &mut counts, options).unwrap();
    assert_eq!(counts, [1, 1]);
}

#[test]
fn a_census_gives_each_words_count_from_any_word_on() {
    for (alphabet, length, shards, first) in [
        (2, 18, 1, 3),
        (3, 5, 2, 0),
        (2, 45, 1 << 35, 9),
        (1, 0, 1, 0),
    ] {
        let words = Census::new(alphabet, length)
            .unwrap()
            .shard(shards - 1, shards)
            .unwrap();
        let (mut counts, options) = (
            vec![0; (words.words() - first) as usize],
            &mut Options::new().threads(2),
        );
        dbwt::census_by_word(&words, first, &mut counts, options).unwrap();
        let expected = words
            .list()
            .skip(first as usize)
            .map(|word| h(&word, Sentinel::First) as u8);
        assert!(expected.eq(counts.iter().copied()));
        assert!(dbwt::census_by_word(&words, first + 1, &mut counts, options).is_err());
        let last = &mut Options::new().sentinel(Sentinel::Last);
        assert!(dbwt::census_by_word(&words, first, &mut counts, last).is_err());
        assert_eq!(words.word(words.words()), None);
    }
}
