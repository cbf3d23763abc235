//! Shows a test as ignored, and never as passed, where it lacks a program or a file.
//!
//! Rust decides what is ignored when it compiles a test, so this looks then. After installing a
//! program, run `cargo clean -p dbwt-needs`.

use std::env;

use proc_macro::TokenStream;

/// `#[needs("bwa", "$DBWT_FIXTURES")]` names programs on the path, and variables that are set.
/// Under CI a missing program fails the test instead. It goes above `#[test]`, which would
/// otherwise be expanded before it is ignored.
#[proc_macro_attribute]
pub fn needs(names: TokenStream, test: TokenStream) -> TokenStream {
    let has_test = test.to_string().replace(' ', "").contains("#[test]");
    assert!(has_test, "#[needs] must stand above #[test]");
    let names = names.to_string();
    let names: Vec<&str> = names.split('"').skip(1).step_by(2).collect();
    let ignore = match names.iter().find(|name| !is_there(name)) {
        Some(name) => format!("#[ignore = \"needs {name}\"]"),
        None => String::new(),
    };
    // Reading a variable makes cargo compile the test again when it changes.
    let variables = names.iter().filter_map(|name| name.strip_prefix('$'));
    let reads = variables.map(|name| format!("const _: Option<&str> = option_env!(\"{name}\");"));
    let [ignore, reads]: [TokenStream; 2] =
        [ignore, reads.collect()].map(|code| code.parse().expect("names are plain"));
    TokenStream::from_iter([ignore, test, reads])
}

fn is_there(name: &str) -> bool {
    match name.strip_prefix('$') {
        Some(variable) => env::var_os(variable).is_some(),
        None => env::var_os("CI").is_some() || is_on_the_path(name),
    }
}

fn is_on_the_path(program: &str) -> bool {
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders).any(|folder| folder.join(program).is_file())
}

#[test]
fn a_program_and_a_variable_are_found_only_if_they_are_there() {
    assert!(is_on_the_path("sh") && !is_on_the_path("no-such-program"));
    assert!(is_there("$PATH") && !is_there("$NO_SUCH_VARIABLE"));
}
