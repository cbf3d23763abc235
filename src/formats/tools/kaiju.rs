//! kaiju, whose index is recognised, and not read.

use crate::formats::aligner::{IndexSpec, Letters, Part};
use crate::formats::code::FindingCode;
use crate::formats::fields::Fields;
use crate::formats::source::Source;

pub(crate) const REFUSAL: &str = "this is part of an index of kaiju, which is not read";

pub(crate) const INDEX: IndexSpec = IndexSpec {
    tool: "kaiju",
    parts: &[
        Part::required(".fmi"),
        Part::optional(".bwt"),
        Part::optional(".sa"),
    ],
    claims: |prefix| {
        [".fmi", ".bwt"]
            .iter()
            .any(|suffix| prefix.has_such(suffix, has_signature))
    },
    survey: |survey| {
        survey.remark(FindingCode::Unsupported, None, REFUSAL);
        Ok(())
    },
    letters: Letters::Dropped { gap_letters: b"" },
    build: "",
};

/// The number of rows, of strings and of letters, and then the letters, the sentinel's `*` first.
pub(crate) fn has_signature(file: &dyn Source) -> bool {
    let mut fields = Fields::new(file);
    let Ok([_, _, _, count @ 2..=64]) = fields.integers(4, "") else {
        return false;
    };
    let letters = fields
        .skip(count, 1, "")
        .and_then(|range| file.bytes(range));
    letters
        .is_ok_and(|letters| letters[0] == b'*' && letters[1..].iter().all(u8::is_ascii_alphabetic))
}
