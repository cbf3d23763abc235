//! Pseudo-cycles: the reasons why positions are not nice (section 4 of the paper).
//!
//! With the sentinel inserted, a cycle that does not hold it is *closed*. The elements in the rows
//! of a closed cycle are a minimal pseudo-cycle, and every minimal one arises so.

use std::ops::{ControlFlow, RangeInclusive};

use super::table::{Marks, Permutation, Table, with_table};
use crate::error::{Error, Result, proceed};
use crate::options::{Numbering, Options};
use crate::runtime::Control;
use crate::word::symbol::prefix;
use crate::word::{Window, Word};

/// A set S of elements, in two parts, that the standard permutation maps onto (left − 1) ∪ right.
/// With the sentinel last, it is onto left ∪ (right + 1).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PseudoCycle<'a> {
    elements: &'a [u64],
    left_len: usize,
    critical_interval: RangeInclusive<u64>,
}

impl<'a> PseudoCycle<'a> {
    /// Both parts, in ascending order.
    pub fn elements(&self) -> &'a [u64] {
        self.elements
    }

    /// The elements before the critical interval.
    pub fn left(&self) -> &'a [u64] {
        &self.elements[..self.left_len]
    }

    /// The other elements.
    pub fn right(&self) -> &'a [u64] {
        &self.elements[self.left_len..]
    }

    /// The positions between the parts, none of which is nice.
    pub fn critical_interval(&self) -> RangeInclusive<u64> {
        self.critical_interval.clone()
    }
}

/// Why `position` is not nice: of the minimal pseudo-cycles that rule it out, the one with the widest
/// critical interval. `None` if it is nice. `elements` holds the parts; n always suffice.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut elements = [0; 6];
/// let witness = dbwt::witness("annnaa", 4, &mut elements, &mut dbwt::Options::new())?.unwrap();
/// assert_eq!((witness.left(), witness.right()), (&[3][..], &[5][..]));
/// assert_eq!(witness.critical_interval(), 4..=5);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn witness<'w, 'e>(
    word: impl Into<Word<'w>>,
    position: u64,
    elements: &'e mut [u64],
    options: &mut Options<'_>,
) -> Result<Option<PseudoCycle<'e>>> {
    with_table(
        word.into(),
        Some(position),
        options,
        |table, settings, control| {
            let permutation = table.permutation;
            let mut widest: Option<(Window, usize, usize)> = None;
            table.for_each_cycle(control, &mut |cycle| {
                if let Some(rows) = critical_rows(cycle, permutation)
                    && widest.is_none_or(|(best, ..)| rows.elements() > best.elements())
                {
                    widest = Some((rows, cycle[0] as usize, cycle.len()));
                }
                Ok(())
            })?;
            let Some((_, first, len)) = widest else {
                return Ok(None);
            };
            let cycle = permutation.cycle(first, prefix(elements, len)?, control)?;
            Ok(describe(cycle, permutation, settings.numbering))
        },
    )
}

/// Hands `consumer` each minimal pseudo-cycle whose critical interval meets the options' range, as
/// the sentinel meets them, and returns their number. The intervals cover exactly the
/// positions that are not nice. The time is that of sorting the output, which can be quadratic in n.
pub fn stream_pseudo_cycles<'w>(
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
    mut consumer: impl FnMut(PseudoCycle<'_>) -> ControlFlow<()>,
) -> Result<u64> {
    let word = word.into();
    options.call(|settings, control, memory| {
        let Some(rows) = settings.rows(word.elements())? else {
            return Ok(0);
        };
        let mut count = 0;
        let report = &mut |cycle: &mut [u64], permutation: Permutation<'_>| {
            let Some(found) = describe(cycle, permutation, settings.numbering) else {
                return Ok(());
            };
            count += 1;
            proceed(consumer(found))
        };
        Table::lend(
            word,
            Some(rows.first),
            settings.sentinel,
            control,
            memory,
            |table, control| report_new_cycles(table, rows, control, report),
        )?;
        Ok(count)
    })
}

type Report<'a> = dyn FnMut(&mut [u64], Permutation<'_>) -> Result<()> + 'a;

/// Moves the sentinel through `rows`, and reports each cycle when it first appears.
fn report_new_cycles(
    table: &mut Table<'_>,
    rows: Window,
    control: &mut Control<'_>,
    report: &mut Report<'_>,
) -> Result<()> {
    let mut permutation = table.permutation;
    control.within(0.0, 0.0, |control| {
        table.for_each_cycle(control, &mut |cycle| report(cycle, permutation))
    })?;
    // From here on, the marked rows are those of the sentinel's cycle.
    table.marks.clear();
    let Table { marks, list, .. } = table;
    let toggle = |marks: &mut Marks<'_>, cycle: &[u64]| {
        cycle.iter().for_each(|&row| marks.toggle(row as usize));
    };
    control.within(0.0, 0.0, |control| {
        permutation
            .cycle(rows.first, list, control)
            .map(|cycle| toggle(marks, cycle))
    })?;
    for row in rows.first..rows.last {
        control.advance(1, row - rows.first, rows.elements())?;
        let splits = marks.get(row + 1);
        // A split closes a cycle through the row that is left; a merge opens the next row's.
        permutation.sentinel = Some(row + usize::from(splits));
        let first = row + usize::from(!splits);
        let cycle = control.within(0.0, 0.0, |control| permutation.cycle(first, list, control))?;
        toggle(marks, cycle);
        if splits {
            report(cycle, permutation)?;
        }
    }
    Ok(())
}

/// The critical interval if `left` and `right`, each in any order, are a pseudo-cycle; else `None`.
///
/// ```
/// # use dbwt_core as dbwt;
/// let interval = dbwt::check_pseudo_cycle("cedcbbabb", &[3, 5], &[8], &mut dbwt::Options::new())?;
/// assert_eq!(interval, Some(6..=8));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn check_pseudo_cycle<'w>(
    word: impl Into<Word<'w>>,
    left: &[u64],
    right: &[u64],
    options: &mut Options<'_>,
) -> Result<Option<RangeInclusive<u64>>> {
    let word = word.into();
    let first = options.settings.numbering.first();
    let elements = || {
        left.iter()
            .chain(right)
            .map(|element| element.wrapping_sub(first))
    };
    if elements().any(|element| element >= word.len()) {
        return Err(Error::InvalidArgument(
            "an element of the pseudo-cycle lies outside the word",
        ));
    }
    let start = left.iter().max().map_or(first, |last| last + 1);
    let end = right
        .iter()
        .min()
        .map_or(first + word.len(), |&least| least);
    with_table(word, Some(start), options, |table, _, control| {
        let sentinel = Window::single((start - first) as usize);
        let row_of = |element: u64| sentinel.row_holding(element as usize);
        let mut holds = start <= end && elements().next().is_some();
        for row in elements().map(row_of) {
            control.tick(1)?;
            holds &= !table.marks.get(row);
            table.marks.toggle(row);
        }
        for row in elements().map(row_of) {
            control.tick(1)?;
            holds &= table.marks.get(table.permutation.apply(row));
        }
        Ok(holds.then_some(start..=end))
    })
}

/// The rows that the sentinel can take without touching `cycle`, unless it lies on it.
fn critical_rows(cycle: &[u64], permutation: Permutation<'_>) -> Option<Window> {
    let sentinel = permutation.sentinel?;
    let mut rows = Window::starting_at(0, permutation.targets.len());
    for &row in cycle {
        match (row as usize).cmp(&sentinel) {
            std::cmp::Ordering::Less => rows.first = rows.first.max(row as usize + 1),
            std::cmp::Ordering::Equal => return None,
            std::cmp::Ordering::Greater => rows.last = rows.last.min(row as usize - 1),
        }
    }
    Some(rows)
}

/// Turns the rows of a closed cycle into its pseudo-cycle, in place.
fn describe<'a>(
    cycle: &'a mut [u64],
    permutation: Permutation<'_>,
    numbering: Numbering,
) -> Option<PseudoCycle<'a>> {
    let rows = critical_rows(cycle, permutation)?;
    cycle.sort_unstable();
    let left_len = cycle.partition_point(|&row| row < rows.first as u64);
    for row in &mut *cycle {
        *row = numbering.position_of(rows.element_in(*row as usize));
    }
    Some(PseudoCycle {
        elements: cycle,
        left_len,
        critical_interval: numbering.position_of(rows.first)..=numbering.position_of(rows.last),
    })
}
