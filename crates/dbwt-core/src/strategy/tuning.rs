//! The thresholds and sizes that tests move, to reach every path with short words.

use super::LfKind;
use crate::sys::Cpu;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The instruction set of every kernel.
    pub(crate) cpu: Cpu,
    /// Longer words need 64-bit indexes. The gap to 2^32 holds the links to overflow blocks.
    pub(super) narrow_len: usize,
    /// Overrides the choice of LF table where the word's encoding allows it.
    pub(crate) lf: Option<LfKind>,
    /// Shorter words always get an array as their LF table.
    pub(super) compact_len: usize,
    /// The least work, in steps, that pays for starting a thread.
    pub(crate) thread_work: usize,

    /// Instances up to this size go to the leaf kernel.
    pub(crate) leaf_len: usize,
    /// Arrays up to this size, which is below 2^15, are searched by splicing.
    pub(super) splicing_len: usize,
    /// Shorter words get no search for short cycles.
    pub(super) short_cycles_len: usize,
    /// A path that can be given up may try for this many steps, however short the word.
    pub(crate) least_budget: usize,
    /// A word counts as repetitive from this many symbols a run.
    pub(super) repetitive_ratio: usize,

    /// Walks are compacted for a window of more than this fraction of an instance.
    pub(super) compacting_divisor: usize,
    /// The compacting walks that a thread takes at a time. Up to an eighth of them are in flight.
    pub(crate) compacting_job_len: usize,
    /// How long the last few walks of such a job may go on, in mean lengths of a walk.
    pub(crate) compacting_patience: usize,

    /// Walks on shorter words are never bucketed.
    pub(super) bucketed_len: usize,
    /// One bucketed walk is in flight for this power of two of rows.
    pub(crate) bucketed_shift: u32,
    /// The bucketed walks that a thread takes at a time.
    pub(crate) bucketed_job_len: usize,
    /// The words in a chunk of a bucket's queue: a power of two, from 4.
    pub(crate) chunk_len: usize,
    /// A queued walk's element and tag share a word if they have at most this many bits.
    pub(crate) record_bits: u32,

    /// The top levels are stored as interval maps from this many symbols a run.
    pub(crate) interval_map_ratio: usize,
    /// An interval map's window becomes an array once it has at most this many elements an interval.
    pub(super) interval_map_expansion_ratio: usize,
    /// The elements in a segment of an interval map: a power of two, from 32 to 2^15.
    pub(crate) segment_len: usize,

    /// The run engine's window becomes an array at up to this many elements an interval.
    pub(super) expansion_ratio: usize,
    /// An array goes to the run engine from this many elements an interval.
    pub(super) interval_ratio: usize,
    /// A column on runs gets a zone for each so many.
    pub(super) zone_runs: usize,

    /// Shorter words are not decoded into output chunks.
    pub(super) one_pass_len: usize,
    /// The bits of a label that count a walk's steps, from 4. The others number its piece, and
    /// must suffice for a word of `narrow_len`.
    pub(crate) label_step_bits: u32,
    /// The run engine measures the inverse's walks from this many rows an interval and a thread.
    pub(super) measuring_ratio: usize,
}

impl Tuning {
    #[inline]
    pub(crate) fn for_cpu(cpu: Cpu) -> Self {
        Self {
            cpu,
            narrow_len: 0xF000_0000,
            lf: None,
            compact_len: 1 << 16,
            thread_work: 1 << 16,
            leaf_len: if cpu.has_vector_leaf() { 64 } else { 7 },
            splicing_len: 4096,
            short_cycles_len: 1 << 16,
            least_budget: 0,
            repetitive_ratio: 16,
            compacting_divisor: 16,
            compacting_job_len: 1 << 14,
            compacting_patience: 64,
            bucketed_len: 1 << 27,
            bucketed_shift: 6,
            bucketed_job_len: 1 << 15,
            chunk_len: 256,
            record_bits: usize::BITS,
            interval_map_ratio: 8,
            interval_map_expansion_ratio: 12,
            segment_len: 1 << 14,
            expansion_ratio: 8,
            interval_ratio: 128,
            zone_runs: 1024,
            one_pass_len: 1024,
            label_step_bits: 19,
            measuring_ratio: 16,
        }
    }
}
