//! A .heads file of one byte a run, and a .len file of five, as pfp-thresholds, MONI and Movi write.

use std::path::{Path, PathBuf};

use super::grlbwt;
use super::raw::many_sentinels;
use crate::formats::bytes::Bytes;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::message::Setting;
use crate::formats::record::{Alphabet, Record};
use crate::formats::runs::{RunSource, gather};
use crate::formats::shown::shown;
use crate::formats::spec::{Reader, Reading, Spec};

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
    // grlBWT's pair has a .len file too.
    let has_heads = names(path, "heads").iter().any(|heads| heads.exists());
    if options.format.is_none() && !has_heads && grlbwt::pair(path)[0].exists() {
        return grlbwt::open_runs(path, reading);
    }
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
                    Ok(bytes.gunzip(limit)?.0)
                } else {
                    Ok(bytes)
                }
            })
            .map_err(|error| error.prefixed(format_args!("{}", shown(path))))
    };
    Ok(vec![parse(
        &load("heads")?,
        &load("len")?,
        options.sentinel,
    )?])
}

pub(crate) fn parse(heads: &[u8], length_bytes: &[u8], sentinel: Option<u8>) -> ReadResult<Record> {
    if length_bytes.len() != LENGTH_BYTES * heads.len() {
        flaw!(
            Malformed,
            "the .heads file has {} runs, so the .len file should have {} bytes, but it has {}",
            heads.len(),
            LENGTH_BYTES * heads.len(),
            length_bytes.len()
        );
    }
    let files = Pair {
        heads,
        lengths: length_bytes.as_chunks().0,
        // The tools that write these files take both 0 and 1 for the sentinel.
        sentinels: sentinel.map_or([0, 1], |sentinel| [sentinel; 2]),
    };
    let (storage, _) = gather(&files)?;
    let name = sentinel.map_or("0x00 or 0x01".into(), |sentinel| format!("{sentinel:#04x}"));
    let is_sentinel = |head| files.sentinels.contains(&head);
    let mut marked =
        (0..heads.len()).filter(|&run| is_sentinel(heads[run]) && files.length(run) > 0);
    let Some(run) = marked.next() else {
        flaw!(
            Unreadable,
            offering & [(Setting::AnySentinel, "if another byte is the sentinel")],
            "no run is the sentinel {name}, as in files that are cut short"
        );
    };
    if files.length(run) > 1 || marked.next().is_some() {
        let runs = (0..heads.len()).map(|run| (is_sentinel(heads[run]), files.length(run)));
        return Err(many_sentinels(&name, runs));
    }
    let primary_index = (0..run).map(|run| files.length(run)).sum();
    Ok(Record::new(storage, Alphabet::Raw, Some(primary_index)))
}

struct Pair<'a> {
    heads: &'a [u8],
    lengths: &'a [[u8; LENGTH_BYTES]],
    sentinels: [u8; 2],
}

impl Pair<'_> {
    #[inline(always)]
    fn length(&self, run: usize) -> u64 {
        let [low @ .., high] = self.lengths[run];
        u64::from(high) << 32 | u64::from(u32::from_le_bytes(low))
    }
}

/// The word, without its sentinel.
impl RunSource for Pair<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        for (run, &head) in self.heads.iter().enumerate() {
            if head != self.sentinels[0] && head != self.sentinels[1] {
                visit(head, self.length(run));
            }
        }
        Ok(())
    }
}
