//! Both engines and every encoding on BWTs of several strings, against the definitions.
#![no_main]
#![allow(dead_code)]

#[path = "../../tests/common/encodings.rs"]
mod encodings;
#[path = "../../tests/common/oracle.rs"]
mod oracle;
#[path = "../../tests/common/strings.rs"]
mod strings;

use arbitrary::Arbitrary;
use dbwt::{Engine, Error, Options, Task};

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    variant: u8,
    encoding: u8,
    engine: u8,
    make_bwt: bool,
    is_tight: bool,
    threads: u8,
    symbol_mask: u8,
    length_mask: u8,
    /// A symbol and a length for each run.
    runs: &'a [u8],
}

libfuzzer_sys::fuzz_target!(|case: Case<'_>| {
    let run =
        |pair: &[u8]| vec![pair[0] & case.symbol_mask; usize::from(pair[1] & case.length_mask) + 1];
    let mut column: Vec<u8> = case.runs.chunks_exact(2).flat_map(run).take(400).collect();
    column.push(0);
    if case.make_bwt {
        column = strings::column(&strings::split(&column));
    }
    let unreached_rows = strings::unreached_rows(&column);
    let mut offered = 0;
    encodings::for_each(&column, |_, word| {
        offered += 1;
        if offered != case.encoding % 8 + 1 {
            return;
        }
        let options = |task| {
            let engines = [Engine::Auto, Engine::Contraction, Engine::Runs];
            let mut options = Options::new()
                .miniature(case.variant)
                .engine(engines[usize::from(case.engine % 3)])
                .threads(if case.threads == 0x77 { 3 } else { 1 });
            let size = dbwt::workspace_size(task, word, &mut options).unwrap();
            options.memory_limit(if case.is_tight {
                size.minimum
            } else {
                u64::MAX
            })
        };
        if column.len() <= 60 {
            let is_right = |&position: &u64| {
                let (before, after) = column.split_at(position as usize - 1);
                strings::unreached_rows(&[before, &[0], after].concat()) == 0
            };
            assert_eq!(
                dbwt::collection_nice_positions(word, &mut options(Task::CollectionPositions)),
                Ok((1..=word.len() + 1).filter(is_right).collect())
            );
        }
        let (mut lengths, mut text) = (vec![0; column.len()], vec![0u32; column.len()]);
        let count = dbwt::string_lengths(word, &mut lengths, &mut options(Task::CheckCollection));
        let len =
            dbwt::invert_collection(word, .., &mut text, &mut options(Task::InvertCollection));
        if unreached_rows > 0 {
            assert_eq!(
                [count, len],
                [Err(Error::NotCollection { unreached_rows }); 2]
            );
            return;
        }
        let found = strings::split(&encodings::narrow(&text));
        assert_eq!((count, len), (Ok(found.len() as u64), Ok(word.len())));
        assert_eq!(strings::column(&found), column);
        assert!(
            found
                .iter()
                .zip(lengths)
                .all(|(string, length)| string.len() as u64 == length)
        );
    });
});
