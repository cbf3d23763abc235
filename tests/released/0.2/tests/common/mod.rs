//! What the tests, the benchmark and the fuzzers share. Each uses only a part.
#![allow(dead_code)]

pub mod encodings;
pub mod files;
pub mod indexes;
pub mod oracle;
pub mod programs;
pub mod string_files;
pub mod strings;
pub mod words;

/// The rows of a file in tests/data, without its header.
pub fn table(name: &str) -> Vec<Vec<String>> {
    let path = format!("{}/tests/data/{name}", env!("CARGO_MANIFEST_DIR"));
    let text = std::fs::read_to_string(path).unwrap();
    let rows = text.lines().skip(1);
    rows.map(|row| row.split('\t').map(str::to_owned).collect())
        .collect()
}

pub fn numbers(field: &str) -> Vec<u64> {
    let items = field.split(',').filter(|&item| item != "-");
    items.map(|item| item.parse().unwrap()).collect()
}

pub fn from_hex(field: &str) -> Vec<u8> {
    let byte = |index| u8::from_str_radix(&field[2 * index..][..2], 16).unwrap();
    (0..field.len() / 2).map(byte).collect()
}

pub fn sentinel_named(field: &str) -> dbwt::Sentinel {
    match field {
        "first" => dbwt::Sentinel::First,
        "last" => dbwt::Sentinel::Last,
        other => panic!("unknown sentinel order {other}"),
    }
}
