//! Whether a genome and its records are what a tool makes of a reference.

use std::collections::VecDeque;

use crate::formats::aligner::{Bases, Catalogue, Gap, Letters, Sequence, pieces};
use crate::formats::reference::Reference;

#[derive(Clone, Copy)]
pub(super) enum Subject {
    Records,
    Gaps,
    Bases,
}

pub(super) struct Difference {
    pub(super) subject: Subject,
    pub(super) message: String,
}

macro_rules! differ {
    ($subject:expr, $($message:tt)*) => {
        return Err(Difference { subject: $subject, message: format!($($message)*) })
    };
}

#[derive(Default)]
pub(super) struct Comparison {
    /// The first.
    pub(super) difference: Option<Difference>,
    /// What the index lacks or alters, by its tool's rules or to no effect. One of each kind.
    pub(super) alterations: Vec<String>,
    kinds: Vec<Alteration>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Alteration {
    Description,
    JoinedName,
    LeftOutRecord,
    LeftOutLetter,
    GapAsA,
}

impl Comparison {
    fn note(&mut self, kind: Alteration, message: impl FnOnce() -> String) {
        if !self.kinds.contains(&kind) {
            self.kinds.push(kind);
            self.alterations.push(message());
        }
    }

    /// A record of the reference without the letters that the tool passes over.
    fn as_read(&mut self, sequence: &Sequence, letters: Letters) -> Sequence {
        let mut read = sequence.clone();
        let Letters::Dropped { gap_letters } = letters else {
            return read;
        };
        read.gaps.clear();
        for &gap in &sequence.gaps {
            let (start, letter) = (
                gap.start - (sequence.len - read.len),
                gap.letter.unwrap_or(0),
            );
            if gap_letters.contains(&letter) {
                read.gaps.push(Gap { start, ..gap });
                continue;
            }
            read.len -= gap.len;
            self.note(Alteration::LeftOutLetter, || {
                format!(
                    "the tool passes over the {} at base {} of {}, so later positions are shifted",
                    letter.escape_ascii(),
                    gap.start + 1,
                    sequence.shown_name()
                )
            });
        }
        read
    }
}

/// Without a catalogue, only the bases are compared.
pub(super) fn compare(
    reference: &Reference,
    catalogue: Option<&Catalogue>,
    genome: &Bases,
    letters: Letters,
) -> Comparison {
    let mut comparison = Comparison::default();
    let theirs = reference.sequences.iter();
    let theirs: Vec<Sequence> = theirs.map(|one| comparison.as_read(one, letters)).collect();
    let stored_len: usize = theirs.iter().map(|one| one.stored_len(letters)).sum();
    if catalogue.is_none() && stored_len != genome.len() {
        let len = genome.len();
        comparison.difference = Some(Difference {
            subject: Subject::Bases,
            message: format!("it is of {len} bases, and the reference has {stored_len}"),
        });
        return comparison;
    }
    let ours = catalogue.map_or(&theirs, |catalogue| &catalogue.sequences);
    let is_inside = |sequence: &Sequence| sequence.gaps.iter().any(|gap| gap.start > 0);
    let mut comparer = Comparer {
        genome,
        reference: &reference.bases,
        letters,
        knows_gaps: catalogue.is_none_or(|catalogue| catalogue.gaps_part.is_some()),
        may_have_gaps_as_a: matches!(letters, Letters::Dropped { .. })
            && !ours.iter().any(is_inside),
        comparison,
    };
    comparer.comparison.difference = comparer.records(ours, &theirs).err();
    comparer.comparison
}

#[derive(Clone, Copy)]
enum Content {
    /// From this offset on.
    Bases(usize),
    Gap(Option<u8>),
}

/// A record's stretches of bases and its gaps, each with its length.
fn segments(sequence: &Sequence, mut offset: usize, is_filled: bool) -> VecDeque<(Content, usize)> {
    let (mut segments, mut end) = (VecDeque::new(), 0);
    for gap in &sequence.gaps {
        segments.push_back((Content::Bases(offset), gap.start - end));
        segments.push_back((Content::Gap(gap.letter), gap.len));
        offset += gap.start - end + if is_filled { gap.len } else { 0 };
        end = gap.start + gap.len;
    }
    segments.push_back((Content::Bases(offset), sequence.len - end));
    segments.retain(|&(_, len)| len > 0);
    segments
}

struct Comparer<'a> {
    genome: &'a Bases,
    reference: &'a Bases,
    letters: Letters,
    knows_gaps: bool,
    /// Some tools can be told to take A for N, and then list no gap but at a record's start.
    may_have_gaps_as_a: bool,
    comparison: Comparison,
}

impl Comparer<'_> {
    fn records(&mut self, ours: &[Sequence], theirs: &[Sequence]) -> Result<(), Difference> {
        let mut ours = ours.iter().enumerate().peekable();
        let (mut our_offset, mut their_offset) = (0, 0);
        let (mut empty_headers, mut named) = (Vec::new(), 0);
        for their in theirs {
            let name = their.shown_name();
            let is_twin = |our: &Sequence| our.base_count() == 0 && our.len == their.len;
            let may_be_left_out =
                matches!(self.letters, Letters::Dropped { .. }) && their.base_count() == 0;
            let our = ours.next_if(|(_, our)| !may_be_left_out || is_twin(our));
            if our.is_none_or(|(_, our)| our.header.is_none()) && may_be_left_out {
                self.comparison.note(Alteration::LeftOutRecord, || {
                    format!("{name} has no base, so the tool leaves it out")
                });
                match their.len {
                    0 => empty_headers.extend(their.header.iter().flatten()),
                    _ => empty_headers.clear(),
                }
                continue;
            }
            let Some((number, our)) = our else {
                differ!(Subject::Records, "it lacks the record {name}");
            };
            if our.header.is_some() && !self.has_name_of(our, their, named, &empty_headers) {
                differ!(
                    Subject::Records,
                    "its record {} is named {}, and the reference has {name} there",
                    number + 1,
                    our.shown_name()
                );
            }
            self.letters_of(our, our_offset, their, their_offset)?;
            our_offset += our.stored_len(self.letters);
            their_offset += their.base_count();
            named += 1;
            empty_headers.clear();
        }
        match ours.next() {
            Some((_, our)) => differ!(
                Subject::Records,
                "it has a record {} that the reference lacks",
                our.shown_name()
            ),
            None => Ok(()),
        }
    }

    fn has_name_of(
        &mut self,
        our: &Sequence,
        their: &Sequence,
        number: usize,
        empty_headers: &[u8],
    ) -> bool {
        let name = their.shown_name();
        if our.name() == their.name() {
            if our.description() != their.description() {
                self.comparison.note(Alteration::Description, || {
                    format!("what follows the name {name} in its header is not as in the reference")
                });
            }
            return true;
        }
        if their.name().is_empty() {
            // Tools put in a number, a mark, or what comes next.
            let next = their.description().split(u8::is_ascii_whitespace).next();
            return [
                number.to_string().as_bytes(),
                b"(null)",
                next.unwrap_or_default(),
            ]
            .contains(&our.name());
        }
        let joined = [empty_headers, their.header.as_deref().unwrap_or_default()].concat();
        let is_joined = our.header == Some(joined);
        if is_joined {
            self.comparison.note(Alteration::JoinedName, || {
                format!(
                    "{name} follows an empty record, so the tool names it {}",
                    our.shown_name()
                )
            });
        }
        is_joined
    }

    fn letters_of(
        &mut self,
        our: &Sequence,
        our_offset: usize,
        their: &Sequence,
        their_offset: usize,
    ) -> Result<(), Difference> {
        let is_filled = matches!(self.letters, Letters::Filled { .. });
        let mut ours = segments(our, our_offset, is_filled);
        let mut theirs = segments(their, their_offset, false);
        let (name, mut place) = (their.shown_name(), 0);
        let final_gaps = theirs
            .iter()
            .rev()
            .take_while(|(content, _)| matches!(content, Content::Gap(_)));
        let bases_end = their.len - final_gaps.map(|(_, len)| len).sum::<usize>();
        while let (Some(&(our, our_len)), Some(&(their, their_len))) =
            (ours.front(), theirs.front())
        {
            let len = our_len.min(their_len);
            let wrong = match (our, their) {
                (Content::Bases(our), Content::Bases(their)) => {
                    self.genome
                        .first_difference(our, self.reference, their, len)
                }
                (Content::Gap(our), Content::Gap(their)) => {
                    (our.is_some() && our != their).then_some(0)
                }
                (Content::Bases(offset), Content::Gap(_)) => {
                    let is_unlisted = self.letters
                        == (Letters::Filled {
                            lists_final_gaps: false,
                        })
                        && place >= bases_end;
                    let is_excused =
                        !self.knows_gaps || is_unlisted || self.has_gap_as_a(offset, len, &name);
                    (!is_excused).then_some(0)
                }
                (Content::Gap(_), Content::Bases(_)) => Some(0),
            };
            if let Some(at) = wrong {
                let subject = match (our, their) {
                    (Content::Bases(_), Content::Bases(_)) => Subject::Bases,
                    _ => Subject::Gaps,
                };
                differ!(
                    subject,
                    "base {} of {name} is {} here, and {} in the reference",
                    place + at + 1,
                    letter(our, at, self.genome),
                    letter(their, at, self.reference)
                );
            }
            place += len;
            advance(&mut ours, len);
            advance(&mut theirs, len);
        }
        if our.len != their.len {
            // Where gaps are dropped, a record's length is stored with them.
            let subject = if is_filled {
                Subject::Records
            } else {
                Subject::Gaps
            };
            differ!(
                subject,
                "{name} has {} bases here, and {} in the reference: they differ from base {}",
                our.len,
                their.len,
                place + 1
            );
        }
        Ok(())
    }

    fn has_gap_as_a(&mut self, offset: usize, len: usize, name: &str) -> bool {
        let is_a = self.may_have_gaps_as_a
            && pieces(len).all(|(start, len)| self.genome.piece(offset + start, len) == 0);
        if is_a {
            self.comparison.note(Alteration::GapAsA, || {
                format!("it has A for the N in {name}, as a build with --ntoa has")
            });
        }
        is_a
    }
}

fn advance(segments: &mut VecDeque<(Content, usize)>, len: usize) {
    match segments.pop_front() {
        Some((Content::Bases(offset), whole)) if whole > len => {
            segments.push_front((Content::Bases(offset + len), whole - len));
        }
        Some((gap, whole)) if whole > len => segments.push_front((gap, whole - len)),
        _ => {}
    }
}

fn letter(content: Content, at: usize, bases: &Bases) -> std::ascii::EscapeDefault {
    let byte = match content {
        Content::Bases(offset) => b"ACGT"[usize::from(bases.base(offset + at))],
        Content::Gap(letter) => letter.unwrap_or(b'N'),
    };
    byte.escape_ascii()
}
