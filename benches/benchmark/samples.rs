//! Suffix array samples at bwa's interval, against one position and against `bwa bwt2sa`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use dbwt::Options;

use crate::common::{encodings, programs};
use crate::indexes::{HUMAN_LEN, MappedIndex};
use crate::measure::{once, race};
use crate::{Mode, bwa_index, header, inputs};

const INTERVAL: u64 = 32;
/// The header of a .sa file, in place of the first sample.
const HEADER_BYTES: usize = 56;

/// The prefix of a .bwt of both strands of human X, which is made if it is not there.
fn human_x() -> PathBuf {
    let prefix = inputs::data_dir().join("bwa-human-x");
    if !prefix.with_extension("bwt").exists() {
        let bwt = inputs::strands_of_human_x();
        let up_to = |base| bwt.word.iter().filter(|&&other| other <= base).count() as u64;
        let header = [bwt.position - 1, up_to(0), up_to(1), up_to(2), up_to(3)];
        let file = [
            bytemuck::cast_slice(&header),
            &encodings::bwa_blocks(&bwt.word)[..],
        ]
        .concat();
        fs::write(prefix.with_extension("bwt"), file).unwrap();
    }
    prefix
}

pub(crate) fn against_bwa(_: Mode) {
    let prefix = human_x();
    let mut bwa = Command::new("bwa");
    bwa.arg("bwt2sa")
        .args(["bwt", "sa"].map(|extension| prefix.with_extension(extension)));
    let (cost, _) = once(|| programs::output_of(&mut bwa));
    rows("human X", &prefix, 7, Some(cost.seconds));
}

pub(crate) fn at_human_size(_: Mode) {
    rows("random", &bwa_index::cached(HUMAN_LEN, 1), 1, None);
}

/// The samples must be those of the .sa file beside the .bwt.
fn rows(name: &str, prefix: &Path, rounds: usize, bwa_seconds: Option<f64>) {
    header(&[
        "Genome",
        "n, M",
        "Threads",
        "One position",
        "Samples",
        "Ratio",
        "Bytes a symbol",
        "bwa bwt2sa",
        "bwa / dbwt",
    ]);
    let index = MappedIndex::new(prefix);
    let (word, position, len) = (index.word(), index.position(), index.word().len() as usize);
    let stored = fs::read(prefix.with_extension("sa")).unwrap();
    for threads in [1, 2] {
        let mut samples = vec![1; len / INTERVAL as usize + 1];
        let options = || Options::new().threads(threads);
        let [test, sample] = race(
            rounds,
            [
                &mut || {
                    dbwt::is_nice(word, position, &mut options())
                        .unwrap()
                        .into()
                },
                &mut || {
                    dbwt::sample_suffix_array(
                        word,
                        position,
                        INTERVAL,
                        &mut samples,
                        &mut options(),
                    )
                    .is_ok()
                    .into()
                },
            ],
        );
        assert!(
            (test.1, sample.1) == (1, 1)
                && stored[HEADER_BYTES..] == *bytemuck::cast_slice::<u64, u8>(&samples[1..]),
            "dbwt and the .sa file disagree"
        );
        let (test, sample) = (test.0, sample.0);
        let bwa = bwa_seconds.map_or("- | -".into(), |seconds| {
            format!(
                "{:.0} | {:.0}",
                seconds * 1e9 / len as f64,
                seconds / sample.seconds
            )
        });
        println!(
            "| {name} | {:.0} | {threads} | {:.1} | {:.1} | {:.2} | {:.2} | {bwa} |",
            len as f64 / 1e6,
            test.each(len),
            sample.each(len),
            sample.seconds / test.seconds,
            sample.bytes as f64 / len as f64
        );
    }
}
