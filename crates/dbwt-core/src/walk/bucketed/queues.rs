//! A queue of walks for each bucket. All chunks of a queue but the last are full.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::pool::{FreeChunks, HEADER_LEN, List, Pool};
use super::record::Columns;
use super::shape::BUCKETS;
use crate::word::lf::{GROUP, Lanes};

pub(super) struct Queues<'a> {
    pool: Pool<'a>,
    /// The words of a record.
    words: usize,
    /// Each queue's chunks but the last.
    closed: [List; BUCKETS],
    /// The end of the walks in each queue's last chunk, or 0 if it has none.
    ends: [usize; BUCKETS],
}

impl<'a> Queues<'a> {
    pub(super) fn new(pool: Pool<'a>, words: usize) -> Self {
        Self {
            pool,
            words,
            closed: [List::default(); BUCKETS],
            ends: [0; BUCKETS],
        }
    }

    /// Adds a record to the queue of each of `buckets`.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        columns: Columns<&Lanes>,
        buckets: &[usize],
        new_chunk: &mut dyn FnMut() -> usize,
    ) {
        let (pool, places) = (self.pool, &mut [0; GROUP][..buckets.len()]);
        // In one loop, each read of an end would wait for the address of the walk before.
        for (place, bucket) in places.iter_mut().zip(buckets) {
            *place = self.claim(bucket % BUCKETS, pool.chunk_len, new_chunk);
        }
        for (column, lanes) in columns.into_iter().enumerate() {
            let Some(lanes) = lanes else { break };
            let words = pool.column(column);
            for (&place, &word) in places.iter().zip(lanes) {
                words[place].store(word, Relaxed);
            }
        }
    }

    /// Removes up to `most` chunks from the front of one queue.
    pub(super) fn take(&mut self, bucket: usize, most: usize) -> List {
        if self.closed[bucket].chunks < most {
            self.close(bucket);
        }
        self.closed[bucket].take(most, self.pool)
    }

    pub(super) fn is_empty(&self, bucket: usize) -> bool {
        self.closed[bucket].chunks == 0 && self.ends[bucket] == 0
    }

    /// Moves all walks of `other` here.
    pub(super) fn absorb(&mut self, other: &mut Self, free: &mut FreeChunks) {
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
                self.extend(bucket, pool.places(chunk), free);
                free.returned.prepend(List::of(chunk), pool);
            }
        }
    }

    fn extend(&mut self, bucket: usize, places: Range<usize>, free: &mut FreeChunks) {
        let pool = self.pool;
        for from in places {
            let place = self.claim(bucket, pool.chunk_len, &mut || free.take(pool));
            for words in (0..self.words).map(|column| pool.column(column)) {
                words[place].store(words[from].load(Relaxed), Relaxed);
            }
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
