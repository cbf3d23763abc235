//! How the records of an index differ from those of a reference, in the terms of one who keeps both.

use std::fmt;

use dbwt_core::Result;

use super::comparison::Comparer;
use super::letters::passed_over;
use crate::formats::aligner::{Bases, Catalogue, Letters, Sequence};
use crate::formats::error::unless_flawed;
use crate::formats::fallible::{collect, filled};
use crate::formats::reference::Reference;
use crate::formats::shown::{displayed, in_words};

/// Records are paired by name, and those that are left by their letters.
#[derive(Default)]
pub(super) struct Difference {
    same: usize,
    renamed: usize,
    /// With the name of one of the reference's, and other letters.
    changed: usize,
    further: usize,
    missing: usize,
    is_reordered: bool,
}

impl Difference {
    pub(super) fn between(
        reference: &Reference,
        catalogue: &Catalogue,
        genome: Option<&Bases>,
        letters: Letters,
    ) -> Result<Self> {
        // Some tools leave out a record without a base.
        let counts = |sequence: &Sequence| sequence.base_count() > 0;
        let ours = collect(catalogue.placed(letters).filter(|(_, one)| counts(one)))?;
        let offsets = reference.sequences.iter().scan(0, |next, one| {
            Some((std::mem::replace(next, *next + one.base_count()), one))
        });
        let theirs = collect(offsets.filter(|(_, one)| counts(one)))?;
        let mut comparer = Comparer::new(reference, Some(catalogue), genome, letters);
        let mut is_equal = |our: usize, their: usize| -> Result<bool> {
            let ((our_offset, our), (their_offset, their)) = (ours[our], theirs[their]);
            let read = passed_over(their, letters)?;
            let their = read.as_ref().map_or(their, |(_, read)| read);
            Ok(unless_flawed(comparer.letters_of(our, our_offset, their, their_offset))?.is_some())
        };

        let mut difference = Self::default();
        let (mut partners, mut is_taken) =
            (filled(None, ours.len())?, filled(false, theirs.len())?);
        let by_name = pairs(
            ours.iter().map(|(_, one)| one.name()).zip(0..),
            theirs.iter().map(|(_, one)| one.name()).zip(0..),
        )?;
        for (our, their) in by_name {
            (partners[our], is_taken[their]) = (Some(their), true);
            *if is_equal(our, their)? {
                &mut difference.same
            } else {
                &mut difference.changed
            } += 1;
        }
        let by_length = pairs(
            ours.iter()
                .map(|(_, one)| one.len)
                .zip(0..)
                .filter(|&(_, our)| partners[our].is_none()),
            theirs
                .iter()
                .map(|(_, one)| one.len)
                .zip(0..)
                .filter(|&(_, their)| !is_taken[their]),
        )?;
        for (our, their) in by_length {
            if is_equal(our, their)? {
                partners[our] = Some(their);
                difference.renamed += 1;
            }
        }
        let paired = partners.iter().flatten();
        (difference.further, difference.missing) = (
            ours.len() - paired.clone().count(),
            theirs.len() - paired.clone().count(),
        );
        difference.is_reordered = !paired.is_sorted();
        Ok(difference)
    }

    /// Whether no record of one has the name or the letters of a record of the other.
    pub(super) fn is_total(&self) -> bool {
        self.same + self.renamed + self.changed == 0
    }
}

/// Pairs the numbers that have equal keys, in order.
fn pairs<K: Ord>(
    ours: impl Iterator<Item = (K, usize)>,
    theirs: impl Iterator<Item = (K, usize)>,
) -> Result<Vec<(usize, usize)>> {
    let (mut ours, mut theirs) = (collect(ours)?, collect(theirs)?);
    ours.sort_unstable();
    theirs.sort_unstable();
    let mut theirs = theirs.into_iter().peekable();
    collect(ours.into_iter().filter_map(|(key, our)| {
        while theirs.next_if(|(other, _)| *other < key).is_some() {}
        theirs
            .next_if(|(other, _)| *other == key)
            .map(|(_, their)| (our, their))
    }))
}

/// What follows "it has".
impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_total() {
            return f.write_str("other records");
        }
        let kinds = [
            (
                "the same bases under other names in ",
                self.renamed,
                " record",
            ),
            ("other bases in ", self.changed, " record"),
            ("", self.further, " further record"),
            ("", self.missing, " missing record"),
            (
                "its records in another order",
                usize::from(self.is_reordered),
                "",
            ),
        ];
        let phrases = kinds
            .into_iter()
            .filter(|kind| kind.1 > 0)
            .map(|(before, count, noun)| {
                displayed(move |f| match noun {
                    "" => f.write_str(before),
                    _ => write!(
                        f,
                        "{before}{count}{noun}{}",
                        if count == 1 { "" } else { "s" }
                    ),
                })
            });
        match phrases.clone().count() {
            0 => f.write_str("other records without a base"),
            _ => in_words(phrases).fmt(f),
        }
    }
}
