//! The first release's own tests, transcripts and census shards, against today's build.
#![cfg(all(feature = "cli", target_os = "linux"))]

use std::path::Path;
use std::process::Command;

use crate::common::programs::output_of;
use crate::support::c_build::{Linkage, build};
use crate::support::sandbox::Sandbox;

const RELEASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/0.1");

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{RELEASE}/{name}")).unwrap()
}

fn passes(source: impl AsRef<Path>, arguments: &[&str]) {
    let directory = tempfile::tempdir().unwrap();
    let program = build(source, "include", Linkage::Shared, &[], directory.path());
    let output = output_of(Command::new(program).args(arguments).current_dir(RELEASE));
    assert!(output.ends_with("checks held\n"));
}

#[test]
fn its_c_contract() {
    passes(format!("{RELEASE}/tests/c/contract.c"), &[]);
}

#[test]
fn its_cpp_binding() {
    passes(
        format!("{RELEASE}/tests/c/binding.cpp"),
        &["tests/data/vectors.tsv"],
    );
}

#[test]
fn its_test_inside_a_process() {
    passes(format!("{RELEASE}/tests/c/process.c"), &[]);
}

#[test]
fn its_manual() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.replay(&read("docs/command-line.md")), 8);
    sandbox.ok("dbwt explain --word cedcbbabb --position 7 --svg explain.svg");
    assert!(sandbox.read("explain.svg") == read("docs/explain.svg").as_bytes());
}

#[test]
fn its_shards_merge_alone_and_with_new_ones() {
    let (sandbox, census) = (Sandbox::new(), "dbwt census --alphabet 3 --length 9");
    let whole = sandbox.ok(census);
    let merge = format!("dbwt census --merge '{RELEASE}'/shards");
    assert_eq!(sandbox.ok(&format!("{merge}/?.tsv")), whole);
    let mixed = format!("{census} --shard 2/3 | {merge}/[13].tsv -");
    assert_eq!(sandbox.ok(&mixed), whole);
}
