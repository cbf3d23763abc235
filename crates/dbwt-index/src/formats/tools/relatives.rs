//! Tools that borrow the names of bwa's files for other contents. They are named, and not read.

use crate::formats::aligner::{IndexSpec, Part};
use crate::formats::fields::Fields;
use crate::formats::source::Source;

/// The parts that the tool needs, and after `;` those that may lie beside them.
macro_rules! parts {
    ($($required:literal)* $(; $($optional:literal)*)?) => {
        &[$(Part::required($required),)* $($(Part::optional($optional),)*)?]
    };
}

pub(crate) const RELATIVES: &[IndexSpec] = &[
    IndexSpec::unread(
        "PALADIN",
        parts!(".bwt" ".sa" ".pac" ".ann" ".amb"),
        |prefix| Ok(prefix.has_such(".bwt", is_paladin)? || prefix.has_such(".sa", is_paladin)?),
    ),
    IndexSpec::unread(
        "BWA-MEME",
        parts!(".pos_packed" ".0123" ".pac" ".ann" ".amb"; ".suffixarray_uint64"),
        |prefix| prefix.has_any(&[".pos_packed", ".suffixarray_uint64"]),
    ),
    IndexSpec::unread(
        "bwa-mem2 ERT",
        parts!(".kmer_table" ".mlt_table" ".pac" ".ann" ".amb"; ".0123"),
        |prefix| prefix.has_any(&[".kmer_table", ".mlt_table"]),
    ),
    IndexSpec::unread(
        "biscuit",
        parts!(".par.bwt" ".par.sa" ".dau.bwt" ".dau.sa" ".bis.pac" ".bis.ann" ".bis.amb"),
        |prefix| Ok(prefix.has(".dau.bwt")? || prefix.has(".par.bwt")? && prefix.has(".bis.pac")?),
    ),
    IndexSpec::unread(
        "BSBolt",
        parts!(".opac" ".bwt" ".sa" ".pac" ".ann" ".amb"),
        |prefix| prefix.has(".opac"),
    ),
    IndexSpec::unread(
        "SOAP",
        parts!(".bwt" ".fmv" ".lkt" ".sa" ".pac" ".ann" ".amb"; ".rev.bwt" ".rev.pac"),
        |prefix| Ok(prefix.has_any(&[".fmv", ".lkt"])? && !prefix.ends_with(".rev")),
    ),
    IndexSpec::unread(
        "TMAP",
        parts!(".tmap.anno" ".tmap.bwt" ".tmap.sa" ".tmap.pac"),
        |prefix| prefix.has(".tmap.anno"),
    ),
    IndexSpec::unread("kaiju", parts!(".fmi"; ".bwt" ".sa"), |prefix| {
        Ok(prefix.has_such(".fmi", is_kaiju)? || prefix.has_such(".bwt", is_kaiju)?)
    }),
];

/// bwa's header, with a running total for each amino acid.
pub(super) fn is_paladin(file: &dyn Source) -> bool {
    let header = Fields::new(file).integers::<16>(8, "");
    header.is_ok_and(|[_, totals @ ..]| {
        totals.is_sorted() && totals[3] > 0 && totals[14] < 1 << 48 && totals[14] > totals[3]
    })
}

/// The number of rows, of strings and of letters, and then the letters, the sentinel's `*` first.
pub(super) fn is_kaiju(file: &dyn Source) -> bool {
    let (mut fields, mut letters) = (Fields::new(file), [0; 64]);
    let Ok([_, _, _, count @ 2..=64]) = fields.integers(4, "") else {
        return false;
    };
    let letters = &mut letters[..count as usize];
    let read = fields
        .skip(count, 1, "")
        .and_then(|range| file.read_at(range.start, letters));
    read.is_ok() && letters[0] == b'*' && letters[1..].iter().all(u8::is_ascii_alphabetic)
}
