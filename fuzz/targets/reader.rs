//! The reader that `DBWT_FORMAT` names, or detection if it names none; then verify and recover.
#![no_main]

use std::sync::LazyLock;

use dbwt::Options;
use dbwt::audit::{recover, verify};
use dbwt::conventions::{Interpretation, Numbers, Rivals};
use dbwt::formats::{Format, ReadOptions, WordFile};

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
        _ => WordFile::read(data, &options),
    };
    let Ok(file) = file else {
        return;
    };
    for record in file.records.iter().take(3) {
        let index = record.primary_index.unwrap_or(1);
        if record.framing.is_open() {
            let recounted = index.checked_sub(1);
            let numbers = (data.len() % 3 == 0).then_some(Numbers {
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
        let verdict = verify(&file, record, index, Options::new()).unwrap();
        // A word of long runs can have too many nice positions to list.
        if record.word().len() <= 1 << 12 {
            let recovery = recover(&file, record, &[], Options::new()).unwrap();
            assert_eq!(
                verdict.faults.is_empty(),
                recovery.candidates.contains(&index)
            );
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
});
