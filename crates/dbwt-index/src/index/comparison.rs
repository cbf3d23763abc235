//! Whether a genome and its records are what a tool makes of a reference, and the first difference.

use std::fmt;

use dbwt_core::Result;

use super::letters::{Content, passed_over, stretches};
use crate::formats::aligner::{Bases, Catalogue, Letters, Sequence, pieces};
use crate::formats::error::{ReadError, ReadResult, flaw};
use crate::formats::fallible::{format, text};
use crate::formats::reference::Reference;

#[derive(Clone, Copy)]
pub(super) enum Subject {
    Records,
    Gaps,
    Bases,
}

/// What the index lacks or alters, by its tool's rules or to no effect.
#[derive(Clone, Copy)]
enum Alteration {
    LeftOutLetter,
    LeftOutRecord,
    JoinedName,
    Description,
    GapAsA,
}

pub(super) struct Comparison {
    /// The first.
    pub(super) difference: Option<(Subject, String)>,
    /// The first of each kind.
    pub(super) alterations: [Option<String>; 5],
}

/// Ends the comparison.
macro_rules! differ {
    ($comparer:ident, $subject:expr, $($message:tt)*) => {{
        $comparer.subject = $subject;
        flaw!(ReferenceDiffers, $($message)*)
    }};
}

/// Without a catalogue only the bases are compared, and without a genome only the records.
pub(super) struct Comparer<'a> {
    reference: &'a Reference,
    catalogue: Option<&'a Catalogue>,
    genome: Option<&'a Bases>,
    letters: Letters,
    /// Some tools can be told to take A for N, and then list no gap but at a record's start.
    may_have_gaps_as_a: bool,
    subject: Subject,
    alterations: [Option<String>; 5],
}

impl<'a> Comparer<'a> {
    pub(super) fn new(
        reference: &'a Reference,
        catalogue: Option<&'a Catalogue>,
        genome: Option<&'a Bases>,
        letters: Letters,
    ) -> Self {
        let mut gaps = catalogue
            .iter()
            .flat_map(|all| &all.sequences)
            .flat_map(|one| &one.gaps);
        Self {
            reference,
            catalogue,
            genome,
            letters,
            may_have_gaps_as_a: matches!(letters, Letters::Dropped { .. })
                && gaps.all(|gap| gap.start == 0),
            subject: Subject::Bases,
            alterations: Default::default(),
        }
    }

    pub(super) fn compare(mut self) -> Result<Comparison> {
        let outcome = match self.catalogue {
            Some(catalogue) => self.records(&catalogue.sequences),
            None => self.bases_alone(),
        };
        let difference = match outcome {
            Ok(()) => None,
            Err(ReadError::Flaw(_, why)) => Some((self.subject, why.text)),
            Err(ReadError::Stopped(error)) => return Err(error),
        };
        Ok(Comparison {
            difference,
            alterations: self.alterations,
        })
    }

    fn note(&mut self, kind: Alteration, message: fmt::Arguments<'_>) -> Result<()> {
        if let slot @ None = &mut self.alterations[kind as usize] {
            *slot = Some(format(message)?);
        }
        Ok(())
    }

    fn bases_alone(&mut self) -> ReadResult<()> {
        let (theirs, Some(genome)) = (&self.reference.sequences, self.genome) else {
            return Ok(());
        };
        let stored_len: usize = theirs.iter().map(|one| one.stored_len(self.letters)).sum();
        if stored_len != genome.len() {
            differ!(
                self,
                Subject::Bases,
                "it is of {} bases, and the reference has {stored_len}",
                genome.len()
            );
        }
        let (mut our_offset, mut their_offset) = (0, 0);
        for their in theirs {
            self.letters_of(their, our_offset, their, their_offset)?;
            our_offset += their.stored_len(self.letters);
            their_offset += their.base_count();
        }
        Ok(())
    }

    fn records(&mut self, ours: &[Sequence]) -> ReadResult<()> {
        let mut ours = ours.iter().enumerate().peekable();
        let (mut our_offset, mut their_offset, mut named) = (0, 0, 0);
        // The empty records just before this one.
        let (theirs, mut empty) = (&self.reference.sequences, 0);
        for (place, their) in theirs.iter().enumerate() {
            let (name, read) = (their.shown_name(), passed_over(their, self.letters)?);
            if let Some((gap, _)) = read {
                let (letter, base) = (gap.letter.unwrap_or(0).escape_ascii(), gap.start + 1);
                self.note(
                    Alteration::LeftOutLetter,
                    format_args!("the tool passes over the {letter} at base {base} of {name}, so later positions are shifted"),
                )?;
            }
            let their = read.as_ref().map_or(their, |(_, read)| read);
            let is_twin = |our: &Sequence| our.base_count() == 0 && our.len == their.len;
            let may_be_left_out =
                matches!(self.letters, Letters::Dropped { .. }) && their.base_count() == 0;
            let our = ours.next_if(|(_, our)| !may_be_left_out || is_twin(our));
            if our.is_none_or(|(_, our)| our.header.is_none()) && may_be_left_out {
                self.note(
                    Alteration::LeftOutRecord,
                    format_args!("{name} has no base, so the tool leaves it out"),
                )?;
                empty = if their.len == 0 { empty + 1 } else { 0 };
                continue;
            }
            let Some((number, our)) = our else {
                differ!(self, Subject::Records, "it lacks the record {name}");
            };
            if our.header.is_some()
                && !self.has_name_of(our, &theirs[place - empty..=place], named)?
            {
                differ!(
                    self,
                    Subject::Records,
                    "its record {} is named {}, and the reference has {name} there",
                    number + 1,
                    our.shown_name()
                );
            }
            self.letters_of(our, our_offset, their, their_offset)?;
            our_offset += our.stored_len(self.letters);
            their_offset += their.base_count();
            (named, empty) = (named + 1, 0);
        }
        match ours.next() {
            Some((_, our)) => differ!(
                self,
                Subject::Records,
                "it has a record {} that the reference lacks",
                our.shown_name()
            ),
            None => Ok(()),
        }
    }

    /// `theirs` ends with the record that `our` should be. The others are empty.
    fn has_name_of(&mut self, our: &Sequence, theirs: &[Sequence], number: usize) -> Result<bool> {
        let their = &theirs[theirs.len() - 1];
        let name = their.shown_name();
        if our.name() == their.name() {
            if our.description() != their.description() {
                self.note(
                    Alteration::Description,
                    format_args!(
                        "what follows the name {name} in its header is not as in the reference"
                    ),
                )?;
            }
            return Ok(true);
        }
        if their.name().is_empty() {
            // Tools put in a number, a mark, or what comes next.
            let next = their.description().split(u8::is_ascii_whitespace).next();
            return Ok([
                text!("{number}")?.as_bytes(),
                b"(null)",
                next.unwrap_or_default(),
            ]
            .contains(&our.name()));
        }
        let is_joined = our
            .header
            .iter()
            .flatten()
            .eq(theirs.iter().flat_map(|one| &one.header).flatten());
        if is_joined {
            self.note(
                Alteration::JoinedName,
                format_args!(
                    "{name} follows an empty record, so the tool names it {}",
                    our.shown_name()
                ),
            )?;
        }
        Ok(is_joined)
    }

    /// Each record comes with its offset in its genome. A flaw is their first difference.
    pub(super) fn letters_of(
        &mut self,
        our: &Sequence,
        our_offset: usize,
        their: &Sequence,
        their_offset: usize,
    ) -> ReadResult<()> {
        let is_filled = matches!(self.letters, Letters::Filled { .. });
        let (mut ours, mut theirs) = (
            stretches(our, our_offset, is_filled),
            stretches(their, their_offset, false),
        );
        let (name, mut place, bases) = (their.shown_name(), 0, &self.reference.bases);
        let final_gaps = their.gaps.iter().rev();
        let bases_end = final_gaps.fold(their.len, |end, gap| {
            if gap.start + gap.len == end {
                gap.start
            } else {
                end
            }
        });
        let mut next = (ours.next(), theirs.next());
        while let (Some((our, our_len)), Some((their, their_len))) = next {
            let len = our_len.min(their_len);
            let wrong = match (our, their) {
                (Content::Bases(our), Content::Bases(their)) => self
                    .genome
                    .and_then(|genome| genome.first_difference(our, bases, their, len)),
                (Content::Gap(our), Content::Gap(their)) => {
                    (our.is_some() && our != their).then_some(0)
                }
                (Content::Bases(offset), Content::Gap(_)) => {
                    let is_unlisted = self.letters
                        == (Letters::Filled {
                            lists_final_gaps: false,
                        })
                        && place >= bases_end
                        || self
                            .catalogue
                            .is_some_and(|catalogue| catalogue.gaps_part.is_none());
                    (!is_unlisted && !self.has_gap_as_a(offset, len, &name)?).then_some(0)
                }
                (Content::Gap(_), Content::Bases(_)) => Some(0),
            };
            if let Some(at) = wrong {
                let subject = match (our, their) {
                    (Content::Bases(_), Content::Bases(_)) => Subject::Bases,
                    _ => Subject::Gaps,
                };
                let (base, there) = (
                    place + at + 1,
                    their.after(at).first_letter(bases).escape_ascii(),
                );
                let Some(genome) = self.genome else {
                    differ!(
                        self,
                        subject,
                        "its gaps differ at base {base} of {name}, which is {there} in the reference"
                    );
                };
                let here = our.after(at).first_letter(genome).escape_ascii();
                differ!(
                    self,
                    subject,
                    "base {base} of {name} is {here} here, and {there} in the reference"
                );
            }
            place += len;
            let rest = |content: Content, whole: usize| {
                (whole > len).then(|| (content.after(len), whole - len))
            };
            next = (
                rest(our, our_len).or_else(|| ours.next()),
                rest(their, their_len).or_else(|| theirs.next()),
            );
        }
        if our.len != their.len {
            // Where gaps are dropped, a record's length is stored with them.
            differ!(
                self,
                if is_filled {
                    Subject::Records
                } else {
                    Subject::Gaps
                },
                "{name} has {} bases here, and {} in the reference: they differ from base {}",
                our.len,
                their.len,
                place + 1
            );
        }
        Ok(())
    }

    fn has_gap_as_a(
        &mut self,
        offset: usize,
        len: usize,
        name: &impl fmt::Display,
    ) -> Result<bool> {
        let is_a =
            |genome: &Bases| pieces(len).all(|(start, len)| genome.piece(offset + start, len) == 0);
        let is_a = self.may_have_gaps_as_a && self.genome.is_none_or(is_a);
        if is_a {
            self.note(
                Alteration::GapAsA,
                format_args!("it has A for the N in {name}, as a build with --ntoa has"),
            )?;
        }
        Ok(is_a)
    }
}
