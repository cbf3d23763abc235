//! include/dbwt.h against the source and the built libraries. `DBWT_BLESS=1` writes it again.

use std::collections::BTreeSet;
use std::process::Command;

use crate::common::programs::{library, output_of};

const HEADER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include/dbwt.h");

fn generated() -> String {
    let root = env!("CARGO_MANIFEST_DIR");
    let mut config = cbindgen::Config::from_file(format!("{root}/cbindgen.toml")).unwrap();
    let version = dbwt::ffi::dbwt_version().to_string();
    config.header = Some(include_str!("../header/preamble.txt").into());
    config.after_includes =
        Some(include_str!("../header/macros.txt").replace("@VERSION@", &version));
    config.include_guard = Some("DBWT_H".into());
    config.sys_includes = vec!["stddef.h".into(), "stdint.h".into()];
    config.cpp_compat = true;
    let builder = cbindgen::Builder::new().with_config(config);
    let bindings = builder
        .with_src(format!("{root}/src/ffi/mod.rs"))
        .generate();
    let mut header = Vec::new();
    bindings.unwrap().write(&mut header);
    String::from_utf8(header).unwrap()
}

#[test]
fn the_header_is_fresh() {
    if std::env::var_os("DBWT_BLESS").is_some() {
        std::fs::write(HEADER, generated()).unwrap();
    }
    assert!(
        std::fs::read_to_string(HEADER).unwrap() == generated(),
        "include/dbwt.h is stale; run `DBWT_BLESS=1 cargo test header::`"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn the_shared_library_exports_exactly_the_headers_functions() {
    let header = generated();
    let declarations = header
        .lines()
        .filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"));
    let declared: BTreeSet<&str> = declarations
        .filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next())
        .collect();
    let listing = output_of(
        Command::new("nm")
            .args(["-D", "--defined-only", "--format=just-symbols"])
            .arg(library("libdbwt.so")),
    );
    assert_eq!(declared, listing.lines().collect());
    assert!(declared.contains("dbwt_nice_positions"));
    // An unrelated BWT builder that some hosts vendor has these names.
    let is_taken =
        |name: &str| ["dbwt_bwt", "dbwt_mymalloc"].contains(&name) || name.starts_with("dbwt_sais");
    assert!(
        declared
            .iter()
            .all(|name| name.starts_with("dbwt_") && !is_taken(name))
    );
}
