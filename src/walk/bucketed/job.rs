//! The walks that a thread takes at a time.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::pool::{List, Pool};
use crate::sys::prefetch;
use crate::walk::Group;
use crate::word::lf::{GROUP, LINE_WORDS};

pub(super) enum Job<'a> {
    New(Range<usize>),
    Queued(Reader<'a>),
}

impl Job<'_> {
    #[inline(always)]
    pub(super) fn is_done(&self) -> bool {
        match self {
            Self::New(indexes) => indexes.is_empty(),
            Self::Queued(reader) => reader.chunk.is_none(),
        }
    }
}

/// Reads a list, and frees each chunk that it has read.
pub(super) struct Reader<'a> {
    pool: Pool<'a>,
    chunk: Option<usize>,
    /// The rest of that chunk, and the chunks after it.
    walks: &'a [AtomicUsize],
    list: List,
    /// As far into the next chunk as this one is read.
    ahead: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(list: List, pool: Pool<'a>) -> Self {
        let mut reader = Self {
            pool,
            chunk: None,
            walks: &[],
            list,
            ahead: 0,
        };
        reader.next_chunk();
        reader
    }

    /// Fills the elements of an empty `group` with packed walks.
    #[inline(always)]
    pub(super) fn fill(&mut self, group: &mut Group, free: &mut List) {
        while let Some(chunk) = self.chunk
            && group.len < GROUP
        {
            let (walks, rest) = (self.walks).split_at(self.walks.len().min(GROUP - group.len));
            for (word, walk) in group.elements[group.len..].iter_mut().zip(walks) {
                *word = walk.load(Relaxed);
            }
            for line in 0..GROUP / LINE_WORDS {
                prefetch(self.pool.words, self.ahead.wrapping_add(line * LINE_WORDS));
            }
            self.ahead = self.ahead.wrapping_add(walks.len());
            (self.walks, group.len) = (rest, group.len + walks.len());
            if rest.is_empty() {
                free.prepend(List::of(chunk), self.pool);
                self.next_chunk();
            }
        }
    }

    fn next_chunk(&mut self) {
        self.chunk = self.list.pop(self.pool);
        self.walks = self.chunk.map_or(&[], |chunk| self.pool.walks(chunk));
        self.ahead = self.list.first;
    }
}
