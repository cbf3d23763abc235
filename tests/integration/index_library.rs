//! The check of a whole index from Rust, C and C++, and files that change meanwhile.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::fs::File;
use std::ops::ControlFlow;

use crate::common::indexes::{bases, genome};
use crate::support::c_build::{Linkage, ROOT, build};
use crate::support::sandbox::Sandbox;
use dbwt::{FindingCode, Options, Soundness};
use dbwt_needs::needs;
use fastrand::Rng;

#[needs("bwa")]
#[test]
fn from_c_and_cpp() {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", genome(1));
    sandbox.ok("bwa index ref.fa && bwa index -p cut ref.fa && truncate -s 99 cut.sa");
    sandbox.ok("gzip < ref.fa > ref.gz");
    for source in ["tests/c/index.c", "tests/c/index_binding.cpp"] {
        let program = build(source, "include", Linkage::Shared, &[], &sandbox.path(""));
        sandbox
            .run(program.to_str().unwrap())
            .exits(0)
            .says("checks held");
    }
}

#[needs("bwa")]
#[test]
fn the_example_writes_what_bwa_does_and_notices_a_failed_write() {
    let sandbox = Sandbox::new();
    build(
        "examples/write_index.c",
        "include",
        Linkage::Shared,
        &[],
        &sandbox.path(""),
    );
    for len in [1, 64, 1001] {
        sandbox.write(
            "ref.fa",
            format!(">ref\n{}\n", bases(&mut Rng::with_seed(1), len)),
        );
        assert_eq!(
            sandbox.ok("./write_index ref.fa own"),
            "the index is sound\n"
        );
        sandbox.ok("bwa index ref.fa && for e in bwt sa pac ann amb; do cmp ref.fa.$e own.$e || exit; done");
    }
    let limited = sandbox.run("trap '' XFSZ; ulimit -f 1; ./write_index ref.fa own");
    limited.exits(1).says("truncated: own.bwt: ");
}

/// Long enough for threads, and for several reports of progress in each step.
fn with_long_indexes() -> Sandbox {
    let sandbox = Sandbox::new();
    let rng = &mut Rng::with_seed(2);
    let [first, second] = [200_000, 100_003].map(|len| bases(rng, len));
    sandbox.write("ref.fa", format!(">a\n{first}NN\n>b\n{second}\n"));
    sandbox.ok("bwa index ref.fa && bowtie2-build -t 4 ref.fa ref");
    sandbox
}

#[needs("bwa", "bowtie2-build")]
#[test]
fn progress_rises_and_a_file_cut_meanwhile_is_an_obstacle() {
    let sandbox = with_long_indexes();
    let (fasta, mut fractions) = (sandbox.path("ref.fa"), Vec::new());
    let mut note = |fraction| {
        fractions.push(fraction);
        ControlFlow::Continue(())
    };
    let report = dbwt::verify_index(
        &fasta,
        None,
        &mut Options::new().threads(3).progress(&mut note),
    );
    let report = report.unwrap();
    assert!(
        report.is_sound() && report.indexes.len() == 2,
        "{report:#?}"
    );
    assert!(fractions.is_sorted() && fractions.len() > 10 && fractions.last() == Some(&1.0));

    for (prefix, name) in [
        ("ref.fa.bwt", "ref.fa.bwt"),
        ("ref.fa.bwt", "ref.fa.sa"),
        ("ref", "ref.rev.1.bt2"),
        ("ref", "ref.4.bt2"),
        ("ref", "ref.fa"),
    ] {
        for moment in [0.001, 0.5] {
            let whole = sandbox.read(name);
            let mut cut = |fraction| {
                if fraction > moment {
                    let file = File::options().write(true).open(sandbox.path(name));
                    file.unwrap().set_len(5000).unwrap();
                }
                ControlFlow::Continue(())
            };
            let options = &mut Options::new().threads(2).progress(&mut cut);
            let report = dbwt::verify_index(sandbox.path(prefix), Some(&fasta), options).unwrap();
            assert_eq!(
                report.soundness(),
                Soundness::NotJudged,
                "{name}: {report:#?}"
            );
            let cause = report.problems().next().unwrap().to_string();
            assert!(cause.ends_with(&format!("{name}: the file changed while it was read")));
            sandbox.write(name, whole);
        }
    }
}

#[needs("bwa", "bowtie2-build")]
#[test]
fn the_command_outlives_a_file_that_is_cut_under_it() {
    let sandbox = with_long_indexes();
    // The first letter comes out once the file is open, and the pipe holds back most of the rest.
    let cut = "dbwt invert ref.fa.bwt | { read -rn 1; : > ref.fa.bwt; wc -c; }";
    assert_eq!(sandbox.ok(cut), "600010\n");
}

#[test]
fn the_manual_lists_every_code() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/indexes.md")).unwrap();
    for code in FindingCode::ALL {
        let row = format!("| `{}` | {} |", code.as_str(), code.severity().as_str());
        assert!(page.contains(&row), "{row}");
    }
}
