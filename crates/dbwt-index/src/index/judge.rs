//! Decides which genome an index is of. `verify`, `recover` and `extract` all ask here.
//!
//! A candidate that the reference has is the true one. Otherwise it needs more votes than every
//! other, than none, and than the one vote of a reference that has another. A part whose length
//! or records were outvoted counts against it.

use dbwt_core::Result;
use dbwt_core::internal::Job;

use super::against::{Against, Standing};
use super::candidates::{Candidate, gather};
use crate::formats::aligner::{OpenedIndex, Parts, remark};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, unless_flawed};
use crate::formats::fallible::{Grow, text};
use crate::formats::finding::Finding;
use crate::formats::shown::displayed;

pub(super) struct Judgement {
    /// The true one, if the evidence singles one out.
    pub(super) genome: Option<Candidate>,
    /// Whether there are candidates, and none is singled out.
    is_tied: bool,
    pub(super) reference: Standing,
    /// Whether the parts contradict each other about the records, and nothing settles it.
    pub(super) doubts_records: bool,
}

impl Judgement {
    /// Why the genome is not to be handed out as the true one.
    pub(super) fn doubt(&self) -> Option<&'static str> {
        match &self.genome {
            None if self.is_tied => Some("the evidence singles out no genome"),
            None => Some("no part gives the genome"),
            Some(genome) if !genome.is_confirmed => {
                Some("nothing confirms the one copy of the genome")
            }
            Some(_) if self.doubts_records => {
                Some("the parts disagree about the records, and nothing says which is right")
            }
            Some(_) => None,
        }
    }
}

/// Reads all that can be read, and adds its findings to the index's. `primary_index` replaces that
/// of the named part.
pub(super) fn judge(
    opened: &mut OpenedIndex,
    mut against: Option<Against<'_>>,
    primary_index: Option<u64>,
    job: &mut Job<'_, '_>,
) -> Result<Judgement> {
    // The shares of the progress: the parts, the reference, and what only this tool has.
    let further = if opened.check_further.is_some() {
        0.5
    } else {
        1.0
    };
    let end = further * if against.is_some() { 0.85 } else { 1.0 };
    let mut candidates = job.within(0.0, end, |job| gather(opened, primary_index, job))?;
    if let (Some(check), Some(catalogue), [_, _, ..]) =
        (opened.check_filling, &opened.catalogue, &candidates[..])
    {
        for candidate in &mut candidates {
            candidate.votes -=
                i32::from(unless_flawed(check(catalogue, &candidate.genome))?.is_none());
        }
    }
    candidates
        .sort_unstable_by_key(|candidate| (-candidate.votes, candidate.holders.iter().next()));

    // The reference is read last, when the BWT's memory is free.
    let (mut standing, mut vouched) = (Standing::None, None);
    if let Some(against) = &mut against {
        job.within(end, further, |job| against.read(opened, job))?;
        (standing, vouched) = against.compare(opened, &candidates)?;
    }
    if let Some(number) = vouched {
        candidates[..=number].rotate_right(1);
        candidates[0].is_confirmed |= standing.matches();
    }
    let rival = candidates
        .get(1)
        .map_or(0, |rival| rival.votes)
        .max(i32::from(standing == Standing::Differs))
        + dissenters(opened, &candidates);
    let leads =
        |first: &Candidate| vouched.is_some() || first.votes > rival && !opened.is_length_tied;
    let mut is_tied = candidates.first().is_some_and(|first| !leads(first));
    let losers = blame_all_but_the_first(opened, &mut candidates, is_tied)?;
    let mut genome = candidates
        .into_iter()
        .next()
        .filter(|first| !is_tied && !first.is_converted);

    if let Some(check) = opened.check_further {
        let earlier = opened.findings.len();
        let confirms = job.within(further, 1.0, |job| {
            check(opened, genome.as_ref().map(|one| &one.genome), job.control)
        })?;
        genome
            .iter_mut()
            .for_each(|genome| genome.is_confirmed |= confirms);
        // Those parts are another copy of the genome, and its samples.
        let contradicts = |finding: &Finding| is_of_another_genome(finding.code);
        if vouched.is_none() && opened.findings[earlier..].iter().any(contradicts) {
            is_tied |= genome.take_if(|genome| genome.votes <= rival + 2).is_some();
        }
    }
    if !standing.matches() {
        check_gaps(opened, genome.as_ref())?;
    }
    if standing == Standing::None && genome.is_some() {
        remark!(
            opened,
            NotChecked,
            None,
            "that the names and bases are those of a FASTA, since none was taken as the reference"
        );
    }
    let doubts_records = opened.catalogue.as_ref().is_some_and(|catalogue| {
        let is_backer = |part| catalogue.backers.contains(part);
        let is_disputed = opened.has(FindingCode::WrongRecords) && catalogue.backers.len() < 2;
        let is_of_a_loser = losers.iter().any(is_backer)
            && !genome
                .iter()
                .flat_map(|one| one.holders.iter())
                .any(is_backer);
        (is_disputed || is_of_a_loser) && !standing.matches()
    });
    Ok(Judgement {
        genome,
        is_tied,
        reference: standing,
        doubts_records,
    })
}

fn is_of_another_genome(code: FindingCode) -> bool {
    use FindingCode::{Mismatch, WrongGenome, WrongRecords};
    matches!(code, Mismatch | WrongGenome | WrongRecords)
}

/// The parts that hold no genome, and are of another by their length or their records.
fn dissenters(opened: &OpenedIndex, candidates: &[Candidate]) -> i32 {
    let parts = opened
        .faults()
        .filter(|fault| is_of_another_genome(fault.code))
        .filter_map(|fault| fault.part)
        .filter(|&part| !candidates.iter().any(|one| one.holders.contains(part)));
    Parts::from_iter(parts).len() as i32
}

/// Returns the parts that hold the others.
fn blame_all_but_the_first(
    opened: &mut OpenedIndex,
    candidates: &mut [Candidate],
    is_tied: bool,
) -> Result<Parts> {
    let [first, others @ ..] = candidates else {
        return Ok(Parts::default());
    };
    let (backers, doubt) = (
        opened.listed(first.holders),
        if is_tied {
            "; nothing says which is right"
        } else {
            ""
        },
    );
    for other in &*others {
        let offset = first
            .genome
            .departure_from(&other.genome)
            .unwrap_or_default();
        let is_exact = !first.is_converted && !other.is_converted;
        for part in other.holders.iter() {
            let message = text!(
                "{}{doubt}",
                displayed(|f| {
                    match first.holders.contains(part) {
                        true => f.write_str("its BWT and its bases are of two genomes"),
                        false => write!(f, "its genome differs from that in {backers}"),
                    }?;
                    match opened
                        .catalogue
                        .as_ref()
                        .and_then(|all| all.locate(offset, opened.spec.letters))
                    {
                        _ if !is_exact => Ok(()),
                        Some((sequence, base)) => {
                            write!(f, ", first at base {base} of {}", sequence.shown_name())
                        }
                        None => write!(f, ", first at offset {offset}"),
                    }
                })
            )?;
            opened.add(FindingCode::WrongGenome, Some(part), message)?;
        }
    }
    // Unless it is the true one, only its faults are known to hold: that its own parts disagree.
    let findings = first.findings.drain(..);
    opened.findings.try_extend(findings.filter(|finding| {
        !is_tied || others.is_empty() || finding.severity() == Severity::Fault
    }))?;
    if !is_tied && first.holders.len() > 1 {
        remark!(opened, Checked, None, "{backers} hold one genome");
    }
    Ok(others
        .iter()
        .flat_map(|other| other.holders.iter())
        .collect())
}

/// Holds the gaps against the bases in them, where the tool's way of filling them is known.
fn check_gaps(opened: &mut OpenedIndex, candidate: Option<&Candidate>) -> Result<()> {
    let (Some(candidate), Some(catalogue)) = (candidate, &opened.catalogue) else {
        return Ok(());
    };
    match opened
        .check_filling
        .map_or(Ok(()), |check| check(catalogue, &candidate.genome))
    {
        Err(ReadError::Flaw(code, message)) => {
            opened.add(code, catalogue.gaps_part, message.text)?
        }
        Err(ReadError::Stopped(error)) => return Err(error),
        Ok(()) if opened.has(FindingCode::WrongRecords) => {}
        Ok(()) => remark!(
            opened,
            Checked,
            None,
            "the records' lengths and gaps fit each other and the genome"
        ),
    }
    Ok(())
}
