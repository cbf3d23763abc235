//! The thresholds between code paths. Tests move them, to reach every path with small words.

use crate::sys::Cpu;

/// A way to hold the standard permutation; see `word::lf`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LfKind {
    Array,
    BlockAlphabet,
    BitPlanes,
    /// Count tables over the caller's own bytes, packed symbols or runs.
    InPlace,
    /// Runs written out as bytes, and a map of those.
    Expanded,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub(crate) cpu: Cpu,
    /// Longer words need 64-bit indexes. The gap to 2^32 holds the palette's overflow links.
    pub(crate) narrow_len: usize,
    /// Instances up to this size go to a leaf kernel.
    pub(crate) leaf_len: usize,
    /// Smaller instances are walked one chain at a time.
    pub(crate) batch_len: usize,
    /// Shorter words always get an array, and no search for short cycles.
    pub(crate) compact_len: usize,
    /// Shorter words are never swept.
    pub(crate) bucketed_len: usize,
    /// A sweep samples one row in 2 to the power of this.
    pub(crate) bucketed_shift: u32,
    /// The walks that a thread takes at a time in a sweep or a lap.
    pub(crate) bucketed_job_len: usize,
    /// The words in a chunk of a lap's queues: a power of two, from 4.
    pub(crate) chunk_len: usize,
    /// An element of more bits does not share a word with its walk's tag.
    pub(crate) record_bits: u32,
    /// A word counts as repetitive from this many symbols a run.
    pub(crate) repetitive_ratio: usize,
    /// The walks in rounds that a thread takes at a time. Up to an eighth of them are in flight.
    pub(crate) compacting_job_len: usize,
    /// How long the last few walks of such a job may go on, in mean lengths of a walk.
    pub(crate) compacting_patience: usize,
    /// The top levels are stored as tables of intervals from this many symbols a run.
    pub(crate) interval_map_ratio: usize,
    /// A table's window is expanded once it has at most this many elements an interval.
    pub(crate) interval_map_expansion_ratio: usize,
    /// The elements in a segment of a table: a power of two, from 32 to 2^15.
    pub(crate) segment_len: usize,
    /// A shortcut may try for this many steps, however short the word.
    pub(crate) least_budget: usize,
    /// The least work, in steps, that pays for starting a thread.
    pub(crate) thread_work: usize,
    /// The run engine expands a window of up to this many elements an interval.
    pub(crate) expansion_ratio: usize,
    /// An expanded instance goes to the run engine from this many elements an interval.
    pub(crate) interval_ratio: usize,
    /// A collection on runs gets a zone for each so many.
    pub(crate) zone_runs: usize,
    /// The run engine measures the inverse's walks from this many rows an interval and a thread.
    pub(crate) measuring_ratio: usize,
    /// Overrides the choice of map where the word's encoding allows it.
    pub(crate) lf: Option<LfKind>,
}

impl Tuning {
    #[inline]
    pub(crate) fn for_cpu(cpu: Cpu) -> Self {
        Self {
            cpu,
            narrow_len: 0xF000_0000,
            leaf_len: if cpu.has_vector_leaf() { 31 } else { 7 },
            batch_len: 1024,
            compact_len: 1 << 16,
            bucketed_len: 1 << 27,
            bucketed_shift: 6,
            bucketed_job_len: 1 << 15,
            chunk_len: 256,
            record_bits: usize::BITS,
            repetitive_ratio: 16,
            compacting_job_len: 1 << 14,
            compacting_patience: 64,
            interval_map_ratio: 16,
            interval_map_expansion_ratio: 12,
            segment_len: 1 << 14,
            least_budget: 0,
            thread_work: 1 << 16,
            expansion_ratio: 8,
            interval_ratio: 128,
            zone_runs: 1024,
            measuring_ratio: 16,
            lf: None,
        }
    }

    /// Thresholds so low that words of a few symbols take the paths meant for genomes. The bits of
    /// `variant` select the instruction set, index width, map, leaf size and sweeps.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn miniature(variant: u8) -> Self {
        let bit = |index: u8| variant >> index & 1 == 1;
        let cpu = Cpu::all()[if bit(0) { 0 } else { 1 + usize::from(bit(3)) }];
        let usual = Self::for_cpu(cpu);
        let last_kind = (!bit(4)).then_some(LfKind::BitPlanes);
        let kinds = [
            Some(LfKind::Array),
            Some(LfKind::BlockAlphabet),
            Some(LfKind::InPlace),
            last_kind,
        ];
        Self {
            cpu,
            narrow_len: if bit(1) { 0 } else { usual.narrow_len },
            leaf_len: if bit(2) { usual.leaf_len } else { 0 },
            batch_len: if bit(3) { 8 } else { 0 },
            compact_len: 0,
            bucketed_len: if bit(7) { 0 } else { usual.bucketed_len },
            bucketed_shift: if bit(2) { 3 } else { 1 },
            bucketed_job_len: if bit(3) { 5 } else { 70 },
            chunk_len: if bit(4) { 4 } else { 16 },
            record_bits: if bit(1) { 0 } else { usual.record_bits },
            repetitive_ratio: if bit(4) { 1 } else { 4 },
            compacting_job_len: if bit(3) { 7 } else { 100 },
            compacting_patience: if bit(4) { 2 } else { usual.compacting_patience },
            // By the parity, so that any other two settings occur both with tables and without.
            interval_map_ratio: [usize::MAX, 1][variant.count_ones() as usize % 2],
            interval_map_expansion_ratio: if bit(4) { 1 } else { 0 },
            segment_len: if bit(3) { 32 } else { 128 },
            least_budget: if bit(2) && bit(3) { 0 } else { 2000 },
            thread_work: 64,
            expansion_ratio: if bit(4) { 2 } else { 0 },
            interval_ratio: 3,
            zone_runs: if bit(3) { 8 } else { 1 },
            measuring_ratio: if bit(4) { usual.measuring_ratio } else { 0 },
            lf: kinds[usize::from(variant >> 5 & 3)],
        }
    }
}
