//! Reads the text out of its chunks. Several chains are followed at once, so that their cache misses
//! overlap.

use std::ops::Range;

use bytemuck::{Pod, bytes_of, cast_slice, cast_slice_mut};

use crate::error::Result;
use crate::inverse::coder::Coder;
use crate::inverse::pieces::{Measures, NO_PIECE, Pieces, interleave};
use crate::runtime::{Arena, Control, POLL_WORK, Worker};
use crate::sys::prefetch;
use crate::walk::{SampledRows, Walker};
use crate::word::SymbolStats;
use crate::word::symbol::Output;

const LENGTH_BITS: u32 = 8;
/// What comes after the chunk that starts the text.
pub(super) const NO_CHUNK: usize = usize::MAX >> LENGTH_BITS;
/// The most symbols in a chunk.
const MOST_SYMBOLS: usize = 7 * 32;
/// Following a chunk costs about as much as a step of a pass.
const SYMBOLS_A_STEP: usize = 4;

#[inline(always)]
pub(super) fn link(next: usize, len: usize) -> usize {
    const { assert!(MOST_SYMBOLS < 1 << LENGTH_BITS) };
    next << LENGTH_BITS | len
}

pub(super) struct Chunks<'a> {
    words: &'a [usize],
    stride: usize,
    symbol_bits: usize,
    /// The symbols of each byte of codes, if it holds several.
    unpacked: [[u8; 4]; 256],
}

impl<'a> Chunks<'a> {
    pub(super) fn new(
        words: &'a [usize],
        stride: usize,
        symbol_bits: usize,
        stats: &SymbolStats,
    ) -> Self {
        let alphabet = Coder::alphabet(stats);
        let symbol = |byte: usize, place: usize| {
            alphabet[(byte >> (place * symbol_bits)) & ((1 << symbol_bits) - 1)]
        };
        let unpacked = std::array::from_fn(|byte| std::array::from_fn(|place| symbol(byte, place)));
        Self {
            words,
            stride,
            symbol_bits,
            unpacked,
        }
    }

    /// The chunk after `chunk`, which is prefetched, and the length of `chunk`.
    #[inline(always)]
    fn follow(&self, chunk: usize) -> (usize, usize) {
        let link = self.words[(chunk + 1) * self.stride - 1];
        prefetch(self.words, (link >> LENGTH_BITS) * self.stride);
        (link >> LENGTH_BITS, link % (1 << LENGTH_BITS))
    }

    /// Ends `symbols` with the `len` of `chunk`, and may overwrite as many as it could hold.
    #[inline(always)]
    fn unpack<const PER_BYTE: usize>(&self, chunk: usize, len: usize, symbols: &mut [u8]) {
        let words = &self.words[chunk * self.stride..][..len.div_ceil(8 * PER_BYTE)];
        for (word, symbols) in words.iter().zip(symbols.rchunks_exact_mut(8 * PER_BYTE)) {
            if PER_BYTE == 1 {
                symbols.copy_from_slice(&word.to_le_bytes());
                continue;
            }
            for (byte, symbols) in word
                .to_le_bytes()
                .into_iter()
                .zip(symbols.chunks_exact_mut(PER_BYTE))
            {
                symbols.copy_from_slice(&self.unpacked[usize::from(byte)][..PER_BYTE]);
            }
        }
    }
}

/// The chunks that start pieces: a sample of the walks' first, and the sentinel's.
#[derive(Clone, Copy)]
struct Heads {
    samples: SampledRows,
    sentinel_walk: usize,
    sentinel_piece: usize,
}

impl Heads {
    #[inline(always)]
    fn chunk(self, piece: usize) -> usize {
        if piece == self.sentinel_piece {
            self.sentinel_walk
        } else {
            self.samples.row(piece)
        }
    }

    /// The piece that starts in a chunk to which another links.
    #[inline(always)]
    fn piece(self, chunk: usize) -> Option<u32> {
        match chunk {
            NO_CHUNK => Some(NO_PIECE),
            _ => ((chunk < self.sentinel_walk) & self.samples.contains(chunk))
                .then_some(self.samples.id(chunk) as u32),
        }
    }
}

/// A text in chunks, with its pieces in order.
pub(in crate::inverse) struct ChunkedText<'a> {
    chunks: Chunks<'a>,
    walker: Walker<'a>,
    heads: Heads,
    pieces: Pieces<'a>,
    longest_piece: usize,
}

impl<'a> ChunkedText<'a> {
    /// Fails with [`NotNice`](crate::Error::NotNice) unless the chunks make one chain.
    pub(super) fn new(
        chunks: Chunks<'a>,
        walker: Walker<'a>,
        samples: SampledRows,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        const PIECES_A_JOB: usize = 1024;
        let (len, sentinel_walk) = (walker.lf.len, walker.splitters.sentinel_walk());
        let heads = Heads {
            samples,
            sentinel_walk,
            sentinel_piece: samples.count_before(sentinel_walk),
        };
        let measures = Measures::carve(heads.sentinel_piece + 1, arena);
        let jobs = measures
            .next
            .chunks_mut(PIECES_A_JOB)
            .zip(measures.lengths.chunks_mut(PIECES_A_JOB));
        control.share(
            len / 16,
            jobs.enumerate(),
            |(job, (next, lengths)), worker| {
                let lists =
                    (0..next.len()).map(|slot| (slot, heads.chunk(job * PIECES_A_JOB + slot), 0));
                interleave(lists, worker, |(slot, chunk, len)| {
                    let (after, chunk_len) = chunks.follow(*chunk);
                    (*chunk, *len) = (after, *len + chunk_len);
                    let piece = heads.piece(after);
                    piece
                        .inspect(|&piece| (next[*slot], lengths[*slot]) = (piece, *len))
                        .is_none()
                })
            },
        )?;
        let longest_piece = measures.lengths.iter().copied().max().unwrap_or(0);
        let pieces = measures.into_order(len, 0..0, control)?;
        Ok(Self {
            chunks,
            walker,
            heads,
            pieces,
            longest_piece,
        })
    }

    pub(in crate::inverse) fn read(
        &self,
        offset: usize,
        text: Output<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        match text {
            Output::U8(text) => self.read_bytes(offset, text, control),
            Output::U16(text) => self.read_wide(offset, text, control),
            Output::U32(text) => self.read_wide(offset, text, control),
        }
    }

    /// The bytes go to the front of `text`, and are widened from the back.
    fn read_wide<S: Pod + From<u8>>(
        &self,
        offset: usize,
        text: &mut [S],
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut len = text.len();
        self.read_bytes(offset, &mut cast_slice_mut(text)[..len], control)?;
        while len > 1 {
            let start = len.div_ceil(2).max(len.saturating_sub(POLL_WORK));
            let (front, symbols) = text[..len].split_at_mut(start);
            control.tick(symbols.len())?;
            let bytes = &cast_slice::<S, u8>(front)[start..];
            (symbols.iter_mut().zip(bytes)).for_each(|(symbol, &byte)| *symbol = byte.into());
            len = start;
        }
        if let Some(first) = text.first_mut() {
            *first = bytes_of(first)[0].into();
        }
        Ok(())
    }

    fn read_bytes(&self, offset: usize, text: &mut [u8], control: &mut Control<'_>) -> Result<()> {
        // Each part follows its pieces from their ends, so none may span many parts.
        let part_len = self.longest_piece.max(4 * control.tuning.thread_work);
        let work = text.len() / SYMBOLS_A_STEP;
        let parts = text.chunks_mut(part_len).zip((offset..).step_by(part_len));
        control.share(work, parts, |(part, offset), worker| {
            match self.chunks.symbol_bits {
                2 => self.read_part::<4>(offset, part, worker),
                4 => self.read_part::<2>(offset, part, worker),
                _ => self.read_part::<1>(offset, part, worker),
            }
        })
    }

    fn read_part<const PER_BYTE: usize>(
        &self,
        offset: usize,
        part: &mut [u8],
        worker: &mut Worker<'_, '_>,
    ) -> Result<()> {
        let (wanted, capacity) = (
            offset..offset + part.len(),
            8 * PER_BYTE * (self.chunks.stride - 1),
        );
        let lists = self
            .pieces
            .overlapping(wanted.clone())
            .iter()
            .map(|&piece| {
                let (chunk, span) = (
                    self.heads.chunk(piece as usize),
                    self.pieces.span(piece as usize),
                );
                prefetch(self.chunks.words, chunk * self.chunks.stride);
                (chunk, span.start.max(offset)..span.end)
            });
        let spare = &mut [0; MOST_SYMBOLS][..capacity];
        interleave(
            lists,
            worker,
            |(chunk, left): &mut (usize, Range<usize>)| {
                let (after, len) = self.chunks.follow(*chunk);
                if left.len() >= capacity && left.end <= wanted.end {
                    // What lies before the chunk's own symbols is overwritten later.
                    self.chunks
                        .unpack::<PER_BYTE>(*chunk, len, &mut part[..left.end - offset]);
                } else if left.end - len < wanted.end {
                    self.chunks.unpack::<PER_BYTE>(*chunk, len, spare);
                    let (start, end) = (left.start.max(left.end - len), left.end.min(wanted.end));
                    let symbols = &spare[capacity - (left.end - start)..][..end - start];
                    part[start - offset..end - offset].copy_from_slice(symbols);
                }
                (*chunk, left.end) = (after, left.end - len);
                left.start < left.end
            },
        )
    }

    pub(in crate::inverse) fn offset_of(
        &self,
        row: usize,
        control: &mut Control<'_>,
    ) -> Result<usize> {
        let (splitter, mut offset) = self.walker.next_splitter(row, control)?;
        let mut chunk = self
            .walker
            .splitters
            .walk_from(splitter)
            .unwrap_or(NO_CHUNK);
        loop {
            match self.heads.piece(chunk) {
                Some(NO_PIECE) => return Ok(offset),
                Some(piece) => return Ok(offset + self.pieces.span(piece as usize).end),
                None => control.tick(1)?,
            }
            let (after, len) = self.chunks.follow(chunk);
            (chunk, offset) = (after, offset + len);
        }
    }
}
