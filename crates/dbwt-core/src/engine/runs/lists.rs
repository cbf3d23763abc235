//! Intervals that are linked in two orders at once: by their elements, and by the rows that they
//! map to.

use crate::runtime::Arena;

// A link's index is its list plus its direction.
pub(super) const ELEMENTS: usize = 0;
pub(super) const ROWS: usize = 2;
pub(super) const PREVIOUS: usize = 0;
pub(super) const NEXT: usize = 1;
const LENGTH: usize = 4;

/// A step of Rauzy induction, with its cache misses, in steps of a batched walk.
pub(super) const STEP_WORK: usize = 4;

/// A node has its four links, and then numbers of two words each, of which the first is its length.
pub(super) struct Lists<'a, const WORDS: usize> {
    pub(super) nodes: &'a mut [[u32; WORDS]],
}

impl<'a, const WORDS: usize> Lists<'a, WORDS> {
    pub(super) fn bytes(nodes: usize) -> usize {
        Arena::bytes_for::<u32>(WORDS * nodes)
    }

    pub(super) fn new(nodes: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            nodes: arena.take(WORDS * nodes).as_chunks_mut().0,
        }
    }

    #[inline(always)]
    pub(super) fn link(&self, node: u32, link: usize) -> u32 {
        self.nodes[node as usize][link]
    }

    #[inline(always)]
    pub(super) fn number(&self, node: u32, word: usize) -> usize {
        let node = &self.nodes[node as usize];
        (node[word + 1] as usize) << 32 | node[word] as usize
    }

    #[inline(always)]
    pub(super) fn set_number(&mut self, node: u32, word: usize, number: usize) {
        self.nodes[node as usize][word..word + 2]
            .copy_from_slice(&[number as u32, (number >> 32) as u32]);
    }

    #[inline(always)]
    pub(super) fn length(&self, node: u32) -> usize {
        self.number(node, LENGTH)
    }

    #[inline(always)]
    pub(super) fn set_length(&mut self, node: u32, length: usize) {
        self.set_number(node, LENGTH, length);
    }

    /// Makes `to` the neighbour of `from` in a direction.
    #[inline(always)]
    pub(super) fn connect(&mut self, list: usize, direction: usize, from: u32, to: u32) {
        self.nodes[from as usize][list + direction] = to;
        self.nodes[to as usize][list + 1 - direction] = from;
    }

    #[inline(always)]
    pub(super) fn unlink(&mut self, list: usize, node: u32) {
        self.connect(
            list,
            NEXT,
            self.link(node, list + PREVIOUS),
            self.link(node, list + NEXT),
        );
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, list: usize, direction: usize, beside: u32, node: u32) {
        self.connect(list, direction, node, self.link(beside, list + direction));
        self.connect(list, direction, beside, node);
    }
}

/// The start of one interval's unbroken series of wins.
#[derive(Clone, Copy, Default)]
pub(super) struct Streak {
    /// The winner and its first loser.
    pair: (u32, u32),
    /// The winner's length then.
    length: usize,
}

impl Streak {
    /// Notes a win by an interval of this `length`. If its first loser has come round again, returns
    /// the rows that one such round removes.
    #[inline(always)]
    pub(super) fn extend(&mut self, winner: u32, loser: u32, length: usize) -> Option<usize> {
        let pair = (winner, loser);
        if self.pair == pair && self.length > length {
            return Some(self.length - length);
        }
        let fresh = Self { pair, length };
        *self = std::hint::select_unpredictable(self.pair.0 == winner, *self, fresh);
        None
    }
}
