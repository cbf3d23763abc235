//! The rest of the paper: cycles, bounds, pseudo-cycles, the trace and the census.

use std::ffi::c_void;
use std::ops::ControlFlow;

use dbwt_core::internal::{prefix, step_count, trace_into};

use super::arguments::Arguments;
use super::call::{call, fits, wish};
use super::types::*;
use crate::{Census, Change, Error, Options, PseudoCycle, Result, Step, Word};

fn sentinel_at(position: u64) -> Option<u64> {
    (position != DBWT_NO_SENTINEL).then_some(position)
}

/// Writes the standard permutation, each symbol's rank in a stable sort: n entries for
/// `DBWT_NO_SENTINEL`, or n + 1 with the sentinel inserted at `position`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_standard_permutation(
    word: *const dbwt_word,
    position: u64,
    permutation: *mut u64,
    capacity: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, output) = (
                arguments.word(word)?,
                arguments.output(permutation, capacity)?,
            );
            crate::standard_permutation(word, sentinel_at(position), output, options).map(drop)
        })
    }
}

/// Sets `*sign` to that of the same permutation, 1 or -1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_permutation_sign(
    word: *const dbwt_word,
    position: u64,
    sign: *mut i32,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, sign) = (arguments.word(word)?, arguments.result(sign)?);
            *sign = crate::permutation_sign(word, sentinel_at(position), options)?;
            Ok(())
        })
    }
}

/// Two buffers that receive cycles.
struct CycleList {
    elements: (*mut u64, usize),
    lengths: (*mut u64, usize),
    count: *mut u64,
}

impl CycleList {
    /// Safety: the pointers keep the header's contract.
    unsafe fn fill(
        &self,
        arguments: &mut Arguments,
        stream: impl FnOnce(&mut dyn FnMut(&[u64]) -> ControlFlow<()>) -> Result<u64>,
    ) -> Result<()> {
        // SAFETY: the caller's contract is the same.
        let (mut elements, mut lengths, count) = unsafe {
            (
                arguments
                    .output(self.elements.0, self.elements.1)?
                    .iter_mut(),
                arguments.output(self.lengths.0, self.lengths.1)?.iter_mut(),
                arguments.result(self.count)?,
            )
        };
        let mut total = 0;
        *count = stream(&mut |cycle| {
            cycle
                .iter()
                .zip(&mut elements)
                .for_each(|(&element, slot)| *slot = element);
            if let Some(slot) = lengths.next() {
                *slot = cycle.len() as u64;
            }
            total += cycle.len() as u64;
            ControlFlow::Continue(())
        })?;
        fits(self.lengths.0, self.lengths.1, *count)?;
        fits(self.elements.0, self.elements.1, total)
    }
}

/// Writes the cycles of the same permutation to `elements`, one after the other, each from its
/// minimum and in the order of the minima, and their lengths to `lengths`. `*count` is set to the
/// number of all cycles. A short buffer is filled, with `DBWT_OUTPUT_TOO_SMALL`; n + 1 entries always
/// suffice. Either buffer may be NULL with capacity 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_cycles(
    word: *const dbwt_word,
    position: u64,
    elements: *mut u64,
    element_capacity: usize,
    lengths: *mut u64,
    length_capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    let list = CycleList {
        elements: (elements, element_capacity),
        lengths: (lengths, length_capacity),
        count,
    };
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            list.fill(arguments, |add| {
                crate::stream_cycles(word, sentinel_at(position), options, add)
            })
        })
    }
}

/// Like `dbwt_cycles`, for the bad cycles: those that lie wholly on one side of `position`. One that
/// lies after it rules out all positions up to it, and one before it all from there on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_bad_cycles(
    word: *const dbwt_word,
    position: u64,
    elements: *mut u64,
    element_capacity: usize,
    lengths: *mut u64,
    length_capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    let list = CycleList {
        elements: (elements, element_capacity),
        lengths: (lengths, length_capacity),
        count,
    };
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            list.fill(arguments, |add| {
                crate::stream_bad_cycles(word, position, options, |cycle, _| add(cycle))
            })
        })
    }
}

/// The bounds of the paper, in linear time. They do not hold with `DBWT_SENTINEL_LAST`, which is
/// refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_find_bounds(
    word: *const dbwt_word,
    bounds: *mut dbwt_bounds,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, bounds) = (arguments.word(word)?, arguments.result(bounds)?);
            let found = crate::bounds(word, options)?;
            *bounds = dbwt_bounds {
                cycles: found.cycles,
                largest_minimum: found.largest_minimum,
                bad_pairs: found.bad_pairs,
                parity: found.parity,
                lowest_position: found.lowest_position,
                max_nice_positions: found.max_nice_positions,
            };
            Ok(())
        })
    }
}

impl From<&PseudoCycle<'_>> for dbwt_pseudo_cycle {
    fn from(cycle: &PseudoCycle<'_>) -> Self {
        Self {
            left_count: cycle.left().len() as u64,
            right_count: cycle.right().len() as u64,
            critical_first: *cycle.critical_interval().start(),
            critical_last: *cycle.critical_interval().end(),
        }
    }
}

/// Why `position` is not nice: of the minimal pseudo-cycles that rule it out, the one with the widest
/// critical interval. Its elements are written in ascending order; n always suffice. If `position` is
/// nice, `*witness` is all zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_witness(
    word: *const dbwt_word,
    position: u64,
    elements: *mut u64,
    capacity: usize,
    witness: *mut dbwt_pseudo_cycle,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, witness) = (arguments.word(word)?, arguments.result(witness)?);
            let found = crate::witness(
                word,
                position,
                arguments.output(elements, capacity)?,
                options,
            )?;
            *witness = found.as_ref().map(Into::into).unwrap_or_default();
            Ok(())
        })
    }
}

/// Hands `callback` each minimal pseudo-cycle whose critical interval meets the options' range. The
/// intervals cover exactly the positions that are not nice. The output can be quadratic in n.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_stream_pseudo_cycles(
    word: *const dbwt_word,
    callback: dbwt_pseudo_cycle_callback,
    context: *mut c_void,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let callback = callback.ok_or(Error::InvalidArgument("the callback is NULL"))?;
            let deliver = |cycle: PseudoCycle<'_>| {
                wish(callback(
                    context,
                    &(&cycle).into(),
                    cycle.elements().as_ptr(),
                ))
            };
            crate::stream_pseudo_cycles(arguments.word(word)?, options, deliver).map(drop)
        })
    }
}

/// Checks a claimed pseudo-cycle, each part in any order. If it is one, `*checked` describes it;
/// otherwise `*checked` is all zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_check_pseudo_cycle(
    word: *const dbwt_word,
    left: *const u64,
    left_count: usize,
    right: *const u64,
    right_count: usize,
    checked: *mut dbwt_pseudo_cycle,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let (word, checked) = (arguments.word(word)?, arguments.result(checked)?);
            let (left, right) = (
                arguments.input(left, left_count)?,
                arguments.input(right, right_count)?,
            );
            let interval = crate::check_pseudo_cycle(word, left, right, options)?;
            *checked = interval.map_or_else(Default::default, |interval| dbwt_pseudo_cycle {
                left_count: left_count as u64,
                right_count: right_count as u64,
                critical_first: *interval.start(),
                critical_last: *interval.end(),
            });
            Ok(())
        })
    }
}

/// Safety: `output` and `count` keep the header's contract.
unsafe fn write_trace<T>(
    arguments: &mut Arguments,
    word: Word<'_>,
    (output, capacity, count): (*mut T, usize, *mut u64),
    options: &mut Options<'_>,
    convert: impl Fn(Step) -> T,
) -> Result<()> {
    // SAFETY: the caller's contract is the same.
    let (slots, count) = unsafe {
        (
            arguments.output(output, capacity)?,
            arguments.result(count)?,
        )
    };
    *count = step_count(word, options)? as u64;
    if output.is_null() {
        return Ok(());
    }
    trace_into(word, slots, options, convert).map(drop)
}

/// Writes the number of cycles with the sentinel at each position of the options' range, in
/// O(n log n) time. `*count` is set to the number of those positions, n + 1 by default. If it exceeds
/// `capacity`, nothing else is written. NULL with capacity 0 only counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_cycle_counts(
    word: *const dbwt_word,
    cycle_counts: *mut u64,
    capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            write_trace(
                arguments,
                word,
                (cycle_counts, capacity, count),
                options,
                |step| step.cycles,
            )
        })
    }
}

/// Like `dbwt_cycle_counts`, with the merges and splits of the paper's worked examples.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_trace(
    word: *const dbwt_word,
    steps: *mut dbwt_step,
    capacity: usize,
    count: *mut u64,
    options: *const dbwt_options,
) -> dbwt_status {
    let convert = |step: Step| dbwt_step {
        position: step.position,
        cycles: step.cycles,
        transposed: step.transposed,
        change: u64::from(match step.change {
            Change::Start => DBWT_CHANGE_START,
            Change::Merge => DBWT_CHANGE_MERGE,
            Change::Split => DBWT_CHANGE_SPLIT,
        }),
    };
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let word = arguments.word(word)?;
            write_trace(arguments, word, (steps, capacity, count), options, convert)
        })
    }
}

/// Counts the words of `length` symbols over `alphabet` letters by their number h of nice positions,
/// and writes `rows[h]` for h from 0 to `dbwt_max_nice_positions(length)`. Only part `shard`, from 0,
/// of `shard_count` is counted; the parts' rows add up, and 0 of 1 is the whole. More than 256 letters
/// are invalid. A length above 63, 2^64 words in all, or more than 2^42 in the shard are
/// `DBWT_TOO_LARGE`. No scratch memory is used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_census(
    alphabet: u32,
    length: u32,
    shard: u64,
    shard_count: u64,
    rows: *mut dbwt_census_row,
    capacity: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let words = Census::new(alphabet, length)?.shard(shard, shard_count)?;
            let rows = prefix(arguments.output(rows, capacity)?, words.rows())?;
            for (slot, row) in rows.iter_mut().zip(crate::census(&words, options)?.iter()) {
                *slot = dbwt_census_row {
                    not_bwt: row.not_bwt,
                    primitive: row.primitive,
                    power: row.power,
                };
            }
            Ok(())
        })
    }
}

/// Writes h for each of `count` words of a census, from number `first` on. A word's number is its
/// value as digits in base `alphabet`, so they come in lexicographic order. This is as fast as
/// `dbwt_census`, and so finds the few words that have some h. `DBWT_SENTINEL_LAST` is refused.
/// Since 0.3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dbwt_census_by_word(
    alphabet: u32,
    length: u32,
    first: u64,
    counts: *mut u8,
    count: usize,
    options: *const dbwt_options,
) -> dbwt_status {
    // SAFETY: the caller keeps the header's contract.
    unsafe {
        call(options, |arguments, options| {
            let words = Census::new(alphabet, length)?;
            crate::census_by_word(&words, first, arguments.output(counts, count)?, options)
        })
    }
}
