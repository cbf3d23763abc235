//! The paper's Algorithm 1: move the sentinel one row at a time, keeping each cycle as a splay tree.
//!
//! A tree read in order is its cycle. The sentinel's row is always the last node of its tree, and
//! the root.

use super::search::Sink;
use crate::error::Result;
use crate::runtime::{Control, POLL_WORK};
use crate::word::permutation::Index;
use crate::word::{Window, pieces};

/// Left child, right child and parent.
pub(crate) type Node<I> = [I; 3];
const LEFT: usize = 0;
const RIGHT: usize = 1;
const PARENT: usize = 2;
/// What one move of the sentinel costs, roughly, in steps of a walk.
pub(crate) const MOVE_WORK: usize = 16;

#[inline(never)]
pub(super) fn search<I: Index>(
    targets: &[I],
    sentinel_row: usize,
    rows: Window,
    nodes: &mut [Node<I>],
    control: &mut Control<'_>,
    sink: &mut Sink<'_, '_>,
) -> Result<()> {
    let start = rows
        .first
        .max(lower_bound(targets, sentinel_row, nodes, control)?);
    if start > rows.last {
        return Ok(());
    }
    let mut forest = Forest::new(targets, sentinel_row, start, nodes, control)?;
    loop {
        let row = forest.sentinel;
        if forest.cycles == 1 {
            sink.push(row)?;
        }
        // A move removes at most one cycle.
        if row == rows.last || forest.cycles - 1 > rows.last - row {
            return Ok(());
        }
        if row.is_multiple_of(POLL_WORK / MOVE_WORK) {
            sink.flush_before(targets.len())?;
        }
        control.advance(MOVE_WORK, row - start, rows.last - start)?;
        forest.move_sentinel();
    }
}

/// The first row that can be nice, from the cycles' smallest rows and the bad pairs.
fn lower_bound<I: Index>(
    targets: &[I],
    sentinel_row: usize,
    nodes: &mut [Node<I>],
    control: &mut Control<'_>,
) -> Result<usize> {
    clear(nodes, control)?;
    let (mut cycles, mut bad_pairs, mut last_minimum, mut last_is_bad) = (0, 0, 0, false);
    let visited = |nodes: &[Node<I>], row: usize| nodes.get(row).map(|node| node[LEFT] != I::NONE);
    for minimum in 0..nodes.len() {
        control.tick(1)?;
        if visited(nodes, minimum) == Some(true) {
            continue;
        }
        let next_was_free = visited(nodes, minimum + 1) == Some(false);
        let mut row = minimum;
        while nodes[row][LEFT] == I::NONE {
            control.tick(1)?;
            nodes[row][LEFT] = I::new(0);
            row = row
                .checked_sub(1)
                .map_or(sentinel_row, |j| targets[j].get());
        }
        if minimum > 0 {
            bad_pairs += usize::from(last_is_bad);
            last_is_bad = next_was_free && visited(nodes, minimum + 1) == Some(true);
            last_minimum = minimum;
            cycles += 1;
        }
    }
    Ok(last_minimum.max(cycles + 2 * bad_pairs))
}

fn clear<I: Index>(nodes: &mut [Node<I>], control: &mut Control<'_>) -> Result<()> {
    for piece in pieces(0..nodes.len()) {
        control.tick(piece.len())?;
        nodes[piece].fill([I::NONE; 3]);
    }
    Ok(())
}

pub(crate) struct Forest<'a, I> {
    nodes: &'a mut [Node<I>],
    /// The row that holds the sentinel.
    pub(crate) sentinel: usize,
    pub(crate) cycles: usize,
}

impl<'a, I: Index> Forest<'a, I> {
    /// Balanced trees of the cycles with the sentinel in row `sentinel`. One node for each row.
    pub(crate) fn new(
        targets: &[I],
        sentinel_row: usize,
        sentinel: usize,
        nodes: &'a mut [Node<I>],
        control: &mut Control<'_>,
    ) -> Result<Self> {
        clear(nodes, control)?;
        let next = |row: usize| match row == sentinel {
            true => sentinel_row,
            false => targets[Window::single(sentinel).element_in(row)].get(),
        };
        let mut forest = Self {
            nodes,
            sentinel,
            cycles: 0,
        };
        forest.plant(sentinel, next, control)?;
        for row in 0..forest.nodes.len() {
            control.tick(1)?;
            if row != sentinel && forest.nodes[row] == [I::NONE; 3] {
                forest.plant(row, next, control)?;
            }
        }
        Ok(forest)
    }

    /// Builds the tree of one cycle with `last` as its root. The k-th node has as its height the
    /// number of trailing zeros of k, so one walk suffices.
    fn plant(
        &mut self,
        last: usize,
        next: impl Fn(usize) -> usize,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut rightmost = I::new(last);
        let (mut row, mut count) = (next(last), 0usize);
        while row != last {
            control.tick(1)?;
            count += 1;
            let mut lower = I::NONE;
            for _ in 0..count.trailing_zeros() {
                lower = rightmost;
                rightmost = self.nodes[lower.get()][PARENT];
            }
            self.attach(row, LEFT, lower);
            let side = if rightmost.get() == last { LEFT } else { RIGHT };
            self.attach(rightmost.get(), side, I::new(row));
            rightmost = I::new(row);
            row = next(row);
        }
        self.cycles += 1;
        Ok(())
    }

    /// Moves the sentinel to the next row, which splits its cycle or merges another into it.
    pub(crate) fn move_sentinel(&mut self) {
        let (old, new) = (self.sentinel, self.sentinel + 1);
        self.sentinel = new;
        self.splay(new);
        let [before, after, _] = self.nodes[new];
        self.nodes[new][RIGHT] = I::NONE;
        if after != I::NONE {
            self.nodes[after.get()][PARENT] = I::NONE;
        }
        if self.nodes[old][PARENT] != I::NONE || after == I::new(old) {
            self.cycles += 1;
            return;
        }
        self.cycles -= 1;
        let joined = self.join(after, before);
        self.attach(old, RIGHT, joined);
        self.attach(new, LEFT, I::new(old));
    }

    fn join(&mut self, first: I, second: I) -> I {
        if first == I::NONE || second == I::NONE {
            return if first == I::NONE { second } else { first };
        }
        let mut last = first.get();
        while self.nodes[last][RIGHT] != I::NONE {
            last = self.nodes[last][RIGHT].get();
        }
        self.splay(last);
        self.attach(last, RIGHT, second);
        I::new(last)
    }

    #[inline(always)]
    fn attach(&mut self, parent: usize, side: usize, child: I) {
        self.nodes[parent][side] = child;
        if child != I::NONE {
            self.nodes[child.get()][PARENT] = I::new(parent);
        }
    }

    /// The children of the rising node stay in registers, and links from above are never repaired:
    /// the side that it came from is known from the node that it replaced.
    fn splay(&mut self, node: usize) {
        let [left, right, mut above] = self.nodes[node];
        let mut children = [left, right];
        let mut replaced = I::new(node);
        while above != I::NONE {
            let parent = above.get();
            let side = usize::from(self.nodes[parent][RIGHT] == replaced);
            let grandparent = self.nodes[parent][PARENT];
            self.attach(parent, side, children[1 - side]);
            children[1 - side] = above;
            if grandparent == I::NONE {
                break;
            }
            let outer_side = usize::from(self.nodes[grandparent.get()][RIGHT] == above);
            (replaced, above) = (grandparent, self.nodes[grandparent.get()][PARENT]);
            if outer_side == side {
                self.attach(grandparent.get(), side, self.nodes[parent][1 - side]);
                self.attach(parent, 1 - side, grandparent);
            } else {
                self.attach(grandparent.get(), outer_side, children[side]);
                children[side] = grandparent;
            }
        }
        self.attach(node, LEFT, children[LEFT]);
        self.attach(node, RIGHT, children[RIGHT]);
        self.nodes[node][PARENT] = I::NONE;
    }
}
