//! The benchmark's words. Real texts come from Debian packages; their BWTs are made by libsais and
//! kept in target/bench-data.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::Command;

use fastrand::Rng;

use crate::common::words;
use crate::peer;

pub struct Bwt {
    pub word: Vec<u8>,
    /// The true position.
    pub position: u64,
    /// libsais's auxiliary indexes, of which the first is the primary index.
    pub indexes: Vec<i32>,
}

impl Bwt {
    pub fn new(word: Vec<u8>, indexes: Vec<i32>) -> Self {
        Self {
            word,
            position: indexes[0] as u64 + 1,
            indexes,
        }
    }
}

pub fn data_dir() -> PathBuf {
    let dir = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("bench-data");
    fs::create_dir_all(&dir).unwrap();
    dir
}

/// The word is kept as NAME.bwt, and its indexes as NAME.indexes.
fn cached(name: &str, text: impl FnOnce() -> Vec<u8>) -> Bwt {
    let path = |extension| data_dir().join(name).with_extension(extension);
    if !path("indexes").exists() {
        eprintln!("making the BWT of {name}");
        let bwt = peer::transform_with_indexes(&text());
        fs::write(path("bwt"), bwt.word).unwrap();
        fs::write(path("indexes"), serde_json::to_vec(&bwt.indexes).unwrap()).unwrap();
    }
    let indexes = serde_json::from_slice(&fs::read(path("indexes")).unwrap());
    Bwt::new(fs::read(path("bwt")).unwrap(), indexes.unwrap())
}

pub fn text_of(bwt: &Bwt) -> Vec<u8> {
    let mut text = vec![0; bwt.word.len()];
    peer::unbwt_aux(bwt, &mut text, 1);
    text
}

/// The unpacked files of a Debian package whose names end in `suffix`, in the order of their paths.
fn package_files(package: &str, suffix: &str) -> Vec<u8> {
    let script = r#"set -e
        if [ ! -d "$1" ]; then
            apt-get download "$1" >&2
            dpkg -x "$1"_*.deb "$1.partial" && mv "$1.partial" "$1" && rm "$1"_*.deb
        fi
        find "$1" ! -type d -name "*$2" | LC_ALL=C sort"#;
    let mut shell = Command::new("sh");
    shell
        .args(["-c", script, "sh", package, suffix])
        .current_dir(data_dir());
    let listing = shell
        .stderr(std::process::Stdio::inherit())
        .output()
        .unwrap();
    assert!(
        listing.status.success() && !listing.stdout.is_empty(),
        "cannot get {package}"
    );
    let mut contents = Vec::new();
    for path in String::from_utf8(listing.stdout).unwrap().lines() {
        let mut file = File::open(data_dir().join(path)).unwrap();
        match suffix.ends_with('z') {
            true => flate2::read::MultiGzDecoder::new(file).read_to_end(&mut contents),
            false => file.read_to_end(&mut contents),
        }
        .unwrap();
        contents.push(b'\n');
    }
    contents
}

fn genome(package: &str, suffix: &str) -> Vec<u8> {
    let fasta = package_files(package, suffix);
    let lines = fasta
        .split(|&byte| byte == b'\n')
        .filter(|line| !line.starts_with(b">"));
    lines.flat_map(<[u8]>::trim_ascii).copied().collect()
}

pub fn e_coli() -> Bwt {
    cached("e-coli", || genome("bowtie-examples", "NC_008253.fna.gz"))
}

pub fn human_x() -> Bwt {
    cached("human-x", || {
        genome("smalt-examples", "hs37chrXtrunc.fa.gz")
    })
}

pub fn bacteria() -> Bwt {
    cached("bacteria", || genome("ragout-examples", ".fasta.gz"))
}

pub fn prose() -> Bwt {
    cached("prose", || package_files("dict-gcide", "gcide.dict.dz"))
}

pub fn source_code() -> Vec<u8> {
    package_files("golang-1.19-src", ".go")
}

/// As bwa indexes it: bases from 0 to 3, random ones for N, and then the reverse complement.
pub fn strands_of_human_x() -> Bwt {
    let rng = &mut Rng::with_seed(1);
    let code = |letter| {
        b"ACGT"
            .iter()
            .position(|&base| base == letter)
            .unwrap_or_else(|| rng.usize(..4)) as u8
    };
    let mut text = Vec::from_iter(text_of(&human_x()).into_iter().map(code));
    text.extend(Vec::from_iter(text.iter().rev().map(|base| 3 - base)));
    peer::transform_with_indexes(&text)
}

/// Every other stretch of 20 to 600 bases is in lower case.
pub fn masked_human_x() -> Bwt {
    cached("human-x-masked", || {
        let (mut text, rng, mut start) = (text_of(&human_x()), &mut Rng::with_seed(1), 0);
        while start < text.len() {
            let end = text.len().min(start + rng.usize(20..=600));
            text[start..end].make_ascii_lowercase();
            start = end + rng.usize(20..=600);
        }
        text
    })
}

pub fn start_of_bacteria(len: usize) -> Bwt {
    cached(&format!("bacteria-{len}"), || {
        text_of(&bacteria())[..len].to_vec()
    })
}

pub fn start_of_prose(len: usize) -> Bwt {
    cached(&format!("prose-{len}"), || {
        text_of(&prose())[..len].to_vec()
    })
}

pub fn random(alphabet: usize, len: usize, seed: u64) -> Bwt {
    let name = format!("random-{alphabet}-{len}-{seed}");
    cached(&name, || {
        words::random(&mut Rng::with_seed(seed), alphabet, len)
    })
}

pub fn near_copies(copies: usize, len: usize, mutations: usize) -> Bwt {
    let name = format!("copies-{copies}-{len}-{mutations}");
    cached(&name, || {
        words::near_copies(&mut Rng::with_seed(1), len, copies, mutations)
    })
}

/// A tandem repeat of 171 bases, as alpha satellite is, in which one base in 50 is another.
pub fn satellite(len: usize) -> Bwt {
    cached(&format!("satellite-{len}"), || {
        let rng = &mut Rng::with_seed(1);
        let unit = words::random(rng, 4, 171);
        let changed = |&base: &u8| match rng.usize(..50) {
            0 => (base + rng.u8(1..4)) % 4,
            _ => base,
        };
        unit.iter().cycle().take(len).map(changed).collect()
    })
}

/// The rotation BWT of a random primitive DNA text, from libsais: the text is made a Lyndon word,
/// whose rotations sort as its suffixes do.
pub fn rotation_bwt(len: usize) -> Bwt {
    let bwt = cached(&format!("lyndon-{len}"), || {
        let mut text = words::random(&mut Rng::with_seed(1), 4, len);
        text[..40].fill(0);
        text[len - 1] = 3;
        text
    });
    assert_eq!(bwt.position, 2, "the text is not a Lyndon word");
    bwt
}
