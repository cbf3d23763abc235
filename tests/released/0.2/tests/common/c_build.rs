//! Compiles C and C++ programs against the libraries that cargo built. Needs the `cc` crate.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::common::programs::{library, output_of};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[derive(Clone, Copy, Debug)]
pub enum Linkage {
    Shared,
    Static,
}

/// A compiler for this standard, such as c99 or c++17, that fails on any warning.
pub fn compiler(standard: &str) -> Command {
    let version = output_of(Command::new("rustc").arg("-vV"));
    let host = version
        .lines()
        .find_map(|line| line.strip_prefix("host: "))
        .unwrap();
    let mut build = cc::Build::new();
    build
        .cargo_metadata(false)
        .host(host)
        .target(host)
        .opt_level(1)
        .debug(true);
    let mut command = build
        .cpp(standard.contains("++"))
        .std(standard)
        .get_compiler()
        .to_command();
    command.args([
        "-Wall",
        "-Wextra",
        "-Wpedantic",
        "-Wconversion",
        "-Wshadow",
        "-Werror",
        "-D_GNU_SOURCE",
    ]);
    command.current_dir(ROOT);
    command
}

/// Builds `source`, a path from the root, into `directory`. Headers come from `include`.
pub fn build(
    source: impl AsRef<Path>,
    include: &str,
    linkage: Linkage,
    libraries: &[&str],
    directory: &Path,
) -> PathBuf {
    let source = source.as_ref();
    let program = directory.join(source.file_stem().unwrap());
    let mut command = compiler(if source.extension().unwrap() == "c" {
        "c99"
    } else {
        "c++17"
    });
    command
        .args(["-I", include])
        .arg(source)
        .arg("-o")
        .arg(&program);
    command.arg(library(match linkage {
        Linkage::Shared => "libdbwt.so",
        Linkage::Static => "libdbwt.a",
    }));
    output_of(command.args(libraries).args(["-lpthread", "-ldl", "-lm"]));
    program
}
