//! The text files .ann, with the names, and .amb, with the gaps. Both are read as bwa's `fscanf`
//! reads them, for what counts is what bwa will see.

use crate::formats::aligner::{Bases, Catalogue, Gap, Sequence};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::source::Source;
use crate::word::MAX_LEN;

/// Of the generator that fills the gaps. bwa has no way to set another.
const SEED: usize = 11;

struct Scanner<'a> {
    text: &'a [u8],
    offset: usize,
}

fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0b
}

impl<'a> Scanner<'a> {
    fn new(text: &'a [u8]) -> ReadResult<Self> {
        if text.last() != Some(&b'\n') {
            flaw!(Truncated, "the file ends inside a line");
        }
        Ok(Self { text, offset: 0 })
    }

    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.offset..];
        let len = rest.iter().take_while(|&&byte| accepts(byte)).count();
        self.offset += len;
        &rest[..len]
    }

    fn line_number(&self) -> usize {
        let before = self.text[..self.offset].iter();
        1 + before.filter(|&&byte| byte == b'\n').count()
    }

    fn number(&mut self, what: &str) -> ReadResult<usize> {
        self.take_while(is_space);
        if self.offset == self.text.len() {
            flaw!(Truncated, "the file ends before {what}");
        }
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        match str::from_utf8(digits).map(str::parse::<usize>) {
            Ok(Ok(number)) if number as u64 <= MAX_LEN => Ok(number),
            _ => flaw!(Malformed, "line {} lacks {what}", self.line_number()),
        }
    }

    /// The number of bases, the number of records, and one more.
    fn header(&mut self, third: &str) -> ReadResult<[usize; 3]> {
        Ok([
            self.number("the number of bases")?,
            self.number("the number of records")?,
            self.number(third)?,
        ])
    }

    fn expect_end(&mut self) -> ReadResult<()> {
        self.take_while(is_space);
        if self.offset < self.text.len() {
            let line = self.line_number();
            flaw!(
                Malformed,
                "line {line} is more than the first line announces"
            );
        }
        Ok(())
    }
}

pub(super) struct Annotations {
    /// As the first line has it.
    pub(super) total: usize,
    pub(super) sequences: Vec<Sequence>,
    gap_counts: Vec<usize>,
}

impl Annotations {
    pub(super) fn read(file: &dyn Source) -> ReadResult<Self> {
        let text = file.bytes(0..file.size())?;
        let mut scanner = Scanner::new(&text)?;
        let [total, count, seed] = scanner.header("the seed")?;
        if seed != SEED {
            flaw!(
                Malformed,
                "its seed is {seed}, but bwa always writes {SEED}"
            );
        }
        let (mut sequences, mut gap_counts, mut end) = (Vec::new(), Vec::new(), 0);
        for _ in 0..count {
            scanner.number("the number before a record's name")?;
            scanner.take_while(is_space);
            let line = scanner.take_while(|byte| byte != b'\n').trim_ascii_end();
            let header = line.strip_suffix(b" (null)").unwrap_or(line);
            let offset = scanner.number("a record's offset")?;
            let sequence = Sequence {
                header: Some(header.to_vec()),
                len: scanner.number("a record's length")?,
                gaps: Vec::new(),
            };
            if sequence.name().contains(&0) {
                flaw!(Malformed, "{} has a NUL in its name", sequence.shown_name());
            }
            if offset != end {
                flaw!(
                    WrongRecords,
                    "{} starts at {offset}, but the records before it end at {end}",
                    sequence.shown_name()
                );
            }
            end += sequence.len;
            gap_counts.push(scanner.number("a record's number of gaps")?);
            sequences.push(sequence);
        }
        scanner.expect_end()?;
        Ok(Self {
            total,
            sequences,
            gap_counts,
        })
    }

    pub(super) fn summed_len(&self) -> usize {
        self.sequences.iter().map(|sequence| sequence.len).sum()
    }

    /// Gives each record its gaps, or none of them any.
    pub(super) fn take_gaps(&mut self, holes: &Holes) -> ReadResult<()> {
        let counted = (self.sequences.len(), self.gap_counts.iter().sum::<usize>());
        if (holes.records, holes.gaps.len()) != counted {
            flaw!(
                WrongRecords,
                "it has {} records and {} gaps, but the .ann file has {} and {}",
                holes.records,
                holes.gaps.len(),
                counted.0,
                counted.1
            );
        }
        let (mut rest, mut start, mut lists) = (&holes.gaps[..], 0, Vec::new());
        for (sequence, &count) in self.sequences.iter().zip(&self.gap_counts) {
            let (own, end) = (&rest[..count], start + sequence.len);
            let is_outside = |gap: &&Gap| gap.start < start || gap.start + gap.len > end;
            if let Some(gap) = own.iter().find(is_outside) {
                flaw!(
                    WrongRecords,
                    "the gap at {} lies outside {}, where the .ann file counts it",
                    gap.start,
                    sequence.shown_name()
                );
            }
            lists.push(Vec::from_iter(own.iter().map(|&gap| Gap {
                start: gap.start - start,
                ..gap
            })));
            (rest, start) = (&rest[count..], end);
        }
        for (sequence, gaps) in self.sequences.iter_mut().zip(lists) {
            sequence.gaps = gaps;
        }
        Ok(())
    }
}

pub(super) struct Holes {
    pub(super) total: usize,
    records: usize,
    /// With their starts in the genome.
    gaps: Vec<Gap>,
}

impl Holes {
    pub(super) fn read(file: &dyn Source) -> ReadResult<Self> {
        let text = file.bytes(0..file.size())?;
        let mut scanner = Scanner::new(&text)?;
        let [total, records, count] = scanner.header("the number of gaps")?;
        let (mut gaps, mut end) = (Vec::new(), 0);
        for _ in 0..count {
            let start = scanner.number("a gap's offset")?;
            let len = scanner.number("a gap's length")?;
            let spaces = scanner.take_while(|byte| is_space(byte) && byte != b'\n');
            let letter = match scanner.take_while(|byte| !is_space(byte)) {
                [] if spaces.len() > 1 => flaw!(
                    WhiteSpace,
                    "the gap at {start} is of white space, so bwa cannot read this file, which it \
                     wrote itself: the FASTA has a space or a tab in a line of bases"
                ),
                [letter] if !b"ACGTacgt".contains(letter) => letter.to_ascii_uppercase(),
                _ => flaw!(Malformed, "the gap at {start} lacks its letter"),
            };
            if start < end || len == 0 {
                flaw!(WrongRecords, "the gap at {start} is empty or out of order");
            }
            end = start + len;
            gaps.push(Gap {
                start,
                len,
                letter: Some(letter),
            });
        }
        scanner.expect_end()?;
        Ok(Self {
            total,
            records,
            gaps,
        })
    }
}

/// bwa fills the gaps from POSIX's `lrand48`, so a gap that has moved or grown shows.
pub(super) fn check_filling(catalogue: &Catalogue, genome: &Bases) -> ReadResult<()> {
    let mut state = (SEED as u64) << 16 | 0x330e;
    for (start, sequence) in catalogue.placed(super::genome::LETTERS) {
        for gap in &sequence.gaps {
            for place in gap.start..gap.start + gap.len {
                state = state.wrapping_mul(0x5_deec_e66d).wrapping_add(0xb);
                if u64::from(genome.base(start + place)) != state >> 17 & 3 {
                    flaw!(
                        WrongRecords,
                        "it has a gap at base {} of {}, but the genome there is not what bwa puts \
                         into gaps",
                        place + 1,
                        sequence.shown_name()
                    );
                }
            }
        }
    }
    Ok(())
}
