//! The number of cycles as the sentinel moves: the paper's Algorithm 1, step by step.

use std::ops::ControlFlow;

use crate::engine::splay::{Forest, MOVE_WORK, Node};
use crate::error::{Result, proceed};
use crate::options::{Options, Settings};
use crate::runtime::{Arena, Control, Need, Tuning};
use crate::word::map::build_array;
use crate::word::permutation::Index;
use crate::word::symbol::prefix;
use crate::word::{Survey, Window, Word};

/// What moving the sentinel to a position did to the cycles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Nothing: the trace starts here.
    Start,
    /// Another cycle joined the sentinel's.
    Merge,
    /// The sentinel's cycle fell in two.
    Split,
}

/// The standard permutation with the sentinel at one position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where the sentinel is.
    pub position: u64,
    /// The number of cycles. It is 1 at the nice positions.
    pub cycles: u64,
    /// How that came from the position before.
    pub change: Change,
    /// The move exchanged this value with the sentinel's. At the start it is the sentinel's own.
    pub transposed: u64,
}

/// Hands `consumer` a step for each position of the options' range, in O(n log n) time in all.
pub fn trace<'w>(
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
    mut consumer: impl FnMut(Step) -> ControlFlow<()>,
) -> Result<()> {
    let word = word.into();
    options.call(|settings, control, memory| {
        let Some(rows) = settings.rows(word.elements())? else {
            return Ok(());
        };
        let run = if is_wide(word, control.tuning) {
            run::<u64>
        } else {
            run::<u32>
        };
        memory.provide(need(word, control.tuning)?, |arena| {
            run(word, rows, settings, arena, control, &mut consumer)
        })
    })
}

/// Writes the number of cycles at each position of the options' range, and returns how many that is.
///
/// ```
/// let mut counts = [0; 11];
/// dbwt::cycle_counts("acccbccbab", &mut counts, &mut dbwt::Options::new())?;
/// assert_eq!(counts, [5, 4, 3, 2, 1, 2, 3, 2, 1, 2, 3]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn cycle_counts<'w>(
    word: impl Into<Word<'w>>,
    counts: &mut [u64],
    options: &mut Options<'_>,
) -> Result<u64> {
    trace_into(word.into(), counts, options, |step| step.cycles)
}

pub(crate) fn trace_into<T>(
    word: Word<'_>,
    output: &mut [T],
    options: &mut Options<'_>,
    convert: impl Fn(Step) -> T,
) -> Result<u64> {
    let len = step_count(word, options)?;
    let mut slots = prefix(output, len)?.iter_mut();
    trace(word, options, |step| {
        if let Some(slot) = slots.next() {
            *slot = convert(step);
        }
        ControlFlow::Continue(())
    })?;
    Ok(len as u64)
}

pub(crate) fn step_count(word: Word<'_>, options: &Options<'_>) -> Result<usize> {
    let rows = options.settings.rows(word.elements())?;
    Ok(rows.map_or(0, |rows| rows.elements() + 1))
}

fn is_wide(word: Word<'_>, tuning: &Tuning) -> bool {
    word.elements() > tuning.narrow_len
}

pub(crate) fn need(word: Word<'_>, tuning: &Tuning) -> Result<Need> {
    fn bytes<I: Index>(len: usize) -> usize {
        Arena::bytes_for::<I>(len) + Arena::bytes_for::<Node<I>>(len + 1)
    }
    let bytes = if is_wide(word, tuning) {
        bytes::<u64>
    } else {
        bytes::<u32>
    };
    Ok(Need::exactly(bytes(word.expanded_len()?)))
}

fn run<I: Index>(
    word: Word<'_>,
    rows: Window,
    settings: &Settings,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
    consumer: &mut dyn FnMut(Step) -> ControlFlow<()>,
) -> Result<()> {
    let (order, numbering) = (settings.sentinel, settings.numbering);
    let targets = control.within(0.0, 0.02, |control| {
        let survey = Survey::of(word, control)?;
        build_array::<I>(word, &survey, order.first_symbol_row(), &mut arena, control)
    })?;
    let (sentinel_row, nodes) = (order.row(targets.len()), arena.take(targets.len() + 1));
    let mut forest = Forest::new(targets, sentinel_row, rows.first, nodes, control)?;
    let (mut change, mut transposed) = (Change::Start, sentinel_row);
    loop {
        let (row, cycles) = (forest.sentinel, forest.cycles);
        proceed(consumer(Step {
            position: numbering.position_of(row),
            cycles: cycles as u64,
            change,
            transposed: numbering.position_of(transposed),
        }))?;
        if row == rows.last {
            return Ok(());
        }
        control.advance(MOVE_WORK, row - rows.first, rows.elements())?;
        forest.move_sentinel();
        change = if forest.cycles > cycles {
            Change::Split
        } else {
            Change::Merge
        };
        transposed = targets[row].get();
    }
}
