//! A whole index of the tool that `DBWT_FORMAT` names, after `index-`: verified, extracted and
//! restored. The input is a reference, each part, and the reference's .fai and .dict, every one
//! after two bytes of length.
#![no_main]

use std::path::PathBuf;
use std::sync::LazyLock;

use dbwt::index::{Verifier, find};
use dbwt::{FindingCode, Options, check_index_quickly, verify_index};

static TOOL: LazyLock<String> =
    LazyLock::new(|| std::env::var("DBWT_FORMAT").unwrap_or("index-bwa".into()));

static DIRECTORY: LazyLock<PathBuf> = LazyLock::new(|| {
    let directory = std::env::temp_dir().join(format!("dbwt-fuzz-{}", *TOOL));
    std::fs::create_dir_all(&directory).unwrap();
    directory
});

/// In the order of fuzz/run's seeds.
fn suffixes() -> Vec<String> {
    let (list, extension) = match TOOL.trim_start_matches("index-") {
        "bwa" => ("bwt sa pac ann amb alt", String::new()),
        "bwa-mem2" => ("bwt.2bit.64 0123 pac ann amb", String::new()),
        "minibwa" => ("mbw l2b meth.mbw", String::new()),
        "gatk" => ("img", String::new()),
        "graph" => ("1 2 3 4 5 6 7 8", ".ht2".into()),
        hisat2 @ ("ht2" | "ht2l") => ("1 2 3 4 5 6 7 8", format!(".{hisat2}")),
        bowtie => ("1 2 3 4 rev.1 rev.2", format!(".{bowtie}")),
    };
    list.split(' ')
        .map(|part| format!(".{part}{extension}"))
        .collect()
}

/// No contents means no file.
fn put(name: &str, contents: &[u8]) {
    // A new file each time spares the flush that follows a truncation.
    let _ = std::fs::remove_file(DIRECTORY.join(name));
    if !contents.is_empty() {
        std::fs::write(DIRECTORY.join(name), contents).unwrap();
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let mut rest = data;
    let mut next = || {
        let (len, after) = rest.split_first_chunk().unwrap_or((&[0; 2], &[]));
        let contents;
        (contents, rest) = after.split_at(after.len().min(u16::from_le_bytes(*len).into()));
        contents
    };
    put("genome", next());
    for suffix in suffixes() {
        put(&format!("x{suffix}"), next());
    }
    put("genome.fai", next());
    put("genome.dict", next());
    let (prefix, options) = (DIRECTORY.join("x"), &mut Options::new());
    let alone = verify_index(&prefix, None, options).unwrap();
    let compared = verify_index(&prefix, Some(&DIRECTORY.join("genome")), options).unwrap();
    // A reference can only vouch for gaps whose filling is not the tool's.
    let is_of_gaps = |finding: &dbwt::Finding| finding.code == FindingCode::WrongRecords;
    assert!(!compared.is_sound() || alone.problems().all(is_of_gaps));

    let quick = check_index_quickly(&prefix, options).unwrap();
    assert!(!quick.is_sound() && (!alone.is_sound() || quick.problems().next().is_none()));

    for found in find(&prefix).unwrap() {
        let extraction = Verifier::new(&[]).extract(std::slice::from_ref(&found), options);
        assert!(!alone.is_sound() || extraction.as_ref().is_ok_and(|all| all.is_whole));
        // A few bytes can claim a gap of any length.
        let _ = extraction.map(|all| all.write(7, &mut &mut [0; 4096][..]));
        if !found.is_restorable() {
            continue;
        }
        let restoration = Verifier::new(&[]).restore(&found, options);
        assert!(!alone.is_sound() || restoration.as_ref().is_ok_and(|new| new.faults.is_empty()));
        if let Some(new) = restoration.ok().filter(|new| new.faults.is_empty()) {
            suffixes()
                .iter()
                .for_each(|suffix| put(&format!("y{suffix}"), &[]));
            for file in &new.files {
                let mut contents = Vec::new();
                new.write(file, &mut contents).unwrap();
                put(&format!("y{}", file.suffix), &contents);
            }
            let report = verify_index(DIRECTORY.join("y"), None, options).unwrap();
            assert!(report.is_sound(), "{report:#?}");
        }
    }
});
