//! Reads the contents of the parts, and groups them by the genome that each holds.

use dbwt_core::Result;
use dbwt_core::internal::Job;

use super::bwt::LoadedBwt;
use crate::formats::aligner::{Arrangement, Bases, OpenedIndex, PartId, Parts, StoredBwt, remark};
use crate::formats::fallible::Grow;
use crate::formats::finding::Finding;

/// A genome that some part holds, and the evidence for it.
pub(super) struct Candidate {
    pub(super) genome: Bases,
    pub(super) holders: Parts,
    /// The holders that are BWTs, each with its right primary index.
    pub(super) bwts: Vec<(PartId, u64)>,
    /// One for each copy, and for each file of samples that fits. One less for each that does not.
    pub(super) votes: i32,
    /// Whether two copies agree, or a BWT with something that follows from its text.
    pub(super) is_confirmed: bool,
    /// This is not the genome, but only a text in which one base stands for two.
    pub(super) is_converted: bool,
    /// What is so if this is the true one.
    pub(super) findings: Vec<Finding>,
}

impl Candidate {
    pub(super) fn primary_index(&self, part: PartId) -> Option<u64> {
        self.bwts.iter().find(|bwt| bwt.0 == part).map(|bwt| bwt.1)
    }

    fn add_holder(&mut self, part: PartId) {
        self.is_confirmed |= self.holders.len() > 0;
        self.holders.insert(part);
        self.votes += 1;
    }
}

/// The number of the candidate with this genome, which is added if there is none.
fn enter(candidates: &mut Vec<Candidate>, genome: Bases, is_converted: bool) -> Result<usize> {
    let is_same = |candidate: &Candidate| candidate.genome.departure_from(&genome).is_none();
    if let Some(number) = candidates.iter().position(is_same) {
        return Ok(number);
    }
    candidates.try_push(Candidate {
        genome,
        holders: Parts::default(),
        bwts: Vec::new(),
        votes: 0,
        is_confirmed: false,
        is_converted,
        findings: Vec::new(),
    })?;
    Ok(candidates.len() - 1)
}

/// Loads one BWT at a time. `primary_index` replaces that of the named part.
pub(super) fn gather(
    opened: &mut OpenedIndex,
    primary_index: Option<u64>,
    job: &mut Job<'_, '_>,
) -> Result<Vec<Candidate>> {
    let (genomes, bwts) = (
        std::mem::take(&mut opened.genomes),
        std::mem::take(&mut opened.bwts),
    );
    let mut candidates = Vec::new();
    for stored in &genomes {
        let load =
            |job: &mut Job<'_, '_>| opened.read(stored.part, |file| stored.load(file, job.control));
        if let Some(genome) = job.within(0.0, 0.02, load)? {
            let number = enter(&mut candidates, genome, false)?;
            candidates[number].add_holder(stored.part);
        }
    }
    for (number, bwt) in bwts.iter().enumerate() {
        let given = primary_index.filter(|_| opened.named == Some(bwt.part));
        job.within(0.02, 1.0, |job| {
            job.share(number, bwts.len(), |job| {
                add_bwt(opened, bwt, given, &mut candidates, job)
            })
        })?;
    }
    (opened.genomes, opened.bwts) = (genomes, bwts);
    Ok(candidates)
}

fn add_bwt(
    opened: &mut OpenedIndex,
    bwt: &StoredBwt,
    given_index: Option<u64>,
    candidates: &mut Vec<Candidate>,
    job: &mut Job<'_, '_>,
) -> Result<()> {
    let Some(loaded) = job.within(0.0, 0.08, |job| {
        LoadedBwt::load(opened, bwt, given_index, job)
    })?
    else {
        return Ok(());
    };
    let (end, first) = (
        if bwt.lookup_table.is_some() { 0.9 } else { 1.0 },
        candidates.first(),
    );
    let text = first
        .map(|candidate| bwt.arrangement.text_of(&candidate.genome))
        .transpose()?;
    let (stored_index, has_samples) = (loaded.primary_index, loaded.has_samples());
    let Some(decoded) = job.within(0.08, end, |job| loaded.check(opened, text, job))? else {
        return Ok(());
    };
    let is_converted = matches!(bwt.arrangement, Arrangement::Converted(_));
    let number = decoded
        .genome
        .map_or(Ok(0), |genome| enter(candidates, genome, is_converted))?;
    let (candidate, index) = (&mut candidates[number], decoded.primary_index);
    candidate.add_holder(bwt.part);
    candidate.bwts.try_push((bwt.part, index))?;
    candidate.is_confirmed |= bwt.arrangement.has_both_strands();

    // The findings so far stand whichever candidate is true. Those that follow do not.
    let (settled, file) = (opened.findings.len(), opened.the_file(bwt.part));
    let mut has_right_table = false;
    if let Some(table) = &bwt.lookup_table {
        let text = bwt.arrangement.text_of(&candidate.genome)?;
        let check = |job: &mut Job<'_, '_>| {
            opened.read(bwt.part, |file| table.check(file, &text, job.control))
        };
        has_right_table = job.within(end, 1.0, check)?.is_some();
    }
    match has_right_table {
        _ if index != stored_index => remark!(opened, Checked, None, "the counts in {file}"),
        true => remark!(
            opened,
            Checked,
            None,
            "the counts, primary index {index} and the lookup table in {file}"
        ),
        false => remark!(
            opened,
            Checked,
            None,
            "the counts and primary index {index} in {file}"
        ),
    }
    candidate.is_confirmed |= has_right_table;
    if let Some(stored) = bwt.samples.as_ref().filter(|_| has_samples) {
        let (part, copy) = (
            stored.part,
            stored.primary_index.filter(|&copy| copy != index),
        );
        match (decoded.wrong_samples, copy, stored.disagreement) {
            (Some((1, row)), ..) => remark!(
                opened,
                WrongSamples,
                part,
                "it has a wrong sample for row {row}"
            ),
            (Some((count, row)), ..) => {
                remark!(
                    opened,
                    WrongSamples,
                    part,
                    "it has {count} wrong samples, the first for row {row}"
                )
            }
            (_, Some(copy), _) => remark!(
                opened,
                WrongSamples,
                part,
                "it has primary index {copy}, not {index}"
            ),
            (.., Some(disagreement)) => remark!(opened, WrongSamples, part, "{disagreement}"),
            _ => remark!(
                opened,
                Checked,
                None,
                "every sample in {}",
                opened.the_file(part)
            ),
        }
        // Samples in the BWT's own file come from the same build, and say nothing of which is stale.
        if part != bwt.part {
            candidate.votes += if decoded.wrong_samples.is_some() {
                -1
            } else {
                1
            };
        }
    }
    candidate
        .findings
        .try_extend(opened.findings.drain(settled..))
}
