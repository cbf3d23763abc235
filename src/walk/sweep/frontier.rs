//! The walks of a sweep between two rounds.
//!
//! They lie in *blocks*, each written by one thread and sorted by class. In row order come the
//! walks of the first class from every block, then those of the second, and so on.

use std::ops::Range;

use crate::runtime::{Arena, Tuning};
use crate::sys::{Cpu, equal_mask, prefetch};
use crate::walk::{Cargo, Group, Walker};
use crate::word::letters::MOST_CLASSES;
use crate::word::map::{GROUP, Lanes};

/// A block starts with the place of each class's first walk, and the end of the last.
const HEADER_LEN: usize = (MOST_CLASSES + 1).next_multiple_of(8);
/// More threads than this do not sweep at once.
const MOST_SCRATCH_BLOCKS: usize = 64;
/// With fewer walks than its preferred number over this, a sweep is no faster than lanes.
const LEAST_DENSITY_DIVISOR: usize = 4;
pub(super) const MOST_GROUPS: usize = 64;

/// How walks are stored, and how many.
#[derive(Clone, Copy)]
pub(in crate::walk) struct Shape {
    /// The most walks in a block.
    pub(super) block_len: usize,
    pub(super) blocks: usize,
    /// Set if a tag fits above its element in one word.
    tag_shift: Option<u32>,
    has_loads: bool,
}

/// The room in which walks over `len` elements are swept at full speed.
pub(crate) fn bytes(len: usize, cargo: Cargo, tuning: &Tuning) -> usize {
    Shape::preferred(len, cargo, tuning).bytes()
}

impl Shape {
    fn preferred(len: usize, cargo: Cargo, tuning: &Tuning) -> Self {
        let element_bits = (len | 1).ilog2() + 1;
        let fits = cargo.largest_tag.leading_zeros() >= element_bits
            && element_bits <= tuning.packed_element_bits;
        Self {
            block_len: tuning.block_len,
            blocks: (len >> tuning.sweep_shift >> 1) / tuning.block_len + 1,
            tag_shift: fits.then_some(element_bits),
            has_loads: cargo.epoch.is_some(),
        }
    }

    /// The largest that fits `arena`, if the walks would lie close enough to gain from it.
    pub(in crate::walk) fn fitting(
        walker: &Walker<'_>,
        count: usize,
        cargo: Cargo,
        arena: &Arena<'_>,
        tuning: &Tuning,
    ) -> Option<Self> {
        walker.map.classes?;
        let preferred = Self::preferred(walker.map.len, cargo, tuning);
        let room = arena.free_bytes() / Arena::bytes_for::<usize>(preferred.block_words());
        let blocks = (room / 3).max(room.saturating_sub(MOST_SCRATCH_BLOCKS) / 2);
        let blocks = blocks
            .min(preferred.blocks)
            .min(count / tuning.block_len + 1);
        (blocks * LEAST_DENSITY_DIVISOR >= preferred.blocks).then_some(Self {
            blocks,
            ..preferred
        })
    }

    fn bytes(self) -> usize {
        Arena::bytes_for::<usize>(self.block_words()) * (2 * self.blocks + self.scratch_blocks())
    }

    /// The blocks that a round reads, those that it writes, and one for each thread.
    pub(super) fn carve<'a>(self, arena: &mut Arena<'a>) -> [&'a mut [usize]; 3] {
        [self.blocks, self.blocks, self.scratch_blocks()]
            .map(|blocks| arena.take(blocks * self.block_words()))
    }

    fn scratch_blocks(self) -> usize {
        self.blocks.min(MOST_SCRATCH_BLOCKS)
    }

    #[inline(always)]
    fn columns(self) -> usize {
        1 + usize::from(self.tag_shift.is_none()) + usize::from(self.has_loads)
    }

    #[inline(always)]
    fn column_len(self) -> usize {
        self.block_len.next_multiple_of(GROUP)
    }

    #[inline(always)]
    pub(super) fn block_words(self) -> usize {
        HEADER_LEN + self.columns() * self.column_len()
    }

    /// Writes all lanes of a block's group number `index` to `scratch`.
    #[inline(always)]
    pub(super) fn store(self, group: &Group, index: usize, scratch: &mut [usize]) {
        let place = |column: usize| column * self.column_len() + index * GROUP;
        let first = lanes_at(scratch, place(0));
        match self.tag_shift {
            Some(shift) => (0..GROUP)
                .for_each(|lane| first[lane] = group.elements[lane] | group.tags[lane] << shift),
            None => {
                *first = group.elements;
                *lanes_at(scratch, place(1)) = group.tags;
            }
        }
        if self.has_loads {
            *lanes_at(scratch, place(self.columns() - 1)) = group.loads;
        }
    }

    /// Moves the walks from `scratch` to `block`, in a stable order of class, and returns their
    /// number. There are `count` classes, and one more for the lanes that are vacant.
    #[inline(always)]
    pub(super) fn sort(
        self,
        cpu: Cpu,
        scratch: &[usize],
        classes: &[[u8; GROUP]],
        count: usize,
        block: &mut [usize],
    ) -> usize {
        let (header, walks) = block
            .split_first_chunk_mut::<HEADER_LEN>()
            .expect("a block has a header");
        header[0] = 0;
        for class in 0..count {
            let sizes = classes
                .iter()
                .map(|group| equal_mask(cpu, group, class as u8).count_ones());
            header[class + 1] = header[class] + sizes.sum::<u32>() as usize;
        }
        for (from, to) in scratch
            .chunks(self.column_len())
            .zip(walks.chunks_mut(self.column_len()))
        {
            let mut places = [header[count]; 256];
            places[..count].copy_from_slice(&header[..count]);
            for (walks, classes) in from.as_chunks::<GROUP>().0.iter().zip(classes) {
                for (&walk, &class) in walks.iter().zip(classes) {
                    let place = &mut places[usize::from(class)];
                    to[*place] = walk;
                    *place += 1;
                }
            }
        }
        header[count]
    }

    /// Prefetches the part of `block` that corresponds to a group of its walks.
    #[inline(always)]
    pub(super) fn prefetch(self, block: &[usize], index: usize) {
        for column in 0..self.columns() {
            let first = HEADER_LEN + column * self.column_len() + index * GROUP;
            (0..GROUP)
                .step_by(8)
                .for_each(|lane| prefetch(block, first + lane));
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
    /// The class and block that come after `run`.
    class: usize,
    block: usize,
    run: Range<usize>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(shape: Shape, words: &'a [usize]) -> Self {
        Self {
            shape,
            words,
            class: 0,
            block: 0,
            run: 0..0,
        }
    }

    pub(super) fn skip(&mut self, mut count: usize) {
        while count > 0 {
            count -= self.take(count).len();
        }
    }

    /// Makes the next `count` walks those of `group`.
    #[inline(always)]
    pub(super) fn fill(&mut self, group: &mut Group, count: usize) {
        let (shape, words) = (self.shape, self.words);
        group.len = 0;
        while group.len < count {
            let run = self.take(count - group.len);
            let (place, len) = (group.len, run.len());
            let copy = |column: usize, lanes: &mut Lanes| {
                let start = run.start + column * shape.column_len();
                (0..GROUP)
                    .step_by(8)
                    .for_each(|lane| prefetch(words, start + 2 * GROUP + lane));
                lanes[place..][..len].copy_from_slice(&words[start..][..len]);
            };
            copy(0, &mut group.elements);
            if shape.tag_shift.is_none() {
                copy(1, &mut group.tags);
            }
            if shape.has_loads {
                copy(shape.columns() - 1, &mut group.loads);
            }
            group.len += len;
        }
        if let Some(shift) = shape.tag_shift {
            for lane in 0..GROUP {
                group.tags[lane] = group.elements[lane] >> shift;
                group.elements[lane] &= (1 << shift) - 1;
            }
        }
    }

    /// The places of up to `most` walks that lie together.
    #[inline(always)]
    fn take(&mut self, most: usize) -> Range<usize> {
        while self.run.is_empty() {
            let (bounds, first) = (
                &self.words[self.block + self.class..],
                self.block + HEADER_LEN,
            );
            self.run = first + bounds[0]..first + bounds[1];
            self.block += self.shape.block_words();
            if self.block == self.words.len() {
                (self.class, self.block) = (self.class + 1, 0);
            }
        }
        let start = self.run.start;
        self.run.start = self.run.end.min(start + most);
        start..self.run.start
    }
}
