//! True bwa indexes of random genomes, on two threads: mapped by a host, and through the command.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::Read;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use dbwt::{Numbering, Options, Word};

use crate::measure::{Cost, median, once, unit};
use crate::{Mode, bwa_index, header};

pub const PLANT_LEN: usize = 500_000_000;
pub const HUMAN_LEN: usize = 6_200_000_000;

/// A .bwt in a map of its own, whose pages are in the system's cache.
pub struct MappedIndex(&'static [u8]);

impl MappedIndex {
    pub fn new(prefix: &Path) -> Self {
        let path = prefix.with_extension("bwt");
        let (len, file) = (warm(&path), File::open(path).unwrap());
        // SAFETY: nothing changes the file meanwhile, and the slice is not used after `drop`.
        Self(unsafe {
            let start = libc::mmap(
                std::ptr::null_mut(),
                len,
                libc::PROT_READ,
                libc::MAP_PRIVATE,
                file.as_raw_fd(),
                0,
            );
            assert_ne!(start, libc::MAP_FAILED);
            std::slice::from_raw_parts(start.cast(), len)
        })
    }

    fn header(&self, index: usize) -> u64 {
        u64::from_ne_bytes(self.0.as_chunks().0[index])
    }

    pub fn position(&self) -> u64 {
        self.header(0) + Numbering::Position.first()
    }

    pub fn word(&self) -> Word<'_> {
        Word::bwa_blocks(&self.0[40..], self.header(4)).unwrap()
    }

    pub fn test(&self) -> Cost {
        let (cost, is_nice) = once(|| dbwt::is_nice(self.word(), self.position(), &mut options()));
        assert_eq!(is_nice, Ok(true));
        cost
    }
}

impl Drop for MappedIndex {
    fn drop(&mut self) {
        // SAFETY: this is the whole map.
        unsafe { libc::munmap(self.0.as_ptr().cast_mut().cast(), self.0.len()) };
    }
}

fn options() -> Options<'static> {
    Options::new().threads(2)
}

/// Reads a file into the system's cache, and returns its size.
fn warm(path: &Path) -> usize {
    std::io::copy(&mut File::open(path).unwrap(), &mut std::io::sink()).unwrap() as usize
}

fn without_huge_pages<R>(work: impl FnOnce() -> R) -> R {
    let disable = |_flag: libc::c_ulong| {
        #[cfg(target_os = "linux")]
        {
            // SAFETY: this changes the contents of no memory.
            let status = unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, _flag, 0, 0, 0) };
            assert_eq!(status, 0);
        }
    };
    disable(1);
    let answer = work();
    disable(0);
    answer
}

/// The time and the peak resident memory of the command, which must succeed, and what it printed.
pub fn command(subcommand: &str, path: impl AsRef<OsStr>) -> (Cost, String) {
    // A child starts with its parent's peak, unless that is reset.
    let _ = fs::write("/proc/self/clear_refs", "5");
    let (start, mut command) = (Instant::now(), Command::new(env!("CARGO_BIN_EXE_dbwt")));
    command
        .args(subcommand.split(' '))
        .arg(path)
        .args(["--threads", "2"])
        .stdout(Stdio::piped());
    let (mut child, mut printed, mut status) = (command.spawn().unwrap(), String::new(), -1);
    child
        .stdout
        .take()
        .unwrap()
        .read_to_string(&mut printed)
        .unwrap();
    // SAFETY: zeros are a valid `rusage`, and both pointers are to locals.
    let usage = unsafe {
        let mut usage = std::mem::zeroed();
        libc::wait4(child.id() as i32, &mut status, 0, &mut usage);
        usage
    };
    assert_eq!(status, 0, "{printed}");
    let (seconds, bytes) = (
        start.elapsed().as_secs_f64(),
        usage.ru_maxrss as usize * 1024,
    );
    (Cost { seconds, bytes }, printed)
}

/// Returns the seconds. `pass` has those of one position, unless that is the work.
///
/// The unit is taken before and after the work, since the machine's speed drifts.
fn row(len: usize, question: &str, pass: Option<f64>, work: impl FnOnce() -> Cost) -> f64 {
    let (before, Cost { seconds, bytes }, after) = (unit(), work(), unit());
    let (each, unit) = (seconds * 1e9 / len as f64, before.midpoint(after));
    let (units, bytes) = (each / unit, bytes as f64 / len as f64);
    println!(
        "| {} | {question} | {seconds:.1} | {:.1} | {each:.1} | {unit:.2} | {units:.1} | {bytes:.2} |",
        len / 1_000_000,
        seconds / pass.unwrap_or(seconds)
    );
    seconds
}

pub(crate) fn all(mode: Mode) {
    header(&[
        "n, M",
        "Question",
        "Seconds",
        "Passes",
        "ns a symbol",
        "Unit, ns",
        "Units",
        "Bytes a symbol",
    ]);
    let genomes = Vec::from_iter((1..=5).map(|seed| bwa_index::cached(PLANT_LEN, seed)));
    let pass = row(PLANT_LEN, "one position", None, || {
        MappedIndex::new(&genomes[0]).test()
    });
    row(
        PLANT_LEN,
        "all positions, median of five genomes",
        Some(pass),
        || {
            let costs = Vec::from_iter(genomes.iter().map(|prefix| {
                let index = MappedIndex::new(prefix);
                let (cost, positions) =
                    once(|| dbwt::nice_positions(index.word(), &mut options()).unwrap());
                assert!(positions.contains(&index.position()));
                cost
            }));
            Cost {
                seconds: median(costs.iter().map(|cost| cost.seconds).collect()),
                bytes: costs.iter().map(|cost| cost.bytes).max().unwrap(),
            }
        },
    );
    if mode.quick {
        return through_the_command(PLANT_LEN, &genomes[0], pass);
    }
    let human = &bwa_index::cached(HUMAN_LEN, 1);
    let pass = row(HUMAN_LEN, "one position", None, || {
        MappedIndex::new(human).test()
    });
    row(
        HUMAN_LEN,
        "one position, huge pages off",
        Some(pass),
        || without_huge_pages(|| MappedIndex::new(human).test()),
    );
    through_the_command(HUMAN_LEN, human, pass);
}

/// The command holds the files in memory; the bytes a symbol are those beside them.
fn through_the_command(len: usize, prefix: &Path, pass: f64) {
    let (word, position) = (
        prefix.with_extension("bwt"),
        MappedIndex::new(prefix).position().to_string(),
    );
    let beside = |cost: Cost, files: usize| Cost {
        bytes: cost.bytes.saturating_sub(files),
        ..cost
    };
    row(len, "`dbwt nice`", Some(pass), || {
        let (cost, printed) = command("nice", &word);
        assert!(printed.lines().any(|line| line == position));
        beside(cost, fs::metadata(&word).unwrap().len() as usize)
    });
    let files = ["bwt", "sa", "pac"].map(|part| warm(&prefix.with_extension(part)));
    let mut whole = 0;
    row(len, "`dbwt verify`", Some(pass), || {
        let (cost, _) = command("verify", prefix);
        whole = cost.bytes;
        beside(cost, files.iter().sum())
    });
    println!(
        "\n`dbwt verify` holds {:.1} GB in all. With `--quick` it takes {:.0} ms.",
        whole as f64 / 1e9,
        command("verify --quick", prefix).0.seconds * 1e3
    );
}
