//! Each release's own tests, transcripts and census shards, against today's build.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::process::Command;

use dbwt_needs::needs;

use crate::common::indexes::genome;
use crate::common::programs::output_of;
use crate::support::c_build::{Linkage, build};
use crate::support::sandbox::Sandbox;

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released");

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{RELEASED}/{name}")).unwrap()
}

fn passes(release: &str, sources: &[&str], arguments: &[&str]) {
    let (directory, root) = (
        tempfile::tempdir().unwrap(),
        format!("{RELEASED}/{release}"),
    );
    for source in sources {
        let source = format!("{root}/tests/c/{source}");
        let program = build(source, "include", Linkage::Shared, &[], directory.path());
        let output = output_of(Command::new(program).args(arguments).current_dir(&root));
        assert!(output.ends_with("checks held\n"));
    }
}

#[test]
fn their_c_tests() {
    passes("0.1", &["contract.c", "process.c"], &[]);
    passes(
        "0.2",
        &["contract.c", "process.c", "collection.c", "guest.c"],
        &[],
    );
}

#[test]
fn their_cpp_tests() {
    for release in ["0.1", "0.2"] {
        passes(release, &["binding.cpp"], &["tests/data/vectors.tsv"]);
    }
}

#[needs("bwa")]
#[test]
fn their_tests_of_whole_indexes() {
    let sandbox = Sandbox::new();
    sandbox.write("ref.fa", genome(1));
    sandbox.ok("bwa index ref.fa && bwa index -p cut ref.fa && truncate -s 99 cut.sa");
    sandbox.ok("gzip < ref.fa > ref.gz");
    for name in ["index.c", "index_binding.cpp"] {
        let source = format!("{RELEASED}/0.2/tests/c/{name}");
        let program = build(source, "include", Linkage::Shared, &[], &sandbox.path(""));
        sandbox
            .run(program.to_str().unwrap())
            .exits(0)
            .says("checks held");
    }
}

#[test]
fn their_manuals() {
    assert_eq!(Sandbox::new().replay(&read("0.1/docs/command-line.md")), 8);
    let sandbox = Sandbox::new();
    for page in ["0.2/docs/command-line.md", "0.2/docs/collections.md"] {
        assert!(sandbox.replay(&read(page)) > 0);
    }
}

/// Today's picture has another graph below, so only the line that gives its size differs.
#[test]
fn their_picture_is_the_start_of_todays() {
    let today = Sandbox::new().ok("dbwt explain --word cedcbbabb --position 7 --svg -");
    let then = read("0.1/docs/explain.svg");
    let [today, then] = [&today, &then].map(|svg| svg.split_once('\n').unwrap().1);
    assert!(today.starts_with(then.strip_suffix("</svg>\n").unwrap()));
}

#[test]
fn their_shards_merge_alone_and_with_new_ones() {
    let (sandbox, census) = (Sandbox::new(), "dbwt census --alphabet 3 --length 9");
    let whole = sandbox.ok(census);
    let merge = format!("dbwt census --merge '{RELEASED}'/0.1/shards");
    assert_eq!(sandbox.ok(&format!("{merge}/?.tsv")), whole);
    let mixed = format!("{census} --shard 2/3 | {merge}/[13].tsv -");
    assert_eq!(sandbox.ok(&mixed), whole);
}
