//! How the walks of laps are stored, and in how much room.

use super::pool::HEADER_LEN;
use crate::runtime::{Arena, Tuning};
use crate::walk::{PayloadLayout, element_bits};
use crate::word::lf::{BUCKET_BITS, BUCKETS};

/// The threads may together hold one part-filled chunk for so many full ones.
const SPARE_DIVISOR: usize = 8;
/// As many threads as the shortest sweep has.
const LEAST_SEATS: usize = 6;

#[derive(Clone, Copy)]
pub(in crate::walk) struct Shape {
    /// A walk is one word, with its tag above this many bits of element.
    pub(super) element_bits: u32,
    /// From an element to its bucket.
    pub(super) bucket_shift: u32,
    pub(super) chunk_len: usize,
    /// A thread takes whole buckets until it has this many chunks.
    pub(super) job_chunks: usize,
    /// The most threads that the pool has room for.
    pub(super) seats: usize,
    pub(super) pool_len: usize,
}

impl Shape {
    /// For `count` walks over `len` elements, if they can go in laps.
    pub(in crate::walk) fn new(
        len: usize,
        count: usize,
        layout: PayloadLayout,
        tuning: &Tuning,
    ) -> Option<Self> {
        if layout.epoch.is_some() || layout.has_payload || !layout.packs(len, tuning) {
            return None;
        }
        let (chunk_len, job_chunks) = (
            tuning.chunk_len,
            tuning.block_len.div_ceil(tuning.chunk_len),
        );
        let (full, buckets) = (count / (chunk_len - HEADER_LEN), BUCKETS.min(len));
        // Part-filled are each queue's last chunk, such chunks in a job, and the one being read. Those
        // that a thread has freed add nothing, since it takes no others until they are used.
        let for_each_thread = buckets + job_chunks.min(buckets) + 1;
        let seats = (full / SPARE_DIVISOR / for_each_thread).max(LEAST_SEATS);
        Some(Self {
            element_bits: element_bits(len),
            bucket_shift: element_bits(len).saturating_sub(BUCKET_BITS),
            chunk_len,
            job_chunks,
            seats,
            pool_len: (full + buckets + seats * for_each_thread) * chunk_len,
        })
    }

    pub(in crate::walk) fn bytes(self) -> usize {
        Arena::bytes_for::<usize>(self.pool_len)
    }
}
