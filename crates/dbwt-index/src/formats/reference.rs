//! A genome's FASTA, read as no tool does: every letter that is no base is kept as a gap of its
//! own, so that any tool's rules can be applied afterwards.

use std::fs::{File, Metadata};
use std::path::{Path, PathBuf};

use dbwt_core::Result;
use dbwt_core::internal::Control;
use dbwt_core::internal::files::LONGEST_PATH;

use super::aligner::{Bases, Gap, Sequence};
use super::bytes::{CHANGED, is_unchanged};
use super::error::{ReadError, ReadResult, flaw, unless_flawed};
use super::fallible::{Grow, owned, reserve};
use super::gzip::Stream;

/// Of comments and blank lines before the first record.
const LONGEST_PREAMBLE: usize = 1 << 20;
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

/// A record's first line of letters.
#[derive(Clone, Copy, Default)]
pub(crate) struct FirstLine {
    /// In the text.
    pub(crate) offset: usize,
    pub(crate) letters: usize,
}

/// How much of a reference is read for one index. A little gzip can hold any amount.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub(crate) bases: usize,
    /// The bytes that the records, their headers and their gaps take.
    pub(crate) memory: usize,
    /// The bytes of text.
    pub(crate) text: usize,
}

pub(crate) enum Reading<'a> {
    Whole(&'a Reference),
    TooManyBases,
    /// In memory or in text, with no more bases than the limit.
    TooLarge,
    /// See [`Fasta::failure`].
    Failed,
}

/// One or more files that make a reference. They may be pipes, so each is read once, and reading
/// goes on where it stopped.
pub(crate) struct Fasta {
    pub(crate) paths: Vec<PathBuf>,
    files: Vec<FastaFile>,
    files_read: usize,
    parser: Parser,
    failure: Option<(usize, String)>,
}

impl Fasta {
    pub(crate) fn open<'a>(paths: impl Iterator<Item = &'a Path>) -> Result<Self> {
        let mut fasta = Self {
            paths: Vec::new(),
            files: Vec::new(),
            files_read: 0,
            parser: Parser::new(),
            failure: None,
        };
        for (number, path) in paths.enumerate() {
            fasta.paths.try_push(owned(path)?)?;
            let file = fasta.attribute(number, FastaFile::open(path))?;
            fasta.files.try_extend(file)?;
        }
        Ok(fasta)
    }

    fn attribute<T>(&mut self, file: usize, outcome: ReadResult<T>) -> Result<Option<T>> {
        match outcome {
            Ok(value) => return Ok(Some(value)),
            Err(ReadError::Flaw(_, why)) => _ = self.failure.get_or_insert((file, why.text)),
            Err(ReadError::Stopped(error)) => return Err(error),
        }
        Ok(None)
    }

    /// The first file that could not be read as FASTA, and why.
    pub(crate) fn failure(&self) -> Option<(&Path, &str)> {
        self.failure
            .as_ref()
            .map(|(file, why)| (&*self.paths[*file], &**why))
    }

    /// Whether a command could read the same again.
    pub(crate) fn is_on_disk(&self) -> bool {
        self.files.iter().all(|file| file.metadata.is_file())
    }

    pub(crate) fn is_gzip(&self, file: usize) -> bool {
        self.files
            .get(file)
            .is_some_and(|file| file.stream.is_gzip())
    }

    /// Whether all was read, and has nothing that some builder would stumble over or store.
    pub(crate) fn is_tidy(&self) -> bool {
        let is_tidy = |file: &FastaFile| file.preamble == 0 && !file.stream.has_trailer();
        self.files_read == self.paths.len()
            && !self.parser.has_white_space
            && self.files.iter().all(is_tidy)
    }

    /// Reads on, to the end or just past a limit. Progress is measured against `expected_len`.
    pub(crate) fn read(
        &mut self,
        limit: Size,
        expected_len: usize,
        control: &mut Control<'_>,
    ) -> Result<()> {
        while self.failure.is_none() && self.files_read < self.files.len() {
            let Size {
                bases,
                memory,
                text,
            } = self.parser.size;
            if bases > limit.bases || memory > limit.memory || text > limit.text {
                break;
            }
            let step = self.files[self.files_read].feed(&mut self.parser);
            match self.attribute(self.files_read, step)? {
                Some(0) => self.files_read += 1,
                len => control.advance(len.unwrap_or(0), bases, expected_len)?,
            }
        }
        Ok(())
    }

    /// If one file was read to its end: it, its records, and their first lines.
    pub(crate) fn only_file(
        &self,
    ) -> Option<(&Path, impl Iterator<Item = (&Sequence, FirstLine)> + Clone)> {
        let ([path], [file], 1) = (&self.paths[..], &self.files[..], self.files_read) else {
            return None;
        };
        let lines = self.parser.first_lines.iter().map(|line| FirstLine {
            offset: line.offset + file.preamble,
            ..*line
        });
        Some((path, self.parser.reference.sequences.iter().zip(lines)))
    }

    /// What [`Self::read`] came to, under that limit.
    pub(crate) fn reading(&self, limit: Size) -> Reading<'_> {
        match self.failure {
            Some(_) => Reading::Failed,
            None if self.files_read == self.files.len() => Reading::Whole(&self.parser.reference),
            None if self.parser.size.bases > limit.bases => Reading::TooManyBases,
            None => Reading::TooLarge,
        }
    }
}

/// Whether this is a file that starts as FASTA does.
pub(crate) fn is_fasta(path: &Path) -> Result<bool> {
    Ok(path.is_file() && unless_flawed(FastaFile::open(path))?.is_some())
}

struct FastaFile {
    stream: Stream<File>,
    metadata: Metadata,
    /// The bytes before the first record.
    preamble: usize,
}

impl FastaFile {
    /// At its first record.
    fn open(path: &Path) -> ReadResult<Self> {
        if path.as_os_str().len() > LONGEST_PATH {
            flaw!(BadReference, "the path has more than {LONGEST_PATH} bytes");
        }
        let file = File::open(path)?;
        let (metadata, mut stream) = (file.metadata()?, Stream::detect(file)?);
        let (mut is_in_comment, mut mark) = (false, &b"\xef\xbb\xbf"[..]);
        for offset in 0..LONGEST_PREAMBLE {
            match *stream.peek()? {
                [] => flaw!(BadReference, "it has no record"),
                [byte, ..] if is_in_comment => is_in_comment = byte != b'\n',
                [b'>', ..] => {
                    return Ok(Self {
                        stream,
                        metadata,
                        preamble: offset,
                    });
                }
                [b';' | b'#', ..] => is_in_comment = true,
                [byte, ..] if mark.first() == Some(&byte) => mark = &mark[1..],
                [byte, ..] if CODES[usize::from(byte)] == SPACE => {}
                [0xfe | 0xff | 0, ..] => flaw!(
                    BadReference,
                    "it seems to be UTF-16 or UTF-32, which no aligner reads; save it as ASCII"
                ),
                _ => break,
            }
            stream.consume(1);
        }
        flaw!(
            BadReference,
            "it does not start with >, so it is not FASTA, plain or in gzip"
        )
    }

    /// Gives the parser the next bytes, and returns their number: 0 at the end.
    fn feed(&mut self, parser: &mut Parser) -> ReadResult<usize> {
        let text = self.stream.peek()?;
        let len = text.len();
        parser.take(if len == 0 { b"\n" } else { text })?;
        self.stream.consume(len);
        if len == 0
            && self.metadata.is_file()
            && !is_unchanged(self.stream.reader(), &self.metadata)?
        {
            flaw!(BadReference, "{CHANGED}");
        }
        Ok(len)
    }
}

struct Parser {
    reference: Reference,
    first_lines: Vec<FirstLine>,
    size: Size,
    /// Bases that are not packed yet.
    codes: Vec<u8>,
    is_in_header: bool,
    is_at_line_start: bool,
    /// Among the bases, or a carriage return anywhere.
    has_white_space: bool,
}

impl Parser {
    fn new() -> Self {
        Self {
            reference: Reference {
                sequences: Vec::new(),
                bases: Bases::empty(),
            },
            first_lines: Vec::new(),
            size: Size::default(),
            codes: Vec::new(),
            is_in_header: false,
            is_at_line_start: true,
            has_white_space: false,
        }
    }

    fn take(&mut self, text: &[u8]) -> Result<()> {
        reserve(&mut self.codes, text.len())?;
        let ends_line = |byte: &u8| matches!(byte, b'\n' | b'\r');
        for mut line in text.split_inclusive(ends_line) {
            let offset = self.size.text;
            self.size.text += line.len();
            let is_whole = line.last().is_some_and(ends_line);
            self.has_white_space |= line.ends_with(b"\r");
            line = &line[..line.len() - usize::from(is_whole)];
            if let (true, [b'>', header @ ..]) = (self.is_at_line_start, line) {
                self.reference.sequences.try_push(Sequence::default())?;
                self.first_lines.try_push(FirstLine::default())?;
                self.size.memory += size_of::<(Sequence, FirstLine)>();
                (self.is_in_header, line) = (true, header);
            }
            self.take_line(line)?;
            if let (Some(first), Some(sequence)) =
                (self.first_lines.last_mut(), self.reference.sequences.last())
            {
                if first.offset == 0 && sequence.len > 0 {
                    first.offset = offset;
                }
                if first.letters == 0 && is_whole {
                    first.letters = sequence.len;
                }
            }
            self.is_in_header &= !is_whole;
            self.is_at_line_start = is_whole;
        }
        self.reference.bases.extend(&self.codes)?;
        self.codes.clear();
        self.size.bases = self.reference.bases.len();
        Ok(())
    }

    /// `codes` has room for the line.
    fn take_line(&mut self, line: &[u8]) -> Result<()> {
        let (sequences, codes) = (&mut self.reference.sequences, &mut self.codes);
        let sequence = sequences.last_mut().expect("the text starts with >");
        if self.is_in_header {
            self.size.memory += line.len();
            return sequence
                .header
                .get_or_insert_default()
                .try_extend(line.iter().copied());
        }
        let before = codes.len();
        codes.extend(line.iter().map(|&byte| CODES[usize::from(byte)]));
        if codes[before..].iter().fold(0, |bits, code| bits | code) < SPACE {
            sequence.len += line.len();
            return Ok(());
        }
        codes.truncate(before);
        for run in line.chunk_by(u8::eq_ignore_ascii_case) {
            let (letter, len) = (Some(run[0].to_ascii_uppercase()), run.len());
            match (CODES[usize::from(run[0])], sequence.gaps.last_mut()) {
                (SPACE, _) => {
                    self.has_white_space = true;
                    continue;
                }
                (OTHER, Some(gap))
                    if gap.letter == letter && gap.start + gap.len == sequence.len =>
                {
                    gap.len += len
                }
                (OTHER, _) => {
                    sequence.gaps.try_push(Gap {
                        start: sequence.len,
                        len,
                        letter,
                    })?;
                    self.size.memory += size_of::<Gap>();
                }
                (code, _) => codes.extend(std::iter::repeat_n(code, len)),
            }
            sequence.len += len;
        }
        Ok(())
    }
}
