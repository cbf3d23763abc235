//! The walks of a sweep between two rounds.
//!
//! They lie in *blocks*, each written by one thread and sorted by *bucket*: the leading digit of the
//! walk's element. In row order come the first bucket's walks from every block, then the second's,
//! and so on.

use std::ops::Range;

use crate::runtime::{Arena, Tuning};
use crate::sys::prefetch;
use crate::walk::{Group, PayloadLayout, Walker, element_bits};
use crate::word::lf::{BUCKET_BITS, BUCKETS, GROUP, LINE_WORDS, Lanes};

/// A block starts with the place of each bucket's first walk, and the end of the last.
const HEADER_LEN: usize = BUCKETS + LINE_WORDS;
/// With fewer walks than its preferred number over this, a sweep is no faster than lanes.
const LEAST_DENSITY_DIVISOR: usize = 4;

/// How walks are stored, and how many.
#[derive(Clone, Copy)]
pub(in crate::walk) struct Shape {
    /// The most walks in a block.
    pub(super) block_len: usize,
    pub(super) blocks: usize,
    element_bits: u32,
    /// Times an element, this has the bucket in its top bits.
    bucket_factor: usize,
    /// Otherwise a tag lies above its element in one word.
    has_tag_column: bool,
    has_load_column: bool,
}

/// The room in which walks over `len` elements are swept at full speed.
pub(crate) fn bytes(len: usize, layout: PayloadLayout, tuning: &Tuning) -> usize {
    Shape::preferred(len, layout, tuning).bytes()
}

impl Shape {
    fn preferred(len: usize, layout: PayloadLayout, tuning: &Tuning) -> Self {
        Self {
            block_len: tuning.block_len,
            blocks: (len >> tuning.sweep_shift) / 2 / tuning.block_len + 1,
            element_bits: element_bits(len),
            bucket_factor: usize::MAX / len.max(1),
            has_tag_column: !layout.packs(len, tuning),
            has_load_column: layout.has_payload,
        }
    }

    /// The largest that fits `arena`, if the walks would lie close enough to gain from it.
    pub(in crate::walk) fn fitting(
        walker: &Walker<'_>,
        count: usize,
        layout: PayloadLayout,
        arena: &Arena<'_>,
        tuning: &Tuning,
    ) -> Option<Self> {
        walker.lf.round_len?;
        let preferred = Self::preferred(walker.lf.len, layout, tuning);
        // A few walks that start late would have all the rounds to themselves.
        let most = match count / tuning.block_len + 1 {
            all if all <= preferred.blocks * 3 / 2 => all,
            _ => preferred.blocks,
        };
        let shapes = (preferred.blocks.div_ceil(LEAST_DENSITY_DIVISOR)..=most).map(|blocks| Self {
            blocks,
            ..preferred
        });
        shapes
            .rev()
            .find(|shape| shape.bytes() <= arena.free_bytes())
    }

    fn bytes(self) -> usize {
        Arena::bytes_for::<usize>(self.block_words()) * self.block_counts().iter().sum::<usize>()
    }

    pub(super) fn carve<'a>(self, arena: &mut Arena<'a>) -> [&'a mut [usize]; 3] {
        self.block_counts()
            .map(|blocks| arena.take(blocks * self.block_words()))
    }

    /// The blocks that a round reads, those that it writes, and one for each thread that gains.
    fn block_counts(self) -> [usize; 3] {
        [
            self.blocks,
            self.blocks,
            (self.blocks / 8 + 2).min(self.blocks),
        ]
    }

    #[inline(always)]
    fn columns(self) -> usize {
        1 + usize::from(self.has_tag_column) + usize::from(self.has_load_column)
    }

    /// With room to write a whole group after the last walk.
    #[inline(always)]
    fn column_len(self) -> usize {
        self.block_len.next_multiple_of(LINE_WORDS) + GROUP
    }

    #[inline(always)]
    pub(super) fn block_words(self) -> usize {
        HEADER_LEN + self.columns() * self.column_len()
    }

    /// Puts the walks of `group` in `scratch`, after the `stored` that are there.
    #[inline(always)]
    pub(super) fn store(self, group: &Group, stored: usize, scratch: &mut [usize]) {
        let place = |column: usize| column * self.column_len() + stored;
        let first = lanes_at(scratch, place(0));
        if self.has_tag_column {
            *first = group.elements;
            *lanes_at(scratch, place(1)) = group.tags;
        } else {
            group.pack(self.element_bits, first);
        }
        if self.has_load_column {
            *lanes_at(scratch, place(self.columns() - 1)) = group.payloads;
        }
    }

    /// Moves `len` walks from `scratch` to `block`, in a stable order of bucket.
    #[inline(always)]
    pub(super) fn sort(self, scratch: &[usize], len: usize, block: &mut [usize]) {
        let (header, columns) = block
            .split_first_chunk_mut::<HEADER_LEN>()
            .expect("a block has a header");
        let (walks, mask) = (&scratch[..len], (1 << self.element_bits) - 1);
        let bucket =
            |walk: usize| ((walk & mask) * self.bucket_factor) >> (usize::BITS - BUCKET_BITS);
        header.fill(0);
        for (line, walks) in walks.chunks(LINE_WORDS).enumerate() {
            (0..self.columns()).for_each(|column| {
                prefetch(columns, column * self.column_len() + line * LINE_WORDS)
            });
            walks.iter().for_each(|&walk| header[bucket(walk) + 1] += 1);
        }
        (0..BUCKETS).for_each(|bucket| header[bucket + 1] += header[bucket]);
        for (from, to) in scratch
            .chunks(self.column_len())
            .zip(columns.chunks_mut(self.column_len()))
        {
            let mut places = *header;
            for (&walk, &word) in walks.iter().zip(from) {
                let place = &mut places[bucket(walk)];
                to[*place] = word;
                *place += 1;
            }
        }
    }
}

#[inline(always)]
fn lanes_at(words: &mut [usize], place: usize) -> &mut Lanes {
    words[place..]
        .first_chunk_mut()
        .expect("columns have room for a group")
}

/// Reads blocks in row order. Its user knows how many walks they hold.
#[derive(Clone)]
pub(super) struct Reader<'a> {
    shape: Shape,
    words: &'a [usize],
    /// The places of the walks that are left of one bucket in one block, and of the next such run.
    runs: [Range<usize>; 2],
    /// The bucket and the block's place after those.
    bucket: usize,
    block: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(shape: Shape, words: &'a [usize]) -> Self {
        Self {
            shape,
            words,
            runs: [0..0, 0..0],
            bucket: 0,
            block: 0,
        }
    }

    pub(super) fn skip(&mut self, mut count: usize) {
        while count > self.runs[0].len() {
            count -= self.runs[0].len();
            self.next_run();
        }
        self.runs[0].start += count;
    }

    /// Makes the next `count` walks those of `group`.
    #[inline(always)]
    pub(super) fn fill(&mut self, group: &mut Group, count: usize) {
        let (shape, words) = (self.shape, self.words);
        group.len = 0;
        while group.len < count {
            if self.runs[0].is_empty() {
                self.next_run();
                for place in self.runs[1]
                    .clone()
                    .step_by(LINE_WORDS)
                    .take(2 * GROUP / LINE_WORDS + 1)
                {
                    (0..shape.columns())
                        .for_each(|column| prefetch(words, place + column * shape.column_len()));
                }
            }
            let (start, lane, len) = (
                self.runs[0].start,
                group.len,
                self.runs[0].len().min(count - group.len),
            );
            let copy = |column: usize, lanes: &mut Lanes| {
                lanes[lane..][..len]
                    .copy_from_slice(&words[start + column * shape.column_len()..][..len]);
            };
            copy(0, &mut group.elements);
            if shape.has_tag_column {
                copy(1, &mut group.tags);
            }
            if shape.has_load_column {
                copy(shape.columns() - 1, &mut group.payloads);
            }
            (self.runs[0].start, group.len) = (start + len, lane + len);
        }
        if !shape.has_tag_column {
            group.unpack(shape.element_bits);
        }
    }

    #[inline(always)]
    fn next_run(&mut self) {
        self.runs[0] = std::mem::take(&mut self.runs[1]);
        while self.runs[1].is_empty() && self.bucket < BUCKETS {
            let (bounds, first) = (
                &self.words[self.block + self.bucket..],
                self.block + HEADER_LEN,
            );
            self.runs[1] = first + bounds[0]..first + bounds[1];
            prefetch(bounds, 8 * self.shape.block_words());
            self.block += self.shape.block_words();
            if self.block == self.words.len() {
                (self.bucket, self.block) = (self.bucket + 1, 0);
            }
        }
    }
}
