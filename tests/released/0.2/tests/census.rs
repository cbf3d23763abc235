//! The census against the paper's tables and against one call for each word.

mod common;

use dbwt::{Census, CensusRow, Error, Options};

fn count(words: &Census, threads: usize) -> Vec<CensusRow> {
    dbwt::census(words, &mut Options::new().threads(threads))
        .unwrap()
        .to_vec()
}

#[test]
fn the_papers_tables_of_up_to_two_million_words() {
    let rows = common::table("census.tsv");
    let rows: Vec<Vec<u64>> = rows
        .iter()
        .map(|row| row.iter().map(|n| n.parse().unwrap()).collect())
        .collect();
    let tables: Vec<_> = rows.chunk_by(|a, b| a[..2] == b[..2]).collect();
    assert_eq!(tables.len(), 36);
    let mut compared = 0;
    for table in tables {
        let words = Census::new(table[0][0] as u32, table[0][1] as u32).unwrap();
        if words.words() <= 2_000_000 {
            let columns = |row: &CensusRow| {
                [
                    row.words(),
                    row.not_bwt,
                    row.primitive + row.power,
                    row.primitive,
                    row.power,
                ]
            };
            let ours: Vec<_> = count(&words, 2).iter().map(columns).collect();
            assert_eq!(
                ours,
                table.iter().map(|row| &row[3..]).collect::<Vec<_>>(),
                "{:?}",
                &table[0][..2]
            );
            compared += 1;
        }
    }
    assert_eq!(compared, 29);
}

#[test]
fn shards_of_any_size_agree_with_one_call_for_each_word() {
    for (alphabet, length) in [
        (1, 0),
        (5, 0),
        (1, 63),
        (2, 1),
        (7, 5),
        (256, 7),
        (2, 31),
        (2, 32),
        (2, 33),
        (3, 36),
        (2, 63),
    ] {
        let all = Census::new(alphabet, length).unwrap();
        let shards = all.words().div_ceil(301);
        for index in [0, shards / 3, shards / 4 * 3, shards - 1] {
            let words = all.shard(index, shards).unwrap();
            let mut expected =
                vec![CensusRow::default(); dbwt::max_nice_positions(length.into()) as usize + 1];
            for word in words.list() {
                let options = &mut Options::new().engine(dbwt::Engine::Naive);
                let row = &mut expected[dbwt::nice_positions(&word, options).unwrap().len()];
                match dbwt::rotation_power(&word, options).unwrap() {
                    None => row.not_bwt += 1,
                    Some(1) => row.primitive += 1,
                    Some(_) => row.power += 1,
                }
            }
            assert_eq!(
                count(&words, 1),
                expected,
                "{alphabet}^{length}, shard {index}"
            );
        }
    }
}

#[test]
fn shards_list_every_word_once() {
    let all = Census::new(3, 4).unwrap();
    for shards in [1, 7, 100] {
        let listed =
            (0..shards).flat_map(|index| Vec::from_iter(all.shard(index, shards).unwrap().list()));
        assert!(listed.eq(common::words::all(3, 4)));
    }
}

#[test]
fn what_cannot_finish_or_would_overflow_is_refused() {
    for (alphabet, length) in [(2, 64), (3, 41), (1, 64), (256, u32::MAX)] {
        assert!(matches!(
            Census::new(alphabet, length),
            Err(Error::TooLarge(_))
        ));
    }
    for alphabet in [0, 257] {
        assert!(matches!(
            Census::new(alphabet, 2),
            Err(Error::InvalidArgument(_))
        ));
    }
    let words = Census::new(2, 43).unwrap();
    assert!(matches!(
        dbwt::census(&words, &mut Options::new()),
        Err(Error::TooLarge(_))
    ));
    assert!(matches!(words.shard(2, 2), Err(Error::InvalidArgument(_))));
}

#[test]
fn the_longer_binary_tables_count_every_word_and_every_text_once() {
    let rows = include_str!("../docs/binary-census.tsv").lines().skip(1);
    let rows: Vec<Vec<u64>> = rows
        .map(|row| row.split('\t').map(|n| n.parse().unwrap()).collect())
        .collect();
    for length in 21..=32 {
        let table = || rows.iter().filter(|row| row[1] == length);
        assert_eq!(table().map(|row| row[3]).sum::<u64>(), 1 << length);
        assert_eq!(table().map(|row| row[2] * row[3]).sum::<u64>(), 1 << length);
    }
}
