//! The forward transform, by induced sorting.
//!
//! Both kinds come down to the last column of a text's sorted suffixes. `tables` sorts bytes, and
//! wide symbols are replaced by their ranks. Each level of the recursion lies within the suffix array:
//! it goes to `tables` too if there is room for those, and else to `counters`.

mod counters;
mod input;
mod integers;
mod lms;
mod rotating;
mod tables;

use crate::error::Result;
use crate::options::{Options, Sentinel};
use crate::word::Word;
use crate::word::symbol::{Output, Symbol};
pub(crate) use input::need;
use input::{Order, last_column};

/// Writes to `word` the BWT of `text` followed by the sentinel, leaving the sentinel out, and
/// returns the sentinel's position. Linear time.
///
/// ```
/// # use dbwt_core as dbwt;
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
    let word = S::output(text.room_in(word, text.elements())?);
    sort_suffixes(Some(text), word, options)
}

/// Like [`transform`], and the word replaces the text. After [`Cancelled`](crate::Error::Cancelled)
/// the symbols are unspecified.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut block = *b"banana";
/// let position = dbwt::transform_in_place(&mut block, &mut dbwt::Options::new())?;
/// assert_eq!((&block, position), (b"annbaa", 5));
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn transform_in_place<S: Symbol>(symbols: &mut [S], options: &mut Options<'_>) -> Result<u64> {
    sort_suffixes(None, S::output(symbols), options)
}

fn sort_suffixes(
    text: Option<Word<'_>>,
    word: Output<'_>,
    options: &mut Options<'_>,
) -> Result<u64> {
    let len = word.len();
    options.call(|settings, control, memory| {
        // Reversing the order of the symbols and of the rows moves the sentinel to the end.
        let mirrored = settings.sentinel == Sentinel::Last;
        let order = if mirrored {
            Order::Mirrored
        } else {
            Order::Suffixes
        };
        let sentinel_row = last_column(text, order, word, memory, control)?;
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
/// # use dbwt_core as dbwt;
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
    let word = S::output(text.room_in(word, text.elements())?);
    sort_rotations(Some(text), word, options)
}

/// Like [`transform_rotations`], in the manner of [`transform_in_place`].
pub fn transform_rotations_in_place<S: Symbol>(
    symbols: &mut [S],
    options: &mut Options<'_>,
) -> Result<u64> {
    sort_rotations(None, S::output(symbols), options)
}

fn sort_rotations(
    text: Option<Word<'_>>,
    word: Output<'_>,
    options: &mut Options<'_>,
) -> Result<u64> {
    options.call(|settings, control, memory| {
        let own_row = last_column(text, Order::Rotations, word, memory, control)?;
        Ok(settings.numbering.position_of(own_row))
    })
}
