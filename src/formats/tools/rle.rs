//! A .heads file of one byte a run, and a .len file of five, as pfp-thresholds, MONI and Movi write.

use std::path::{Path, PathBuf};

use crate::formats::error::{ReadResult, damaged, unreadable};
use crate::formats::record::{Alphabet, Record, Storage, at_most_one_sentinel};
use crate::formats::source::{Bytes, with_capacity};
use crate::formats::spec::{Reader, Reading, Spec};
use crate::word::Word;

pub(crate) const RUNS: Spec = Spec {
    suffixes: &[".heads", ".len"],
    takes_sentinel: true,
    checked: Some("the file's size"),
    siblings: |path| [names(path, "heads"), names(path, "len")].concat(),
    ..Spec::new("rle", Reader::Files(open))
};

const LENGTH_BYTES: usize = 5;

/// The plain and the compressed name of one of the pair. `path` is either file, or the name that
/// both start with.
fn names(path: &Path, extension: &str) -> [PathBuf; 2] {
    let mut stem = path.to_owned();
    for extensions in [&["gz"][..], &["heads", "len"]] {
        if stem
            .extension()
            .is_some_and(|found| extensions.iter().any(|&known| found == known))
        {
            stem.set_extension("");
        }
    }
    ["", ".gz"].map(|suffix| {
        let mut name = stem.clone().into_os_string();
        name.push(format!(".{extension}{suffix}"));
        PathBuf::from(name)
    })
}

fn open(path: &Path, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let options = reading.options;
    let load = |extension: &str| {
        let [plain, compressed] = names(path, extension);
        let is_compressed = compressed == path || !plain.exists() && compressed.exists();
        let (path, limit) = (
            if is_compressed { &compressed } else { &plain },
            options.stream_limit,
        );
        Bytes::open(path, limit)
            .and_then(|bytes| {
                if is_compressed {
                    bytes.gunzip(limit)
                } else {
                    Ok(bytes)
                }
            })
            .map_err(|error| error.reworded(|why| format!("{}: {why}", path.display())))
    };
    Ok(vec![parse(
        &load("heads")?,
        &load("len")?,
        options.sentinel,
    )?])
}

pub(crate) fn parse(heads: &[u8], length_bytes: &[u8], sentinel: Option<u8>) -> ReadResult<Record> {
    if length_bytes.len() != LENGTH_BYTES * heads.len() {
        damaged!(
            "the .heads file has {} runs, so the .len file should have {} bytes, but it has {}",
            heads.len(),
            LENGTH_BYTES * heads.len(),
            length_bytes.len()
        );
    }
    let (mut kept_heads, mut lengths) = (with_capacity(heads.len())?, with_capacity(heads.len())?);
    let (mut rows, mut sentinels, mut primary_index) = (0u128, 0u128, None);
    for (&head, bytes) in heads.iter().zip(length_bytes.chunks(LENGTH_BYTES)) {
        let length = bytes
            .iter()
            .rev()
            .fold(0, |length, &byte| length << 8 | u64::from(byte));
        // The tools that write these files take both 0 and 1 for the sentinel.
        if length > 0 && sentinel.map_or(head <= 1, |sentinel| head == sentinel) {
            sentinels += u128::from(length);
            primary_index = Some(rows as u64);
        } else {
            kept_heads.push(head);
            lengths.push(length);
        }
        rows += u128::from(length);
    }
    let name = sentinel.map_or("0x00 or 0x01".into(), |sentinel| format!("{sentinel:#04x}"));
    at_most_one_sentinel(sentinels, &name, "")?;
    Word::runs(&kept_heads, &lengths)?;
    if primary_index.is_none() {
        unreadable!(
            "no run is the sentinel {name}: the files are cut short, or --sentinel must name another byte"
        );
    }
    Ok(Record::new(
        Storage::Runs {
            heads: kept_heads,
            lengths,
        },
        Alphabet::Raw,
        primary_index,
    ))
}
