//! A budget that is granted through the C interface or the command is really used.

use std::mem::offset_of;
use std::ptr::null_mut;

use crate::allocator;
use crate::common::words;
use dbwt::ffi::*;

const LEN: usize = 150_000;

/// The peak of a search through the C interface, whose options `adjust` may change.
fn peak_bytes(word: &[u8], adjust: impl FnOnce(&mut dbwt_options)) -> usize {
    // SAFETY: zero is the default in every field.
    let mut options: dbwt_options = unsafe { std::mem::zeroed() };
    options.struct_size = size_of::<dbwt_options>() as u32;
    options.engine = DBWT_ENGINE_CONTRACTION;
    adjust(&mut options);
    let (start, mut count) = (word.as_ptr(), 0);
    // SAFETY: the word is as long as the call is told, and there is no other buffer.
    let search = || unsafe { dbwt_nice_positions(start, LEN, null_mut(), 0, &mut count, &options) };
    let (usage, status) = allocator::measure(search);
    assert_eq!((status, count), (DBWT_OK, LEN as u64 / 2));
    usage.peak_bytes
}

#[test]
fn the_field_counts_only_in_a_struct_that_has_it() {
    let (word, budget) = (words::descending(LEN), 2 * LEN as u64);
    let usual = peak_bytes(&word, |_| {});
    assert!(usual < 2 * LEN);
    assert_eq!(peak_bytes(&word, |o| o.memory_budget = budget), 2 * LEN);
    let capped = |options: &mut dbwt_options| {
        (options.memory_budget, options.memory_limit) = (budget, budget - 64);
    };
    assert_eq!(peak_bytes(&word, capped), 2 * LEN - 64);
    let released = |options: &mut dbwt_options| {
        options.memory_budget = budget;
        options.struct_size = offset_of!(dbwt_options, memory_budget) as u32;
    };
    assert_eq!(peak_bytes(&word, released), usual);
}

#[test]
#[cfg(all(feature = "cli", target_os = "linux"))]
fn the_command_takes_its_budget_within_its_cap() {
    use std::io::Read;
    use std::process::{Command, Stdio};

    let file = tempfile::NamedTempFile::with_suffix(".raw").unwrap();
    std::fs::write(&file, words::descending(4 << 20)).unwrap();
    let peak_megabytes = |flags: &[&str]| {
        let mut child = Command::new(env!("CARGO_BIN_EXE_dbwt"))
            .args(["nice", "--engine", "contraction", "--threads", "1"])
            .args(flags)
            .arg(file.path())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        // The answer overfills the pipe, so the search is still running after its first byte.
        let mut answer = child.stdout.take().unwrap();
        answer.read_exact(&mut [0]).unwrap();
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        drop(answer);
        assert!(child.wait().unwrap().success());
        let mut fields = status.split_whitespace().skip_while(|&f| f != "VmPeak:");
        fields.nth(1).unwrap().parse::<u64>().unwrap() / 1024
    };
    let usual = peak_megabytes(&[]);
    assert!(peak_megabytes(&["--memory-budget", "12M"]) >= usual + 6);
    assert!(peak_megabytes(&["--memory-budget", "12M", "--memory", "4M"]) <= usual + 2);
    assert!(peak_megabytes(&["--memory", "12M"]) <= usual + 1);
}
