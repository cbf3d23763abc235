//! What the threads share: the walks and chunks that none of them holds, and the scan's place.

use std::ops::Range;

use super::pool::{FreeChunks, List, Pool};
use super::queues::Queues;
use super::reader::Reader;
use super::shape::{BUCKETS, Shape};

/// The walks that a thread takes at a time.
pub(super) enum Work<'a> {
    New(Range<usize>),
    Queued(Reader<'a>),
}

impl Work<'_> {
    #[inline(always)]
    pub(super) fn is_done(&self) -> bool {
        match self {
            Self::New(indexes) => indexes.is_empty(),
            Self::Queued(reader) => reader.is_done(),
        }
    }
}

/// Invariant: `in_flight` is at most the shape's capacity, so the pool never runs out of chunks.
pub(super) struct Scan<'a> {
    shape: Shape,
    pool: Pool<'a>,
    /// The walks that have not begun.
    new: Range<usize>,
    /// Those that have, and are not known to have ended.
    in_flight: usize,
    queues: Queues<'a>,
    free: FreeChunks,
    /// The buckets passed on the way up and down.
    passed: usize,
}

impl<'a> Scan<'a> {
    pub(super) fn new(count: usize, shape: Shape, pool: Pool<'a>) -> Self {
        Self {
            shape,
            pool,
            new: 0..count,
            in_flight: 0,
            queues: Queues::new(pool, shape.record.words()),
            free: FreeChunks::default(),
            passed: 0,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.new.is_empty() && self.in_flight == 0
    }

    pub(super) fn new_chunk(&mut self) -> usize {
        self.free.take(self.pool)
    }

    /// Takes back a thread's walks and the chunks that it has read. So many others have `ended`.
    pub(super) fn hand_in(&mut self, queues: &mut Queues<'a>, read: List, ended: usize) {
        self.free.returned.prepend(read, self.pool);
        self.queues.absorb(queues, &mut self.free);
        self.in_flight -= ended;
    }

    /// New walks while the pool has room, and else the next queues. `None` if other threads hold
    /// all walks that are in flight. Those are then too few to share.
    pub(super) fn next_work(&mut self) -> Option<Work<'a>> {
        let shape = self.shape;
        let count = (shape.job_chunks * shape.chunk_len).min(shape.capacity);
        let count = count.min(self.new.len());
        if count > 0 && self.in_flight + count <= shape.capacity {
            (self.new.start, self.in_flight) = (self.new.start + count, self.in_flight + count);
            return Some(Work::New(self.new.start - count..self.new.start));
        }
        // If walks crowd into one bucket, a thread that took it whole would leave the others none.
        let most = (shape.capacity / shape.chunk_len / (2 * shape.threads)).max(shape.job_chunks);
        let mut list = List::default();
        for _ in 0..2 * BUCKETS {
            let bucket = self.passed.min(2 * BUCKETS - 1 - self.passed);
            list.append(self.queues.take(bucket, most - list.chunks), self.pool);
            if self.queues.is_empty(bucket) {
                self.passed = (self.passed + 1) % (2 * BUCKETS);
            }
            if list.chunks >= shape.job_chunks {
                break;
            }
        }
        (list.chunks > 0).then(|| Work::Queued(Reader::new(list, self.pool)))
    }
}
