//! The text that a word decodes to at a nice position.
//!
//! A first pass proves the position nice and tells where each walk lies in the text, so a position
//! that is not nice leaves the output untouched. Given the memory, that pass also decodes the text
//! into output chunks (`one_pass`). Otherwise a second pass decodes it (`two_pass`), or, in place,
//! a scan of what the first has left in the LF array (`labels`).

mod coder;
mod decoder;
pub(crate) mod in_place;
mod labels;
mod one_pass;
mod pieces;
pub(crate) mod samples;
mod subject;
mod text;
mod two_pass;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::word::Word;
use crate::word::symbol::Symbol;
pub(crate) use decoder::{Passes, decode, need};
pub(crate) use subject::Subject;
pub use text::Probe;
pub use text::Text;
pub(crate) use two_pass::Measured;

/// Writes to `text` the n symbols whose BWT is `word` with the sentinel at `position`. The text's
/// own final sentinel is not written. Fails with [`Error::NotNice`] if there is no such text.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut text = [0u8; 6];
/// dbwt::invert("annbaa", 5, &mut text, &mut dbwt::Options::new())?;
/// assert_eq!(&text, b"banana");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn invert<'w, S: Symbol>(
    word: impl Into<Word<'w>>,
    position: u64,
    text: &mut [S],
    options: &mut Options<'_>,
) -> Result<()> {
    let word = word.into();
    let text = word.room_in(text, word.elements())?;
    with_text(word, position, options, |reader| reader.read(0, text))
}

/// Like [`invert`], and the text replaces the word. After [`Error::Cancelled`] the symbols are
/// unspecified. After [`Error::NotNice`], or any other refusal, they are as they were.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut block = *b"annbaa";
/// dbwt::invert_in_place(&mut block, 5, &mut dbwt::Options::new())?;
/// assert_eq!(&block, b"banana");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn invert_in_place<S: Symbol>(
    symbols: &mut [S],
    position: u64,
    options: &mut Options<'_>,
) -> Result<()> {
    options.call(|settings, control, memory| {
        let row = settings.numbering.row_of(position, symbols.len())?;
        let read = |text: &mut Text<'_>, symbols: &mut [S]| text.read(0, symbols);
        in_place::decode(symbols, row, settings.sentinel, control, memory, read)
    })
}

/// Like [`invert`], for a text that is wanted in parts: `read` may fetch any of them, each in time
/// that grows with its length.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut middle = [0u8; 3];
/// dbwt::with_text("annbaa", 5, &mut dbwt::Options::new(), |text| text.read(2, &mut middle))?;
/// assert_eq!(&middle, b"nan");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn with_text<'w, R>(
    word: impl Into<Word<'w>>,
    position: u64,
    options: &mut Options<'_>,
    read: impl FnOnce(&mut Text<'_>) -> Result<R>,
) -> Result<R> {
    lend(word.into(), position, Passes::Fewest, options, read)
}

/// Like [`with_text`], and faster for a text that is read with a [`Probe`].
#[doc(hidden)]
pub fn with_probed_text<R>(
    word: Word<'_>,
    position: u64,
    options: &mut Options<'_>,
    read: impl FnOnce(&mut Text<'_>) -> Result<R>,
) -> Result<R> {
    lend(word, position, Passes::Two, options, read)
}

fn lend<R>(
    word: Word<'_>,
    position: u64,
    passes: Passes,
    options: &mut Options<'_>,
    read: impl FnOnce(&mut Text<'_>) -> Result<R>,
) -> Result<R> {
    let (mut read, mut answer) = (Some(read), None);
    options.call(|settings, control, memory| {
        let row = settings.numbering.row_of(position, word.elements())?;
        decode(
            passes,
            word,
            row,
            settings.sentinel,
            control,
            memory,
            &mut |text| {
                answer = read.take().map(|read| read(text)).transpose()?;
                Ok(())
            },
        )
    })?;
    answer.ok_or(Error::Internal)
}
