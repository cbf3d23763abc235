//! The readers for BWTs of several strings: on files written from their layouts, on the tools' own
//! files where `DBWT_FIXTURES` names a folder of those, and on an index that sga builds.
#![cfg(feature = "cli")]

use std::path::PathBuf;

use crate::common::string_files::{self, Runs, letters, runs_of};
use crate::common::{strings, words};
use crate::support::sandbox::Sandbox;
use dbwt::Options;
use dbwt::formats::{Format, ReadOptions, WordFile};
use dbwt_needs::needs;
use fastrand::Rng;

type Writer = fn(&Runs) -> Vec<u8>;

const WRITERS: [(&str, Format, Writer); 6] = [
    ("x.fmd", Format::Fmd, string_files::fmd),
    ("x.fmr", Format::Fmr, string_files::fmr),
    ("x.bre", Format::Bre, string_files::bre),
    ("x.bwt", Format::Sga, string_files::sga),
    ("x.npy", Format::Msbwt, string_files::npy),
    ("x.rl_bwt", Format::Grlbwt, string_files::rl_bwt),
];

/// Reads of `ACGT`, an empty and a repeated one among them, and one of `stretch` equal bases.
fn reads(stretch: usize) -> Vec<Vec<u8>> {
    let rng = &mut Rng::with_seed(1);
    let read = |len| {
        words::random(rng, 4, len)
            .iter()
            .map(|base| base + 1)
            .collect()
    };
    let mut reads: Vec<Vec<u8>> = [100, 0, 33, 1, 170].map(read).into();
    reads.extend([reads[2].clone(), vec![3; stretch]]);
    reads
}

fn lines(collection: &[Vec<u8>]) -> String {
    letters(&strings::joined(collection)).replace('$', "\n")
}

/// The rows and the strings of a file that is accepted and is a BWT.
fn accepted(contents: &[u8], format: Format) -> Option<(Vec<u8>, Vec<u8>)> {
    let options = ReadOptions {
        format: Some(format),
        ..ReadOptions::default()
    };
    let file = WordFile::read(contents, &options).ok()?;
    let (record, options) = (&file.records[0], &mut Options::new());
    let column = record.word();
    if let Some(index) = record.primary_index {
        let is_nice = dbwt::is_nice(column, index + 1, options).unwrap();
        return is_nice.then(Default::default);
    }
    if !dbwt::check_collection(column, options).unwrap().is_bwt() {
        return None;
    }
    let mut text = vec![0; column.len() as usize];
    dbwt::invert_collection(column, .., &mut text, options).unwrap();
    Some((column.symbols().map(|symbol| symbol as u8).collect(), text))
}

#[test]
fn each_format_is_recognised_and_gives_its_strings() {
    let sandbox = Sandbox::new();
    // The longer stretch keeps the column as runs.
    for collection in [reads(40), reads(20_000)] {
        let runs = runs_of(&strings::column(&collection));
        for (name, _, write) in WRITERS {
            sandbox.write(name, write(&runs));
            assert_eq!(
                sandbox.ok(&format!("dbwt invert {name}")),
                lines(&collection)
            );
            let piped = format!("gzip < {name} | dbwt invert - --strings 2-4");
            assert_eq!(sandbox.ok(&piped), lines(&collection[2..5]));
            sandbox
                .run(&format!("dbwt verify {name}"))
                .exits(0)
                .says("the BWT of 7 strings");
            sandbox.refuses(&format!("dbwt nice {name}"), "several strings");
        }
    }
}

#[test]
fn one_string_has_nice_positions_in_each_format() {
    let sandbox = Sandbox::new();
    for string in [vec![2, 1, 3, 1, 3, 1], [vec![4], vec![1; 500]].concat()] {
        let column = strings::column(&[string]);
        let expected = sandbox.ok(&format!("dbwt nice --word '{}'", letters(&column)));
        for (name, _, write) in WRITERS {
            sandbox.write(name, write(&runs_of(&column)));
            assert_eq!(sandbox.ok(&format!("dbwt nice {name}")), expected);
            sandbox
                .run(&format!("dbwt verify {name} --index 0"))
                .exits(1);
        }
    }
}

#[test]
fn a_trillion_rows_are_verified_in_little_memory() {
    let sandbox = Sandbox::new();
    for (name, _, write) in WRITERS.into_iter().filter(|writer| writer.1 != Format::Sga) {
        let verify = format!("ulimit -v 500000; dbwt verify --threads 1 {name}");
        sandbox.write(name, write(&[(1, 3 << 40), (0, 3)]));
        sandbox
            .run(&verify)
            .exits(0)
            .says("the 3298534883331 rows are the BWT of 3 strings");
        sandbox.refuses(&format!("{verify} --memory 1K"), "too little memory");
        sandbox.write(name, write(&[(1, 3 << 40), (0, 3), (2, 1 << 35)]));
        sandbox
            .run(&verify)
            .exits(1)
            .says("no string reaches 34359738368 of");
    }
}

#[test]
fn no_change_to_a_byte_of_a_file_with_counts_gives_other_strings() {
    let collection = reads(20_000);
    let column = strings::column(&collection);
    let whole = Some((column.clone(), strings::joined(&collection)));
    // Bytes that say nothing of the rows: reserved words, padding, and the shape of a tree.
    for ((name, format, write), most_unchecked) in WRITERS.into_iter().zip([20, 50, 1, 0]) {
        let file = write(&runs_of(&column));
        assert_eq!(accepted(&file, format), whole);
        let mut unchecked = 0;
        // A .bre file does not count each symbol.
        let is_counted = |place: &usize| format != Format::Bre || place % 5 != 4;
        for place in (0..file.len()).filter(is_counted) {
            let mut changed = file.clone();
            changed[place] ^= 1;
            let found = accepted(&changed, format);
            assert!(found.is_none() || found == whole, "{name}, byte {place}");
            unchecked += usize::from(found.is_some());
            assert_eq!(
                accepted(&file[..place], format),
                None,
                "{name}, cut at {place}"
            );
        }
        assert!(
            unchecked <= most_unchecked,
            "{name}: {unchecked} bytes are not checked"
        );
        assert_eq!(accepted(&[&file[..], &[0]].concat(), format), None);
    }
}

#[test]
fn damage_is_named_and_other_files_are_not_called_damaged() {
    let (sandbox, runs) = (Sandbox::new(), runs_of(&strings::column(&reads(40))));
    let changed = |write: Writer, place: isize| {
        let mut file = write(&runs);
        let place = place.rem_euclid(file.len() as isize);
        file[place as usize] ^= 1;
        file
    };
    let text = |contents: &str| contents.as_bytes().to_vec();
    for (name, contents, status, message) in [
        (
            "x.fmd",
            changed(string_files::fmd, 40),
            1,
            "the header's totals",
        ),
        (
            "x.fmd",
            changed(string_files::fmd, 146),
            1,
            "the block at byte 144",
        ),
        ("x.fmd", changed(string_files::fmd, -8), 1, "frame"),
        ("x.fmd", changed(string_files::fmd, 3), 2, "version 3"),
        (
            "x.fmr",
            changed(string_files::fmr, 18),
            1,
            "the leaf at byte 18",
        ),
        (
            "x.bre",
            changed(string_files::bre, -8),
            1,
            "the closing counts",
        ),
        ("x.bre", changed(string_files::bre, 6), 2, "only ropebwt3's"),
        ("x.bwt", changed(string_files::sga, 2), 1, "6 strings"),
        ("x.bwt", changed(string_files::sga, 9), 1, "strings and"),
        ("x.npy", changed(string_files::npy, 22), 2, "not msbwt's"),
        ("x.npy", string_files::npy(&[(1, 4)]), 2, "--format raw"),
        ("x.rl_bwt", string_files::rl_bwt(&[(1, 4)]), 2, "cut short"),
        ("x.fmd", text("GATTACA"), 2, "does not start as"),
        ("x.sai", text("51914\n1\n1\n0 0\n"), 2, "holds no BWT"),
    ] {
        sandbox.write(name, contents);
        sandbox
            .run(&format!("dbwt verify {name}"))
            .exits(status)
            .says(message);
    }
}

#[needs("sga")]
#[test]
fn an_index_that_sga_builds_gives_its_reads_back() {
    let (sandbox, rng) = (Sandbox::new(), &mut Rng::with_seed(1));
    let genome: Vec<u8> = words::random(rng, 4, 5000)
        .iter()
        .map(|base| base + 1)
        .collect();
    let read = |_| genome[rng.usize(..4800)..][..rng.usize(40..120)].to_vec();
    let mut reads: Vec<Vec<u8>> = (0..3000).map(read).collect();
    let record = |(number, read): (usize, &Vec<u8>)| format!(">{number}\n{}\n", letters(read));
    let (fasta, forwards) = (
        String::from_iter(reads.iter().enumerate().map(record)),
        lines(&reads),
    );
    reads.iter_mut().for_each(|read| read.reverse());
    sandbox.write("reads.fa", &fasta);
    for algorithm in ["sais", "ropebwt"] {
        sandbox.ok(&format!("sga index -a {algorithm} reads.fa"));
        sandbox
            .run("dbwt verify reads.bwt reads.rbwt")
            .exits(0)
            .says("3000 strings");
        assert!(sandbox.ok("dbwt invert reads.bwt") == forwards);
        assert!(sandbox.ok("dbwt invert reads.rbwt") == lines(&reads));
        assert!(sandbox.ok("dbwt extract reads.bwt --width 0") == fasta);
    }
}

/// The BWTs among the tools' own files, each with its format.
fn fixtures() -> Vec<(PathBuf, Format)> {
    let root = crate::common::indexes::fixtures();
    let folders = ["ropebwt2", "ropebwt3", "sga", "grlbwt", "msbwt2"];
    let entries = folders
        .iter()
        .flat_map(|tool| root.join(tool).read_dir().unwrap());
    let with_format = |path: PathBuf| {
        let format = match path.extension()?.to_str()? {
            "txt" => Format::Ropebwt,
            "rbwt" => Format::Sga,
            "plain" => Format::Column,
            "syms" | "len" => Format::GrlbwtRle,
            other => WRITERS.iter().find(|writer| writer.0[2..] == *other)?.1,
        };
        Some((path, format))
    };
    let found: Vec<_> = entries
        .filter_map(|entry| with_format(entry.unwrap().path()))
        .collect();
    assert!(found.len() >= 56, "only {} fixtures", found.len());
    found
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn each_fixture_decodes_to_its_text() {
    let sandbox = Sandbox::new();
    for (path, format) in fixtures() {
        let name = path.display();
        let verdict = sandbox.run(&format!("dbwt verify {name}")).exits(0);
        let expected = match path.file_stem().unwrap().to_str().unwrap() {
            "huge.R" => {
                verdict.says("the 1073808857 rows are the BWT of 4 strings");
                let file = WordFile::open(&path, &ReadOptions::default()).unwrap();
                let (mut lengths, options) = ([0; 4], &mut Options::new().memory_limit(1 << 16));
                dbwt::string_lengths(file.records[0].word(), &mut lengths, options).unwrap();
                assert_eq!(lengths[1], (1 << 30) + 5);
                continue;
            }
            "long.R" => {
                let fasta = std::fs::read_to_string(path.with_file_name("long.fa")).unwrap();
                let bases =
                    |record: &str| String::from_iter(record.lines().skip(1)).to_uppercase() + "\n";
                fasta.split('>').skip(1).map(bases).collect()
            }
            _ => {
                let is_reversed = path.extension().unwrap() == "rbwt";
                let answer = path.with_extension(if is_reversed {
                    "rev.decoded"
                } else {
                    "decoded"
                });
                std::fs::read_to_string(answer).unwrap()
            }
        };
        for flags in [String::new(), format!("--format {}", format.name())] {
            assert!(
                sandbox.ok(&format!("dbwt invert {name} {flags}")) == expected,
                "{name} {flags}"
            );
        }
        let fasta = sandbox.ok(&format!("dbwt extract {name} --width 0"));
        assert!(
            fasta.lines().skip(1).step_by(2).eq(expected.lines()),
            "{name}"
        );
    }
}

/// Three formats store no counts, so a cut of one that is itself a BWT cannot be told from a whole file.
#[needs("$DBWT_FIXTURES")]
#[test]
fn each_cut_of_a_fixture_is_refused_unless_it_is_a_whole_bwt() {
    let (mut cuts, mut whole) = (0, 0);
    for (path, format) in fixtures()
        .into_iter()
        .filter(|fixture| fixture.1 != Format::GrlbwtRle)
    {
        let file = std::fs::read(&path).unwrap();
        let line_break = usize::from(format == Format::Ropebwt);
        for len in 0..file.len() - line_break {
            cuts += 1;
            let Some((column, text)) = accepted(&file[..len], format) else {
                continue;
            };
            let has_no_counts = [Format::Ropebwt, Format::Column, Format::Grlbwt].contains(&format);
            assert!(has_no_counts, "{} cut at {len}", path.display());
            let lowered = |symbols: &[u8]| {
                Vec::from_iter(symbols.iter().map(|symbol| symbol - text[text.len() - 1]))
            };
            assert_eq!(
                strings::column(&strings::split(&lowered(&text))),
                lowered(&column)
            );
            whole += 1;
        }
    }
    println!("{whole} of {cuts} cuts are BWTs");
    assert!(whole * 100 <= cuts);
}

#[test]
fn each_cut_of_a_pair_of_files_is_refused() {
    let sandbox = Sandbox::new();
    let files = [
        ("x.syms", &b"C\nA"[..]),
        ("x.len", &[1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0]),
    ];
    for (name, contents) in files {
        files
            .iter()
            .for_each(|(name, contents)| sandbox.write(name, contents));
        assert_eq!(sandbox.ok(&format!("dbwt invert {name}")), "AC\n");
        for len in 0..contents.len() {
            sandbox.write(name, &contents[..len]);
            sandbox
                .run(&format!("dbwt verify {name}"))
                .exits(1)
                .says("should have");
        }
    }
}

#[needs("$DBWT_FIXTURES")]
#[test]
fn the_tests_own_fmd_is_byte_for_byte_that_of_ropebwt() {
    for (path, _) in fixtures()
        .into_iter()
        .filter(|fixture| fixture.1 == Format::Fmd)
    {
        let file = WordFile::open(&path, &ReadOptions::default()).unwrap();
        let column = file.records[0].word();
        if column.len() < 1 << 20 {
            let rows: Vec<u8> = column.symbols().map(|symbol| symbol as u8).collect();
            assert!(
                string_files::fmd(&runs_of(&rows)) == std::fs::read(&path).unwrap(),
                "{path:?}"
            );
        }
    }
}
