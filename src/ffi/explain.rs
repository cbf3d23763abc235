//! The explanation of a word.

use std::ffi::c_char;
use std::fmt::Display;
use std::io::Write;

use dbwt_core::internal::{Job, Symbols};

use super::call::{call, fits};
use super::types::*;
use crate::explain::{Picture, Plot, Report, printed_len};
use crate::formats::Alphabet;
use crate::{Error, Options, Result, Word};

/// Format: what `dbwt explain` prints. Since 0.3.
pub const DBWT_EXPLAIN_TEXT: u32 = 0;
/// Format: what `dbwt explain --svg` draws. Since 0.3.
pub const DBWT_EXPLAIN_SVG: u32 = 1;

/// Says why each position is nice or not, and more of `position` unless that is `DBWT_NO_SENTINEL`.
/// The answer is for people, and its wording may change. It is UTF-8 without a final NUL; a symbol
/// shows as the character with its number, or as a base if the word is packed. `*length` is set to its
/// bytes, also with `DBWT_OUTPUT_TOO_SMALL`; NULL with capacity 0 only measures. It allocates the
/// report beside any workspace, and the options' range is ignored. Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_explain(
    word: *const dbwt_word,
    position: u64,
    format: u32,
    text: *mut c_char,
    capacity: usize,
    length: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, length) = (arguments.word(word)?, arguments.result(length)?);
            let mut output = arguments.output(text.cast::<u8>(), capacity)?;
            let focus = Some(position).filter(|&position| position != DBWT_NO_SENTINEL);
            explain(word, focus, format, options, &mut |answer| {
                *length = printed_len(answer) as u64;
                // An error only means that the answer was cut, which `fits` tells.
                let _ = write!(output, "{answer}");
            })?;
            fits(text, capacity, *length)
        })
    }
}

fn explain(
    word: Word<'_>,
    focus: Option<u64>,
    format: u32,
    options: &mut Options<'_>,
    print: &mut dyn FnMut(&dyn Display),
) -> Result<()> {
    if ![DBWT_EXPLAIN_TEXT, DBWT_EXPLAIN_SVG].contains(&format) {
        return Err(Error::InvalidArgument("unknown format"));
    }
    let alphabet = match word.symbols {
        Symbols::Packed(_) => Alphabet::Letters(b"ACGT"),
        _ => Alphabet::Raw,
    };
    let (sentinel, numbering) = options.conventions();
    // As one job, the many calls of a report give one account of their progress.
    Job::run(options, |job| {
        job.call(sentinel, |options| {
            let options = &mut std::mem::take(options).numbering(numbering);
            let report = Report::new(word, alphabet, focus, options)?;
            match format {
                DBWT_EXPLAIN_TEXT => print(&report),
                _ => print(&Picture(&report, &Plot::new(word, options)?)),
            }
            Ok(())
        })
    })
}
