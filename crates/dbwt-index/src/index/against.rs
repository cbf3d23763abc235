//! Holds an index against its reference, or against what a tool for bisulfite reads makes of that.

use dbwt_core::Result;
use dbwt_core::internal::Job;

use super::candidates::Candidate;
use super::comparison::{Comparer, Comparison, Subject};
use super::difference::Difference;
use super::warnings::warn_of_uracil;
use crate::formats::aligner::{OpenedIndex, Prefix, Sequence, remark};
use crate::formats::code::FindingCode;
use crate::formats::fallible::{Grow, collect, owned, text};
use crate::formats::finding::Finding;
use crate::formats::reference::{Fasta, Reading, Reference, Size};
use crate::formats::shown::{displayed, in_words, shown};
use crate::formats::tools::bisulfite::{CONVERSIONS, Conversion};

/// What the reference is to the index.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// There is none, or one that was only guessed and is of something else.
    None,
    Unreadable,
    /// All that could be read of the index is of it.
    Matches,
    /// The same, once it is converted.
    MatchesConverted,
    /// It has the genome's bases, but other records.
    HasTheBases,
    Differs,
}

impl Standing {
    pub(super) fn matches(self) -> bool {
        matches!(self, Self::Matches | Self::MatchesConverted)
    }
}

pub(super) struct Against<'a> {
    pub(super) fasta: &'a mut Fasta,
    /// Only a likeness of their names ties it to the index.
    pub(super) is_guessed: bool,
}

/// docs/indexes.md states these.
fn limit(opened: &OpenedIndex) -> Size {
    let (len, sequences) = (
        opened.genome_len(),
        opened.catalogue.iter().flat_map(|all| &all.sequences),
    );
    let memory = (16 << 20) + len + 4 * sequences.clone().map(Sequence::memory).sum::<usize>();
    let letters = sequences
        .map(|sequence| sequence.len)
        .sum::<usize>()
        .max(len);
    Size {
        bases: (1 << 20) + 2 * letters,
        memory,
        text: (256 << 20) + memory + 8 * letters,
    }
}

impl Against<'_> {
    pub(super) fn read(&mut self, opened: &OpenedIndex, job: &mut Job<'_, '_>) -> Result<()> {
        self.fasta
            .read(limit(opened), opened.genome_len(), job.control)
    }

    fn names(&self) -> impl std::fmt::Display {
        in_words(
            self.fasta
                .paths
                .iter()
                .map(|path| displayed(|f| write!(f, "{}", shown(path)))),
        )
    }

    pub(super) fn tell_failure(&self, opened: &mut OpenedIndex) -> Result<()> {
        let too_large = (
            &*self.fasta.paths[0],
            "it has far more records, gaps or text than the index, and is not read to its end",
        );
        let (path, why) = self.fasta.failure().unwrap_or(too_large);
        let finding = Finding::new(FindingCode::BadReference, text!("{why}")?);
        opened.findings.try_push(Finding {
            file: Some(owned(path)?),
            ..finding
        })
    }

    /// Also gives the candidate whose bases the reference has. The first is the strongest.
    pub(super) fn compare(
        &self,
        opened: &mut OpenedIndex,
        candidates: &[Candidate],
    ) -> Result<(Standing, Option<usize>)> {
        let (limit, has_genome) = (
            limit(opened),
            candidates.iter().any(|one| !one.is_converted),
        );
        let reference = match self.fasta.reading(limit) {
            Reading::Failed => {
                return self
                    .tell_failure(opened)
                    .map(|()| (Standing::Unreadable, None));
            }
            _ if !has_genome && opened.catalogue.is_none() => return Ok((Standing::Matches, None)),
            Reading::Whole(reference) => reference,
            Reading::TooLarge => {
                return self
                    .tell_failure(opened)
                    .map(|()| (Standing::Unreadable, None));
            }
            Reading::TooManyBases if self.is_guessed => return self.tell_unrelated(opened),
            Reading::TooManyBases => {
                let (names, len) = (self.names(), opened.genome_len());
                remark!(
                    opened,
                    ReferenceDiffers,
                    None,
                    "the index is not of {names}, which has more than twice its {len} bases"
                );
                return Ok((Standing::Differs, None));
            }
        };
        let (catalogue, prefix) = (opened.catalogue.as_ref(), Prefix(&opened.prefix));
        let has_names =
            catalogue.is_some_and(|all| all.sequences.iter().any(|one| one.header.is_some()));
        let likely = CONVERSIONS
            .iter()
            .filter(|one| one.may_have_made(catalogue, prefix) && !one.has_made(reference));
        match collect(likely)?[..] {
            [first, ref others @ ..] => self.best_of(
                opened,
                candidates,
                reference,
                Some(first),
                others.iter().copied(),
            ),
            // Without names, only its bases show that an index is a converted one.
            [] => self.best_of(
                opened,
                candidates,
                reference,
                None,
                CONVERSIONS.iter().filter(|_| !has_names),
            ),
        }
    }

    /// Tells how the index stands to the reference under the likeliest conversion, unless another fits.
    fn best_of(
        &self,
        opened: &mut OpenedIndex,
        candidates: &[Candidate],
        reference: &Reference,
        likeliest: Option<&Conversion>,
        others: impl Iterator<Item = &'static Conversion>,
    ) -> Result<(Standing, Option<usize>)> {
        let mut best = Trial::new(opened, candidates, reference, likeliest)?;
        for conversion in others {
            if best.vouched.is_none() && best.comparison.difference.is_some() {
                let trial = Trial::new(opened, candidates, reference, Some(conversion))?;
                if trial.vouched.is_some() {
                    best = trial;
                }
            }
        }
        let (conversion, names) = (best.conversion, self.names());
        let names = displayed(|f| {
            write!(f, "{names}")?;
            conversion
                .iter()
                .try_for_each(|conversion| write!(f, " {conversion}"))
        });
        let Some((subject, first)) = &best.comparison.difference else {
            for alteration in best.comparison.alterations.into_iter().flatten() {
                opened.add(FindingCode::ReferenceAltered, None, alteration)?;
            }
            let what = match (&opened.catalogue, best.vouched) {
                (Some(_), Some(_)) => "names, gaps and bases",
                (Some(_), None) => "names and gaps",
                (None, _) => "bases",
            };
            remark!(opened, Checked, None, "the {what} are those of {names}");
            warn_of_uracil(opened, Some(reference))?;
            return Ok((
                conversion.map_or(Standing::Matches, |_| Standing::MatchesConverted),
                best.vouched,
            ));
        };

        let reference = best.converted.as_ref().unwrap_or(reference);
        let (catalogue, compared) = (
            opened.catalogue.as_ref(),
            best.compared.map(|number| &candidates[number]),
        );
        let between = |all| {
            Difference::between(
                reference,
                all,
                compared.map(|one| &one.genome),
                opened.spec.letters,
            )
        };
        let difference = catalogue.map(between).transpose()?;
        if self.is_guessed && difference.as_ref().is_some_and(Difference::is_total) {
            return self.tell_unrelated(opened);
        }
        let part = catalogue.and_then(|catalogue| match subject {
            Subject::Records => Some(catalogue.part),
            Subject::Gaps => catalogue.gaps_part,
            Subject::Bases => None,
        });
        let part = part.or(compared.and_then(|candidate| candidate.holders.iter().next()));
        let is_shorter = reference
            .sequences
            .iter()
            .map(|one| one.stored_len(opened.spec.letters))
            .sum::<usize>()
            < opened.genome_len();
        let summary = displayed(|f| {
            difference
                .iter()
                .try_for_each(|difference| write!(f, "it has {difference}; first, "))
        });
        let shorter = if is_shorter {
            "; the reference is the shorter"
        } else {
            ""
        };
        remark!(
            opened,
            ReferenceDiffers,
            part,
            "the index is not of {names}: {summary}{first}{shorter}"
        );
        if is_shorter {
            remark!(
                opened,
                Advice,
                None,
                "the FASTA may be cut short, or be one of several that were indexed; each can be given as a reference"
            );
        }
        let has_the_bases = best.vouched.is_some() && conversion.is_none();
        Ok((
            if has_the_bases {
                Standing::HasTheBases
            } else {
                Standing::Differs
            },
            best.vouched,
        ))
    }

    fn tell_unrelated(&self, opened: &mut OpenedIndex) -> Result<(Standing, Option<usize>)> {
        remark!(
            opened,
            OtherRecords,
            None,
            "{} has a like name but other records, so it is not taken as the reference",
            self.names()
        );
        Ok((Standing::None, None))
    }
}

/// The index against the reference under one conversion, or none.
struct Trial<'a> {
    conversion: Option<&'a Conversion>,
    converted: Option<Reference>,
    /// The candidate that has the reference's bases.
    vouched: Option<usize>,
    /// That one, or else the strongest.
    compared: Option<usize>,
    comparison: Comparison,
}

impl<'a> Trial<'a> {
    fn new(
        opened: &OpenedIndex,
        candidates: &[Candidate],
        reference: &Reference,
        conversion: Option<&'a Conversion>,
    ) -> Result<Self> {
        let converted = conversion
            .map(|conversion| conversion.apply(reference))
            .transpose()?;
        let (reference, catalogue) = (
            converted.as_ref().unwrap_or(reference),
            opened.catalogue.as_ref(),
        );
        let compare = |catalogue, number: Option<usize>| {
            let genome = number.map(|number| &candidates[number].genome);
            Comparer::new(reference, catalogue, genome, opened.spec.letters).compare()
        };
        let (mut best, mut vouched) = (None, None);
        for number in (0..candidates.len()).filter(|&number| !candidates[number].is_converted) {
            let comparison = compare(catalogue, Some(number))?;
            if comparison.difference.is_none() || compare(None, Some(number))?.difference.is_none()
            {
                (best, vouched) = (Some((Some(number), comparison)), Some(number));
                break;
            }
            best.get_or_insert((Some(number), comparison));
        }
        let (compared, comparison) = match best {
            Some(best) => best,
            None => (None, compare(catalogue, None)?),
        };
        Ok(Self {
            conversion,
            converted,
            vouched,
            compared,
            comparison,
        })
    }
}
