//! Chunks of walks, and lists of them. Only the thread that holds a chunk's list uses the chunk.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// A chunk starts with the place of the next in its list, and the end of its own walks.
pub(super) const HEADER_LEN: usize = 2;
const NEXT: usize = 0;
const END: usize = 1;

/// The words of all chunks, in a column for each word of a record. A chunk is named by its place in
/// a column, and has its header in the first.
#[derive(Clone, Copy)]
pub(super) struct Pool<'a> {
    pub(super) words: &'a [AtomicUsize],
    /// A power of two.
    pub(super) chunk_len: usize,
    pub(super) column_len: usize,
}

impl<'a> Pool<'a> {
    #[inline(always)]
    pub(super) fn column(self, column: usize) -> &'a [AtomicUsize] {
        &self.words[column * self.column_len..][..self.column_len]
    }

    /// Where the walks of a closed chunk lie.
    #[inline(always)]
    pub(super) fn places(self, chunk: usize) -> Range<usize> {
        chunk + HEADER_LEN..self.words[chunk + END].load(Relaxed)
    }

    /// Ends a chunk's walks at `end`, and returns the chunk.
    pub(super) fn close(self, end: usize) -> usize {
        let chunk = (end - 1) & !(self.chunk_len - 1);
        self.words[chunk + END].store(end, Relaxed);
        chunk
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct List {
    /// Arbitrary in an empty list, as `last` is.
    pub(super) first: usize,
    last: usize,
    pub(super) chunks: usize,
}

impl List {
    pub(super) fn of(chunk: usize) -> Self {
        Self {
            first: chunk,
            last: chunk,
            chunks: 1,
        }
    }

    pub(super) fn append(&mut self, other: Self, pool: Pool<'_>) {
        if self.chunks == 0 {
            *self = other;
        } else if other.chunks > 0 {
            pool.words[self.last + NEXT].store(other.first, Relaxed);
            (self.last, self.chunks) = (other.last, self.chunks + other.chunks);
        }
    }

    pub(super) fn prepend(&mut self, other: Self, pool: Pool<'_>) {
        let rest = std::mem::replace(self, other);
        self.append(rest, pool);
    }

    /// Removes and returns the first chunks, up to `most`.
    pub(super) fn take(&mut self, most: usize, pool: Pool<'_>) -> Self {
        if self.chunks <= most {
            return std::mem::take(self);
        }
        let mut front = Self::default();
        while front.chunks < most
            && let Some(chunk) = self.pop(pool)
        {
            front.append(Self::of(chunk), pool);
        }
        front
    }

    pub(super) fn pop(&mut self, pool: Pool<'_>) -> Option<usize> {
        self.chunks = self.chunks.checked_sub(1)?;
        let next = pool.words[self.first + NEXT].load(Relaxed);
        Some(std::mem::replace(&mut self.first, next))
    }
}

/// The chunks that nobody holds.
#[derive(Default)]
pub(super) struct FreeChunks {
    pub(super) returned: List,
    /// No chunk from here on has been used.
    unused: usize,
}

impl FreeChunks {
    pub(super) fn take(&mut self, pool: Pool<'_>) -> usize {
        self.returned.pop(pool).unwrap_or_else(|| {
            self.unused += pool.chunk_len;
            debug_assert!(self.unused <= pool.column_len);
            self.unused - pool.chunk_len
        })
    }
}
