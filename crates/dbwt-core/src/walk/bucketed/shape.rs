//! The memory of bucketed walks, and how many walks and threads it has room for.

use super::pool::HEADER_LEN;
use super::record::Record;
use crate::runtime::Arena;
use crate::strategy::Tuning;
use crate::walk::PayloadLayout;

/// An element's leading bits, of this number, are its bucket.
const BUCKET_BITS: u32 = 8;
pub(super) const BUCKETS: usize = 1 << BUCKET_BITS;

#[derive(Clone, Copy)]
pub(in crate::walk) struct Shape {
    pub(super) record: Record,
    /// From an element to its bucket.
    pub(super) bucket_shift: u32,
    /// The buckets that can hold a walk.
    buckets: usize,
    pub(super) chunk_len: usize,
    /// A thread takes buckets until it has this many chunks.
    pub(super) job_chunks: usize,
    /// The most walks in flight, and the most threads.
    pub(in crate::walk) capacity: usize,
    pub(in crate::walk) threads: usize,
    /// The words of all chunks, in one column.
    pub(super) column_len: usize,
}

impl Shape {
    /// For `capacity` walks over `len` elements in flight, on so many `threads`.
    pub(in crate::walk) fn new(
        len: usize,
        layout: PayloadLayout,
        (capacity, threads): (usize, usize),
        tuning: &Tuning,
    ) -> Self {
        let record = Record::new(len, layout, tuning);
        let empty = Self {
            record,
            bucket_shift: record.element_bits.saturating_sub(BUCKET_BITS),
            buckets: BUCKETS.min(len),
            chunk_len: tuning.chunk_len,
            job_chunks: tuning.bucketed_job_len.div_ceil(tuning.chunk_len),
            capacity: 0,
            threads: 0,
            column_len: 0,
        };
        empty.holding(capacity, threads)
    }

    /// The same, cut down to fit `bytes`. Threads give way only if they take over half of that.
    pub(in crate::walk) fn within(self, bytes: usize) -> Self {
        if self.bytes() <= bytes {
            return self;
        }
        let chunk_bytes = self.record.words() * self.chunk_len * size_of::<usize>();
        let chunks = (bytes / chunk_bytes).saturating_sub(self.buckets);
        let spare = chunks.saturating_sub(self.capacity / self.chunk_walks());
        let threads = (spare.max(chunks / 2) / self.chunks_a_thread()).min(self.threads);
        let capacity = (chunks - threads * self.chunks_a_thread()) * self.chunk_walks();
        self.holding(capacity.min(self.capacity) * threads.min(1), threads)
    }

    fn holding(self, capacity: usize, threads: usize) -> Self {
        // The last chunk of each shared queue may be part-filled.
        let chunks =
            capacity / self.chunk_walks() + self.buckets + threads * self.chunks_a_thread();
        Self {
            capacity,
            threads,
            column_len: chunks * self.chunk_len,
            ..self
        }
    }

    fn chunk_walks(self) -> usize {
        self.chunk_len - HEADER_LEN
    }

    /// The part-filled chunks that a thread can hold: the last of each of its own queues, those of
    /// the buckets that it took, and the one that it reads. Chunks that it has freed add nothing,
    /// since it takes no others until they are used.
    fn chunks_a_thread(self) -> usize {
        self.buckets + self.job_chunks.min(self.buckets) + 1
    }

    pub(super) fn pool_len(self) -> usize {
        self.record.words() * self.column_len
    }

    pub(in crate::walk) fn bytes(self) -> usize {
        Arena::bytes_for::<usize>(self.pool_len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    #[test]
    fn threads_are_capped_only_where_they_would_take_half_the_room() {
        let (len, tuning) = (300_000_000, Options::new().tuning);
        let layout = PayloadLayout::tagged_up_to(len / 64);
        let shape = |threads| Shape::new(len, layout, (len / 64, threads), &tuning);
        let roomy = shape(128).within(len / 2);
        assert_eq!((roomy.threads, roomy.capacity), (128, len / 64));
        let room = shape(1).bytes();
        let tight = shape(128).within(room);
        assert!(tight.bytes() <= room && tight.capacity >= len / 128 && tight.threads >= 20);
        assert_eq!(shape(1).within(100_000).capacity, 0);
    }
}
