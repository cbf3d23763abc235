//! Whole indexes of aligners.

use std::ffi::{CStr, c_char, c_void};
use std::fmt;
use std::path::Path;

use dbwt_core::internal::proceed;

use super::arguments::Arguments;
use super::call::{Failure, call_failing, wish};
use super::types::*;
use crate::formats::shown;
use crate::{CheckedIndex, Error, Finding, Severity, Soundness};
use dbwt_index::formats::fallible::joined;

/// Severity: the index is not sound. Since 0.2.
pub const DBWT_SEVERITY_FAULT: u32 = 0;
/// Severity: the index could not be judged. It may well be sound. Since 0.2.
pub const DBWT_SEVERITY_OBSTACLE: u32 = 1;
/// Severity: worth knowing, but no fault. Since 0.2.
pub const DBWT_SEVERITY_WARNING: u32 = 2;
/// Severity: what was checked, or what was not. Since 0.2.
pub const DBWT_SEVERITY_NOTE: u32 = 3;

/// One thing that `dbwt_verify_index` has to tell. No string is NULL; one that does not apply is
/// empty. Later versions may add fields at the end. Since 0.2.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct dbwt_finding {
    /// The library's `sizeof(dbwt_finding)`.
    pub struct_size: u32,
    /// A `DBWT_SEVERITY_` number.
    pub severity: u32,
    /// Which of the indexes at the path this is about, from 0. Each has at least one finding.
    pub index_number: u64,
    /// That index's prefix, or the one file that was named.
    pub index: *const c_char,
    /// The tool that it is for, such as "bwa" or "bowtie2".
    pub tool: *const c_char,
    /// The kind of finding, such as "missing". These names never change; docs/indexes.md has all.
    pub code: *const c_char,
    /// The file that it is about.
    pub file: *const c_char,
    /// In English and UTF-8. The wording may change.
    pub message: *const c_char,
    /// A POSIX shell command that mends it, and loses nothing.
    pub remedy: *const c_char,
}

/// Receives a finding, which is valid until it returns. A result other than 0 ends the call with
/// `DBWT_CANCELLED`. Since 0.2.
pub type dbwt_finding_callback =
    Option<unsafe extern "C" fn(context: *mut c_void, finding: *const dbwt_finding) -> i32>;

/// Checks every part of each index of bwa, bwa-mem2, minibwa, GATK, bowtie, bowtie2 or hisat2 at `path`:
/// the prefix that the aligner is given, an indexed FASTA, a folder to search, or one file of an
/// index. In the last case a part that is missing is only a warning. Unless `reference` is NULL,
/// each index must be of the genome in that FASTA, which may be in gzip. An indexed FASTA is its own
/// reference. Both are NUL-terminated; on Windows they are UTF-8.
///
/// `DBWT_NOT_SOUND` if any index has a fault, else `DBWT_NOT_JUDGED` if any could not be judged or
/// there is none, else `DBWT_OK`. The options' message gets the first cause. At the end `callback`,
/// which may be NULL, receives the findings of each index, the gravest first.
///
/// In a folder each index is held against the FASTA beside it, and BWTs of several strings are checked
/// too. With `DBWT_QUICK` and no `reference` the call takes a moment, and `DBWT_OK` then says only that
/// no part is missing or cut, not that the index is sound.
///
/// Files are read into memory, never mapped, so one that changes meanwhile is an obstacle and no
/// signal. That memory is allocated, whatever the options say of scratch memory, and a failure is
/// `DBWT_OUT_OF_MEMORY`. The one exception is the copy that Rust makes of a path of 384 to about
/// 4,400 bytes to pass it to the system; on Windows, of any path, name in a folder or system message.
/// 128 KiB of stack suffice. docs/indexes.md has the limits on what is read. Since 0.2.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_verify_index(
    path: *const c_char,
    reference: *const c_char,
    callback: dbwt_finding_callback,
    context: *mut c_void,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call_failing(options, |arguments, options| {
            let path = path_at(arguments, path)?;
            let path = path.ok_or(Error::InvalidArgument("the path is NULL"))?;
            let report = match (path_at(arguments, reference)?, arguments.flags & DBWT_QUICK) {
                (reference, 0) => crate::verify_index(path, reference, options),
                (None, _) => crate::check_index_quickly(path, options),
                (Some(_), _) => Err(Error::InvalidArgument("a quick check reads no reference")),
            }?;
            for (number, index) in report.indexes.iter().enumerate() {
                for (finding, callback) in index.findings.iter().zip(callback.into_iter().cycle()) {
                    proceed(wish(lend(number, index, finding, |raw| {
                        callback(context, raw)
                    })?))?;
                }
            }
            let worst = report.soundness();
            match report
                .indexes
                .into_iter()
                .find(|index| index.soundness() == worst)
            {
                _ if worst == Soundness::Sound => Ok(()),
                Some(index) => Err(Outcome::Judged(index)),
                None => Err(Error::Internal.into()),
            }
        })
    }
}

/// Safety: unless it is NULL, `start` is a string that stays unchanged for `'a`.
unsafe fn path_at<'a>(
    arguments: &mut Arguments,
    start: *const c_char,
) -> crate::Result<Option<&'a Path>> {
    if start.is_null() {
        return Ok(None);
    }
    // SAFETY: the caller vouches for the string.
    let len = unsafe { CStr::from_ptr(start) }.count_bytes();
    // SAFETY: the same.
    let bytes = &unsafe { arguments.input(start.cast::<u8>(), len + 1) }?[..len];
    #[cfg(unix)]
    let name = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes);
    #[cfg(not(unix))]
    let name = str::from_utf8(bytes).or(Err(Error::InvalidArgument("a path is not UTF-8")))?;
    Ok(Some(Path::new(name)))
}

fn lend<R>(
    number: usize,
    index: &CheckedIndex,
    finding: &Finding,
    borrow: impl FnOnce(&dbwt_finding) -> R,
) -> crate::Result<R> {
    let file = finding.file.as_deref().unwrap_or(Path::new(""));
    let strings = [
        index.name.as_os_str().as_encoded_bytes(),
        index.tool.unwrap_or_default().as_bytes(),
        finding.code.as_str().as_bytes(),
        file.as_os_str().as_encoded_bytes(),
        finding.message.as_bytes(),
        finding.remedy.as_deref().unwrap_or_default().as_bytes(),
    ];
    // No path has a NUL, and a message escapes any in a record's name.
    let terminated = strings.map(|bytes| [bytes, b"\0"]);
    let (all, mut offset) = (joined(terminated.as_flattened())?, 0);
    let [index, tool, code, file, message, remedy] = strings.map(|bytes| {
        offset += bytes.len() + 1;
        all[offset - bytes.len() - 1..].as_ptr().cast()
    });
    Ok(borrow(&dbwt_finding {
        struct_size: size_of::<dbwt_finding>() as u32,
        severity: match finding.severity() {
            Severity::Fault => DBWT_SEVERITY_FAULT,
            Severity::Obstacle => DBWT_SEVERITY_OBSTACLE,
            Severity::Warning => DBWT_SEVERITY_WARNING,
            _ => DBWT_SEVERITY_NOTE,
        },
        index_number: number as u64,
        index,
        tool,
        code,
        file,
        message,
        remedy,
    }))
}

enum Outcome {
    Failed(Error),
    /// The worst index.
    Judged(CheckedIndex),
}

impl From<Error> for Outcome {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(error) => error.fmt(f),
            Self::Judged(index) => match &index.findings[0] {
                cause if cause.file.is_some() => cause.fmt(f),
                cause => write!(f, "{}: {cause}", shown(&index.name)),
            },
        }
    }
}

impl Failure for Outcome {
    fn status(&self) -> dbwt_status {
        match self {
            Self::Failed(error) => error.status(),
            Self::Judged(index) if index.soundness() == Soundness::NotSound => DBWT_NOT_SOUND,
            Self::Judged(_) => DBWT_NOT_JUDGED,
        }
    }
}
