//! Finds an aligner's whole index, judges it, and gives its genome back. No tool is named here.
//!
//! Nearly every part of an index follows from its BWT. The samples tell each walk where in the text
//! it starts, so a sound index is confirmed in one pass. Only after a failure is the text decoded,
//! and then the parts vote on which of them is at fault.

mod against;
mod bwt;
mod candidates;
mod column;
mod comparison;
pub(crate) mod decode;
mod description;
mod difference;
mod extract;
mod fasta_writer;
mod find;
mod folder;
mod judge;
mod letters;
mod lists;
mod no_index;
mod pairing;
mod remedy;
mod report;
mod restore;
mod search;
mod shell;
mod verifier;
mod warnings;
pub mod words;

use std::path::Path;

pub use description::Description;
pub use extract::Extraction;
pub use fasta_writer::ExtractedRecord;
pub use find::{Found, find};
pub use report::{CheckedIndex, IndexReport, Soundness};
pub use restore::{Restoration, RestoredFile};
pub use search::{Subject, Tree, search};
pub use verifier::Verifier;

use dbwt_core::internal::Job;
use dbwt_core::{Options, Result};

pub use crate::formats::finding::Finding;

use crate::formats::fallible::with_capacity;

/// Checks every part of each index of bwa, bwa-mem2, minibwa, GATK, bowtie, bowtie2 or hisat2 at `path`.
///
/// `path` is the prefix that the aligner is given, an indexed FASTA, a folder to search, or one
/// file of an index. In the last case a part that is missing is only a warning. With a `reference`,
/// a FASTA that may be in gzip, each index must be of that genome; an indexed FASTA is its own
/// reference. A part that is missing or cut short ends the check of a large index at once.
///
/// Whatever is wrong with the files is in the report. An error is about the call: it was
/// cancelled, or memory ran out. The options' threads, progress and memory settings apply, the last
/// to the scratch memory beside the parts, which are read into memory.
///
/// ```
/// # mod dbwt { pub use {dbwt_core::*, dbwt_index::*}; }
/// let report = dbwt::verify_index("ref.fa", None, &mut dbwt::Options::new().threads(2))?;
/// if !report.is_sound() {
///     report.problems().for_each(|finding| eprintln!("{finding}"));
/// }
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn verify_index(
    path: impl AsRef<Path>,
    reference: Option<&Path>,
    options: &mut Options<'_>,
) -> Result<IndexReport> {
    verify_all(path.as_ref(), Verifier::new(reference.as_slice()), options)
}

/// Like [`verify_index`], but checks only that each part is there, and its size and header. That
/// takes a moment, and finds a copy that was cut short or a build that was stopped. It cannot show
/// that an index is sound, so ask the report whether it has [`passed`](IndexReport::passed).
pub fn check_index_quickly(
    path: impl AsRef<Path>,
    options: &mut Options<'_>,
) -> Result<IndexReport> {
    verify_all(path.as_ref(), Verifier::quick(), options)
}

fn verify_all(
    path: &Path,
    mut verifier: Verifier<'_>,
    options: &mut Options<'_>,
) -> Result<IndexReport> {
    Job::run(options, |job| {
        let subjects = search(path, &|_| false)?.subjects;
        let mut indexes = with_capacity(subjects.len().max(1))?;
        for (number, subject) in subjects.iter().enumerate() {
            indexes.push(job.share(number, subjects.len(), |job| {
                verifier.verify_in(subject, job)
            })?);
        }
        if subjects.is_empty() {
            indexes.push(CheckedIndex::none_at(path)?);
        }
        Ok(IndexReport { indexes })
    })
}
