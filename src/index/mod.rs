//! Finds an aligner's whole index, judges it, and gives its genome back. No tool is named here.
//!
//! Nearly every part of an index follows from its BWT. The samples tell each walk where in the text
//! it starts, so a sound index is confirmed in one pass. Only after a failure is the text decoded,
//! and then the parts vote on which of them is at fault.

pub(crate) mod decode;
mod examine;
mod extract;
mod find;
pub(crate) mod job;
mod lookup;
mod reference;
mod remedy;
mod report;
mod restore;
mod verifier;
pub mod words;

use std::path::Path;

pub(crate) use examine::check_gaps;
pub use extract::{Extraction, extract};
pub use find::{Found, find};
pub use report::{CheckedIndex, Finding, IndexReport, Soundness};
pub use restore::{Restoration, RestoredFile, restore};
pub use verifier::Verifier;

use crate::error::Result;
use crate::formats::code::FindingCode;
use crate::options::Options;

/// Checks every part of each index of bwa, bwa-mem2, minibwa, bowtie, bowtie2 or hisat2 at `path`.
///
/// `path` is the prefix that the aligner is given, an indexed FASTA, a folder to search, or one
/// file of an index. In the last case a part that is missing is only a warning. With a `reference`,
/// a FASTA that may be in gzip, each index must be of that genome; an indexed FASTA is its own
/// reference. A part that is missing or cut short ends the check of its index at once.
///
/// Whatever is wrong with the files is in the report. An error is about the call: it was
/// cancelled, or memory ran out. The options' threads, progress and memory settings apply, the last
/// to the scratch memory beside the parts, which are read into memory.
///
/// ```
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
    let path = path.as_ref();
    job::run(options, |job| {
        let (found, mut verifier) = (find(path), Verifier::new(reference));
        let mut indexes = Vec::new();
        for (number, index) in found.iter().enumerate() {
            let checked = job.share(number, found.len(), |job| verifier.judge(index, job))?;
            indexes.push(checked);
        }
        if found.is_empty() {
            indexes.push(CheckedIndex::none_at(path));
        }
        Ok(IndexReport { indexes })
    })
}

impl CheckedIndex {
    #[doc(hidden)]
    pub fn none_at(path: &Path) -> Self {
        let (code, message) = match path.metadata() {
            Ok(metadata) if metadata.is_dir() => (
                FindingCode::NoIndex,
                "no aligner's index is in this folder".into(),
            ),
            Ok(_) => {
                let message = "this is neither a part of an aligner's index nor the prefix of one";
                (FindingCode::NoIndex, message.into())
            }
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                let message = "there is no such file, and no aligner's index has this prefix";
                (FindingCode::NoIndex, message.into())
            }
            Err(error) => (FindingCode::Unreadable, error.to_string()),
        };
        Self::new(path.into(), None, vec![Finding::new(code, message)])
    }
}
