//! BWTs of several strings, and the inverse on runs, on two threads.

use dbwt::formats::{ReadOptions, WordFile};
use dbwt::{Options, Word};
use fastrand::Rng;

use crate::common::{encodings, files, words};
use crate::measure::{Cost, race, unit};
use crate::{Mode, header, inputs};

/// Strings that each end in 0, and their column from libsais, which is kept beside the other inputs.
struct Column {
    text: Vec<u8>,
    rows: Vec<u8>,
}

impl Column {
    fn cached(name: &str, text: Vec<u8>) -> Self {
        let path = inputs::data_dir().join(name).with_extension("plain");
        if !path.exists() {
            eprintln!("making the BWT of {name}");
            let (mut suffixes, len) = (vec![0i32; text.len()], text.len());
            // SAFETY: both buffers have `len` items.
            let status = unsafe {
                libsais_sys::libsais::libsais_gsa(
                    text.as_ptr(),
                    suffixes.as_mut_ptr(),
                    len as i32,
                    0,
                    std::ptr::null_mut(),
                )
            };
            assert_eq!(status, 0);
            let before = |&start: &i32| {
                (start as usize)
                    .checked_sub(1)
                    .map_or(0, |place| text[place])
            };
            let partial = path.with_extension("partial");
            std::fs::write(&partial, Vec::from_iter(suffixes.iter().map(before))).unwrap();
            std::fs::rename(partial, &path).unwrap();
        }
        let rows = std::fs::read(path).unwrap();
        Self { text, rows }
    }
}

fn options() -> Options<'static> {
    Options::new().threads(2)
}

pub(crate) fn all(_: Mode) {
    let unit = unit();
    println!("A unit is {unit:.2} ns a symbol.\n");
    header(&[
        "Column", "Rows", "Runs", "Task", "Seconds", "Units", "Scratch",
    ]);
    let reads = Column::cached("reads", reads());
    let runs = reads.rows.chunk_by(u8::eq).count();
    let scratch = |cost: Cost| {
        format!(
            "{:.2} bytes a row",
            cost.bytes as f64 / reads.rows.len() as f64
        )
    };
    both_tasks(
        "2 M reads of 100 bases",
        (&reads.rows).into(),
        runs,
        &reads.text,
        unit,
        scratch,
    );
    drop(reads);

    let copies = Column::cached("near-copies", near_copies());
    let (heads, lengths) = encodings::runs(&copies.rows);
    let column = Word::runs(&heads, &lengths).unwrap();
    let scratch = |cost: Cost| format!("{:.0} bytes a run", cost.bytes as f64 / heads.len() as f64);
    both_tasks(
        "200 near-copies of 1 Mb, as runs",
        column,
        heads.len(),
        &copies.text,
        unit,
        scratch,
    );
    drop(copies);

    println!();
    ten_times_the_runs();
    println!();
    one_string_as_runs();
}

/// From either strand of 10 Mb of random bases, with one base in 200 changed.
fn reads() -> Vec<u8> {
    let rng = &mut Rng::with_seed(1);
    let genome = files::both_strands(&words::random(rng, 4, 10_000_000));
    let mut text = Vec::new();
    for _ in 0..2_000_000 {
        for &base in &genome[rng.usize(..genome.len() - 100)..][..100] {
            text.push(
                1 + if rng.u8(..200) == 0 {
                    base ^ rng.u8(1..4)
                } else {
                    base
                },
            );
        }
        text.push(0);
    }
    text
}

/// Each has a random base in 1,000 places of its own.
fn near_copies() -> Vec<u8> {
    const LEN: usize = 1_000_000;
    let bases = words::near_copies(&mut Rng::with_seed(1), LEN, 200, 1000);
    let strings = bases
        .chunks(LEN)
        .map(|copy| copy.iter().map(|base| base + 1).chain([0]));
    strings.flatten().collect()
}

fn both_tasks(
    name: &str,
    column: Word<'_>,
    runs: usize,
    expected: &[u8],
    unit: f64,
    scratch: impl Fn(Cost) -> String,
) {
    let mut text = vec![u8::MAX; expected.len()];
    let [verify, invert] = race(
        3,
        [
            &mut || {
                dbwt::check_collection(column, &mut options())
                    .unwrap()
                    .unreached_rows
            },
            &mut || dbwt::invert_collection(column, .., &mut text, &mut options()).unwrap(),
        ],
    );
    assert!(
        verify.1 == 0 && text == expected,
        "{name} did not come back"
    );
    for (task, (cost, _)) in [("verify", verify), ("invert", invert)] {
        let (rows, seconds) = (column.len() as f64, cost.seconds);
        let units = seconds * 1e9 / rows / unit;
        println!(
            "| {name} | {rows:.1e} | {runs} | {task} | {seconds:.2} | {units:.1} | {} |",
            scratch(cost)
        );
    }
}

/// Random runs are the hard case: their lengths share no factor, so intervals last until they are
/// single rows. They make no BWT, but counting the unreached rows is the same work.
fn ten_times_the_runs() {
    const MEAN_RUN: u64 = 10_000;
    let columns = [1_000_000, 10_000_000].map(|runs| {
        let (rng, mut head) = (&mut Rng::with_seed(1), 0);
        let run = |index| {
            head = (head + rng.u8(1..4)) % 4;
            match index % 10_000 {
                0 => (0, 1),
                _ => (head + 1, rng.u64(1..2 * MEAN_RUN)),
            }
        };
        (0..runs).map(run).collect::<(Vec<u8>, Vec<u64>)>()
    });
    let [few, many] = [0, 1].map(|index| Word::runs(&columns[index].0, &columns[index].1).unwrap());
    let unreached = |column: Word<'_>| {
        dbwt::check_collection(column, &mut options())
            .unwrap()
            .unreached_rows
    };
    let costs = race(3, [&mut || unreached(few), &mut || unreached(many)]).map(|result| result.0);
    header(&[
        "Random runs",
        "Rows",
        "Seconds to verify",
        "Times the first",
        "Bytes a run",
    ]);
    for ((column, cost), (heads, _)) in [few, many].into_iter().zip(costs).zip(&columns) {
        let runs = heads.len() as f64;
        println!(
            "| {runs:.0e} | {:.1e} | {:.2} | {:.1} | {:.0} |",
            column.len() as f64,
            cost.seconds,
            cost.seconds / costs[0].seconds,
            cost.bytes as f64 / runs
        );
    }
}

fn one_string_as_runs() {
    let bwt = inputs::e_coli();
    let (heads, lengths) = encodings::runs(&bwt.word);
    let directory = tempfile::tempdir().unwrap();
    let mut rows = bwt.word.clone();
    rows.insert(bwt.position as usize - 1, 0);
    let (heads_file, lengths_file) = files::rle_of_rows(&rows);
    for (name, contents) in [
        ("x.raw", &rows),
        ("x.heads", &heads_file),
        ("x.len", &lengths_file),
    ] {
        std::fs::write(directory.path().join(name), contents).unwrap();
    }
    let invert = |word: Word<'_>, text: &mut [u8]| {
        dbwt::invert(word, bwt.position, text, &mut options()).unwrap();
        0
    };
    let invert_file = |name: &str, text: &mut [u8]| {
        let options = ReadOptions {
            sentinel: Some(0),
            ..ReadOptions::default()
        };
        let file = WordFile::open(&directory.path().join(name), &options).unwrap();
        invert(file.records[0].word(), text)
    };
    let mut texts = [(); 4].map(|()| bwt.word.clone());
    let [a, b, c, d] = &mut texts;
    let costs = race(
        15,
        [
            &mut || invert((&bwt.word).into(), a),
            &mut || invert(Word::runs(&heads, &lengths).unwrap(), b),
            &mut || invert_file("x.raw", c),
            &mut || invert_file("x.heads", d),
        ],
    );
    assert!(
        texts.iter().all(|text| *text == texts[0]),
        "the texts differ"
    );
    header(&["The inverse of E. coli", "ms: plain", "as runs", "Ratio"]);
    for (name, pair) in ["in memory", "from files"].into_iter().zip(costs.chunks(2)) {
        let [plain, runs] = [0, 1].map(|index| pair[index].0.seconds * 1e3);
        println!("| {name} | {plain:.1} | {runs:.1} | {:.1} |", runs / plain);
    }
}
