//! The letters of an extracted genome: record by record, and as FASTA.

use std::io::{self, Write};

use super::extract::Extraction;
use super::letters::{Content, stretches};
use crate::formats::aligner::{Letters, Sequence, pieces};

pub struct ExtractedRecord<'a> {
    all: &'a Extraction,
    sequence: &'a Sequence,
    /// In the genome.
    offset: usize,
}

impl Extraction {
    pub fn records(&self) -> impl Iterator<Item = ExtractedRecord<'_>> {
        self.sequences.iter().scan(0, |next, sequence| {
            let offset = std::mem::replace(next, *next + sequence.stored_len(self.letters));
            Some(ExtractedRecord {
                all: self,
                sequence,
                offset,
            })
        })
    }

    /// With `width` letters a line.
    pub fn write(&self, width: usize, output: &mut dyn Write) -> io::Result<()> {
        let mut lower_case = &self.lower_case[..];
        for (record, number) in self.records().zip(1..) {
            let unnamed = format!("unnamed_{number}");
            let header = record
                .sequence
                .header
                .as_deref()
                .unwrap_or(unnamed.as_bytes());
            output.write_all(&[b">", header, b"\n"].concat())?;
            // A tool that keeps the case fills its gaps, so letters and offsets count alike.
            let (mut start, mut column) = (record.offset, 0);
            record.for_each_piece(|letters| {
                let end = start + letters.len();
                while let Some(lower) = lower_case.first().filter(|lower| lower.start < end) {
                    letters[lower.start.max(start) - start..lower.end.min(end) - start]
                        .make_ascii_lowercase();
                    if lower.end > end {
                        break;
                    }
                    lower_case = &lower_case[1..];
                }
                start = end;
                let mut rest = &letters[..];
                while !rest.is_empty() {
                    let line;
                    (line, rest) = rest.split_at(rest.len().min(width - column));
                    output.write_all(line)?;
                    column = (column + line.len()) % width;
                    output.write_all(if column == 0 { b"\n" } else { b"" })?;
                }
                Ok(())
            })?;
            output.write_all(if column == 0 { b"" } else { b"\n" })?;
        }
        Ok(())
    }
}

impl ExtractedRecord<'_> {
    pub fn name(&self) -> Option<&[u8]> {
        self.sequence.header.as_ref().map(|_| self.sequence.name())
    }

    /// Gaps included.
    pub fn letter_count(&self) -> usize {
        self.sequence.len
    }

    /// Whether the index knows each of its letters, but for the case.
    pub fn is_exact(&self) -> bool {
        // Where a final gap is not listed, any record may end in random bases.
        self.all.letters
            != Letters::Filled {
                lists_final_gaps: false,
            }
            && self.sequence.gaps.iter().all(|gap| gap.letter.is_some())
    }

    /// Visits its letters in upper case, a few at a time.
    pub fn for_each_piece(
        &self,
        mut visit: impl FnMut(&mut [u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let is_filled = matches!(self.all.letters, Letters::Filled { .. });
        for (content, len) in stretches(self.sequence, self.offset, is_filled) {
            for (start, len) in pieces(len) {
                let mut letters: [u8; 32] = match content {
                    Content::Gap(letter) => [letter.unwrap_or(b'N'); 32],
                    Content::Bases(offset) => {
                        let piece = self.all.genome.piece(offset + start, len);
                        std::array::from_fn(|at| b"ACGT"[(piece >> (2 * at)) as usize & 3])
                    }
                };
                visit(&mut letters[..len])?;
            }
        }
        Ok(())
    }
}
