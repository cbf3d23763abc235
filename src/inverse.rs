//! The text that a word decodes to at a nice position.
//!
//! A first pass measures the walks between sampled rows, which proves the position nice and tells
//! where each walk lies in the text. Only then does a second pass write symbols, so a position that
//! is not nice leaves the output untouched.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use crate::engine::walker::{Samples, Walker, Walks};
use crate::error::{Error, Result};
use crate::options::{Options, Sentinel};
use crate::runtime::{Arena, Control, Memory, Need, Tuning};
use crate::sys::Shareable;
use crate::word::map::{MapChoice, MapUser, RowMap};
use crate::word::symbol::{SharedSymbols, Symbol};
use crate::word::{Survey, Window, Word};

/// Writes to `text` the n symbols whose BWT is `word` with the sentinel at `position`. The text's
/// own final sentinel is not written. Fails with [`Error::NotNice`] if there is no such text.
///
/// ```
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
    let text = word.output(text, word.elements())?;
    with_text(word, position, options, |reader| reader.read_all(text))
}

/// Like [`invert`], for a text that is wanted in parts: `read` may fetch any of them, each in time
/// proportional to its length plus n / 1024.
///
/// ```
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
    let (mut read, mut answer) = (Some(read), None);
    let word = word.into();
    options.call(|settings, control, memory| {
        let row = settings.numbering.row_of(position, word.elements())?;
        decode(word, row, settings.sentinel, control, memory, &mut |text| {
            answer = read.take().map(|read| read(text)).transpose()?;
            Ok(())
        })
    })?;
    answer.ok_or(Error::Internal)
}

/// A text that is decoded on demand; see [`with_text`].
pub struct Text<'a> {
    word: Word<'a>,
    decode: &'a mut DecodePart<'a>,
}

/// Fills the symbols from an offset on.
type DecodePart<'a> = dyn FnMut(usize, SharedSymbols<'_>, Option<Probe<'_>>) -> Result<()> + 'a;

/// Is told the suffix array's value in some rows, from any thread, while a text is decoded.
#[derive(Clone, Copy)]
pub(crate) struct Probe<'a> {
    /// Selects the rows in which these bits are 0, except the sentinel's.
    pub(crate) row_mask: usize,
    pub(crate) report: &'a (dyn Fn(usize, usize) + Sync),
}

impl Text<'_> {
    /// Fills `symbols` from the text's 0-based `offset` on.
    pub fn read<S: Symbol>(&mut self, offset: u64, symbols: &mut [S]) -> Result<()> {
        self.read_probing(offset, symbols, None)
    }

    pub(crate) fn read_all(&mut self, text: SharedSymbols<'_>) -> Result<()> {
        (self.decode)(0, text, None)
    }

    pub(crate) fn read_probing<S: Symbol>(
        &mut self,
        offset: u64,
        symbols: &mut [S],
        probe: Option<Probe<'_>>,
    ) -> Result<()> {
        let len = symbols.len();
        if offset.saturating_add(len as u64) > self.word.len() {
            return Err(Error::InvalidArgument(
                "the part asked for ends past the text",
            ));
        }
        (self.decode)(offset as usize, self.word.output(symbols, len)?, probe)
    }
}

pub(crate) fn need(word: Word<'_>, control: &mut Control<'_>) -> Result<Need> {
    let survey = Survey::of(word, control)?;
    Ok(map_choice(word, &survey, control.tuning)?.need())
}

fn map_choice<'a>(word: Word<'a>, survey: &'a Survey, tuning: &Tuning) -> Result<MapChoice<'a>> {
    let walks = Samples::new(word.expanded_len()?).count() + 1;
    let bytes = Arena::bytes_for::<u32>(walks) + 2 * Arena::bytes_for::<usize>(walks);
    MapChoice::new(word, survey, tuning, |_| Need::exactly(bytes))
}

type Reader<'a> = dyn FnMut(&mut Text<'_>) -> Result<()> + 'a;

/// Lends `read` the text of `word` with the sentinel in `row`.
pub(crate) fn decode(
    word: Word<'_>,
    row: usize,
    sentinel: Sentinel,
    control: &mut Control<'_>,
    memory: Memory<'_>,
    read: &mut Reader<'_>,
) -> Result<()> {
    let decoder = Decoder {
        word,
        window: Window::single(row),
        sentinel_row: sentinel.row(word.elements()),
        read,
    };
    let survey = control.within(0.0, 0.02, |control| Survey::of(word, control))?;
    let choice = map_choice(word, &survey, control.tuning)?;
    memory.provide(choice.need(), |arena| {
        choice.build(sentinel.first_symbol_row(), arena, control, decoder)
    })
}

struct Decoder<'a, 'r> {
    word: Word<'a>,
    window: Window,
    sentinel_row: usize,
    read: &'a mut Reader<'r>,
}

/// Walk i starts at sample i, and one more at the row that the sentinel maps to.
#[derive(Clone, Copy)]
struct Starts<M> {
    walker: Walker<M>,
    sentinel_row: usize,
}

impl<M: RowMap> Starts<M> {
    fn sentinel_walk(&self) -> usize {
        self.walker.samples.count()
    }

    #[inline(always)]
    fn first_element(&self, walk: usize) -> Option<usize> {
        let Walker {
            window, samples, ..
        } = self.walker;
        let row = if walk == self.sentinel_walk() {
            Some(self.sentinel_row).filter(|&row| !self.walker.stops_at(row))
        } else {
            samples.row_outside(walk, window)
        };
        row.map(|row| window.element_in(row))
    }
}

/// The walk after the one that reaches the sentinel.
const END: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Measuring<'a, M> {
    starts: Starts<M>,
    next_walk: &'a [AtomicU32],
    /// The clock at the start while a walk runs, then its number of steps.
    lengths: &'a [AtomicUsize],
}

impl<M: RowMap> Walks for Measuring<'_, M> {
    #[inline(always)]
    fn start(&self, walk: usize, clock: usize) -> Option<(usize, usize)> {
        let element = self.starts.first_element(walk)?;
        self.lengths[walk].store(clock, Relaxed);
        Some((element, walk))
    }

    #[inline(always)]
    fn finish(&self, walk: usize, row: usize, clock: usize) {
        let Walker {
            window, samples, ..
        } = self.starts.walker;
        let next = if window.contains(row) {
            END
        } else {
            samples.id(row) as u32
        };
        self.next_walk[walk].store(next, Relaxed);
        self.lengths[walk].store(clock - self.lengths[walk].load(Relaxed), Relaxed);
    }
}

/// Walks spell the text backwards. A walk's tag is one past the index of its next symbol in `text`.
#[derive(Clone, Copy)]
struct Spelling<'a, M> {
    starts: Starts<M>,
    word: Word<'a>,
    lengths: &'a [usize],
    /// For each walk, the offset in the whole text just past its first symbol.
    ends: &'a [usize],
    offset: usize,
    text: SharedSymbols<'a>,
    probe: Option<Probe<'a>>,
}

impl<M: RowMap> Walks for Spelling<'_, M> {
    #[inline(always)]
    fn start(&self, walk: usize, _: usize) -> Option<(usize, usize)> {
        let (element, end) = (self.starts.first_element(walk)?, self.ends[walk]);
        let overlaps =
            end > self.offset && end - self.lengths[walk] < self.offset + self.text.len();
        overlaps.then(|| (element, end - self.offset))
    }

    #[inline(always)]
    fn finish(&self, _: usize, _: usize, _: usize) {}

    #[inline(always)]
    fn visit(&self, tag: &mut usize, element: usize) {
        if let Some(probe) = self.probe {
            let row = self.starts.walker.window.row_holding(element);
            if row & probe.row_mask == 0 {
                (probe.report)(row, tag.wrapping_add(self.offset));
            }
        }
        *tag = tag.wrapping_sub(1);
        self.text
            .set(*tag, self.starts.walker.map.symbol(&self.word, element));
    }

    #[inline(always)]
    fn prefetch(&self, element: usize) {
        self.word.prefetch(element);
    }
}

impl MapUser for Decoder<'_, '_> {
    type Output = ();

    fn run(self, map: impl RowMap, mut arena: Arena<'_>, control: &mut Control<'_>) -> Result<()> {
        let starts = Starts {
            walker: Walker::new(map, self.window),
            sentinel_row: self.sentinel_row,
        };
        let count = starts.sentinel_walk() + 1;
        let (next_walk, lengths, ends) = (arena.take(count), arena.take(count), arena.take(count));
        let measuring = Measuring {
            starts,
            next_walk: u32::share(next_walk),
            lengths: usize::share(lengths),
        };
        // These stand if the sentinel's walk has no steps.
        measuring.lengths[starts.sentinel_walk()].store(0, Relaxed);
        measuring.finish(starts.sentinel_walk(), self.sentinel_row, 0);
        control.within(0.0, 0.4, |control| {
            starts.walker.run(measuring, count, control)
        })?;

        let (mut walk, mut end) = (starts.sentinel_walk() as u32, map.len());
        while walk != END {
            control.tick(1)?;
            ends[walk as usize] = end;
            end -= lengths[walk as usize];
            walk = next_walk[walk as usize];
        }
        if end > 0 {
            return Err(Error::NotNice);
        }
        let word = self.word;
        let mut decode = |offset: usize, text: SharedSymbols<'_>, probe: Option<Probe<'_>>| {
            let spelling = Spelling {
                starts,
                word,
                lengths,
                ends,
                offset,
                text,
                probe,
            };
            let share = |offset: usize| 0.4 + 0.6 * offset as f64 / map.len().max(1) as f64;
            control.within(share(offset), share(offset + text.len()), |control| {
                starts.walker.run(spelling, count, control).map(drop)
            })
        };
        (self.read)(&mut Text {
            word,
            decode: &mut decode,
        })
    }
}
