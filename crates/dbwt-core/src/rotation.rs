//! The BWT of the rotations of a text, with no sentinel: whether a word is one, and its inverse.
//!
//! Let g be the greatest common divisor of the run lengths. The word is such a BWT exactly when
//! position g + 1 is nice, and the text there is the smallest preimage, a g-th power. The suffixes of
//! that text sort as its rotations do, so the rotation in row r starts where suffix r + 1 does.

use crate::error::{Error, Result};
use crate::inverse::{self, Passes, Text};
use crate::nice;
use crate::options::{Numbering, Options, Sentinel, Settings};
use crate::runtime::Control;
use crate::word::Word;
use crate::word::symbol::Symbol;

/// `Some(k)` if `word` is the rotation BWT of the k-th power of a primitive word, and `None` if it
/// is no rotation BWT. The empty word counts as primitive. The sentinel's order is ignored.
///
/// ```
/// # use dbwt_core as dbwt;
/// let options = &mut dbwt::Options::new();
/// assert_eq!(dbwt::rotation_power("nnbaaa", options)?, Some(1));
/// assert_eq!(dbwt::rotation_power("bbaa", options)?, Some(2));
/// assert_eq!(dbwt::rotation_power("banana", options)?, None);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn rotation_power<'w>(
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
) -> Result<Option<u64>> {
    let word = word.into();
    options.call(|settings, control, memory| {
        let divisor = run_divisor(word, control)?;
        let mut settings: Settings = *settings;
        settings.sentinel = Sentinel::First;
        let is_bwt = nice::is_nice_row(word, divisor, &settings, control, memory)?;
        Ok(is_bwt.then_some(divisor.max(1) as u64))
    })
}

/// Like [`rotation_power`], and writes the lexicographically smallest preimage, if there is one.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut text = [0u8; 6];
/// dbwt::rotation_preimage("nnbaaa", &mut text, &mut dbwt::Options::new())?;
/// assert_eq!(&text, b"abanan");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn rotation_preimage<'w, S: Symbol>(
    word: impl Into<Word<'w>>,
    text: &mut [S],
    options: &mut Options<'_>,
) -> Result<Option<u64>> {
    let word = word.into();
    let text = word.room_in(text, word.elements())?;
    options.call(|_, control, memory| {
        let divisor = run_divisor(word, control)?;
        let write = &mut |reader: &mut Text<'_>| reader.read(0, text);
        match inverse::decode(
            Passes::Fewest,
            word,
            divisor,
            Sentinel::First,
            control,
            memory,
            write,
        ) {
            Err(Error::NotNice) => Ok(None),
            outcome => outcome.map(|()| Some(divisor.max(1) as u64)),
        }
    })
}

/// Undoes [`transform_rotations`](crate::transform_rotations): writes to `text` the rotation in the
/// row at `position`, from 1 to n. Fails with [`Error::NotRotations`], and writes nothing, if `word`
/// is no rotation BWT. Every row of one has a text, so a wrong position goes unnoticed.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut text = [0u8; 6];
/// dbwt::invert_rotations("nnbaaa", 4, &mut text, &mut dbwt::Options::new())?;
/// assert_eq!(&text, b"banana");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn invert_rotations<'w, S: Symbol>(
    word: impl Into<Word<'w>>,
    position: u64,
    text: &mut [S],
    options: &mut Options<'_>,
) -> Result<()> {
    let word = word.into();
    let text = word.room_in(text, word.elements())?;
    with_rotation(word, position, options, |rotation| rotation.read(0, text))
}

/// Like [`invert_rotations`], in the manner of [`invert_in_place`](crate::invert_in_place).
pub fn invert_rotations_in_place<S: Symbol>(
    symbols: &mut [S],
    position: u64,
    options: &mut Options<'_>,
) -> Result<()> {
    options.call(|settings, control, memory| {
        let len = symbols.len();
        let row = row_of(position, settings.numbering, len)?;
        let divisor = run_divisor(S::output(symbols).as_word(), control)?;
        let read = |smallest: &mut Text<'_>, symbols: &mut [S]| {
            Rotation::new(smallest, len, row, divisor).read(0, symbols)
        };
        inverse::in_place::decode(symbols, divisor, Sentinel::First, control, memory, read)
            .map_err(as_rotations)
    })
}

fn as_rotations(error: Error) -> Error {
    match error {
        Error::NotNice => Error::NotRotations,
        other => other,
    }
}

/// The rotation in one row, decoded on demand; see [`with_rotation`].
pub struct Rotation<'t, 'a> {
    smallest: &'t mut Text<'a>,
    len: usize,
    row: usize,
    /// Where it starts in the smallest preimage, once that is known.
    start: Option<usize>,
}

impl<'t, 'a> Rotation<'t, 'a> {
    fn new(smallest: &'t mut Text<'a>, len: usize, row: usize, power: usize) -> Self {
        Self {
            smallest,
            len,
            row,
            start: (row < power).then_some(0),
        }
    }

    /// Fills `symbols` from the rotation's 0-based `offset` on.
    pub fn read<S: Symbol>(&mut self, offset: u64, symbols: &mut [S]) -> Result<()> {
        if offset.saturating_add(symbols.len() as u64) > self.len as u64 {
            return Err(Error::InvalidArgument(
                "the part asked for ends past the text",
            ));
        }
        if symbols.is_empty() {
            return Ok(());
        }
        let start = match self.start {
            Some(start) => start,
            None => self.smallest.offset_of(self.row + 1)?,
        };
        self.start = Some(start);
        let first = (start + offset as usize) % self.len;
        let (head, wrapped) = symbols.split_at_mut(symbols.len().min(self.len - first));
        self.smallest.read(first as u64, head)?;
        self.smallest.read(0, wrapped)
    }
}

/// Like [`invert_rotations`], for a text that is wanted in parts, as with
/// [`with_text`](crate::with_text).
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut middle = [0u8; 3];
/// dbwt::with_rotation("nnbaaa", 4, &mut dbwt::Options::new(), |text| text.read(2, &mut middle))?;
/// assert_eq!(&middle, b"nan");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn with_rotation<'w, R>(
    word: impl Into<Word<'w>>,
    position: u64,
    options: &mut Options<'_>,
    read: impl FnOnce(&mut Rotation<'_, '_>) -> Result<R>,
) -> Result<R> {
    let (mut read, mut answer) = (Some(read), None);
    lend_rotation(word.into(), position, options, &mut |rotation| {
        answer = read.take().map(|read| read(rotation)).transpose()?;
        Ok(())
    })?;
    answer.ok_or(Error::Internal)
}

fn lend_rotation(
    word: Word<'_>,
    position: u64,
    options: &mut Options<'_>,
    read: &mut dyn FnMut(&mut Rotation<'_, '_>) -> Result<()>,
) -> Result<()> {
    let len = word.elements();
    options.call(|settings, control, memory| {
        let row = row_of(position, settings.numbering, len)?;
        let divisor = run_divisor(word, control)?;
        let rotate =
            &mut |smallest: &mut Text<'_>| read(&mut Rotation::new(smallest, len, row, divisor));
        inverse::decode(
            Passes::Fewest,
            word,
            divisor,
            Sentinel::First,
            control,
            memory,
            rotate,
        )
        .map_err(as_rotations)
    })
}

/// The empty text counts as its own one rotation.
fn row_of(position: u64, numbering: Numbering, len: usize) -> Result<usize> {
    let row = numbering.row_of(position, len.saturating_sub(1));
    row.map_err(|_| {
        Error::InvalidArgument(match numbering {
            Numbering::Position => "the position of a rotation must be from 1 to the word's length",
            Numbering::PrimaryIndex => "the index of a rotation must be below the word's length",
        })
    })
}

fn run_divisor(word: Word<'_>, control: &mut Control<'_>) -> Result<usize> {
    let mut divisor = 0;
    control.within(0.0, 0.02, |control| {
        word.for_each_run_while(control, |_, length| {
            divisor = gcd(divisor, length);
            divisor != 1
        })
    })?;
    Ok(divisor)
}

pub(crate) fn gcd(mut a: usize, mut b: usize) -> usize {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
