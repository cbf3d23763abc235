//! .fmd: Elias delta codes of runs in blocks of 64 bytes, each of which starts with the counts of the
//! block before it. *Frames* at the end repeat the running counts at regular rows.

use super::counts::{Counts, count_run, sum};
use crate::formats::column::{self, LETTERS};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::runs::RunSource;
use crate::formats::shown::displayed;
use crate::formats::source::integer;
use crate::formats::spec::{Reader, Spec};

pub(crate) const FMD: Spec = Spec {
    suffixes: &[".fmd"],
    found_by: &[".fmd"],
    signature: |data| data.starts_with(MAGIC),
    checked: Some("the file's size, its totals, and the counts of every block and frame"),
    unchecked: Some("the samples in a .fmd.ssa file"),
    ..Spec::new("fmd", Reader::Binary(|bytes, _| parse(&bytes)?.alone()))
};

const MAGIC: &[u8] = b"RLD\x03";
const HEADER_BYTES: usize = 80;
const BLOCK_WORDS: usize = 8;
const BLOCK_BYTES: usize = 8 * BLOCK_WORDS;
const FRAME_BYTES: usize = 56;

/// The word at which a block starts, and the counts before it.
type Frame = (u64, Counts);

struct Fmd<'a> {
    totals: Counts,
    blocks: &'a [u8],
    frames: &'a [u8],
}

fn parse(data: &[u8]) -> ReadResult<Record> {
    let mut fields = Fields::new(data);
    if fields.items(4, 1, "the header")? != MAGIC {
        flaw!(
            Unsupported,
            "it does not start as ropebwt's .fmd does, with RLD and version 3"
        );
    }
    let [shape] = fields.integers(4, "the header")?;
    let [_, block_bytes, frames] = fields.integers(8, "the header")?;
    if shape != 0x0006_0003 {
        flaw!(
            Unsupported,
            "it has {} symbols and blocks of 2^{} words, where ropebwt writes 6 and 2^3",
            shape >> 16,
            shape & 0xffff
        );
    }
    let file = Fmd {
        totals: fields.integers(8, "the header")?,
        blocks: fields.items(block_bytes, 1, "the blocks")?,
        frames: fields.items(frames, FRAME_BYTES, "the frames")?,
    };
    fields.expect_end("the frames")?;
    Ok(column::of_letters(&file, LETTERS)?.0)
}

impl RunSource for Fmd<'_> {
    fn decode(&self, mut visit: impl FnMut(u8, u64)) -> ReadResult<()> {
        let (whole_blocks, closing) = self.blocks.as_chunks::<BLOCK_BYTES>();
        let mut frames = Frames::new(self)?;
        let (mut previous, mut totals) = (Counts::default(), Counts::default());
        for (index, block) in whole_blocks.iter().enumerate() {
            let header_words = check_header(index, block, &previous)?;
            frames.pass((index, totals))?;
            let Some(counts) = decode_block(&block[8 * header_words..], &mut visit) else {
                flaw!(
                    Malformed,
                    "{} holds a code that is no run",
                    block_name(index)
                );
            };
            for (total, count) in totals.iter_mut().zip(counts) {
                *total = total.saturating_add(count);
            }
            previous = counts;
        }
        if 8 * check_header(whole_blocks.len(), closing, &previous)? != closing.len() {
            flaw!(
                Malformed,
                "the blocks do not end with the counts of the last"
            );
        }
        if totals != self.totals {
            flaw!(
                Malformed,
                "the header's totals give {:?} for $ACGTN, but the runs give {totals:?}",
                self.totals
            );
        }
        frames.pass((whole_blocks.len(), totals))?;
        frames.check_up_to(u64::MAX)
    }
}

fn block_name(index: usize) -> impl std::fmt::Display {
    displayed(move |f| {
        write!(
            f,
            "the block at byte {}",
            HEADER_BYTES + index * BLOCK_BYTES
        )
    })
}

/// The number of words in a header that has the counts of the `previous` block.
#[inline(always)]
fn check_header(index: usize, block: &[u8], previous: &Counts) -> ReadResult<usize> {
    let mut header = [0; BLOCK_BYTES];
    header[..block.len()].copy_from_slice(block);
    let first = integer(&header[..8]);
    header[..8].copy_from_slice(&(first & u64::MAX >> 2).to_ne_bytes());
    let (stored, words): ([u64; 8], usize) = match first >> 62 {
        0 => (
            bytemuck::pod_read_unaligned::<[u16; 8]>(&header[..16]).map(u64::from),
            2,
        ),
        1 => (
            bytemuck::pod_read_unaligned::<[u32; 8]>(&header[..32]).map(u64::from),
            4,
        ),
        2 => (bytemuck::cast(header), 7),
        _ => flaw!(Malformed, "{} is of no known type", block_name(index)),
    };
    if stored[0] != sum(previous) || stored[1..7] != *previous {
        flaw!(
            Malformed,
            "{} gives {} rows and {:?} for $ACGTN in the block before it, but the runs give {previous:?}",
            block_name(index),
            stored[0],
            &stored[1..7]
        );
    }
    Ok(words)
}

/// `None` unless the words hold codes and then only zeros.
#[inline(always)]
fn decode_block(codes: &[u8], visit: &mut impl FnMut(u8, u64)) -> Option<Counts> {
    let mut words = [0; BLOCK_WORDS + 2];
    for (word, bytes) in words.iter_mut().zip(codes.as_chunks().0) {
        *word = u64::from_ne_bytes(*bytes);
    }
    let from = |bit: usize| {
        let pair = u128::from(words[bit / 64]) << 64 | u128::from(words[bit / 64 + 1]);
        (pair << (bit % 64) >> 64) as u64
    };
    let (mut counts, mut bit, end) = (Counts::default(), 0, 8 * codes.len());
    loop {
        let code = from(bit);
        let zeros = code.leading_zeros() as usize;
        if zeros >= 6 {
            let is_over = code == 0 && words[bit / 64 + 1..].iter().all(|&word| word == 0);
            return is_over.then_some(counts);
        }
        // The length's number of bits, then all of them but the first.
        let low_bits = (code >> (63 - 2 * zeros)) as usize - 1;
        let width = 2 * zeros + 1 + low_bits + 3;
        if width > 64 || bit + width > end {
            return None;
        }
        let code = code >> (64 - width);
        let (symbol, length) = (
            code as u8 & 7,
            code >> 3 & !(u64::MAX << low_bits) | 1 << low_bits,
        );
        count_run(&mut counts, symbol, length)?;
        visit(symbol, length);
        bit += width;
    }
}

/// Frame k is the last block that has fewer than k << `shift` rows before it.
struct Frames<'a> {
    stored: &'a [[u8; FRAME_BYTES]],
    shift: u32,
    checked: usize,
    latest: Frame,
}

impl<'a> Frames<'a> {
    fn new(file: &Fmd<'a>) -> ReadResult<Self> {
        let (rows, stored) = (sum(&file.totals), file.frames.as_chunks().0);
        let rows_a_block = rows / (file.blocks.len() / BLOCK_BYTES + 1) as u64;
        let shift = (u64::BITS + 3 - rows_a_block.leading_zeros()).min(63);
        let count = rows.div_ceil(1 << shift) + 1;
        if stored.len() as u64 != count {
            flaw!(
                Malformed,
                "the header's {rows} rows need {count} frames, but there are {}",
                stored.len()
            );
        }
        Ok(Self {
            stored,
            shift,
            checked: 0,
            latest: Frame::default(),
        })
    }

    /// Notes a block and the counts before it.
    #[inline(always)]
    fn pass(&mut self, (block, counts): (usize, Counts)) -> ReadResult<()> {
        self.check_up_to(sum(&counts))?;
        self.latest = ((block * BLOCK_WORDS) as u64, counts);
        Ok(())
    }

    fn check_up_to(&mut self, row: u64) -> ReadResult<()> {
        while self.checked as u64 <= row >> self.shift
            && let Some(&frame) = self.stored.get(self.checked)
        {
            let [word, counts @ ..]: [u64; 7] = bytemuck::pod_read_unaligned(&frame);
            if (word, counts) != self.latest {
                flaw!(
                    Malformed,
                    "frame {} gives word {word} and {counts:?} for $ACGTN, but the runs give word {} and {:?}",
                    self.checked,
                    self.latest.0,
                    self.latest.1
                );
            }
            self.checked += 1;
        }
        Ok(())
    }
}
