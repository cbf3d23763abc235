//! How the walks of laps are stored, and in how much room.

use super::pool::HEADER_LEN;
use crate::runtime::{Arena, Tuning};
use crate::walk::{Cargo, element_bits};
use crate::word::map::{BUCKET_BITS, BUCKETS};

/// A thread takes whole buckets until it has this many chunks.
pub(super) const JOB_CHUNKS: usize = 64;
/// The walks fill at least this many chunks, so that the part-filled ones are a small share.
const LEAST_CHUNKS: usize = 1 << 14;
const LONGEST_CHUNK: usize = 1 << 10;
/// For each so many full chunks there is a spare one.
const SPARE_DIVISOR: usize = 8;

#[derive(Clone, Copy)]
pub(in crate::walk) struct Shape {
    /// A walk is one word, with its tag above this many bits of element.
    pub(super) element_bits: u32,
    /// From an element to its bucket.
    pub(super) bucket_shift: u32,
    pub(super) chunk_len: usize,
    /// The most threads that the pool has room for.
    pub(super) seats: usize,
    pub(super) pool_len: usize,
}

impl Shape {
    /// For `count` walks over `len` elements, if they can go in laps.
    pub(in crate::walk) fn new(
        len: usize,
        count: usize,
        cargo: Cargo,
        tuning: &Tuning,
    ) -> Option<Self> {
        let element_bits = element_bits(len);
        let chunk_len = 1
            << (count / LEAST_CHUNKS)
                .clamp(2 * HEADER_LEN, LONGEST_CHUNK)
                .ilog2();
        let (full, buckets) = (count / (chunk_len - HEADER_LEN), BUCKETS.min(len));
        // The chunks that are not full: each queue's last, those of a job, and one that is being read.
        let for_each_thread = buckets + JOB_CHUNKS.min(buckets) + 1;
        let seats = (full / SPARE_DIVISOR / for_each_thread).max(2);
        (cargo.epoch.is_none() && !cargo.has_loads && cargo.packs(len, tuning)).then_some(Self {
            element_bits,
            bucket_shift: element_bits.saturating_sub(BUCKET_BITS),
            chunk_len,
            seats,
            pool_len: (full + buckets + seats * for_each_thread) * chunk_len,
        })
    }

    pub(in crate::walk) fn bytes(self) -> usize {
        Arena::bytes_for::<usize>(self.pool_len)
    }
}
