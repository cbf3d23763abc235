//! Collections of strings and their columns. The symbol 0 is the sentinel.

use super::oracle;

/// The column, by sorting all suffixes. Equal ones tie by string number.
pub fn column(strings: &[Vec<u8>]) -> Vec<u8> {
    let mut suffixes = Vec::new();
    for (number, string) in strings.iter().enumerate() {
        for start in 0..=string.len() {
            let before = start.checked_sub(1).map_or(0, |index| string[index]);
            suffixes.push((&string[start..], number, before));
        }
    }
    suffixes.sort();
    suffixes.into_iter().map(|suffix| suffix.2).collect()
}

/// Each string followed by the sentinel.
pub fn joined(strings: &[Vec<u8>]) -> Vec<u8> {
    let symbols = strings.iter().flat_map(|string| string.iter().chain(&[0]));
    symbols.copied().collect()
}

/// The strings of a text in which each is followed by the sentinel.
pub fn split(text: &[u8]) -> Vec<Vec<u8>> {
    let strings = text.split_inclusive(|&symbol| symbol == 0);
    strings
        .map(|string| string[..string.len() - 1].to_vec())
        .collect()
}

/// The rows on cycles that hold no copy of the smallest symbol.
pub fn unreached_rows(column: &[u8]) -> u64 {
    let sentinel = column.iter().min();
    let cycles = oracle::cycles(&oracle::standard_permutation(column));
    let is_missed = |cycle: &&Vec<u64>| {
        cycle
            .iter()
            .all(|&row| column.get(row as usize - 1) != sentinel)
    };
    cycles
        .iter()
        .filter(is_missed)
        .map(|cycle| cycle.len() as u64)
        .sum()
}
