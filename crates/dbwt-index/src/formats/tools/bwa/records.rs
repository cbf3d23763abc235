//! The text files .ann, with the names, and .amb, with the gaps. Both are read as bwa's `fscanf`
//! reads them, for what counts is what bwa will see.

use dbwt_core::MAX_LEN;

use crate::formats::aligner::{Bases, Catalogue, Gap, Sequence};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, collect, copied};
use crate::formats::source::Source;

/// Of the generator that fills the gaps. bwa has no way to set another.
const SEED: usize = 11;

struct Scanner<'a> {
    text: &'a [u8],
    offset: usize,
}

/// Both files start with three numbers.
pub(super) fn has_signature(file: &dyn Source) -> bool {
    let mut start = [0; 40];
    let text = &mut start[..file.size().min(40)];
    file.read_at(0, text).is_ok() && Scanner { text, offset: 0 }.header("").is_ok()
}

fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0b
}

impl<'a> Scanner<'a> {
    /// `text` is the file up to its first NUL.
    fn new(text: &'a [u8], file: &dyn Source) -> ReadResult<Self> {
        if text.len() < file.size() {
            flaw!(Malformed, "byte {} is a NUL", text.len());
        }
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

#[derive(Default)]
pub(crate) struct Annotations {
    /// As the first line has it.
    pub(super) total: usize,
    pub(crate) sequences: Vec<Sequence>,
    gap_counts: Vec<usize>,
    summed_len: usize,
}

impl Annotations {
    pub(super) fn read(file: &dyn Source) -> ReadResult<Self> {
        let text = file.text(0..file.size())?;
        let mut scanner = Scanner::new(&text, file)?;
        let [total, count, seed] = scanner.header("the seed")?;
        if seed != SEED {
            flaw!(
                Malformed,
                "its seed is {seed}, but bwa always writes {SEED}"
            );
        }
        let mut annotations = Self {
            total,
            ..Self::default()
        };
        for _ in 0..count {
            scanner.number("the number before a record's name")?;
            scanner.take_while(is_space);
            let line = scanner.take_while(|byte| byte != b'\n').trim_ascii_end();
            annotations.push(
                copied(line.strip_suffix(b" (null)").unwrap_or(line))?,
                scanner.number("a record's offset")?,
                scanner.number("a record's length")?,
                scanner.number("a record's number of gaps")?,
            )?;
        }
        scanner.expect_end()?;
        Ok(annotations)
    }

    pub(crate) fn push(
        &mut self,
        header: Vec<u8>,
        offset: usize,
        len: usize,
        gap_count: usize,
    ) -> ReadResult<()> {
        let sequence = Sequence {
            header: Some(header),
            len,
            gaps: Vec::new(),
        };
        if offset != self.summed_len {
            flaw!(
                WrongRecords,
                "{} starts at {offset}, but the records before it end at {}",
                sequence.shown_name(),
                self.summed_len
            );
        }
        self.summed_len += len;
        self.gap_counts.try_push(gap_count)?;
        Ok(self.sequences.try_push(sequence)?)
    }

    pub(crate) fn summed_len(&self) -> usize {
        self.summed_len
    }

    /// Gives each record its gaps, or none of them any.
    pub(crate) fn take_gaps(&mut self, holes: &Holes, own_name: &str) -> ReadResult<()> {
        let counted = (
            self.sequences.len(),
            self.gap_counts
                .iter()
                .fold(0, |sum, &count| count.saturating_add(sum)),
        );
        if (holes.records, holes.gaps.len()) != counted {
            flaw!(
                WrongRecords,
                "it has {} records and {} gaps, but {own_name} has {} and {}",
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
                    "the gap at {} lies outside {}, where {own_name} counts it",
                    gap.start,
                    sequence.shown_name()
                );
            }
            lists.try_push(collect(own.iter().map(|&gap| Gap {
                start: gap.start - start,
                ..gap
            }))?)?;
            (rest, start) = (&rest[count..], end);
        }
        for (sequence, gaps) in self.sequences.iter_mut().zip(lists) {
            sequence.gaps = gaps;
        }
        Ok(())
    }
}

pub(crate) struct Holes {
    pub(super) total: usize,
    records: usize,
    /// With their starts in the genome.
    gaps: Vec<Gap>,
}

impl Holes {
    pub(crate) fn new(total: usize, records: usize) -> Self {
        Self {
            total,
            records,
            gaps: Vec::new(),
        }
    }

    pub(super) fn read(file: &dyn Source) -> ReadResult<Self> {
        let text = file.text(0..file.size())?;
        let mut scanner = Scanner::new(&text, file)?;
        let [total, records, count] = scanner.header("the number of gaps")?;
        let mut holes = Self::new(total, records);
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
                &[letter] => letter,
                _ => flaw!(Malformed, "the gap at {start} lacks its letter"),
            };
            holes.push(start, len, letter)?;
        }
        scanner.expect_end()?;
        Ok(holes)
    }

    pub(crate) fn push(&mut self, start: usize, len: usize, letter: u8) -> ReadResult<()> {
        if b"ACGTacgt".contains(&letter) {
            flaw!(Malformed, "the gap at {start} has a base for its letter");
        }
        if len == 0
            || self
                .gaps
                .last()
                .is_some_and(|last| start < last.start + last.len)
        {
            flaw!(WrongRecords, "the gap at {start} is empty or out of order");
        }
        let letter = Some(letter.to_ascii_uppercase());
        Ok(self.gaps.try_push(Gap { start, len, letter })?)
    }
}

/// bwa fills the gaps from POSIX's `lrand48`, so a gap that has moved or grown shows.
pub(crate) fn check_filling(catalogue: &Catalogue, genome: &Bases) -> ReadResult<()> {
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
