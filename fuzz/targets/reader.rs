//! The reader that `DBWT_FORMAT` names, or detection if it names none; then verify and recover.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use dbwt::Options;
use dbwt::formats::{Format, Framing, LineBlocks, ReadOptions, Record, WordFile};
use dbwt::index::words::conventions::{Interpretation, Numbers, Order, Rivals};
use dbwt::index::words::{Question, Request, recover, settle_order};

static FORMAT: LazyLock<Option<Format>> = LazyLock::new(|| {
    let name = std::env::var("DBWT_FORMAT").unwrap_or_default();
    Format::ALL.into_iter().find(|format| format.name() == name)
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let options = ReadOptions {
        format: *FORMAT,
        sentinel: (*FORMAT == Some(Format::Raw) && data.len() % 2 == 1).then_some(0),
        stream_limit: 1 << 16,
        ..ReadOptions::default()
    };
    let file = match *FORMAT {
        Some(Format::Rle) => {
            WordFile::from_runs(&data[..data.len() / 6], &data[data.len() / 6..], &options)
        }
        Some(Format::GrlbwtRle) => WordFile::open(&write_pair(data), &options),
        _ => WordFile::read(data, &options),
    };
    if *FORMAT == Some(Format::Lines) {
        let whole = file.as_ref().ok().map(|file| words_of(&file.records));
        assert_eq!(read_in_blocks(data, options), whole);
    }
    let Ok(mut file) = file else {
        return;
    };
    for record in file.records.iter_mut().take(3) {
        if record.has_open_order {
            settle_order(record, Options::new()).unwrap();
        }
    }
    for record in file.records.iter().take(3) {
        if record.strings().is_some() {
            check_column(&file, record);
            continue;
        }
        let index = record.primary_index.unwrap_or(1);
        if record.framing.is_open() {
            let recounted = index.checked_sub(1);
            let numbers = data.len().is_multiple_of(3).then_some(Numbers {
                given: index,
                recounted,
            });
            let options = &mut Options::new();
            for convention in Rivals::new(record, numbers, 3)
                .fitting(None, options)
                .unwrap()
            {
                let rival = Interpretation::new(record, convention).unwrap();
                let decoded = rival.decode(options, &mut [0u32; 99], |_| Ok::<_, dbwt::Error>(()));
                assert_eq!(decoded, Ok(true));
            }
        }
        let request = Request {
            numbers: Some(Numbers {
                given: index,
                recounted: None,
            }),
            order: record.marker().map(|_| Order::First),
            ..Request::default()
        };
        let verdict = Question::new(request, &file).verify(record, &mut Options::new());
        let verdict = verdict.unwrap().unwrap();
        // A word of long runs can have too many nice positions to list.
        let is_as_asked =
            verdict.alternatives.adopted(record).is_none() && record.framing != Framing::Rotations;
        if record.word().len() <= 1 << 12 && is_as_asked {
            let recovery = recover(&file, record, &[], Options::new()).unwrap();
            assert_eq!(verdict.is_sound(), recovery.candidates.contains(&index));
            for &index in recovery.candidates.iter().take(1) {
                let shown = recovery
                    .ends
                    .forwards(index)
                    .take(9)
                    .map(|s| record.alphabet.character(s));
                assert_eq!(shown.count() as u64, record.word().len().min(9));
            }
        }
    }
    for record in &mut file.records {
        let (strings, rows) = (record.strings(), record.word().len());
        assert_eq!(record.make_word().is_ok(), strings.unwrap_or(1) == 1);
        assert_eq!(record.word().len(), rows - u64::from(strings == Some(1)));
    }
});

type Labelled = (Option<String>, Vec<u32>);

fn words_of(records: &[Record]) -> Vec<Labelled> {
    let labelled = |record: &Record| (record.label.clone(), record.word().symbols().collect());
    records.iter().map(labelled).collect()
}

/// The data arrive in two halves.
fn read_in_blocks(data: &[u8], options: ReadOptions) -> Option<Vec<Labelled>> {
    let (first, second) = data.split_at(data.len() / 2);
    let (mut blocks, mut words) = (
        LineBlocks::new(std::io::Read::chain(first, second), options),
        Vec::new(),
    );
    while let Some(block) = blocks.next_block().ok()? {
        words.extend(words_of(&block.records));
    }
    Some(words)
}

/// grlBWT's runs are read only from files. A fifth of the input is the symbols.
fn write_pair(data: &[u8]) -> PathBuf {
    let prefix = std::env::temp_dir().join("dbwt-fuzz-grlbwt-rle");
    let (symbols, lengths) = data.split_at(data.len() / 5);
    std::fs::write(prefix.with_extension("syms"), symbols).unwrap();
    std::fs::write(prefix.with_extension("len"), lengths).unwrap();
    prefix
}

fn check_column(file: &WordFile, record: &Record) {
    let (column, options) = (record.word(), &mut Options::new());
    let found = dbwt::check_collection(column, options).unwrap();
    assert_eq!(Some(found.strings), record.strings());
    let verdict = Question::new(Request::default(), file).verify(record, options);
    let verdict = verdict.unwrap().unwrap();
    assert_eq!(verdict.is_sound(), found.is_bwt());
    if column.len() <= 1 << 14 {
        let written = dbwt::invert_collection(column, .., &mut [0u32; 1 << 14], options);
        assert_eq!(written.ok(), found.is_bwt().then_some(column.len()));
    }
}
