//! The files that bwa and bwa-mem2 share: .pac, .ann, .amb and .alt.

use std::io::Write;

use dbwt_core::Result;

use super::alt;
use super::records::{Annotations, Holes, check_filling, has_signature};
use crate::formats::aligner::{
    Catalogue, Derived, Letters, OpenedIndex, Packing, Part, PartId, StoredGenome, remark,
};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::Grow;
use crate::formats::source::Source;

pub(super) const PAC: PartId = 2;
const ANN: PartId = 3;
const AMB: PartId = 4;
pub(super) const ALT: PartId = 5;

pub(crate) const LETTERS: Letters = Letters::Filled {
    lists_final_gaps: true,
};

/// All parts of a tool that has two of its own, the first with the BWT.
pub(crate) const fn parts_after(first: Part, second: Part) -> [Part; 6] {
    [
        first,
        second,
        Part::required(".pac").restored(0, write_pac),
        Part::required(".ann").known_by(has_signature),
        Part::required(".amb").known_by(has_signature),
        Part::optional(".alt"),
    ]
}

pub(crate) struct GenomeFiles {
    pac_len: Option<usize>,
    annotations: Option<Annotations>,
    holes: Option<Holes>,
    may_be_unfinished: bool,
}

impl GenomeFiles {
    pub(crate) fn read(opened: &mut OpenedIndex, may_be_unfinished: bool) -> Result<Self> {
        Ok(Self {
            pac_len: opened.read(PAC, pac_len)?,
            annotations: opened.read(ANN, Annotations::read)?,
            holes: opened.read(AMB, Holes::read)?,
            may_be_unfinished,
        })
    }

    /// Holds these files against the text's length by the tool's own parts, enters those that fit,
    /// and gives the length that most parts agree on.
    pub(crate) fn settle(
        self,
        opened: &mut OpenedIndex,
        text_lengths: [(PartId, Option<usize>); 2],
    ) -> Result<Option<usize>> {
        let mut claims = [(0, None); 5];
        for (part, len) in text_lengths {
            match len.filter(|len| len % 2 == 1 || *len == 0) {
                Some(len) => remark!(
                    opened,
                    Malformed,
                    part,
                    "its {len} symbols cannot be two strands"
                ),
                None => claims[part] = (part, len.map(|len| len / 2)),
            }
        }
        // Until its last step, a build counts both strands in these files.
        let annotated = self.annotations.as_ref();
        let one_strand = claims[0].1.or(annotated.map(Annotations::summed_len));
        let totals = [
            (PAC, self.pac_len),
            (ANN, annotated.map(|annotations| annotations.total)),
            (AMB, self.holes.as_ref().map(|holes| holes.total)),
        ];
        for (part, mut total) in totals {
            if self.may_be_unfinished && total.is_some() && total == one_strand.map(|len| 2 * len) {
                remark!(
                    opened,
                    Unfinished,
                    part,
                    "it counts both strands, as bwa index leaves it before its last step"
                );
                total = one_strand;
            }
            claims[part] = (part, total);
        }
        let Some(len) = opened.agree_on_length(&claims)? else {
            return Ok(None);
        };
        let fits = |part: PartId| claims.contains(&(part, Some(len)));
        if fits(PAC) {
            opened.genomes.try_push(StoredGenome {
                part: PAC,
                offset: 0,
                len,
                packing: Packing::HighBitsFirst,
            })?;
        }
        if let Some(annotations) = self.annotations.filter(|_| fits(ANN)) {
            enter_records(opened, annotations, self.holes.filter(|_| fits(AMB)), len)?;
        }
        Ok(Some(2 * len))
    }
}

fn enter_records(
    opened: &mut OpenedIndex,
    mut annotations: Annotations,
    holes: Option<Holes>,
    len: usize,
) -> Result<()> {
    if annotations.summed_len() != len {
        let sum = annotations.summed_len();
        remark!(
            opened,
            WrongRecords,
            ANN,
            "its records have {sum} bases in all, but the genome has {len}"
        );
        return Ok(());
    }
    let gaps = holes.map(|holes| annotations.take_gaps(&holes, "the .ann file"));
    let has_gaps = match gaps {
        Some(outcome) => opened.attribute(AMB, outcome)?.is_some(),
        None => false,
    };
    let catalogue = Catalogue::new(ANN, annotations.sequences, has_gaps.then_some(AMB));
    alt::warn(opened, ALT, &catalogue)?;
    opened.catalogue = Some(catalogue);
    opened.check_filling = Some(check_filling);
    Ok(())
}

/// The last byte is the length modulo 4, and the one before it is never full.
fn pac_len(file: &dyn Source) -> ReadResult<usize> {
    let size = file.size();
    match file.bytes(size.saturating_sub(2)..size)?[..] {
        [_, last @ 0..4] => Ok(4 * (size - 2) + usize::from(last)),
        _ => flaw!(
            Malformed,
            "its {size} bytes do not end as a .pac does: it is cut short, or damaged"
        ),
    }
}

fn write_pac(derived: &Derived<'_>, output: &mut dyn Write) -> ReadResult<()> {
    let genome = derived.genome;
    let base = |offset: usize| match offset < genome.len() {
        true => genome.base(offset),
        false => 0,
    };
    let byte = |index: usize| (4 * index..4 * index + 4).fold(0, |byte, at| byte << 2 | base(at));
    let size = genome.len() / 4 + 1;
    for start in (0..size).step_by(1 << 16) {
        let bytes: Vec<u8> = (start..size.min(start + (1 << 16))).map(byte).collect();
        output.write_all(&bytes)?;
    }
    Ok(output.write_all(&[(genome.len() % 4) as u8])?)
}
