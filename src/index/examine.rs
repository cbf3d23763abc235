//! Holds the contents of the parts against each other.
//!
//! Each BWT and each stored genome bears witness to a genome. Where they disagree, the version with
//! the most behind it is taken for the true one, and the other parts for damaged.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::decode::{Sampling, decode, is_as_claimed, off_by_one};
use super::job::Job;
use super::lookup;
use crate::error::Result;
use crate::formats::Record;
use crate::formats::aligner::{Bases, PartId, Remark, Samples, StoredBwt, Survey};
use crate::formats::code::FindingCode;
use crate::formats::error::ReadError;

/// The say of one file.
const FILE_WEIGHT: u32 = 4;

/// A genome, and the parts that hold it.
pub(super) struct Version {
    pub(super) genome: Bases,
    pub(super) parts: Vec<PartId>,
    weight: u32,
    /// What is so if this is the true one.
    remarks: Vec<Remark>,
}

fn enter(versions: &mut Vec<Version>, genome: Bases) -> usize {
    let is_same = |version: &Version| version.genome.departure_from(&genome).is_none();
    versions.iter().position(is_same).unwrap_or_else(|| {
        versions.push(Version {
            genome,
            parts: Vec::new(),
            weight: 0,
            remarks: Vec::new(),
        });
        versions.len() - 1
    })
}

/// Loads the large things, one BWT at a time. `primary_index` replaces that of the named part.
pub(super) fn gather(
    survey: &mut Survey,
    primary_index: Option<u64>,
    job: &mut Job<'_, '_>,
) -> Result<Vec<Version>> {
    let mut versions = Vec::new();
    for stored in std::mem::take(&mut survey.genomes) {
        let load =
            |job: &mut Job<'_, '_>| survey.read(stored.part, |file| stored.load(file, job.control));
        if let Some(genome) = job.within(0.0, 0.02, load)? {
            let number = enter(&mut versions, genome);
            versions[number].parts.push(stored.part);
            versions[number].weight += FILE_WEIGHT;
        }
    }
    let bwts = std::mem::take(&mut survey.bwts);
    for (number, bwt) in bwts.iter().enumerate() {
        let given = primary_index.filter(|_| survey.named == Some(bwt.part));
        job.within(0.02, 1.0, |job| {
            job.share(number, bwts.len(), |job| {
                hear(survey, bwt, given, &mut versions, job)
            })
        })?;
    }
    Ok(versions)
}

fn hear(
    survey: &mut Survey,
    bwt: &StoredBwt,
    given_index: Option<u64>,
    versions: &mut Vec<Version>,
    job: &mut Job<'_, '_>,
) -> Result<()> {
    let load = |job: &mut Job<'_, '_>| survey.read(bwt.part, |file| (bwt.load)(file, job.control));
    let Some(record) = job.within(0.0, 0.06, load)? else {
        return Ok(());
    };
    let samples = match &bwt.samples {
        Some(stored) => job.within(0.06, 0.08, |job| {
            survey.read(stored.part, |file| stored.load(bwt, file, job.control))
        })?,
        None => None,
    };
    let witness = Witness {
        bwt,
        primary_index: given_index.or(record.primary_index).unwrap_or_default(),
        record,
        samples,
    };
    let end = if bwt.lookup_table.is_some() { 0.9 } else { 1.0 };
    let Some((number, wrong_samples)) =
        job.within(0.08, end, |job| witness.version(survey, versions, job))?
    else {
        return Ok(());
    };
    let (primary_index, has_samples) = (witness.primary_index, witness.samples.is_some());
    drop(witness);

    // The findings so far stand whichever version is true. Those that follow do not.
    let settled = survey.remarks.len();
    let version = &mut versions[number];
    let mut is_belied = wrong_samples.is_some();
    let mut checked = format!("the counts and primary index {primary_index}");
    if let Some(table) = &bwt.lookup_table {
        let text = bwt.arrangement.text_of(&version.genome)?;
        let check = |job: &mut Job<'_, '_>| {
            survey.read(bwt.part, |file| {
                lookup::check(table, file, &text, job.control)
            })
        };
        match job.within(end, 1.0, check)? {
            Some(()) => {
                checked = format!("the counts, primary index {primary_index} and the lookup table")
            }
            None => is_belied = true,
        }
    }
    survey.checked(format!("{checked} in {}", survey.listed(&[bwt.part])));
    if let Some(stored) = bwt.samples.as_ref().filter(|_| has_samples) {
        let copy = stored.primary_index.filter(|&copy| copy != primary_index);
        let copy = copy.map(|copy| format!("it has primary index {copy}, not {primary_index}"));
        if wrong_samples.is_none() {
            version.weight += FILE_WEIGHT;
        }
        match wrong_samples.or(copy).or(stored.disagreement.clone()) {
            Some(fault) => survey.remark(FindingCode::WrongSamples, stored.part, fault),
            None => survey.checked(format!("every sample in {}", survey.listed(&[stored.part]))),
        }
    }
    version.weight += match is_belied {
        true => FILE_WEIGHT - 1,
        false => FILE_WEIGHT + u32::from(bwt.arrangement.has_both_strands()),
    };
    version.parts.push(bwt.part);
    version.remarks.extend(survey.remarks.drain(settled..));
    Ok(())
}

struct Witness<'a> {
    bwt: &'a StoredBwt,
    record: Record,
    primary_index: u64,
    samples: Option<Samples>,
}

impl Witness<'_> {
    /// The version that the BWT is of, if any, and what is wrong with its samples.
    fn version(
        &self,
        survey: &mut Survey,
        versions: &mut Vec<Version>,
        job: &mut Job<'_, '_>,
    ) -> Result<Option<(usize, Option<String>)>> {
        let Self { bwt, record, .. } = self;
        let (index, mut fail) = (self.primary_index, |message: String| {
            let copy = bwt
                .samples
                .as_ref()
                .and_then(|s| Some((s.part, s.primary_index?)));
            let hint = copy.filter(|&(_, copy)| copy != self.primary_index);
            let hint = hint.map(|(part, copy)| format!("; {} has {copy}", survey.listed(&[part])));
            survey.remark(
                FindingCode::InvalidBwt,
                bwt.part,
                message + &hint.unwrap_or_default(),
            );
            Ok(None)
        });
        if let Some(row) = record.marked_row.filter(|&row| row != index) {
            return fail(format!(
                "the primary index is {index}, but the blank row is {row}"
            ));
        }
        if let (Some(samples), Some(version)) = (&self.samples, versions.first()) {
            let text = bwt.arrangement.text_of(&version.genome)?;
            if is_as_claimed(record, index, &text, samples, job)? {
                return Ok(Some((0, None)));
            }
        }
        let (wrong_count, wrong_row) = (AtomicUsize::new(0), AtomicUsize::new(usize::MAX));
        let compare = |row: usize, offset: usize| {
            if self
                .samples
                .as_ref()
                .is_some_and(|samples| samples.of_row(row) != offset as u64)
            {
                wrong_count.fetch_add(1, Relaxed);
                wrong_row.fetch_min(row, Relaxed);
            }
        };
        let sampling = self.samples.as_ref().map(|samples| Sampling {
            shift: samples.shift,
            report: &compare,
        });
        let Some(text) = decode(record, index, sampling, job)? else {
            let word = record.word();
            let neighbour =
                job.call(record.sentinel, |options| off_by_one(word, index, options))?;
            let cause = match neighbour {
                Some(neighbour) => format!("it may be off by one, since {neighbour} is valid"),
                None => "it is wrong, or they are damaged".into(),
            };
            return fail(format!(
                "primary index {index} does not make the symbols a BWT: {cause}"
            ));
        };
        let genome = match bwt.arrangement.genome_of(text)? {
            Ok(genome) => genome,
            Err(offset) => {
                return fail(format!(
                    "primary index {index} is valid, but its text differs from its own reverse \
                     complement at offset {offset}"
                ));
            }
        };
        let wrong_samples = match (wrong_count.into_inner(), wrong_row.into_inner()) {
            (0, _) => None,
            (1, row) => Some(format!("it has a wrong sample for row {row}")),
            (count, row) => Some(format!(
                "it has {count} wrong samples, the first for row {row}"
            )),
        };
        Ok(Some((enter(versions, genome), wrong_samples)))
    }
}

/// Finds fault with the parts of every version but the true one, which is `vouched` if that is
/// given. There is none if the two strongest are equally strong.
pub(super) fn elect(
    survey: &mut Survey,
    mut versions: Vec<Version>,
    vouched: Option<usize>,
) -> Option<Version> {
    if let Some(number) = vouched {
        versions[number].weight = u32::MAX;
    }
    versions.sort_by_key(|version| std::cmp::Reverse(version.weight));
    let mut versions = versions.into_iter();
    let mut first = versions.next()?;
    let mut is_tied = false;
    for other in versions {
        let offset = first
            .genome
            .departure_from(&other.genome)
            .unwrap_or_default();
        let catalogue = survey.catalogue.as_ref();
        let place = match catalogue.and_then(|records| records.locate(offset, survey.spec.letters))
        {
            Some((sequence, base)) => format!("base {base} of {}", sequence.shown_name()),
            None => format!("offset {offset}"),
        };
        is_tied |= other.weight == first.weight;
        let doubt = match other.weight == first.weight {
            true => "; nothing says which is right",
            false => "",
        };
        let backers = survey.listed(&first.parts);
        for part in other.parts {
            let message =
                format!("its genome differs from that in {backers}, first at {place}{doubt}");
            survey.remark(FindingCode::WrongGenome, part, message);
        }
    }
    if is_tied {
        return None;
    }
    survey.remarks.append(&mut first.remarks);
    first.parts.sort_unstable();
    if first.parts.len() > 1 {
        survey.checked(format!("{} hold one genome", survey.listed(&first.parts)));
    }
    Some(first)
}

/// Holds the gaps against the bases in them, where the tool's way of filling them is known.
pub(crate) fn check_gaps(survey: &mut Survey, genome: &Bases) {
    let (Some(check), Some(catalogue)) = (survey.check_filling, &survey.catalogue) else {
        return;
    };
    if let Err(ReadError::Flaw(code, message)) = check(catalogue, genome) {
        survey.remark(code, catalogue.gaps_part, message.text);
    }
}
