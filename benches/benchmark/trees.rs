//! How the time of `dbwt verify` grows with the indexes in a folder, and with the records in one.

use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;

use crate::common::indexes::bases;
use crate::common::programs::output_of;
use crate::indexes::command;
use crate::measure::race;
use crate::{Mode, header};

pub(crate) fn all(_: Mode) {
    header(&[
        "Of",
        "Fewer",
        "Seconds",
        "Ten times as many, seconds",
        "Ratio",
    ]);
    compare("indexes in one folder", 500, |folder, count| {
        copies(folder, count, ".")
    });
    compare("indexes, each in its folder", 500, |folder, count| {
        copies(folder, count, "/")
    });
    compare("records of 100 bases", 20_000, index);
}

fn compare(name: &str, count: usize, make: impl Fn(&Path, usize)) {
    let [mut fewer, mut more] = [count, 10 * count].map(|count| {
        let folder = tempfile::tempdir().unwrap();
        make(folder.path(), count);
        move || command("verify --quiet", folder.path()).1.len() as u64
    });
    let [fewer, more] = race(5, [&mut fewer, &mut more]).map(|run| run.0.seconds);
    println!(
        "| {name} | {count} | {fewer:.3} | {more:.3} | {:.1} |",
        more / fewer
    );
}

/// Writes ref.fa, and bwa's index of it.
fn index(folder: &Path, records: usize) {
    let rng = &mut Rng::with_seed(1);
    let record = |number| format!(">record{number}\n{}\n", bases(rng, 100));
    fs::write(
        folder.join("ref.fa"),
        String::from_iter((0..records).map(record)),
    )
    .unwrap();
    output_of(Command::new("bwa").arg("index").arg(folder.join("ref.fa")));
}

fn copies(folder: &Path, count: usize, separator: &str) {
    let original = tempfile::tempdir().unwrap();
    index(original.path(), 10);
    for entry in original.path().read_dir().unwrap().map(Result::unwrap) {
        for number in 0..count {
            let copy = folder.join(format!(
                "{number}{separator}{}",
                entry.file_name().display()
            ));
            fs::create_dir_all(copy.parent().unwrap()).unwrap();
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}
