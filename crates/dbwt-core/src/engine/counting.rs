//! The number of cycles at every row, by contractions that count the cycles they close.
//!
//! No window is dropped, so an instance is contracted to both its halves, down to single rows. Each
//! row is removed by joining what maps to it with where it leads. That reads in order, and waits
//! for no memory.
//!
//! With `MARKS`, a cycle that meets a marked row is not counted, unless it is the sentinel's. A `ROW`
//! then has its top bit set if it stands for a path that meets one.

use crate::error::Result;
use crate::runtime::{Arena, Control, POLL_WORK, Worker};
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::{Window, pieces};

/// For one number: the row of that element, and the element that maps to that row. The last element
/// of an instance is the sentinel.
pub(crate) type Node<I> = [I; 2];
const ROW: usize = 0;
const SOURCE: usize = 1;
/// Rows are removed this far behind the prefetches for them.
const LEAD: usize = 32;

/// The nodes, and room for their spares or for building the array.
pub(crate) fn bytes<I: Index>(len: usize) -> usize {
    Arena::bytes_for::<Node<I>>(len + 1) + 2 * Arena::bytes_for::<I>(len + 1)
}

/// Sets the first entry of the node for each of `rows` to its number of cycles. `spare` is as long
/// as `nodes`, which [`fill`] has filled.
pub(crate) fn count<I: Index, const MARKS: bool>(
    nodes: &mut [Node<I>],
    spare: &mut [Node<I>],
    rows: Window,
    control: &mut Control<'_>,
) -> Result<()> {
    let tick = &mut |work| control.tick(work);
    let mut closed = keep_first::<I, MARKS>(nodes, 0, rows.last + 1, tick)?;
    closed += drop_first::<I, MARKS>(&mut nodes[..=rows.last], 0, rows.first, tick)?;
    let (nodes, spare) = (
        &mut nodes[rows.first..=rows.last],
        &mut spare[..=rows.elements()],
    );
    // Between levels, an instance's first spare node has the cycles closed so far, and the last one.
    spare[0][0] = I::new(closed + 1);
    let (len, levels) = (nodes.len(), nodes.len().next_power_of_two().ilog2());
    let cached_levels = (control.tuning.thread_work / 4).ilog2().min(levels);
    for level in (cached_levels..=levels).rev() {
        let (size, last_level) = (1 << level, if level == cached_levels { 1 } else { level });
        let instances = nodes
            .chunks_mut(size)
            .zip(spare.chunks_mut(size))
            .zip((rows.first..).step_by(size));
        let share = |level: u32| 1.0 - f64::from(level) / f64::from(levels.max(1));
        control.within(share(level), share(last_level - 1), |control| {
            let work = len * (level + 1 - last_level) as usize;
            control.share(work, instances, |((nodes, spare), origin), worker| {
                (last_level..=level).rev().try_for_each(|level| {
                    halve_all::<I, MARKS>(nodes, spare, origin, 1 << level, worker)
                })?;
                if level == cached_levels {
                    nodes.copy_from_slice(spare);
                }
                Ok(())
            })
        })?;
    }
    Ok(())
}

fn mark<I: Index, const MARKS: bool>() -> usize {
    usize::from(MARKS) << (8 * size_of::<I>() - 1)
}

fn unmarked<I: Index, const MARKS: bool>(row: I) -> usize {
    row.get() & !mark::<I, MARKS>()
}

/// From the row of each element, and the sentinel's. It marks the first `marked_rows`.
pub(crate) fn fill<I: Index>(
    nodes: &mut [Node<I>],
    targets: &[I],
    sentinel_row: usize,
    marked_rows: usize,
    control: &mut Control<'_>,
) -> Result<()> {
    for piece in pieces(0..nodes.len()) {
        control.tick(piece.len())?;
        for element in piece {
            let row = targets.get(element).map_or(sentinel_row, |row| row.get());
            let mark = usize::from(row < marked_rows) * mark::<I, true>();
            (nodes[element][ROW], nodes[row][SOURCE]) = (I::new(row | mark), I::new(element));
        }
    }
    Ok(())
}

/// Puts the two halves of each instance of `size` rows in its place. The last may be smaller.
fn halve_all<I: Index, const MARKS: bool>(
    nodes: &mut [Node<I>],
    spare: &mut [Node<I>],
    origin: usize,
    size: usize,
    worker: &mut Worker<'_, '_>,
) -> Result<()> {
    let (tick, half) = (&mut |work| worker.tick(work), size / 2);
    let instances = nodes
        .chunks_mut(size)
        .zip(spare.chunks_mut(size))
        .zip((origin..).step_by(size));
    for ((nodes, spare), origin) in instances.filter(|((nodes, _), _)| nodes.len() > half) {
        let before = spare[0][0].get();
        copy(nodes, spare, tick)?;
        let closed = [
            keep_first::<I, MARKS>(nodes, origin, half, tick)?,
            drop_first::<I, MARKS>(spare, origin, half, tick)?,
        ];
        copy(&spare[half..], &mut nodes[half..], tick)?;
        [spare[0][0], spare[half][0]] = closed.map(|closed| I::new(before + closed));
    }
    Ok(())
}

#[inline(always)]
fn copy<T: Copy>(
    from: &[T],
    to: &mut [T],
    tick: &mut impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    for (from, to) in from.chunks(POLL_WORK).zip(to.chunks_mut(POLL_WORK)) {
        tick(from.len() / 8)?;
        to.copy_from_slice(from);
    }
    Ok(())
}

/// Contracts to the first `len` rows, and returns the number of cycles that miss them.
#[inline(always)]
fn keep_first<I: Index, const MARKS: bool>(
    nodes: &mut [Node<I>],
    origin: usize,
    len: usize,
    tick: &mut impl FnMut(usize) -> Result<()>,
) -> Result<usize> {
    let (sentinel, mut closed) = (nodes.len() - 1, 0);
    for removed in pieces(0..nodes.len() - len) {
        tick(removed.len())?;
        for row in removed.map(|removed| sentinel - removed) {
            prefetch_for::<I, MARKS>(nodes, origin, row.wrapping_sub(LEAD));
            closed += remove::<I, MARKS>(nodes, origin, row, row - 1);
        }
    }
    let row = nodes[sentinel][ROW];
    nodes[len - 1][ROW] = row;
    nodes[unmarked::<I, MARKS>(row) - origin][SOURCE] = I::new(origin + len - 1);
    Ok(closed)
}

/// Contracts to the rows after the first `len`, and returns the number of cycles that miss them.
#[inline(always)]
fn drop_first<I: Index, const MARKS: bool>(
    nodes: &mut [Node<I>],
    origin: usize,
    len: usize,
    tick: &mut impl FnMut(usize) -> Result<()>,
) -> Result<usize> {
    let mut closed = 0;
    for rows in pieces(0..len) {
        tick(rows.len())?;
        for row in rows {
            prefetch_for::<I, MARKS>(nodes, origin, row + LEAD);
            closed += remove::<I, MARKS>(nodes, origin, row, row);
        }
    }
    Ok(closed)
}

/// Removes a row and the element in it. Returns 1 if that was the last of a cycle that counts.
///
/// Invariant: among the rows that are left, `ROW` and `SOURCE` are inverse to each other.
#[inline(always)]
fn remove<I: Index, const MARKS: bool>(
    nodes: &mut [Node<I>],
    origin: usize,
    row: usize,
    element: usize,
) -> usize {
    let (source, target) = (nodes[row][SOURCE], nodes[element][ROW]);
    let joined = &mut nodes[source.get() - origin][ROW];
    debug_assert_eq!(unmarked::<I, MARKS>(*joined), origin + row);
    let mark = joined.get() & mark::<I, MARKS>();
    *joined = I::new(target.get() | mark);
    nodes[unmarked::<I, MARKS>(target) - origin][SOURCE] = source;
    usize::from((source.get() - origin == element) & (mark == 0))
}

#[inline(always)]
fn prefetch_for<I: Index, const MARKS: bool>(nodes: &[Node<I>], origin: usize, row: usize) {
    if nodes.len() > POLL_WORK
        && let Some(node) = nodes.get(row)
    {
        node.iter()
            .for_each(|other| prefetch(nodes, unmarked::<I, MARKS>(*other).wrapping_sub(origin)));
    }
}
