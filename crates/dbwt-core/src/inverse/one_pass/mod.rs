//! The inverse in one pass: walks decode into *chunks* of scratch memory, to be copied out later.
//!
//! A chunk is a few words of packed symbols, then a *link*: the next chunk and this one's length.
//! Walk i starts in chunk i, so the links run on from walk to walk, backwards through the whole text.

mod chunks;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::coder::Coder;
use super::pieces::Measures;
use super::subject::Subject;
use crate::error::{Error, Result};
use crate::runtime::{Arena, Control};
use crate::strategy::{self, Tuning};
use crate::sys::{Cpu, Shareable, prefetch};
use crate::walk::{
    Arrival, Group, PayloadLayout, SampledRows, Splitters, Walker, Walks, bucket_bytes,
};
use crate::word::SymbolStats;
use crate::word::lf::{Lanes, Lf};
pub(super) use chunks::ChunkedText;
use chunks::{Chunks, NO_CHUNK, link};

/// The pieces that the text is read in have about 2 to the power of this many symbols.
const PIECE_SHIFT: u32 = 10;

/// The memory of one pass.
#[derive(Clone, Copy)]
pub(super) struct ChunkPlan {
    len: usize,
    symbol_bits: usize,
    pub(super) samples: SampledRows,
    /// The words of a chunk: 2, 4 or 8.
    stride: usize,
    /// Among the walks, those that start a piece.
    piece_starts: SampledRows,
    can_bucket: bool,
}

impl ChunkPlan {
    /// For a word of bytes or of 2-bit symbols.
    pub(super) fn new(len: usize, stats: &SymbolStats, can_bucket: bool, tuning: &Tuning) -> Self {
        let symbol_bits = Coder::bits(stats);
        let word_len = 64 / symbol_bits;
        let shift = strategy::one_pass_shift(tuning, len, can_bucket);
        let piece_shift = PIECE_SHIFT.min(strategy::sparse_shift(len) + 1);
        Self {
            len,
            symbol_bits,
            samples: SampledRows::drifting(shift),
            stride: ((1 << shift) / word_len).clamp(2, 8),
            piece_starts: SampledRows::drifting(piece_shift.saturating_sub(shift)),
            can_bucket,
        }
    }

    /// What stays in use while the text is read.
    pub(super) fn kept_bytes(self) -> usize {
        let pieces = Splitters::most_other_walks(self.most_walks(), self.piece_starts);
        Arena::bytes_for::<usize>(self.words()) + Measures::bytes(pieces)
    }

    /// What the pass can use beside that.
    pub(super) fn passing_bytes(self, control: &Control<'_>) -> usize {
        if self.can_bucket {
            bucket_bytes(self.len, self.most_walks(), self.layout(), control)
        } else {
            0
        }
    }

    fn most_walks(self) -> usize {
        Splitters::most_other_walks(self.len, self.samples)
    }

    fn word_len(self) -> usize {
        64 / self.symbol_bits
    }

    /// A walk takes another chunk only when it has filled one.
    fn words(self) -> usize {
        (self.most_walks() + self.len / (self.word_len() * (self.stride - 1))) * self.stride
    }

    fn layout(self) -> PayloadLayout {
        PayloadLayout {
            largest_tag: self.words(),
            epoch: Some(self.word_len()),
            has_payload: true,
        }
    }

    /// Fails with [`Error::NotNice`] unless the window's one row is nice.
    #[inline(never)]
    pub(super) fn decode<'a>(
        self,
        subject: Subject<'_>,
        lf: Lf<'a>,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<ChunkedText<'a>> {
        const PASS_SHARE: f64 = 0.95;
        let (stats, sentinel) = (subject.stats, subject.sentinel);
        let splitters = Splitters::new(lf.len, subject.window, self.samples);
        let walker = Walker {
            lf,
            sentinel_row: sentinel.row(lf.len),
            splitters,
        };
        let (words, first_row) = (
            arena.take::<usize>(self.words()),
            sentinel.first_symbol_row(),
        );
        let walks = Decoding {
            plan: self,
            splitters,
            cpu: control.tuning.cpu,
            coder: Coder::new(stats, first_row),
            words: usize::share(words),
            used_chunks: Padded(AtomicUsize::new(splitters.sentinel_walk() + 1)),
        };
        let steps = control.within(0.0, PASS_SHARE, |control| {
            walker.run_in(&walks, arena.scope(), control)
        })?;
        // Only an early refusal: the proof is that the chain from the sentinel holds all symbols.
        if steps < lf.len {
            return Err(Error::NotNice);
        }
        let chunks = Chunks::new(words, self.stride, self.symbol_bits, stats);
        control.within(PASS_SHARE, 1.0, |control| {
            ChunkedText::new(chunks, walker, self.piece_starts, arena, control)
        })
    }
}

/// Invariant: a walk's payload is the symbols of this epoch, and its tag is the word that they will
/// go to, which is never a chunk's link.
struct Decoding<'a> {
    plan: ChunkPlan,
    splitters: Splitters,
    cpu: Cpu,
    coder: Coder,
    words: &'a [AtomicUsize],
    used_chunks: Padded,
}

/// A counter in cache lines of its own, so that adding to it takes no others from other threads.
#[repr(align(128))]
struct Padded(AtomicUsize);

impl Walks for Decoding<'_> {
    fn layout(&self) -> PayloadLayout {
        self.plan.layout()
    }

    fn begin(&self, group: &mut Group, first: usize) {
        group.tags[first..group.len]
            .iter_mut()
            .for_each(|tag| *tag *= self.plan.stride);
    }

    fn visit(&self, group: &mut Group, rows: &Lanes) {
        (self.coder).append(self.cpu, self.plan.symbol_bits, group, rows);
    }

    fn flush(&self, group: &mut Group) {
        let (words, stride, tags) = (self.words, self.plan.stride, &mut group.tags[..group.len]);
        tags.iter().for_each(|&tag| prefetch(words, tag));
        let mut full = 0u64;
        for (lane, (tag, &payload)) in tags.iter_mut().zip(&group.payloads).enumerate() {
            debug_assert!(*tag & (stride - 1) < stride - 1);
            words[*tag].store(payload, Relaxed);
            *tag += 1;
            full |= u64::from((*tag + 1) & (stride - 1) == 0) << lane;
        }
        let mut chunk = self
            .used_chunks
            .0
            .fetch_add(full.count_ones() as usize, Relaxed);
        let chunk_len = (stride - 1) * self.plan.word_len();
        while let Some(tag) = tags.get_mut(full.trailing_zeros() as usize) {
            words[*tag].store(link(chunk, chunk_len), Relaxed);
            (*tag, chunk, full) = (chunk * stride, chunk + 1, full & (full - 1));
        }
    }

    fn finish(&self, arrivals: &[Arrival]) {
        let (words, last, word_len) = (self.words, self.plan.stride - 1, self.plan.word_len());
        arrivals
            .iter()
            .for_each(|arrival| prefetch(words, arrival.tag));
        for &Arrival {
            tag,
            payload,
            row,
            steps,
        } in arrivals
        {
            // The first symbol decoded goes on top, as in a full word.
            let unused_bits = (word_len - steps) * self.plan.symbol_bits;
            words[tag].store(payload.unbounded_shl(unused_bits as u32), Relaxed);
            let next = self.splitters.walk_from(row).unwrap_or(NO_CHUNK);
            words[tag | last].store(link(next, (tag & last) * word_len + steps), Relaxed);
        }
    }
}
