//! The C and C++ harnesses and examples, linked to the real libraries.
#![cfg(target_os = "linux")]

use std::process::Command;

use crate::common::programs::output_of;
use crate::support::c_build::{Linkage, ROOT, build, compiler};

/// The output of a program, which must be the same with both libraries.
fn run(source: &str, arguments: &[&str]) -> String {
    let [shared, fixed] = [Linkage::Shared, Linkage::Static].map(|linkage| {
        let directory = tempfile::tempdir().unwrap();
        let program = build(source, "include", linkage, &[], directory.path());
        output_of(Command::new(program).args(arguments).current_dir(ROOT))
    });
    assert_eq!(shared, fixed);
    shared
}

#[test]
fn the_header_compiles_alone_as_c99_and_cpp11() {
    for (standard, language) in [("c99", "c"), ("c++11", "c++")] {
        output_of(compiler(standard).args(["-fsyntax-only", "-x", language, "include/dbwt.h"]));
    }
}

#[test]
fn the_contract() {
    assert!(run("tests/c/contract.c", &[]).ends_with("checks held\n"));
}

#[test]
fn collections_of_strings() {
    assert!(run("tests/c/collection.c", &[]).ends_with("checks held\n"));
}

#[test]
fn samples_and_working_in_place() {
    assert!(run("tests/c/embedding.c", &[]).ends_with("checks held\n"));
}

#[test]
fn batches_and_explanations() {
    assert!(run("tests/c/studies.c", &[]).ends_with("checks held\n"));
}

#[test]
fn inside_a_hosts_process() {
    assert!(run("tests/c/process.c", &[]).ends_with("checks held\n"));
}

#[test]
fn as_a_guest_of_its_host() {
    assert_eq!(run("tests/c/guest.c", &[]), "all checks held\n");
}

#[test]
fn the_cpp_binding() {
    assert!(run("tests/c/binding.cpp", &["tests/data/vectors.tsv"]).ends_with("checks held\n"));
}

#[test]
fn what_only_a_compiler_can_tell_of_the_cpp_binding() {
    // A constant `call` is written to from inside the library, which an optimiser need not notice.
    let claims = "#include <dbwt.hpp>
        void write_to(const dbwt::detail::call &call) { call.message_[0] = 0; call.thrown_ = {}; }
        static_assert(std::is_constructible_v<dbwt::word, char8_t(&)[6]>);
        static_assert(!std::is_constructible_v<dbwt::word, char(&)[6]>);
        static_assert(dbwt::detail::is_character<std::remove_cvref_t<decltype(*u8\"a\")>>);
        const dbwt::word literal(u8\"a\");";
    let source = tempfile::NamedTempFile::with_suffix(".cpp").unwrap();
    std::fs::write(&source, claims).unwrap();
    let flags = ["-fsyntax-only", "-fno-access-control", "-Iinclude"];
    output_of(compiler("c++20").args(flags).arg(source.path()));
}

#[test]
fn the_examples() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "annbaa").unwrap();
    assert_eq!(run("examples/nice_positions.c", &[]), "3\n7\n");
    assert_eq!(
        run(
            "examples/nice_positions.c",
            &[file.path().to_str().unwrap()]
        ),
        "5\n7\n"
    );
    assert_eq!(run("examples/texts.cpp", &[]), "3 ananna\n7 nanana\n");
}
