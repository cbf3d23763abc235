//! bwa's .pac and .sa files beside an index. The input is the .bwt's size and the .pac's, a byte
//! each, and then the three files.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use dbwt::Options;
use dbwt::audit::{recover, verify};
use dbwt::formats::{ReadOptions, WordFile};

static DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
    let directory = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("target/companions");
    std::fs::create_dir_all(&directory).unwrap();
    directory
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [bwt_len, pac_len, rest @ ..] = data else {
        return;
    };
    let (bwt, rest) = rest.split_at(rest.len().min(usize::from(*bwt_len)));
    let (pac, sa) = rest.split_at(rest.len().min(usize::from(*pac_len)));
    for (name, contents) in [("x.bwt", bwt), ("x.pac", pac), ("x.sa", sa)] {
        // A new file each time spares the flush that follows a truncation.
        let _ = std::fs::remove_file(DIRECTORY.join(name));
        std::fs::write(DIRECTORY.join(name), contents).unwrap();
    }
    let Ok(file) = WordFile::open(&DIRECTORY.join("x.bwt"), &ReadOptions::default()) else {
        return;
    };
    let record = &file.records[0];
    let index = record.primary_index.unwrap_or(1);
    let verdict = verify(&file, record, index, Options::new()).unwrap();
    let recovery = recover(&file, record, &[], Options::new());
    if verdict.faults.is_empty() {
        assert!(recovery.unwrap().candidates.contains(&index));
    }
});
