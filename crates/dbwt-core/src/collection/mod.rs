//! BWTs of several strings.
//!
//! A *column* has a row for each symbol and for each string's sentinel. The sentinels are all stored
//! as its smallest symbol, and sort by string number. With m of them, the column is a BWT exactly when
//! the walks from its first m rows cover all rows; docs/algorithm.md has the proof.

mod column;
pub(crate) mod positions;
#[cfg(test)]
mod tests;
mod walks;

use std::ops::{Bound, Range, RangeBounds};

use crate::engine::Returns;
use crate::error::{Error, Result};
use crate::options::{Options, Settings};
use crate::runtime::{Control, Memory, Need, POLL_WORK};
use crate::word::Word;
use crate::word::symbol::{SharedSymbols, Symbol, prefix};
use column::Column;

/// What [`check_collection`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Collection {
    /// The number of sentinels.
    pub strings: u64,
    /// The rows that no string reaches.
    pub unreached_rows: u64,
}

impl Collection {
    /// Whether the column is the BWT of some strings.
    pub fn is_bwt(&self) -> bool {
        self.unreached_rows == 0
    }
}

/// Whether `column` is the BWT of a collection of strings, as ropebwt, sga and grlBWT build it.
///
/// Unlike a word, a column includes its sentinels, one for each string. They are its smallest
/// symbol, and sort by string number. Strings may be empty or equal, and the empty column has none.
/// For a column given as runs, time and memory depend on their number and hardly on their lengths.
///
/// ```
/// # use dbwt_core as dbwt;
/// let options = &mut dbwt::Options::new();
/// assert!(dbwt::check_collection("CAC$A$", options)?.is_bwt());
/// assert_eq!(dbwt::check_collection("$$CCAA", options)?.unreached_rows, 4);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn check_collection<'w>(
    column: impl Into<Word<'w>>,
    options: &mut Options<'_>,
) -> Result<Collection> {
    let word = column.into();
    options.call(|settings, control, memory| {
        let column = Column::of(word, settings, control)?;
        let unreached_rows = match measure(&column, &mut [], control, memory) {
            Err(Error::NotCollection { unreached_rows }) => unreached_rows,
            outcome => outcome.map(|()| 0)?,
        };
        Ok(Collection {
            strings: column.strings as u64,
            unreached_rows,
        })
    })
}

/// Writes the length of each string of a [column](check_collection), and returns their number. Fails
/// with [`Error::NotCollection`], and writes nothing, if it is no BWT.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut lengths = [0; 2];
/// dbwt::string_lengths("$AC$", &mut lengths, &mut dbwt::Options::new())?;
/// assert_eq!(lengths, [0, 2]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn string_lengths<'w>(
    column: impl Into<Word<'w>>,
    lengths: &mut [u64],
    options: &mut Options<'_>,
) -> Result<u64> {
    let word = column.into();
    options.call(|settings, control, memory| {
        let column = Column::of(word, settings, control)?;
        let lengths = prefix(lengths, column.strings)?;
        measure(&column, lengths, control, memory)?;
        Ok(column.strings as u64)
    })
}

/// Writes some `strings` of a [column](check_collection) in order, each followed by the sentinel, and
/// returns the number of symbols written. For all strings that is the column's length.
///
/// Strings count from 0, and the range may end past the last. The whole column is checked first: if it
/// is no BWT, the error is [`Error::NotCollection`] and nothing is written.
///
/// ```
/// # use dbwt_core as dbwt;
/// let (mut text, options) = ([0u8; 6], &mut dbwt::Options::new());
/// dbwt::invert_collection("CAC$A$", .., &mut text, options)?;
/// assert_eq!(&text, b"AC$CA$");
/// assert_eq!(dbwt::invert_collection("CAC$A$", 1..2, &mut text, options)?, 3);
/// assert_eq!(&text[..3], b"CA$");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn invert_collection<'w, S: Symbol>(
    column: impl Into<Word<'w>>,
    strings: impl RangeBounds<u64>,
    text: &mut [S],
    options: &mut Options<'_>,
) -> Result<u64> {
    let word = column.into();
    let wanted = half_open(strings);
    let known_len = if wanted == (0..u64::MAX) {
        word.elements()
    } else {
        0
    };
    word.room_in(text, known_len)?;
    decode(word, wanted.start, options, |all| {
        let span = all.span(wanted)?;
        let len = span.end - span.start;
        all.read(span.start, prefix(text, len as usize)?)?;
        Ok(len)
    })
}

/// Like [`invert_collection`], for strings that are wanted in parts, such as those that are larger
/// than memory.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut second = [0u8; 2];
/// dbwt::with_strings("CAC$A$", &mut dbwt::Options::new(), |strings| {
///     strings.read(strings.span(1..2)?.start, &mut second)
/// })?;
/// assert_eq!(&second, b"CA");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn with_strings<'w, R>(
    column: impl Into<Word<'w>>,
    options: &mut Options<'_>,
    read: impl FnOnce(&mut Strings<'_>) -> Result<R>,
) -> Result<R> {
    decode(column.into(), 0, options, read)
}

/// The strings of a column, each followed by the sentinel, as one text that is decoded on demand; see
/// [`with_strings`].
pub struct Strings<'a> {
    column: &'a Column<'a>,
    /// The offset after each string's sentinel.
    ends: &'a [usize],
    decode: &'a mut dyn FnMut(usize, SharedSymbols<'_>) -> Result<()>,
}

const NO_SUCH_STRING: Error = Error::InvalidArgument("the range starts past the last string");

impl Strings<'_> {
    /// The number of strings.
    pub fn count(&self) -> u64 {
        self.ends.len() as u64
    }

    /// The symbol that follows each string.
    pub fn sentinel(&self) -> u32 {
        self.column.sentinel
    }

    /// Where these strings lie in the text, with their sentinels. The range may end past the last.
    pub fn span(&self, strings: impl RangeBounds<u64>) -> Result<Range<u64>> {
        let Range { start, end } = half_open(strings);
        if start > self.count() {
            return Err(NO_SUCH_STRING);
        }
        let offset = |string: u64| match string {
            0 => 0,
            _ => self.ends[string as usize - 1] as u64,
        };
        Ok(offset(start)..offset(end.clamp(start, self.count())))
    }

    /// Fills `symbols` from the text's 0-based `offset` on, in time that grows with their number.
    pub fn read<S: Symbol>(&mut self, offset: u64, symbols: &mut [S]) -> Result<()> {
        let (word, len) = (self.column.word, symbols.len());
        if offset.saturating_add(len as u64) > word.len() {
            return Err(Error::InvalidArgument(
                "the part asked for ends past the strings",
            ));
        }
        (self.decode)(offset as usize, word.output(symbols, len)?)
    }
}

fn half_open(range: impl RangeBounds<u64>) -> Range<u64> {
    let start = match range.start_bound() {
        Bound::Unbounded => 0,
        Bound::Included(&start) => start,
        Bound::Excluded(&start) => start.saturating_add(1),
    };
    start..match range.end_bound() {
        Bound::Unbounded => u64::MAX,
        Bound::Included(&end) => end.saturating_add(1),
        Bound::Excluded(&end) => end,
    }
}

/// Fails unless the column is a BWT. `lengths` has room for all strings or for none.
fn measure(
    column: &Column<'_>,
    mut lengths: &mut [u64],
    control: &mut Control<'_>,
    memory: Memory<'_>,
) -> Result<()> {
    if !column.suits_run_engine {
        return walks::measure(column, lengths, control, memory);
    }
    let need = Need::exactly(Returns::bytes(column.stats.runs())?);
    memory.provide(need, |mut arena| {
        let (word, stats) = (column.word, &column.stats);
        let returns = Returns::find(word, stats, column.strings, &mut arena, control)?;
        if let unreached_rows @ 1.. = returns.unreached() as u64 {
            return Err(Error::NotCollection { unreached_rows });
        }
        let mut walks = returns.walks();
        while let Some((strings, steps)) = walks.next()
            && let Some(these) = lengths.split_off_mut(..strings)
        {
            for part in these.chunks_mut(POLL_WORK) {
                control.tick(part.len())?;
                part.fill(steps as u64 - 1);
            }
        }
        Ok(())
    })
}

/// Refuses a `first` string that is out of range before any walk.
fn decode<R>(
    word: Word<'_>,
    first: u64,
    options: &mut Options<'_>,
    read: impl FnOnce(&mut Strings<'_>) -> Result<R>,
) -> Result<R> {
    let (mut read, mut answer) = (Some(read), None);
    options.call(|settings, control, memory| {
        let column = Column::of(word, settings, control)?;
        if first > column.strings as u64 {
            return Err(NO_SUCH_STRING);
        }
        walks::decode(&column, control, memory, &mut |strings| {
            answer = read.take().map(|read| read(strings)).transpose()?;
            Ok(())
        })
    })?;
    answer.ok_or(Error::Internal)
}

/// The number of sentinels, from one read of the column.
#[doc(hidden)]
pub fn count_strings(word: Word<'_>, options: &mut Options<'_>) -> Result<u64> {
    options.call(|settings, control, _| Ok(Column::of(word, settings, control)?.strings as u64))
}

pub(crate) fn check_need(
    word: Word<'_>,
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<Need> {
    let column = Column::of(word, settings, control)?;
    match column.suits_run_engine {
        true => Returns::bytes(column.stats.runs()).map(Need::exactly),
        false => walks::need(&column, control),
    }
}

pub(crate) fn invert_need(
    word: Word<'_>,
    settings: &Settings,
    control: &mut Control<'_>,
) -> Result<Need> {
    let column = Column::of(word, settings, control)?;
    walks::need(&column, control)
}
