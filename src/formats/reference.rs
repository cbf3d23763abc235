//! A genome's FASTA, read as no tool does: every letter that is no base is kept as a gap of its
//! own, so that any tool's rules can be applied afterwards.

use std::fs::{File, Metadata};
use std::io::{BufRead, BufReader, ErrorKind, Read};
use std::path::Path;

use super::aligner::{Bases, Gap, Sequence};
use super::bytes::{CHANGED, is_unchanged};
use super::code::FindingCode;
use super::gzip::{self, Gunzip};
use crate::formats::error::{ReadError, ReadResult, flaw};
use crate::runtime::Control;

const BUFFER_BYTES: usize = 1 << 16;
const SPACE: u8 = 4;
const OTHER: u8 = 5;

/// 0 to 3 for a base.
static CODES: [u8; 256] = {
    let (mut codes, mut index) = ([OTHER; 256], 0);
    while index < 8 {
        codes[b"ACGTacgt"[index] as usize] = index as u8 % 4;
        codes[b" \t\n\r\x0b\x0c  "[index] as usize] = SPACE;
        index += 1;
    }
    codes
};

pub(crate) struct Reference {
    pub(crate) sequences: Vec<Sequence>,
    /// Without the gaps.
    pub(crate) bases: Bases,
}

/// A file that starts as FASTA does. It may be a pipe, so it is read only once.
pub(crate) struct FastaFile {
    text: Box<dyn BufRead>,
    file: File,
    metadata: Metadata,
}

/// Whatever went wrong, it is the reference that is to blame.
fn blame(failure: ReadError) -> ReadError {
    match failure {
        ReadError::Flaw(_, why) => ReadError::Flaw(FindingCode::BadReference, why),
        stopped => stopped,
    }
}

impl FastaFile {
    pub(crate) fn open(path: &Path) -> ReadResult<Self> {
        Self::open_at_first_record(path).map_err(blame)
    }

    fn open_at_first_record(path: &Path) -> ReadResult<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let mut start = Vec::new();
        (&file)
            .take(gzip::MAGIC.len() as u64)
            .read_to_end(&mut start)?;
        let is_gzip = start == gzip::MAGIC;
        let bytes = std::io::Cursor::new(start).chain(file.try_clone()?);
        let mut text: Box<dyn BufRead> = Box::new(BufReader::with_capacity(BUFFER_BYTES, bytes));
        if is_gzip {
            text = Box::new(BufReader::with_capacity(BUFFER_BYTES, Gunzip::new(text)));
        }
        if text.fill_buf()?.starts_with(b"\xef\xbb\xbf") {
            text.consume(3);
        }
        loop {
            match *text.fill_buf()? {
                [b'>', ..] => break,
                [b';' | b'#', ..] => _ = text.skip_until(b'\n')?,
                [byte, ..] if CODES[usize::from(byte)] == SPACE => text.consume(1),
                [] => flaw!(BadReference, "it has no record"),
                [0xfe | 0xff | 0, ..] => flaw!(
                    BadReference,
                    "it seems to be UTF-16 or UTF-32, which no aligner reads; save it as ASCII"
                ),
                _ => flaw!(
                    BadReference,
                    "it does not start with >, so it is not FASTA, plain or in gzip"
                ),
            }
        }
        Ok(Self {
            text,
            file,
            metadata,
        })
    }

    /// Progress is measured against `expected_len`.
    pub(crate) fn read(
        self,
        expected_len: usize,
        control: &mut Control<'_>,
    ) -> ReadResult<Reference> {
        self.read_records(expected_len, control).map_err(blame)
    }

    fn read_records(
        mut self,
        expected_len: usize,
        control: &mut Control<'_>,
    ) -> ReadResult<Reference> {
        let mut parser = Parser {
            reference: Reference {
                sequences: Vec::new(),
                bases: Bases::zeroed(0)?,
            },
            codes: Vec::new(),
            is_in_header: false,
            is_at_line_start: true,
        };
        loop {
            let text = match self.text.fill_buf() {
                Ok([]) => break,
                Ok(text) => text,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
            };
            let len = text.len();
            parser.take(text)?;
            self.text.consume(len);
            control.advance(len, parser.reference.bases.len(), expected_len)?;
        }
        if self.metadata.is_file() && !is_unchanged(&self.file, &self.metadata)? {
            flaw!(BadReference, "{CHANGED}");
        }
        Ok(parser.reference)
    }
}

struct Parser {
    reference: Reference,
    /// Bases that are not packed yet.
    codes: Vec<u8>,
    is_in_header: bool,
    is_at_line_start: bool,
}

impl Parser {
    fn take(&mut self, text: &[u8]) -> ReadResult<()> {
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        for mut line in text.split_inclusive(ends_line) {
            let is_whole = line.last().is_some_and(ends_line);
            line = &line[..line.len() - usize::from(is_whole)];
            if let (true, [b'>', header @ ..]) = (self.is_at_line_start, line) {
                self.reference.sequences.push(Sequence::default());
                (self.is_in_header, line) = (true, header);
            }
            let sequences = &mut self.reference.sequences;
            let sequence = sequences.last_mut().expect("the text starts with >");
            if self.is_in_header {
                sequence.header.get_or_insert_default().extend(line);
            } else {
                take_letters(sequence, line, &mut self.codes);
            }
            self.is_in_header &= !is_whole;
            self.is_at_line_start = is_whole;
        }
        self.reference.bases.extend(&self.codes)?;
        self.codes.clear();
        Ok(())
    }
}

fn take_letters(sequence: &mut Sequence, line: &[u8], codes: &mut Vec<u8>) {
    let before = codes.len();
    codes.extend(line.iter().map(|&byte| CODES[usize::from(byte)]));
    if codes[before..].iter().fold(0, |bits, code| bits | code) < SPACE {
        sequence.len += line.len();
        return;
    }
    codes.truncate(before);
    for &byte in line {
        let letter = Some(byte.to_ascii_uppercase());
        match (CODES[usize::from(byte)], sequence.gaps.last_mut()) {
            (SPACE, _) => continue,
            (OTHER, Some(gap)) if gap.letter == letter && gap.start + gap.len == sequence.len => {
                gap.len += 1;
            }
            (OTHER, _) => sequence.gaps.push(Gap {
                start: sequence.len,
                len: 1,
                letter,
            }),
            (code, _) => codes.push(code),
        }
        sequence.len += 1;
    }
}
