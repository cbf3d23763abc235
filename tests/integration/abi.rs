//! Today's library against each released header, frozen in tests/abi/VERSION.
#![cfg(target_os = "linux")]

use std::fmt::Write;
use std::path::Path;
use std::process::Command;

use crate::common::programs::output_of;
use crate::support::c_build::{Linkage, ROOT, build};

const RELEASES: [&str; 3] = ["tests/abi/0.1", "tests/abi/0.2", "tests/abi/0.3"];
/// These may grow at the end.
const SIZED_STRUCTS: [&str; 2] = ["dbwt_options", "dbwt_word"];

/// A program that prints every number and field of `header`, and declares and links its functions.
fn probe(header: &str) -> String {
    let is_comment = |line: &&str| line.trim_start().starts_with(['*', '/']);
    let code: Vec<&str> = header.lines().filter(|line| !is_comment(line)).collect();
    let (mut declarations, mut body, mut owner) = (String::new(), String::new(), None);
    let mut show = |expression: String| {
        writeln!(
            body,
            "printf(\"%s = %llu\\n\", \"{expression}\", (unsigned long long)({expression}));"
        )
        .unwrap();
    };
    let mut in_declaration = false;
    for line in code {
        let words: Vec<&str> = line
            .split([' ', '*', ';', '('])
            .filter(|word| !word.is_empty())
            .collect();
        match (&words[..], owner) {
            (["#define", name, value], _) if *name != "DBWT_VERSION" && *value != "\\" => {
                show((*name).into())
            }
            (["typedef", "struct", name, "{"], _) => owner = Some(*name),
            (["}", name], Some(_)) => {
                owner = None;
                if !SIZED_STRUCTS.contains(name) {
                    show(format!("sizeof({name})"));
                }
            }
            ([.., field], Some(owner)) => {
                show(format!("offsetof({owner}, {field})"));
                show(format!("sizeof((({owner} *)0)->{field})"));
            }
            _ if line.starts_with(char::is_alphabetic)
                && line.contains('(')
                && words[0] != "typedef" =>
            {
                let name = line
                    .split('(')
                    .next()
                    .unwrap()
                    .rsplit([' ', '*'])
                    .next()
                    .unwrap();
                show(format!("(linked = (void (*)(void)){name}) != 0"));
                in_declaration = true;
            }
            _ => {}
        }
        if in_declaration {
            writeln!(declarations, "{line}").unwrap();
            in_declaration = !line.ends_with(';');
        }
    }
    format!(
        "#include <stdio.h>\n#include <dbwt.h>\n{declarations}void (*volatile linked)(void);\nint main(void) {{\n{body}}}\n"
    )
}

fn run(source: &Path, include: &str) -> String {
    let directory = tempfile::tempdir().unwrap();
    output_of(&mut Command::new(build(
        source,
        include,
        Linkage::Shared,
        &[],
        directory.path(),
    )))
}

#[test]
fn no_number_field_or_function_has_changed() {
    for release in RELEASES {
        let source = tempfile::NamedTempFile::with_suffix(".c").unwrap();
        let header = std::fs::read_to_string(format!("{ROOT}/{release}/dbwt.h")).unwrap();
        std::fs::write(&source, probe(&header)).unwrap();
        let then = run(source.path(), release);
        assert_eq!(run(source.path(), "include"), then);
        for fact in [
            "DBWT_NOT_NICE = 6\n",
            "offsetof(dbwt_options, workspace) = 40\n",
            "dbwt_census) != 0 = 1\n",
        ] {
            assert!(then.contains(fact), "the probe misses {fact}");
        }
    }
}

#[test]
fn an_old_program_runs() {
    for release in RELEASES {
        assert!(run(Path::new("tests/abi/client.c"), release).ends_with("checks held\n"));
    }
}
