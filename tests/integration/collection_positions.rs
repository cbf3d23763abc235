//! Where one more sentinel makes a column the BWT of a collection.

use std::collections::HashSet;

use dbwt::{Error, Numbering, Options, Sentinel, collection_nice_positions};
use fastrand::Rng;

use crate::common::{encodings, strings, words};

fn named() -> Options<'static> {
    Options::new()
        .sentinel_symbol(0)
        .numbering(Numbering::PrimaryIndex)
}

/// The rows at which inserting a sentinel gives what `is_bwt` accepts.
fn rows_where(column: &[u8], is_bwt: impl Fn(&[u8]) -> bool) -> Vec<u64> {
    let is_right = |&row: &usize| is_bwt(&[&column[..row], &[0], &column[row..]].concat());
    (0..=column.len())
        .filter(is_right)
        .map(|row| row as u64)
        .collect()
}

#[test]
fn every_column_of_up_to_ten_rows_against_the_bwts_of_all_collections() {
    for (alphabet, len) in (0..=10).map(|len| (3, len)).chain([(4, 7)]) {
        let column_of =
            |text: Vec<u8>| strings::column(&strings::split(&[&text[..], &[0]].concat()));
        let bwts: HashSet<Vec<u8>> = words::all(alphabet, len).map(column_of).collect();
        for column in words::all(alphabet, len) {
            let expected = rows_where(&column, |longer| bwts.contains(longer));
            assert_eq!(
                collection_nice_positions(&column, &mut named()),
                Ok(expected),
                "{column:?}"
            );
        }
    }
}

#[test]
fn every_encoding_and_range() {
    let rng = &mut Rng::with_seed(1);
    for len in (1..300).step_by(23) {
        let mut column = strings::column(&words::strings_of_any_shape(rng, len));
        column.remove(column.iter().rposition(|&symbol| symbol == 0).unwrap());
        let expected = rows_where(&column, |longer| strings::unreached_rows(longer) == 0);
        assert!(!expected.is_empty());
        let range = rng.u64(..=column.len() as u64)..rng.u64(..400);
        let within = Vec::from_iter(expected.iter().copied().filter(|row| range.contains(row)));
        assert_eq!(
            collection_nice_positions(&column, &mut named().range(range)),
            Ok(within)
        );
        // Wide encodings change the symbols, and then only the smallest can be the sentinel.
        if column.contains(&0) {
            encodings::for_each(&column, |name, word| {
                let options = &mut Options::new().numbering(Numbering::PrimaryIndex);
                assert_eq!(
                    collection_nice_positions(word, options).unwrap(),
                    expected,
                    "{name}"
                );
            });
        }
    }
}

#[test]
fn a_long_column_on_threads_agrees_with_the_check_of_each_position() {
    let rng = &mut Rng::with_seed(2);
    let read = |_| Vec::from_iter((0..30_000).map(|_| rng.u8(1..5)));
    let mut column = strings::column(&Vec::from_iter((0..9).map(read)));
    let row = column.iter().position(|&symbol| symbol == 0).unwrap();
    column.remove(row);
    let found = collection_nice_positions(&column, &mut named().threads(3)).unwrap();
    assert!(found.contains(&(row as u64)));
    for row in (0..column.len()).step_by(4999) {
        let longer = [&column[..row], &[0], &column[row..]].concat();
        let is_bwt = dbwt::check_collection(&longer, &mut named())
            .unwrap()
            .is_bwt();
        assert_eq!(found.contains(&(row as u64)), is_bwt);
    }
}

#[test]
fn the_sentinel_must_sort_first() {
    let outcome = collection_nice_positions("a$", &mut Options::new().sentinel(Sentinel::Last));
    assert!(matches!(outcome, Err(Error::InvalidArgument(_))));
    let outcome = collection_nice_positions("a$!", &mut Options::new().sentinel_symbol('$'.into()));
    assert!(matches!(outcome, Err(Error::InvalidWord(_))));
}
