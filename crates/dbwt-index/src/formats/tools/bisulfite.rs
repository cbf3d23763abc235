//! Tools for bisulfite reads that convert a FASTA, and have an ordinary aligner index the result.

use std::fmt;
use std::path::{Path, PathBuf};

use dbwt_core::Result;

use crate::formats::aligner::{BaseChange, Bases, Catalogue, Gap, Prefix, Sequence};
use crate::formats::fallible::{Grow, collect, joined};
use crate::formats::reference::Reference;
use crate::formats::shown::in_words;

pub(super) const BWA_METH: &str = ".bwameth.c2t";
/// The endings of the prefixes of two indexes, neither of which is of use alone.
const TWINS: [[&str; 2]; 3] = [
    ["CT_conversion/BS_CT", "GA_conversion/BS_GA"],
    [".3n.CT", ".3n.GA"],
    [".3n.TC", ".3n.AG"],
];

/// The prefix of the index for the other strand, if this one needs one.
pub(crate) fn twin_of(prefix: Prefix<'_>) -> Result<Option<PathBuf>> {
    let mut pairs = TWINS
        .into_iter()
        .flat_map(|[one, other]| [(one, other), (other, one)]);
    pairs
        .find_map(|(own, other)| Some(Prefix(prefix.without(own)?).path(other)))
        .transpose()
}

/// The folder whose FASTA files Bismark made this index of, and their endings in the order that it tries them.
pub(crate) fn bismark_genome(prefix: Prefix<'_>) -> Option<(&Path, [&'static str; 4])> {
    let folder = Prefix(TWINS[0].iter().find_map(|ending| prefix.without(ending))?)
        .without("Bisulfite_Genome/")?;
    Some((
        if folder == Path::new("") {
            Path::new(".")
        } else {
            folder
        },
        [".fa", ".fa.gz", ".fasta", ".fasta.gz"],
    ))
}

pub(crate) struct Conversion {
    tool: &'static str,
    /// How the tool ends the prefix of the index.
    prefix_ending: &'static str,
    /// Each record is written once for each of these.
    copies: &'static [RecordCopy],
    /// Otherwise descriptions are dropped, and each letter that is no base becomes N.
    keeps_the_rest: bool,
}

struct RecordCopy {
    before_name: &'static [u8],
    after_name: &'static [u8],
    change: BaseChange,
}

macro_rules! bismark {
    ($strand:literal, $change:expr) => {
        Conversion {
            tool: "Bismark",
            prefix_ending: concat!("BS_", $strand),
            copies: &[RecordCopy {
                before_name: b"",
                after_name: concat!("_", $strand, "_converted").as_bytes(),
                change: $change,
            }],
            keeps_the_rest: false,
        }
    };
}

pub(crate) const CONVERSIONS: &[Conversion] = &[
    bismark!("CT", BaseChange::C_TO_T),
    bismark!("GA", BaseChange::G_TO_A),
    // With --slam, under the same names.
    bismark!("CT", BaseChange::C_TO_T.reversed()),
    bismark!("GA", BaseChange::G_TO_A.reversed()),
    Conversion {
        tool: "bwa-meth",
        prefix_ending: BWA_METH,
        copies: &[
            RecordCopy {
                before_name: b"r",
                after_name: b"",
                change: BaseChange::G_TO_A,
            },
            RecordCopy {
                before_name: b"f",
                after_name: b"",
                change: BaseChange::C_TO_T,
            },
        ],
        keeps_the_rest: true,
    },
];

impl Conversion {
    /// Whether the first names of an index, or without names its prefix, are as this tool makes them.
    pub(crate) fn may_have_made(&self, catalogue: Option<&Catalogue>, prefix: Prefix<'_>) -> bool {
        let sequences = catalogue.iter().flat_map(|catalogue| &catalogue.sequences);
        let mut named = sequences
            .filter(|sequence| sequence.header.is_some())
            .peekable();
        if named.peek().is_none() {
            return prefix.ends_with(self.prefix_ending);
        }
        let mut stems = self.copies.iter().map(|copy| {
            named
                .next()?
                .name()
                .strip_prefix(copy.before_name)?
                .strip_suffix(copy.after_name)
        });
        stems
            .next()
            .flatten()
            .is_some_and(|first| stems.all(|stem| stem == Some(first)))
    }

    /// Whether this FASTA has been through the tool already.
    pub(crate) fn has_made(&self, reference: &Reference) -> bool {
        let mut pairs = self.copies.iter().zip(&reference.sequences);
        pairs.len() == self.copies.len()
            && pairs.all(|(copy, one)| {
                one.name().starts_with(copy.before_name) && one.name().ends_with(copy.after_name)
            })
    }

    pub(crate) fn apply(&self, reference: &Reference) -> Result<Reference> {
        let mut bases = Bases::zeroed(self.copies.len() * reference.bases.len())?;
        let (mut sequences, mut from, mut to) = (Vec::new(), 0, 0);
        for sequence in &reference.sequences {
            let (name, len) = (sequence.name(), sequence.base_count());
            let (rest, letter) = match self.keeps_the_rest {
                true => (
                    &sequence.header.as_deref().unwrap_or_default()[name.len()..],
                    None,
                ),
                false => (&[][..], Some(b'N')),
            };
            for copy in self.copies {
                bases.put_changed(to, &reference.bases, from..from + len, copy.change);
                to += len;
                sequences.try_push(Sequence {
                    header: Some(joined(&[copy.before_name, name, copy.after_name, rest])?),
                    len: sequence.len,
                    gaps: collect(sequence.gaps.iter().map(|&gap| Gap {
                        letter: letter.or(gap.letter),
                        ..gap
                    }))?,
                })?;
            }
            from += len;
        }
        Ok(Reference { sequences, bases })
    }
}

/// As in "as Bismark converts it, with C read as T".
impl fmt::Display for Conversion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changes = in_words(self.copies.iter().map(|copy| copy.change));
        write!(f, "as {} converts it, with {changes}", self.tool)
    }
}
