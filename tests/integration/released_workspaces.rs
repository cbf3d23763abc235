//! A workspace of the least size that release 0.1.0 asked for still serves.

use crate::common::encodings;
use dbwt::{Options, Task};

const TASKS: [Task; 6] = [
    Task::NicePositions,
    Task::TestPosition,
    Task::Invert,
    Task::Transform,
    Task::Cycles,
    Task::Trace,
];

/// Runs of one length, whose symbols come from a generator that no dependency can change.
fn word(len: usize, alphabet: usize, run: usize) -> Vec<u8> {
    let symbol = |index: usize| {
        (((index / run).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) % alphabet) as u8
    };
    (0..len).map(symbol).collect()
}

#[test]
fn no_minimum_has_grown() {
    let mut checked = 0;
    let table = include_str!("../data/released-workspaces.tsv");
    let rows = Vec::from_iter(
        table
            .lines()
            .skip(1)
            .map(|line| Vec::from_iter(line.split('\t'))),
    );
    for rows in rows.chunk_by(|a, b| a[..3] == b[..3]) {
        let [len, alphabet, run] = [0, 1, 2].map(|column| rows[0][column].parse().unwrap());
        encodings::for_each(&word(len, alphabet, run), |encoding, word| {
            for row in rows.iter().filter(|row| row[3] == encoding) {
                for (task, released) in TASKS
                    .into_iter()
                    .zip(&row[4..])
                    .filter(|(_, size)| **size != "-")
                {
                    let size = dbwt::workspace_size(task, word, &mut Options::new()).unwrap();
                    assert!(
                        size.minimum <= released.parse().unwrap(),
                        "{row:?}, {task:?}: {size:?}"
                    );
                }
                checked += 1;
            }
        });
    }
    assert_eq!(checked, rows.len());
}
