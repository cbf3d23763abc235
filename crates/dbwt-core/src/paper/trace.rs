//! The number of cycles as the sentinel moves: by contraction, or by the paper's Algorithm 1.

use std::ops::ControlFlow;

use crate::engine::counting;
use crate::engine::splay::{Forest, MOVE_WORK, Node};
use crate::error::{Result, proceed};
use crate::options::{Engine, Options, Settings};
use crate::runtime::{Arena, Control, Need};
use crate::strategy::{self, Tuning};
use crate::word::lf::build_array;
use crate::word::permutation::Index;
use crate::word::symbol::prefix;
use crate::word::{SymbolStats, Window, Word};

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
/// All are computed before the first is handed over, unless the engine is [`Engine::Splay`].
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
        let run = if strategy::is_wide(control.tuning, word.elements()) {
            run::<u64>
        } else {
            run::<u32>
        };
        memory.provide(need(word, settings, control.tuning)?, |arena| {
            run(word, rows, settings, arena, control, &mut consumer)
        })
    })
}

/// Writes the number of cycles at each position of the options' range, and returns how many that is.
///
/// ```
/// # use dbwt_core as dbwt;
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

#[doc(hidden)]
pub fn trace_into<T>(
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

#[doc(hidden)]
pub fn step_count(word: Word<'_>, options: &Options<'_>) -> Result<usize> {
    let rows = options.settings.rows(word.elements())?;
    Ok(rows.map_or(0, |rows| rows.elements() + 1))
}

pub(crate) fn need(word: Word<'_>, settings: &Settings, tuning: &Tuning) -> Result<Need> {
    let need = if strategy::is_wide(tuning, word.elements()) {
        need_with::<u64>
    } else {
        need_with::<u32>
    };
    Ok(need(word.expanded_len()?, settings))
}

fn need_with<I: Index>(len: usize, settings: &Settings) -> Need {
    let splay = Need::exactly(Arena::bytes_for::<I>(len) + Arena::bytes_for::<Node<I>>(len + 1));
    let contraction = splay.at_least(counting::bytes::<I>(len));
    match settings.engine {
        Engine::Splay => splay,
        _ => Need {
            minimum: splay.minimum,
            ..contraction
        },
    }
}

fn run<I: Index>(
    word: Word<'_>,
    rows: Window,
    settings: &Settings,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
    consumer: &mut dyn FnMut(Step) -> ControlFlow<()>,
) -> Result<()> {
    let (len, order) = (word.elements(), settings.sentinel);
    let stats = &control.within(0.0, 0.01, |control| SymbolStats::of(word, control))?;
    let (first_row, sentinel_row) = (order.first_symbol_row(), order.row(len));
    let mut steps = Steps {
        rows,
        settings,
        sentinel_row,
        consumer,
    };
    if strategy::counts_by_splay(
        settings.engine,
        counting::bytes::<I>(len) <= arena.free_bytes(),
    ) {
        let targets = control.within(0.01, 0.02, |control| {
            build_array::<I>(word, stats, first_row, &mut arena, control)
        })?;
        let mut forest = Forest::new(
            targets,
            sentinel_row,
            rows.first,
            arena.take(len + 1),
            control,
        )?;
        return steps.hand_over(targets, MOVE_WORK, control, |row| {
            if row > rows.first {
                forest.move_sentinel();
            }
            forest.cycles
        });
    }
    let nodes = arena.take(len + 1);
    control.within(0.01, 0.05, |control| {
        let targets = build_array::<I>(word, stats, first_row, &mut arena.scope(), control)?;
        counting::fill(nodes, targets, sentinel_row, 0, control)
    })?;
    control.within(0.05, 0.85, |control| {
        counting::count::<I, false>(nodes, arena.scope().take(len + 1), rows, control)
    })?;
    let targets = control.within(0.85, 0.9, |control| {
        build_array::<I>(word, stats, first_row, &mut arena, control)
    })?;
    control.within(0.9, 1.0, |control| {
        steps.hand_over(targets, 1, control, |row| nodes[row][0].get())
    })
}

/// Turns numbers of cycles into steps.
struct Steps<'a> {
    rows: Window,
    settings: &'a Settings,
    sentinel_row: usize,
    consumer: &'a mut dyn FnMut(Step) -> ControlFlow<()>,
}

impl Steps<'_> {
    /// Asks `cycles_at` for each row in turn, at a cost of `work` steps.
    fn hand_over<I: Index>(
        &mut self,
        targets: &[I],
        work: usize,
        control: &mut Control<'_>,
        mut cycles_at: impl FnMut(usize) -> usize,
    ) -> Result<()> {
        let (rows, numbering, mut before) = (self.rows, self.settings.numbering, 0);
        for row in rows.first..=rows.last {
            control.advance(work, row - rows.first, rows.elements())?;
            let cycles = cycles_at(row);
            let (change, transposed) = match row > rows.first {
                true if cycles > before => (Change::Split, targets[row - 1].get()),
                true => (Change::Merge, targets[row - 1].get()),
                false => (Change::Start, self.sentinel_row),
            };
            proceed((self.consumer)(Step {
                position: numbering.position_of(row),
                cycles: cycles as u64,
                change,
                transposed: numbering.position_of(transposed),
            }))?;
            before = cycles;
        }
        Ok(())
    }
}
