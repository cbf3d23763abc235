//! The variants, splice sites and exons of a graph: their entries in .7, and their names in .8.

use std::ops::Range;

use super::super::header::after_byte_order_mark;
use crate::formats::aligner::Bases;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::source::{Source, integer};

const SUBSTITUTION: u64 = 1;
const INSERTION: u64 = 2;
const DELETION: u64 = 3;
const SPLICE_SITE: u64 = 5;
const EXON: u64 = 6;

/// Either file starts with it.
pub(super) fn count(file: &dyn Source, width: usize) -> ReadResult<(u64, Fields<'_>)> {
    let mut fields = after_byte_order_mark(file)?;
    let [count] = fields.integers(width, "the number of variants")?;
    Ok((count, fields))
}

/// Where things lie in the .7 file.
pub(super) struct Variants {
    pub(super) count: u64,
    width: usize,
    entries: Range<usize>,
    haplotypes: u64,
    /// Of the haplotypes.
    offset: usize,
}

impl Variants {
    /// Before hisat2 2.1 there are no haplotypes.
    pub(super) fn read(file: &dyn Source, width: usize, may_be_old: bool) -> ReadResult<Self> {
        let (count, mut fields) = count(file, width)?;
        let entries = fields.skip(count, 2 * width + 12, "the variants")?;
        let [haplotypes] = match fields.left() {
            0 if may_be_old => [0],
            _ => fields.integers(width, "the number of haplotypes")?,
        };
        let offset = fields.offset;
        fields.skip(haplotypes, 3 * width, "the haplotypes")?;
        if haplotypes == 0 {
            fields.expect_end("the variants")?;
        }
        Ok(Self {
            count,
            width,
            entries,
            haplotypes,
            offset,
        })
    }

    pub(super) fn check(
        &self,
        file: &dyn Source,
        genome: Option<&Bases>,
        len: u64,
    ) -> ReadResult<()> {
        let (width, entry_bytes, mut last) = (self.width, 2 * self.width + 12, 0);
        file.for_chunks(self.entries.clone(), entry_bytes, |start, entries| {
            for (offset, entry) in (start..).step_by(entry_bytes).zip(entries.chunks(entry_bytes)) {
                let mut fields = Fields::new(entry);
                let ([position], [kind]) = (fields.integers(width, "")?, fields.integers(4, "")?);
                let ([second], [data]) = (fields.integers(width, "")?, fields.integers(8, "")?);
                let is_valid = (last..=len).contains(&position)
                    && match kind {
                        SUBSTITUTION => position < len && second == 1 && data < 4,
                        INSERTION => (1..=32).contains(&second),
                        DELETION => second <= len - position,
                        SPLICE_SITE | EXON => second <= len,
                        _ => false,
                    };
                if !is_valid {
                    flaw!(Malformed, "the variant at byte {offset} is out of order, out of range or of no known kind");
                }
                if kind == SUBSTITUTION && genome.is_some_and(|genome| u64::from(genome.base(position as usize)) == data) {
                    flaw!(WrongGenome, "the variant at byte {offset} has the base that the genome has: one of them is damaged");
                }
                last = position;
            }
            Ok(())
        })?;
        let bytes = file.bytes(0..file.size())?;
        let mut fields = Fields::new(&bytes[..]);
        fields.offset = self.offset;
        for _ in 0..self.haplotypes {
            let (offset, [left, right, count]) =
                (fields.offset, fields.integers(width, "a haplotype")?);
            let mut variants = fields
                .items(count, width, "a haplotype")?
                .chunks(width)
                .map(integer);
            if left.max(right) > len || variants.any(|variant| variant >= self.count) {
                flaw!(
                    Malformed,
                    "the haplotype at byte {offset} is out of range, or names no variant"
                );
            }
        }
        fields.expect_end("the haplotypes")
    }
}

/// What the size of the .8 file tells.
pub(super) fn check_count_of_names(
    file: &dyn Source,
    width: usize,
    expected: Option<u64>,
) -> ReadResult<()> {
    let (count, mut fields) = count(file, width)?;
    if let Some(expected) = expected.filter(|&expected| expected != count) {
        flaw!(
            Mismatch,
            "it names {count} variants, and the index has {expected}"
        );
    }
    fields.skip(count, 1, "the names")?;
    match count {
        0 => fields.expect_end("the number of variants"),
        _ if file.bytes(file.size() - 1..file.size())?[0] != b'\n' => {
            flaw!(Truncated, "the file ends inside a line")
        }
        _ => Ok(()),
    }
}

pub(super) fn check_names(file: &dyn Source, width: usize) -> ReadResult<()> {
    let ((count, fields), mut lines) = (count(file, width)?, 0);
    file.for_chunks(fields.offset..file.size(), 1, |_, text| {
        lines += text.iter().filter(|&&byte| byte == b'\n').count() as u64;
        Ok(())
    })?;
    match lines.cmp(&count) {
        std::cmp::Ordering::Less => flaw!(Truncated, "it has {lines} names for {count} variants"),
        std::cmp::Ordering::Greater => {
            flaw!(Malformed, "it has {lines} names for {count} variants")
        }
        std::cmp::Ordering::Equal => Ok(()),
    }
}
