//! The suffix array of a text of integers: the names of a longer text's LMS substrings, or the ranks
//! of wide symbols.

use super::{counters, tables};
use crate::error::Result;
use crate::runtime::Control;
use crate::strategy;
use crate::word::permutation::Index;
use crate::word::pieces;

/// Writes to the front of `space`, which is no shorter than `text`, the offsets of the non-empty
/// suffixes in their order. Every number below `alphabet` occurs in `text`, and no other. The text
/// is not kept.
pub(super) fn sort_suffixes<I: Index + Ord>(
    text: &mut [I],
    alphabet: usize,
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<()> {
    if alphabet == text.len() {
        for piece in pieces(0..text.len()) {
            control.tick(piece.len())?;
            piece.for_each(|offset| space[text[offset].get()] = I::new(offset));
        }
        return Ok(());
    }
    let entries = tables::entries_for(alphabet);
    if entries <= space.len() - text.len() && strategy::sorts_with_tables(text.len(), alphabet) {
        let (space, tables) = space.split_at_mut(space.len() - entries);
        return tables::sort::<false, I, I>(text, 0, tables, space, control).map(drop);
    }
    counters::sort(text, alphabet, space, control)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::common::words;

    fn check<I: Index + Ord>(symbols: &[u8]) {
        let mut used = symbols.to_vec();
        used.sort();
        used.dedup();
        let rank = |symbol| I::new(used.binary_search(symbol).unwrap());
        let (text, len) = (Vec::from_iter(symbols.iter().map(rank)), symbols.len());
        let mut expected = Vec::from_iter((0..len).map(I::new));
        expected.sort_by_key(|offset| &symbols[offset.get()..]);
        let sorted = Options::new().call(|_, control, _| {
            let (space, tables) = (&mut vec![I::NONE; len], tables::entries_for(used.len()));
            tables::sort::<false, I, I>(&text, 0, &mut vec![I::NONE; tables], space, control)?;
            assert!(*space == expected, "with tables: {symbols:?}");
            if used.len() < len {
                space.fill(I::NONE);
                counters::sort(&mut text.clone(), used.len(), space, control)?;
                assert!(*space == expected, "with counters: {symbols:?}");
            }
            Ok(())
        });
        sorted.unwrap();
    }

    #[test]
    fn both_sorters_need_no_room_beside_the_suffix_array() {
        let long =
            (0..300).map(|seed| words::of_any_shape(&mut fastrand::Rng::with_seed(seed), 900));
        for text in words::all_up_to(12, 7).chain(long) {
            if !text.is_empty() {
                check::<u32>(&text);
                check::<u64>(&text);
            }
        }
    }
}
