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

/// The folder of files that other tools wrote.
pub fn fixtures() -> PathBuf {
    std::env::var_os("DBWT_FIXTURES").unwrap().into()
}

/// For hisat2: a substitution, an insertion or a deletion every `step` bases, away from the gaps.
pub fn variants(fasta: &str, step: usize) -> String {
    let mut table = String::new();
    for (header, letters) in records(&fasta.to_uppercase().replace('R', "N")) {
        let name = header.split(' ').next().unwrap().to_lowercase();
        for (number, offset) in (4..letters.len().saturating_sub(8))
            .step_by(step)
            .enumerate()
        {
            let other = if &letters[offset..=offset] == "A" {
                "C"
            } else {
                "A"
            };
            let (kind, data) =
                [("single", other), ("insertion", "GT"), ("deletion", "2")][number % 3];
            if !letters[offset - 4..offset + 8].contains('N') {
                table += &format!("{name}{offset}\t{kind}\t{name}\t{offset}\t{data}\n");
            }
        }
    }
    table
}
