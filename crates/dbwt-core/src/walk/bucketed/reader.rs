//! Reads the walks of a list of chunks, and frees each chunk that it has read.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use super::pool::{List, Pool};
use super::record::Columns;
use crate::sys::prefetch;
use crate::word::lf::{GROUP, Lanes};

/// The 64-bit words in a cache line.
const LINE_WORDS: usize = 8;

pub(super) struct Reader<'a> {
    pool: Pool<'a>,
    chunk: Option<usize>,
    /// The rest of that chunk, and the chunks after it.
    places: Range<usize>,
    list: List,
    /// As far into the next chunk as this one is read.
    ahead: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(list: List, pool: Pool<'a>) -> Self {
        let mut reader = Self {
            pool,
            chunk: None,
            places: 0..0,
            list,
            ahead: 0,
        };
        reader.next_chunk();
        reader
    }

    #[inline(always)]
    pub(super) fn is_done(&self) -> bool {
        self.chunk.is_none()
    }

    /// Reads up to a group of records, and returns their number.
    #[inline(always)]
    pub(super) fn read(&mut self, mut columns: Columns<&mut Lanes>, free: &mut List) -> usize {
        let mut filled = 0;
        while let Some(chunk) = self.chunk
            && filled < GROUP
        {
            let count = self.places.len().min(GROUP - filled);
            for (column, lanes) in columns.iter_mut().enumerate() {
                let Some(lanes) = lanes else { break };
                let words = self.pool.column(column);
                for (lane, word) in lanes[filled..]
                    .iter_mut()
                    .zip(&words[self.places.start..][..count])
                {
                    *lane = word.load(Relaxed);
                }
                for line in 0..GROUP / LINE_WORDS {
                    prefetch(words, self.ahead.wrapping_add(line * LINE_WORDS));
                }
            }
            self.ahead = self.ahead.wrapping_add(count);
            (self.places.start, filled) = (self.places.start + count, filled + count);
            if self.places.is_empty() {
                free.prepend(List::of(chunk), self.pool);
                self.next_chunk();
            }
        }
        filled
    }

    fn next_chunk(&mut self) {
        self.chunk = self.list.pop(self.pool);
        self.places = self.chunk.map_or(0..0, |chunk| self.pool.places(chunk));
        self.ahead = self.list.first;
    }
}
