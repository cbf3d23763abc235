//! A queue of walks for each bucket. All chunks of a queue but the last are full.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::pool::{HEADER_LEN, List, Pool, Stock};
use crate::word::lf::{BUCKETS, GROUP, Lanes};

pub(super) struct Queues<'a> {
    pool: Pool<'a>,
    /// Each queue's chunks but the last.
    closed: [List; BUCKETS],
    /// The end of the walks in each queue's last chunk, or 0 if it has none.
    ends: [usize; BUCKETS],
}

impl<'a> Queues<'a> {
    pub(super) fn new(pool: Pool<'a>) -> Self {
        Self {
            pool,
            closed: [List::default(); BUCKETS],
            ends: [0; BUCKETS],
        }
    }

    /// Adds each of `walks` to the queue of its bucket.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        walks: &[usize],
        buckets: &Lanes,
        new_chunk: &mut dyn FnMut() -> usize,
    ) {
        let (pool, places) = (self.pool, &mut [0; GROUP][..walks.len()]);
        // In one loop, each read of an end would wait for the address of the walk before.
        for (place, bucket) in places.iter_mut().zip(buckets) {
            *place = self.claim(bucket % BUCKETS, pool.chunk_len, new_chunk);
        }
        for (&place, &walk) in places.iter().zip(walks) {
            pool.words[place].store(walk, Relaxed);
        }
    }

    /// Empties one queue.
    pub(super) fn take(&mut self, bucket: usize) -> List {
        self.close(bucket);
        std::mem::take(&mut self.closed[bucket])
    }

    /// Moves all walks of `other` here.
    pub(super) fn absorb(&mut self, other: &mut Self, stock: &mut Stock) {
        let pool = self.pool;
        for bucket in 0..BUCKETS {
            let end = std::mem::take(&mut other.ends[bucket]);
            if end == 0 {
                continue;
            }
            self.closed[bucket].append(std::mem::take(&mut other.closed[bucket]), pool);
            if self.ends[bucket] == 0 {
                self.ends[bucket] = end;
            } else {
                let chunk = pool.close(end);
                self.extend(bucket, pool.walks(chunk), stock);
                stock.returned.prepend(List::of(chunk), pool);
            }
        }
    }

    fn extend(&mut self, bucket: usize, walks: &[AtomicUsize], stock: &mut Stock) {
        let pool = self.pool;
        for walk in walks {
            let place = self.claim(bucket, pool.chunk_len, &mut || stock.take(pool));
            pool.words[place].store(walk.load(Relaxed), Relaxed);
        }
    }

    /// The place for one more walk.
    #[inline(always)]
    fn claim(
        &mut self,
        bucket: usize,
        chunk_len: usize,
        new_chunk: &mut dyn FnMut() -> usize,
    ) -> usize {
        let mut place = self.ends[bucket];
        if place & (chunk_len - 1) == 0 {
            self.close(bucket);
            place = new_chunk() + HEADER_LEN;
        }
        self.ends[bucket] = place + 1;
        place
    }

    #[cold]
    fn close(&mut self, bucket: usize) {
        let end = std::mem::take(&mut self.ends[bucket]);
        if end > 0 {
            self.closed[bucket].append(List::of(self.pool.close(end)), self.pool);
        }
    }
}
