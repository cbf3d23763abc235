//! Writes a genome and its records as FASTA.

use std::io::{self, Write};
use std::ops::Range;

use super::extract::Extraction;
use crate::formats::aligner::{Letters, pieces};

impl Extraction {
    /// With `width` letters a line.
    pub fn write(&self, width: usize, output: &mut dyn Write) -> io::Result<()> {
        let mut lines = Lines {
            output,
            width,
            column: 0,
            place: 0,
            lower_case: &self.lower_case,
        };
        let mut offset = 0;
        for (number, sequence) in self.sequences.iter().enumerate() {
            let unnamed = format!("unnamed_{}", number + 1);
            let header = sequence.header.as_deref().unwrap_or(unnamed.as_bytes());
            lines.output.write_all(&[b">", header, b"\n"].concat())?;
            let mut end = 0;
            for gap in &sequence.gaps {
                self.write_bases(&mut offset, gap.start - end, &mut lines)?;
                for (_, len) in pieces(gap.len) {
                    lines.write(&mut [gap.letter.unwrap_or(b'N'); 32][..len])?;
                }
                if let Letters::Filled { .. } = self.letters {
                    offset += gap.len;
                }
                end = gap.start + gap.len;
            }
            self.write_bases(&mut offset, sequence.len - end, &mut lines)?;
            lines.end_line()?;
        }
        Ok(())
    }

    fn write_bases(&self, offset: &mut usize, len: usize, lines: &mut Lines<'_>) -> io::Result<()> {
        for (start, len) in pieces(len) {
            let piece = self.genome.piece(*offset + start, len);
            let mut letters: [u8; 32] =
                std::array::from_fn(|at| b"ACGT"[(piece >> (2 * at)) as usize & 3]);
            lines.write(&mut letters[..len])?;
        }
        *offset += len;
        Ok(())
    }
}

struct Lines<'a> {
    output: &'a mut dyn Write,
    width: usize,
    column: usize,
    /// The letters written so far, in all records.
    place: usize,
    /// What is not wholly written yet.
    lower_case: &'a [Range<usize>],
}

impl Lines<'_> {
    fn write(&mut self, letters: &mut [u8]) -> io::Result<()> {
        let (start, end) = (self.place, self.place + letters.len());
        while let Some(lower) = self.lower_case.first().filter(|lower| lower.start < end) {
            letters[lower.start.max(start) - start..lower.end.min(end) - start]
                .make_ascii_lowercase();
            if lower.end > end {
                break;
            }
            self.lower_case = &self.lower_case[1..];
        }
        self.place = end;
        let mut rest = &letters[..];
        while !rest.is_empty() {
            let (line, later) = rest.split_at(rest.len().min(self.width - self.column));
            self.output.write_all(line)?;
            (self.column, rest) = (self.column + line.len(), later);
            if self.column == self.width {
                self.end_line()?;
            }
        }
        Ok(())
    }

    fn end_line(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.column) {
            0 => Ok(()),
            _ => self.output.write_all(b"\n"),
        }
    }
}
