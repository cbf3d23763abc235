//! minibwa's .l2b file: the records, their gaps and lower case, and the genome.

use std::ops::Range;

use super::{GENOME, after_magic};
use crate::formats::aligner::{Catalogue, Gap, Packing, Sequence, StoredGenome, claimed_len};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, collect, joined};
use crate::formats::source::Source;

pub(super) fn read(file: &dyn Source) -> ReadResult<(StoredGenome, Catalogue)> {
    let mut fields = after_magic(file, b"L2B\x01")?;
    fields.skip(4, 1, "the header")?;
    let [count, len, gaps, masks, name_bytes, comment_bytes, words] =
        fields.integers(8, "the header")?;
    let lengths = fields.skip(count, 8, "the records' lengths")?;
    let gaps = fields.skip(gaps, 16, "the gaps")?;
    let masks = fields.skip(masks, 16, "the stretches in lower case")?;
    let bases = fields.skip(words, 8, "the genome")?;
    let names = fields.skip(name_bytes, 1, "the names")?;
    let comments = fields.skip(comment_bytes, 1, "the descriptions")?;
    fields.expect_end("the descriptions")?;

    let lengths = file.integers(lengths, 8)?;
    let sum: u128 = lengths.iter().map(|&len| u128::from(len)).sum();
    if sum != u128::from(len) || words != len.div_ceil(32) {
        flaw!(
            WrongRecords,
            "its header has {len} bases, its records {sum}, and its genome {words} words of 32"
        );
    }
    let len = claimed_len(len)?;
    let (names, comments) = (file.bytes(names)?, file.bytes(comments)?);
    let names = strings(&names, lengths.len(), "names")?;
    let comments = strings(&comments, lengths.len(), "descriptions")?;
    let gaps = intervals(file, gaps, len, "gap")?;
    let (mut gaps, mut start, mut sequences) = (gaps.iter().peekable(), 0, Vec::new());
    for ((name, comment), len) in names.into_iter().zip(comments).zip(lengths) {
        let header = joined(&[name, if comment.is_empty() { b"" } else { b" " }, comment])?;
        let end = start + len as usize;
        let mut sequence = Sequence {
            header: Some(header),
            len: len as usize,
            gaps: Vec::new(),
        };
        while let Some(gap) = gaps.next_if(|gap| gap.start < end) {
            if gap.end > end {
                let name = sequence.shown_name();
                flaw!(
                    WrongRecords,
                    "the gap at {} runs past the end of {name}",
                    gap.start
                );
            }
            sequence.gaps.try_push(Gap {
                start: gap.start - start,
                len: gap.len(),
                letter: None,
            })?;
        }
        sequences.try_push(sequence)?;
        start = end;
    }
    let genome = StoredGenome {
        part: GENOME,
        offset: bases.start,
        len,
        packing: Packing::LowBitsFirst,
    };
    let catalogue = Catalogue {
        lower_case: Some(intervals(file, masks, len, "stretch in lower case")?),
        ..Catalogue::new(GENOME, sequences, Some(GENOME))
    };
    Ok((genome, catalogue))
}

/// Each ends with a NUL.
fn strings<'a>(bytes: &'a [u8], count: usize, what: &str) -> ReadResult<Vec<&'a [u8]>> {
    let mut strings = collect(bytes.split(|&byte| byte == 0).take(count + 2))?;
    if strings.pop() != Some(&[]) || strings.len() != count {
        flaw!(
            WrongRecords,
            "it has {count} records, but not as many {what}"
        );
    }
    Ok(strings)
}

fn intervals(
    file: &dyn Source,
    range: Range<usize>,
    len: usize,
    what: &str,
) -> ReadResult<Vec<Range<usize>>> {
    let (mut intervals, mut reached) = (Vec::new(), 0);
    for &[start, end] in file.integers(range, 8)?.as_chunks().0 {
        if start < reached || end <= start || end > len as u64 {
            flaw!(
                WrongRecords,
                "the {what} from {start} to {end} is empty, out of order or past the end"
            );
        }
        intervals.try_push(start as usize..end as usize)?;
        reached = end;
    }
    Ok(intervals)
}
