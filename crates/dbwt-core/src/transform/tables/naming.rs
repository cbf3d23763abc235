//! Sorts the LMS substrings in the two queues, and tells equal ones from different ones on the way.
//!
//! An entry's top bit is its *mark*: its substring differs from the one that was placed in its part
//! before it. A scan counts the marks that it passes, which numbers the groups of equal substrings.

use super::{Parts, advance};
use crate::error::Result;
use crate::runtime::Control;
use crate::sys::prefetch;
use crate::transform::lms::{AHEAD, Named, for_each_lms, shift, top_bit};
use crate::word::permutation::Index;
use crate::word::pieces;

/// For a symbol's part in each queue: its next slot, and the group that last placed a suffix there.
type Cursors<I> = [I; 4];

/// Leaves the names in `space` as [`Named::sort_suffixes`] takes them.
#[inline(never)]
pub(super) fn name_lms_substrings<S: Index + Ord, I: Index>(
    text: &[S],
    parts: &Parts<'_, I>,
    cursors: &mut [Cursors<I>],
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<Named> {
    let (queues, mark, symbols) = (&mut space[..text.len()], top_bit::<I>(), 0..cursors.len());
    reset::<true, I>(parts, cursors, control)?;
    for_each_lms(text, control, |offset| {
        queues[advance::<true, I>(&mut cursors[text[offset].get()][0])] = I::new(offset);
    })?;
    for symbol in symbols.clone() {
        control.tick(1)?;
        if let Some(first) = queues[parts.lms(symbol)].first_mut() {
            *first = I::new(first.get() | mark);
        }
    }
    control.within(0.0, 0.4, |control| {
        scan::<false, S, I>(text, parts, cursors, queues, control)
    })?;
    // The scan downwards meets these parts from their other end, so each mark moves one slot down.
    for symbol in symbols.clone() {
        let mut moved = mark;
        for entry in queues[parts.range(symbol, false, true)].iter_mut().rev() {
            control.tick(1)?;
            (*entry, moved) = (I::new(entry.get() & !mark | moved), entry.get() & mark);
        }
    }
    control.within(0.4, 0.8, |control| {
        scan::<true, S, I>(text, parts, cursors, queues, control)
    })?;

    let mut count = 0;
    for part in symbols.map(|symbol| parts.lms(symbol)) {
        shift(queues, (part.start, count), part.len(), control)?;
        count += part.len();
    }
    let ((sorted, names), mut alphabet) = (queues.split_at_mut(count), 0);
    for piece in pieces(0..count) {
        control.tick(piece.len())?;
        for rank in piece {
            let soon = sorted.get(rank + AHEAD).map_or(0, |at| at.get());
            prefetch(names, (soon & !mark) / 2);
            names[(sorted[rank].get() & !mark) / 2] = I::new(alphabet);
            alphabet += sorted[rank].get() / mark;
        }
    }
    Ok(Named { count, alphabet })
}

/// Points the cursors at the parts of one type.
fn reset<const IS_S: bool, I: Index>(
    parts: &Parts<'_, I>,
    cursors: &mut [Cursors<I>],
    control: &mut Control<'_>,
) -> Result<()> {
    for (symbol, cursors) in cursors.iter_mut().enumerate() {
        control.tick(1)?;
        let [after_l, after_s] = [false, true].map(|after_s| {
            let part = parts.range(symbol, IS_S, after_s);
            if IS_S { part.end } else { part.start }
        });
        *cursors = [after_l, 0, after_s, 0].map(I::new);
    }
    Ok(())
}

/// Places all suffixes of one type.
#[inline(never)]
fn scan<const IS_S: bool, S: Index, I: Index>(
    text: &[S],
    parts: &Parts<'_, I>,
    cursors: &mut [Cursors<I>],
    queues: &mut [I],
    control: &mut Control<'_>,
) -> Result<()> {
    reset::<IS_S, I>(parts, cursors, control)?;
    let (mark, slots, mut group) = (top_bit::<I>(), parts.queue(IS_S), 1);
    if !IS_S {
        place_before::<false, S, I>(text, text.len(), group, cursors, queues);
    }
    let slot_of = |step: usize| match IS_S {
        true => slots.end.wrapping_sub(step + 1),
        false => step,
    };
    // Invariant: a suffix is placed before the scan comes to its slot, since the one after it, which
    // induces it, is smaller for type L and larger for type S.
    for piece in pieces(0..slots.len()) {
        control.advance(piece.len(), piece.start, slots.len())?;
        for step in piece {
            let before = |step| {
                let entry = queues.get(slot_of(step)).map_or(0, |at| at.get());
                (entry & !mark).wrapping_sub(1)
            };
            prefetch(queues, slot_of(step + 8 * AHEAD));
            prefetch(text, before(step + AHEAD));
            if size_of::<S>() > 1 {
                let symbol = text[before(step + AHEAD / 3).min(text.len() - 1)];
                prefetch(cursors, symbol.get());
            }
            let entry = queues[slot_of(step)].get();
            group += entry / mark;
            place_before::<IS_S, S, I>(text, entry & !mark, group, cursors, queues);
        }
    }
    Ok(())
}

#[inline(always)]
fn place_before<const IS_S: bool, S: Index, I: Index>(
    text: &[S],
    offset: usize,
    group: usize,
    cursors: &mut [Cursors<I>],
    queues: &mut [I],
) {
    let Some(&[before, symbol]) = text.get(offset.wrapping_sub(2)..offset) else {
        return;
    };
    let after_s = before.get() < symbol.get() + usize::from(IS_S);
    let [cursor, latest] = &mut cursors[symbol.get()].as_chunks_mut().0[usize::from(after_s)];
    let differs = std::mem::replace(latest, I::new(group)) != I::new(group);
    let entry = (offset - 1) | (usize::from(differs) * top_bit::<I>());
    queues[advance::<IS_S, I>(cursor)] = I::new(entry);
}
