//! tests/data/vectors.tsv, which every binding is checked against, from the definitions alone.
//! `DBWT_BLESS=1` writes it again.

mod common;

use common::{from_hex, oracle, sentinel_named, table, words};
use dbwt::Sentinel;

fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if items.is_empty() {
        "-".into()
    } else {
        items.join(",")
    }
}

fn hex(bytes: &[u8]) -> String {
    list(bytes.iter().map(|byte| format!("{byte:02x}"))).replace(',', "")
}

fn text_at(word: &[u8], position: u64, sentinel: Sentinel) -> Vec<u8> {
    let rows = oracle::insert(word, position, sentinel);
    let sigma = oracle::standard_permutation(&rows);
    let walk = std::iter::successors(Some(position), |&row| Some(sigma[row as usize - 1]));
    let mut text: Vec<u8> = walk
        .skip(1)
        .take(word.len())
        .map(|row| rows[row as usize - 1] as u8)
        .collect();
    text.reverse();
    assert_eq!(
        oracle::transform(&text, sentinel),
        (word.to_vec(), position)
    );
    text
}

fn row(word: &[u8], order: &str) -> String {
    let (sentinel, len) = (sentinel_named(order), word.len() as u64);
    let (nice, sigma) = (
        oracle::nice_positions(word, sentinel),
        oracle::standard_permutation(word),
    );
    let (c, l, b) = oracle::cycle_statistics(word);
    let divides_runs = |k: &usize| word.chunk_by(|a, b| a == b).all(|run| run.len() % k == 0);
    let gcd = (1..=word.len()).rfind(divides_runs).unwrap_or(0) as u64;
    let fields = [
        hex(word),
        order.into(),
        list(&nice),
        list(
            nice.iter()
                .map(|&position| hex(&text_at(word, position, sentinel))),
        ),
        list([if c == gcd { c.max(1) } else { 0 }]),
        list([
            c,
            l,
            b,
            (c + 1) % 2,
            l.max(2 * b + c) + 1,
            (len - l + 1).div_ceil(2),
        ]),
        list((1..=len + 1).map(|position| oracle::cycles_at(word, position, sentinel).len())),
        list(sigma),
    ];
    fields.join("\t") + "\n"
}

#[test]
fn the_vectors_follow_from_the_definitions() {
    let mut expected = "word_hex\tsentinel\tnice_positions\ttexts_hex\trotation_power\tbounds\tcycle_counts\tpermutation\n".to_owned();
    expected.extend(
        table("words.tsv")
            .iter()
            .map(|case| row(&from_hex(&case[0]), &case[1])),
    );
    expected.extend(
        table("examples.tsv")
            .iter()
            .map(|example| row(example[0].as_bytes(), "first")),
    );
    for (word, order) in [
        (words::fibonacci_runs(50), "first"),
        (words::descending(33), "last"),
        (b"ab".repeat(20), "last"),
        (words::repeat_each(b"nnbaaa", 6), "first"),
    ] {
        expected += &row(&word, order);
    }
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/vectors.tsv");
    if std::env::var_os("DBWT_BLESS").is_some() {
        std::fs::write(path, &expected).unwrap();
    }
    assert_eq!(std::fs::read_to_string(path).unwrap(), expected);
}
