//! The forward transform, through the suffix sorter `sais_drum`.
//!
//! The sorter gets bytes: a wide symbol is spelled big-endian, and the suffixes that start inside a
//! symbol are skipped. It cannot be interrupted, so a wish to cancel waits until it returns.

use sais_drum::{IndexStorage, SaisBuilder};

use crate::runtime::{Arena, Control, Memory, Need, POLL_WORK, Tuning};
use crate::word::permutation::Index;
use crate::word::{Survey, pieces};
use crate::{Options, Result, Sentinel, Symbol, Word};

/// Writes to `word` the BWT of `text` followed by the sentinel, leaving the sentinel out, and
/// returns the sentinel's position. Linear time.
///
/// ```
/// let mut word = [0u8; 6];
/// let position = dbwt::transform("banana", &mut word, &mut dbwt::Options::new())?;
/// assert_eq!((&word, position), (b"annbaa", 5));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn transform<'t, S: Symbol>(
    text: impl Into<Word<'t>>,
    word: &mut [S],
    options: &mut Options<'_>,
) -> Result<u64> {
    let text = text.into();
    let len = text.elements();
    let word = text.output(word, len)?;
    options.call(|settings, control, memory| {
        // Reversing the order of the symbols and of the rows moves the sentinel to the end.
        let mirrored = settings.sentinel == Sentinel::Last;
        let flip = if mirrored {
            u32::MAX >> (32 - 8 * text.symbol_bytes())
        } else {
            0
        };
        let (mut written, mut sentinel_row) = (0, 0);
        with_spelling(text, flip, control, memory, |spelling, arena, control| {
            let mut visit = |offset: usize| match offset.checked_sub(1) {
                None => sentinel_row = written,
                Some(before) => {
                    let element = if mirrored { len - 1 - written } else { written };
                    word.set(element, spelling.symbol(before) ^ flip);
                    written += 1;
                }
            };
            visit(len);
            spelling.sort_suffixes(len, arena, control, &mut visit)
        })?;
        let row = if mirrored {
            len - sentinel_row
        } else {
            sentinel_row
        };
        Ok(settings.numbering.position_of(row))
    })
}

/// Writes to `word` the last column of the sorted rotations of `text`, as bzip2 does, and returns
/// the position of the first row that is `text` itself. Linear time.
///
/// ```
/// let mut word = [0u8; 6];
/// let position = dbwt::transform_rotations("banana", &mut word, &mut dbwt::Options::new())?;
/// assert_eq!((&word, position), (b"nnbaaa", 4));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn transform_rotations<'t, S: Symbol>(
    text: impl Into<Word<'t>>,
    word: &mut [S],
    options: &mut Options<'_>,
) -> Result<u64> {
    let text = text.into();
    let len = text.elements();
    let word = text.output(word, len)?;
    options.call(|settings, control, memory| {
        let (mut written, mut own_row) = (0, 0);
        with_spelling(text, 0, control, memory, |spelling, arena, control| {
            // The least rotation is a power of a Lyndon word, whose rotations sort as its suffixes.
            let (start, period) = spelling.least_rotation(control)?;
            spelling.bytes.rotate_left(start * spelling.width);
            spelling.sort_suffixes(period, arena, control, &mut |offset| {
                if (start + offset).is_multiple_of(period) {
                    own_row = written;
                }
                let symbol = spelling.symbol(offset.checked_sub(1).unwrap_or(period - 1));
                (written..written + len / period).for_each(|element| word.set(element, symbol));
                written += len / period;
            })
        })?;
        Ok(settings.numbering.position_of(own_row))
    })
}

pub(crate) fn need(text: Word<'_>, tuning: &Tuning) -> Result<Need> {
    let bytes = text.expanded_len()? * text.symbol_bytes();
    let suffixes = match is_wide(bytes, tuning) {
        true => Arena::bytes_for::<u64>(sorter_entries(bytes)),
        false => Arena::bytes_for::<u32>(sorter_entries(bytes)),
    };
    Ok(Need::exactly(Arena::bytes_for::<u8>(bytes) + suffixes))
}

/// With this much room the sorter allocates nothing at any depth. It seldom touches the second half.
fn sorter_entries(bytes: usize) -> usize {
    2 * bytes + bytes / 8 + 1024
}

fn is_wide(bytes: usize, tuning: &Tuning) -> bool {
    bytes > tuning.narrow_len
}

/// A text as big-endian bytes.
struct Spelling<'a> {
    bytes: &'a mut [u8],
    width: usize,
}

/// Runs `work` on `text` with the bits of `flip` inverted in each symbol.
fn with_spelling(
    text: Word<'_>,
    flip: u32,
    control: &mut Control<'_>,
    memory: Memory<'_>,
    work: impl FnOnce(&mut Spelling<'_>, Arena<'_>, &mut Control<'_>) -> Result<()>,
) -> Result<()> {
    memory.provide(need(text, control.tuning)?, |mut arena| {
        // Checks the stored counts, as every call does.
        control.within(0.0, 0.0, |control| Survey::of(text, control))?;
        let width = text.symbol_bytes();
        let bytes = arena.take::<u8>(text.elements() * width);
        let mut symbols = text.symbols();
        for piece in bytes.chunks_mut(POLL_WORK) {
            control.tick(piece.len())?;
            for (slot, symbol) in piece.chunks_mut(width).zip(&mut symbols) {
                slot.copy_from_slice(&(symbol ^ flip).to_be_bytes()[4 - width..]);
            }
        }
        work(&mut Spelling { bytes, width }, arena, control)
    })
}

impl Spelling<'_> {
    fn symbol(&self, offset: usize) -> u32 {
        let bytes = &self.bytes[offset * self.width..][..self.width];
        bytes
            .iter()
            .fold(0, |symbol, &byte| symbol << 8 | u32::from(byte))
    }

    /// Where the least rotation starts, and the length of the primitive root.
    fn least_rotation(&self, control: &mut Control<'_>) -> Result<(usize, usize)> {
        let len = self.bytes.len() / self.width;
        let at = |offset: usize| self.symbol(if offset < len { offset } else { offset - len });
        // Every start before `rival`, except `best`, is known not to be least.
        let (mut best, mut rival, mut matched) = (0, 1, 0);
        while rival < len && matched < len {
            control.tick(1)?;
            match at(best + matched).cmp(&at(rival + matched)) {
                std::cmp::Ordering::Equal => matched += 1,
                std::cmp::Ordering::Less => (rival, matched) = (rival + matched + 1, 0),
                std::cmp::Ordering::Greater => {
                    best = rival.max(best + matched + 1);
                    (rival, matched) = (best + 1, 0);
                }
            }
        }
        Ok((best, if rival < len { rival - best } else { len }))
    }

    /// Calls `visit` with the offset of each non-empty suffix of the first `len` symbols, in order.
    fn sort_suffixes(
        &self,
        len: usize,
        arena: Arena<'_>,
        control: &mut Control<'_>,
        visit: &mut dyn FnMut(usize),
    ) -> Result<()> {
        match is_wide(self.bytes.len(), control.tuning) {
            true => self.sort_with::<u64>(len, arena, control, visit),
            false => self.sort_with::<u32>(len, arena, control, visit),
        }
    }

    fn sort_with<I: Index + IndexStorage>(
        &self,
        len: usize,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
        visit: &mut dyn FnMut(usize),
    ) -> Result<()> {
        let bytes = &self.bytes[..len * self.width];
        let suffixes = arena.take::<I>(sorter_entries(bytes.len()));
        SaisBuilder::<u8, I>::new().construct_suffix_array_inplace(bytes, suffixes);
        control.within(0.8, 1.0, |control| {
            for piece in pieces(0..bytes.len()) {
                control.advance(piece.len(), piece.start, bytes.len())?;
                let starts = suffixes[piece].iter().map(|&start| Index::get(start));
                starts
                    .filter(|start| start & (self.width - 1) == 0)
                    .for_each(|start| visit(start >> self.width.ilog2()));
            }
            Ok(())
        })
    }
}
