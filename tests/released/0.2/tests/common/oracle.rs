//! Slow answers, straight from the definitions. They share no code with the library.

use dbwt::Sentinel;

fn last_column<T: Ord + Copy>(text: &[T]) -> Vec<T> {
    let rotate = |start| [&text[start..], &text[..start]].concat();
    let mut rotations: Vec<_> = (0..text.len()).map(rotate).collect();
    rotations.sort();
    rotations.iter().map(|row| row[text.len() - 1]).collect()
}

fn sentinel_value(sentinel: Sentinel) -> i64 {
    if sentinel == Sentinel::First {
        -1
    } else {
        i64::MAX
    }
}

/// The word and position of the BWT of `text` followed by the sentinel.
pub fn transform(text: &[u8], sentinel: Sentinel) -> (Vec<u8>, u64) {
    let dollar = sentinel_value(sentinel);
    let mut column = last_column(&insert(text, text.len() as u64 + 1, sentinel));
    let row = column.iter().position(|&symbol| symbol == dollar).unwrap();
    column.remove(row);
    (
        column.iter().map(|&symbol| symbol as u8).collect(),
        row as u64 + 1,
    )
}

pub fn rotation_transform(text: &[u8]) -> Vec<u8> {
    last_column(text)
}

pub fn insert<S: Copy + Into<i64>>(word: &[S], position: u64, sentinel: Sentinel) -> Vec<i64> {
    let mut symbols: Vec<i64> = word.iter().map(|&symbol| symbol.into()).collect();
    symbols.insert(position as usize - 1, sentinel_value(sentinel));
    symbols
}

/// 1-based, as in the paper.
pub fn standard_permutation<T: Ord>(word: &[T]) -> Vec<u64> {
    let mut order: Vec<usize> = (0..word.len()).collect();
    order.sort_by_key(|&index| &word[index]);
    let mut permutation = vec![0; word.len()];
    for (rank, index) in order.into_iter().enumerate() {
        permutation[index] = rank as u64 + 1;
    }
    permutation
}

/// Each from its minimum, in the order of their minima.
pub fn cycles(permutation: &[u64]) -> Vec<Vec<u64>> {
    let mut seen = vec![false; permutation.len() + 1];
    let mut cycles = Vec::new();
    for mut element in 1..=permutation.len() {
        let mut cycle = Vec::new();
        while !std::mem::replace(&mut seen[element], true) {
            cycle.push(element as u64);
            element = permutation[element - 1] as usize;
        }
        cycles.extend((!cycle.is_empty()).then_some(cycle));
    }
    cycles
}

pub fn cycles_at<S: Copy + Into<i64>>(
    word: &[S],
    position: u64,
    sentinel: Sentinel,
) -> Vec<Vec<u64>> {
    cycles(&standard_permutation(&insert(word, position, sentinel)))
}

/// The positions at which the standard permutation is cyclic.
pub fn nice_positions<S: Copy + Into<i64>>(word: &[S], sentinel: Sentinel) -> Vec<u64> {
    let positions = 1..=word.len() as u64 + 1;
    positions
        .filter(|&position| cycles_at(word, position, sentinel).len() == 1)
        .collect()
}

/// The paper's c, L and b: the cycles, the largest of their minima, and the bad pairs.
pub fn cycle_statistics(word: &[u8]) -> (u64, u64, u64) {
    let cycles = cycles(&standard_permutation(word));
    let all_but_last = cycles.iter().rev().skip(1);
    let bad_pairs = all_but_last.filter(|cycle| cycle.contains(&(cycle[0] + 1)));
    (
        cycles.len() as u64,
        cycles.last().map_or(0, |cycle| cycle[0]),
        bad_pairs.count() as u64,
    )
}
