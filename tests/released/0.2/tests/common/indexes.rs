//! Small genomes with what real ones have, and the fixtures of tools that Debian lacks.

use std::path::PathBuf;

use fastrand::Rng;

pub fn bases(rng: &mut Rng, len: usize) -> String {
    (0..len)
        .map(|_| char::from(b"ACGT"[rng.usize(..4)]))
        .collect()
}

/// Three records, with gaps at a start, inside and at an end, lower case and a description. Every
/// seed gives the same lengths.
pub fn genome(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let [a, b, c, d, e] = [120, 95, 130, 61, 104].map(|len| bases(rng, len));
    let c = c.to_lowercase();
    format!(">one the first\n{a}NNNNN\n{b}\n>two\nNNN{c}R{d}NN\n>three\n{e}\n")
}

/// Each record's header and letters.
pub fn records(fasta: &str) -> Vec<(String, String)> {
    let record = |text: &str| {
        let (header, letters) = text.split_once('\n').unwrap();
        (header.to_owned(), letters.replace('\n', ""))
    };
    fasta.split('>').skip(1).map(record).collect()
}

/// Reads from all over the genome, as FASTA.
pub fn reads(fasta: &str) -> String {
    let mut reads = String::new();
    for (number, (_, letters)) in records(fasta).iter().enumerate() {
        for start in (0..=letters.len() - 36).step_by(3) {
            let read = letters[start..start + 36].to_uppercase();
            reads += &format!(">{number}.{start}\n{read}\n");
        }
    }
    reads
}

/// The folder of files that other tools wrote, if there is one.
pub fn fixtures() -> Option<PathBuf> {
    let folder = std::env::var_os("DBWT_FIXTURES").map(PathBuf::from);
    if folder.is_none() {
        eprintln!("skipped: DBWT_FIXTURES is not set");
    }
    folder
}
