//! Other tools' files, written from their published layouts.

use dbwt::Sentinel;

use super::{encodings, oracle};

pub fn both_strands(genome: &[u8]) -> Vec<u8> {
    genome
        .iter()
        .copied()
        .chain(genome.iter().rev().map(|base| 3 - base))
        .collect()
}

fn integers(values: impl IntoIterator<Item = u64>) -> Vec<u8> {
    values.into_iter().flat_map(u64::to_ne_bytes).collect()
}

fn running_totals(word: &[u8]) -> [u64; 4] {
    [0, 1, 2, 3].map(|base| word.iter().filter(|&&symbol| symbol <= base).count() as u64)
}

/// The n + 1 rows of the BWT of `text`.
pub fn rows(text: &[u8], sentinel: u8) -> Vec<u8> {
    let (mut word, position) = oracle::transform(text, Sentinel::First);
    word.insert(position as usize - 1, sentinel);
    word
}

/// `encode` is `encodings::bwa_blocks` or `encodings::bwa_packed`.
pub fn bwa(genome: &[u8], encode: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let (word, position) = oracle::transform(&both_strands(genome), Sentinel::First);
    [
        integers([position - 1]),
        integers(running_totals(&word)),
        encode(&word),
    ]
    .concat()
}

pub fn bwa_mem2(genome: &[u8]) -> Vec<u8> {
    let rows = rows(&both_strands(genome), 4);
    let mut file = [
        integers([rows.len() as u64, 0]),
        integers(running_totals(&rows)),
    ]
    .concat();
    for start in (0..=rows.len()).step_by(64) {
        file.extend(integers((0..4).map(|base| {
            rows[..start].iter().filter(|&&s| s == base).count() as u64
        })));
        let bit = |base, row: usize| u64::from(rows.get(start + row) == Some(&base)) << (63 - row);
        file.extend(integers(
            (0..4).map(|base| (0..64).map(|row| bit(base, row)).sum()),
        ));
    }
    let text = both_strands(genome);
    let mut suffixes: Vec<usize> = (0..=text.len()).collect();
    suffixes.sort_by_key(|&offset| &text[offset..]);
    file.extend(vec![0; rows.len() / 8 + 1]);
    let samples = suffixes.iter().step_by(8);
    file.extend(samples.flat_map(|&offset| (offset as u32).to_ne_bytes()));
    file.extend(integers(
        rows.iter()
            .position(|&symbol| symbol == 4)
            .map(|row| row as u64),
    ));
    file
}

/// The .heads and the .len file.
pub fn rle(text: &[u8]) -> (Vec<u8>, Vec<u8>) {
    rle_of_rows(&rows(text, 0))
}

pub fn rle_of_rows(rows: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (heads, lengths) = encodings::runs(rows);
    (
        heads,
        lengths
            .iter()
            .flat_map(|length| length.to_le_bytes().into_iter().take(5))
            .collect(),
    )
}

pub fn sdsl(text: &[u8]) -> Vec<u8> {
    let rows = rows(text, 0);
    let mut file = [integers([8 * rows.len() as u64]), rows].concat();
    file.resize(file.len().next_multiple_of(8), 0);
    file
}
