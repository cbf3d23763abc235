//! Writes the files that `bwa index` would for a random genome, in minutes at human size.
//!
//! Suffixes are sorted by their first few bases, then in buckets by a key of the next ones. In a
//! random text few keys tie.

use std::cmp::Ordering;
use std::fs::{self, File};
use std::io::{BufWriter, Result, Seek, Write};
use std::path::{Path, PathBuf};

use fastrand::Rng;

use crate::inputs::data_dir;

/// The bases that select a scan of the text, a bucket, and a place in the bucket.
const SCAN_BASES: usize = 3;
const BUCKET_BASES: usize = 6;
const KEY_BASES: usize = 14;
/// An entry is a key, the suffix's offset, and the base before it.
const KEY_SHIFT: usize = 64 - 2 * KEY_BASES;
const LOW_BITS: u64 = u64::MAX / 3;
const RECORD_LEN: usize = 250_000_000;
const SAMPLE_INTERVAL: u64 = 32;

/// The prefix of an index of `len` symbols, a multiple of 128, which is made if it is not there.
pub fn cached(len: usize, seed: u64) -> PathBuf {
    let prefix = data_dir().join(format!("bwa-{len}-{seed}"));
    if !prefix.with_extension("amb").exists() {
        eprintln!("making a bwa index of {len} symbols");
        write(&Strands::random(len, seed), &prefix).unwrap();
    }
    prefix
}

/// A genome and its reverse complement: 32 bases a word, the first on top, then two words of zeros.
struct Strands {
    words: Vec<u64>,
    len: usize,
}

impl Strands {
    fn random(len: usize, seed: u64) -> Self {
        assert!(len.is_multiple_of(128));
        let rng = &mut Rng::with_seed(seed);
        let forward: Vec<u64> = (0..len / 64).map(|_| rng.u64(..)).collect();
        let mirrored = forward.iter().rev().map(|word| {
            let bits = !word.reverse_bits();
            (bits & LOW_BITS) << 1 | bits >> 1 & LOW_BITS
        });
        let words = forward
            .iter()
            .copied()
            .chain(mirrored)
            .chain([0, 0])
            .collect();
        Self { words, len }
    }

    /// The 32 bases from `offset` on.
    fn window(&self, offset: usize) -> u64 {
        let pair =
            u128::from(self.words[offset / 32]) << 64 | u128::from(self.words[offset / 32 + 1]);
        (pair << (offset % 32 * 2) >> 64) as u64
    }

    fn compare_suffixes(&self, a: usize, b: usize) -> Ordering {
        let shared = (0..self.len - a.max(b))
            .map(|step| [a, b].map(|start| self.window(start + step) >> 62));
        let mut orders = shared.map(|[a, b]| a.cmp(&b));
        orders.find(|order| order.is_ne()).unwrap_or(b.cmp(&a))
    }

    /// Fills `buckets` with the entries of the suffixes that start with `bases`, in order.
    fn sort(&self, bases: usize, buckets: &mut [Vec<u64>]) {
        buckets.iter_mut().for_each(Vec::clear);
        for start in (0..self.len).step_by(32) {
            let differing = (0..SCAN_BASES).fold(0, |differing, place| {
                let base = (bases >> (2 * (SCAN_BASES - 1 - place))) as u64 % 4;
                differing | self.window(start + place) ^ (base * LOW_BITS)
            });
            let mut found = !(differing | differing >> 1) & LOW_BITS;
            while found != 0 {
                let offset = start + 31 - found.trailing_zeros() as usize / 2;
                let rest = self.window(offset) << (2 * SCAN_BASES);
                let key = rest << (2 * BUCKET_BASES) >> KEY_SHIFT << KEY_SHIFT;
                let before = self.window(offset.saturating_sub(1)) >> 62;
                buckets[(rest >> (64 - 2 * BUCKET_BASES)) as usize]
                    .push(key | (offset as u64) << 2 | before);
                found &= found - 1;
            }
        }
        for bucket in buckets {
            bucket.sort_unstable();
            for ties in bucket.chunk_by_mut(|a, b| a >> KEY_SHIFT == b >> KEY_SHIFT) {
                ties.sort_by(|&a, &b| self.compare_suffixes(offset_in(a), offset_in(b)));
            }
        }
    }
}

fn offset_in(entry: u64) -> usize {
    (entry % (1 << KEY_SHIFT)) as usize / 4
}

/// Writes the .bwt and the .sa, a row at a time.
struct Rows {
    bwt: BufWriter<File>,
    samples: BufWriter<File>,
    row: u64,
    primary_index: u64,
    counts: [u64; 4],
    stored: u64,
    pending: u32,
}

impl Rows {
    fn push(&mut self, offset: u64, before: u64) -> Result<()> {
        if self.row > 0 && self.row.is_multiple_of(SAMPLE_INTERVAL) {
            write_words(&mut self.samples, &[offset])?;
        }
        self.row += 1;
        if offset == 0 {
            self.primary_index = self.row - 1;
            return Ok(());
        }
        if self.stored.is_multiple_of(128) {
            write_words(&mut self.bwt, &self.counts)?;
        }
        self.counts[before as usize] += 1;
        (self.stored, self.pending) = (self.stored + 1, self.pending << 2 | before as u32);
        if self.stored.is_multiple_of(16) {
            self.bwt.write_all(&self.pending.to_ne_bytes())?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        write_words(&mut self.bwt, &self.counts)?;
        let [a, c, g, _] = self.counts;
        let header = [
            self.primary_index,
            a,
            a + c,
            a + c + g,
            self.stored,
            SAMPLE_INTERVAL,
            self.stored,
        ];
        for (mut file, words) in [(self.bwt, 5), (self.samples, 7)] {
            file.rewind()?;
            write_words(&mut file, &header[..words])?;
            file.flush()?;
        }
        Ok(())
    }
}

fn write_words(file: &mut impl Write, words: &[u64]) -> Result<()> {
    file.write_all(bytemuck::cast_slice(words))
}

fn write(strands: &Strands, prefix: &Path) -> Result<()> {
    let after_header = |extension: &str, words: usize| -> Result<_> {
        let mut file =
            BufWriter::with_capacity(1 << 20, File::create(prefix.with_extension(extension))?);
        write_words(&mut file, &[0; 7][..words]).map(|()| file)
    };
    let (bwt, samples) = (after_header("bwt", 5)?, after_header("sa", 7)?);
    let mut rows = Rows {
        bwt,
        samples,
        row: 0,
        primary_index: 0,
        counts: [0; 4],
        stored: 0,
        pending: 0,
    };
    rows.push(strands.len as u64, strands.window(strands.len - 1) >> 62)?;
    let [mut first, mut second] = [0, 1].map(|_| vec![Vec::new(); 1 << (2 * BUCKET_BASES)]);
    for bases in (0..1 << (2 * SCAN_BASES)).step_by(2) {
        std::thread::scope(|scope| {
            scope.spawn(|| strands.sort(bases + 1, &mut second));
            strands.sort(bases, &mut first);
        });
        for &entry in first.iter().chain(&second).flatten() {
            rows.push(offset_in(entry) as u64, entry % 4)?;
        }
    }
    rows.finish()?;

    let genome_len = strands.len / 2;
    let packed = strands.words[..genome_len / 32]
        .iter()
        .flat_map(|word| word.to_be_bytes());
    fs::write(
        prefix.with_extension("pac"),
        Vec::from_iter(packed.chain([0, 0])),
    )?;
    let records = genome_len.div_ceil(RECORD_LEN);
    let mut names = format!("{genome_len} {records} 11\n");
    for (number, start) in (1..).zip((0..genome_len).step_by(RECORD_LEN)) {
        names += &format!(
            "0 chr{number} (null)\n{start} {} 0\n",
            RECORD_LEN.min(genome_len - start)
        );
    }
    fs::write(prefix.with_extension("ann"), names)?;
    fs::write(
        prefix.with_extension("amb"),
        format!("{genome_len} {records} 0\n"),
    )
}
