//! Strings as lines or as FASTA, in memory that does not depend on their lengths.

use std::io::Write;
use std::ops::Range;

use anyhow::{Result, ensure};
use dbwt::formats::{Alphabet, Record};

use super::{Layout, PART_LEN};
use crate::output::{label, note, write_symbols};

/// Writes strings that arrive in parts, each string followed by the sentinel.
pub(super) struct Printer<'a> {
    out: &'a mut dyn Write,
    layout: Layout,
    label: String,
    /// The byte that each small symbol is written as.
    letters: [u8; 256],
    sentinel: Option<u32>,
    /// What a sentinel is written as. No string holds it.
    terminator: u8,
    number: u64,
    /// The letters on the current line, once a string has begun.
    column: Option<usize>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(
        record: &Record,
        layout: Layout,
        number: u64,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        let mut letters = std::array::from_fn(|byte| byte as u8);
        let (sentinel, has_line_breaks) = match record.alphabet {
            Alphabet::Letters(names) => {
                letters[..names.len()].copy_from_slice(names);
                (record.strings().map(|_| 0), false)
            }
            _ => {
                let sentinel = record.strings().and(record.least_symbol_from(0));
                let line_break = Some(b'\n'.into());
                (
                    sentinel,
                    sentinel != line_break && record.least_symbol_from(b'\n'.into()) == line_break,
                )
            }
        };
        let mut terminator = b'\n';
        if let Layout::Fasta(_) = layout {
            let is_numbers = record.alphabet == Alphabet::Raw && record.word().symbol_bytes() > 1;
            ensure!(
                !has_line_breaks && !is_numbers,
                "FASTA cannot hold line breaks or wide numbers; `dbwt invert` prints them"
            );
        } else if let (true, Some(sentinel)) = (has_line_breaks, sentinel) {
            terminator = sentinel as u8;
            note(format_args!(
                "the strings hold line breaks, so each is ended by the byte {terminator:#04x}"
            ));
        }
        Ok(Self {
            out,
            layout,
            label: label(record),
            letters,
            sentinel,
            terminator,
            number,
            column: None,
        })
    }

    pub(super) fn copy<S>(
        &mut self,
        span: Range<u64>,
        buffer: &mut [S],
        mut read: impl FnMut(u64, &mut [S]) -> dbwt::Result<()>,
    ) -> Result<()>
    where
        S: Eq + From<u8> + Into<u32> + bytemuck::Pod,
    {
        let terminator = S::from(self.terminator);
        for offset in span.clone().step_by(PART_LEN as usize) {
            let part = &mut buffer[..PART_LEN.min(span.end - offset) as usize];
            read(offset, part)?;
            for symbol in &mut *part {
                *symbol = match (*symbol).into() {
                    code if Some(code) == self.sentinel => terminator,
                    code @ ..256 => self.letters[code as usize].into(),
                    _ => *symbol,
                };
            }
            if matches!(self.layout, Layout::Lines) && self.label.is_empty() {
                self.write(part)?;
                continue;
            }
            for string in part.split_inclusive(|&symbol| symbol == terminator) {
                let ended = string.strip_suffix(&[terminator]);
                self.extend_string(ended.unwrap_or(string))?;
                if ended.is_some() {
                    self.end_string()?;
                }
            }
        }
        Ok(())
    }

    fn write<S: Into<u32> + bytemuck::Pod>(&mut self, symbols: &[S]) -> Result<()> {
        let alphabet = if size_of::<S>() == 1 {
            Alphabet::Raw
        } else {
            Alphabet::Characters
        };
        Ok(write_symbols(self.out, alphabet, symbols)?)
    }

    fn extend_string<S: Into<u32> + bytemuck::Pod>(&mut self, mut symbols: &[S]) -> Result<()> {
        let width = match (self.layout, self.column) {
            (Layout::Lines, None) => write!(self.out, "{}", self.label).map(|()| usize::MAX)?,
            (Layout::Lines, _) => usize::MAX,
            (Layout::Fasta(width), None) => {
                let source = self.label.replace(' ', "_").replace('\t', ":");
                writeln!(self.out, ">{source}{}", self.number).map(|()| width)?
            }
            (Layout::Fasta(width), _) => width,
        };
        let mut column = self.column.unwrap_or(0);
        while !symbols.is_empty() {
            if column == width {
                writeln!(self.out)?;
                column = 0;
            }
            let (line, rest) = symbols.split_at(symbols.len().min(width - column));
            self.write(line)?;
            (column, symbols) = (column + line.len(), rest);
        }
        self.column = Some(column);
        Ok(())
    }

    pub(super) fn end_string(&mut self) -> Result<()> {
        self.extend_string::<u8>(&[])?;
        (self.column, self.number) = (None, self.number + 1);
        self.write(&[self.terminator])
    }
}
