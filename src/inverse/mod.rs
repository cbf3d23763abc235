//! The text that a word decodes to at a nice position.
//!
//! A first pass proves the position nice and tells where each walk lies in the text, so a position
//! that is not nice leaves the output untouched. Given the memory, that pass also spells the text
//! into `cells`. Otherwise it is walked `twice`.

mod cells;
mod chains;
mod coder;
mod pieces;
mod spelling;
mod twice;

use crate::error::{Error, Result};
use crate::options::{Options, Sentinel};
use crate::runtime::{Arena, Control, Memory, Need, Tuning};
use crate::word::map::{Map, MapChoice};
use crate::word::symbol::{Output, Symbol, prefix};
use crate::word::{Survey, Symbols, Window, Word};
use cells::CellPlan;
use chains::Chains;
pub(crate) use twice::{Measured, Subject};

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
    word.output(text, word.elements())?;
    let text = prefix(text, word.elements())?;
    with_text(word, position, options, |reader| reader.read(0, text))
}

/// Like [`invert`], for a text that is wanted in parts: `read` may fetch any of them, each in time
/// that grows with its length.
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
    lend(word.into(), position, Passes::Fewest, options, read)
}

/// Like [`with_text`], and faster for a text that is read with a [`Probe`].
pub(crate) fn with_probed_text<R>(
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
        decode_in(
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

/// A text that is decoded on demand; see [`with_text`].
pub struct Text<'a> {
    word: Word<'a>,
    source: &'a mut (dyn Source + 'a),
}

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
        self.word.output(symbols, len)?;
        self.source.read(offset as usize, S::output(symbols), probe)
    }

    /// Where the suffix in `row` starts.
    pub(crate) fn offset_of(&mut self, row: usize) -> Result<usize> {
        self.source.offset_of(row)
    }
}

/// Hides the lifetimes of a [`Decoder`].
trait Source {
    fn read(&mut self, offset: usize, text: Output<'_>, probe: Option<Probe<'_>>) -> Result<()>;
    fn offset_of(&mut self, row: usize) -> Result<usize>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Passes {
    Fewest,
    Two,
}

pub(crate) fn need(word: Word<'_>, control: &mut Control<'_>) -> Result<Need> {
    let survey = Survey::of(word, control)?;
    Ok(map_choice(Passes::Fewest, word, &survey, control)?.need())
}

fn map_choice<'a>(
    passes: Passes,
    word: Word<'a>,
    survey: &'a Survey,
    control: &Control<'_>,
) -> Result<MapChoice<'a>> {
    let tuning = control.tuning;
    let thinning = Measured::thinning_bytes(word, survey, 0, control).unwrap_or(0);
    let minimum = Measured::bytes(word.expanded_len()?, 0)?;
    MapChoice::new(word, survey, tuning, |offer| {
        let plan = cell_plan(passes, word, survey, offer.can_sweep, tuning);
        let preferred = plan.map_or(minimum + thinning, |plan| {
            plan.kept_bytes() + plan.passing_bytes(tuning).max(minimum)
        });
        Need {
            minimum,
            preferred,
            most: preferred,
        }
    })
}

fn cell_plan(
    passes: Passes,
    word: Word<'_>,
    survey: &Survey,
    can_sweep: bool,
    tuning: &Tuning,
) -> Option<CellPlan> {
    // Long runs stand for more symbols than memory may hold.
    let is_dense = !matches!(word.symbols, Symbols::Runs { .. }) || survey.has_short_runs();
    let suits = is_dense && word.symbol_bytes() == 1 && word.elements() >= tuning.batch_len;
    (passes == Passes::Fewest && suits)
        .then(|| CellPlan::new(word.elements(), survey, can_sweep, tuning))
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
    decode_in(Passes::Fewest, word, row, sentinel, control, memory, read)
}

fn decode_in(
    passes: Passes,
    word: Word<'_>,
    row: usize,
    sentinel: Sentinel,
    control: &mut Control<'_>,
    memory: Memory<'_>,
    read: &mut Reader<'_>,
) -> Result<()> {
    let survey = &control.within(0.0, 0.02, |control| Survey::of(word, control))?;
    let choice = map_choice(passes, word, survey, control)?;
    memory.provide(choice.need(), |arena| {
        choice.build(
            sentinel.first_symbol_row(),
            arena,
            control,
            |map, mut arena, control| {
                let plan = cell_plan(
                    passes,
                    word,
                    survey,
                    map.round_len.is_some(),
                    control.tuning,
                );
                let least = Measured::bytes(map.len, 0)?;
                let plan = plan.filter(|plan| plan.kept_bytes() + least <= arena.free_bytes());
                let mut decoder = Decoder {
                    subject: Subject {
                        word,
                        survey,
                        sentinel,
                        window: Window::single(row),
                    },
                    map,
                    chains: None,
                    measured: None,
                    arena: arena.scope(),
                    control,
                };
                decoder.prove(plan)?;
                read(&mut Text {
                    word,
                    source: &mut decoder,
                })
            },
        )
    })
}

struct Decoder<'a, 'b, 'c> {
    subject: Subject<'a>,
    map: Map<'a>,
    chains: Option<Chains<'a>>,
    /// Made when it is first needed, if there are chains.
    measured: Option<Measured<'a>>,
    arena: Arena<'a>,
    control: &'b mut Control<'c>,
}

impl<'a> Decoder<'a, '_, '_> {
    /// The first pass.
    fn prove(&mut self, plan: Option<CellPlan>) -> Result<()> {
        let (whole, share) = (self.control.stage, if plan.is_some() { 0.85 } else { 0.4 });
        self.control.stage = whole.part(0.0, share);
        match plan {
            Some(plan) => {
                let Subject {
                    survey,
                    sentinel,
                    window,
                    ..
                } = self.subject;
                self.chains = Some(plan.spell(
                    self.map,
                    sentinel,
                    window,
                    survey,
                    &mut self.arena,
                    self.control,
                )?);
            }
            None => self.measure()?,
        }
        self.control.stage = whole.part(share, 1.0);
        Ok(())
    }

    fn measure(&mut self) -> Result<()> {
        if self.measured.is_none() {
            self.measured = Some(Measured::new(
                self.subject,
                self.map,
                &mut self.arena,
                self.control,
            )?);
        }
        Ok(())
    }
}

impl Source for Decoder<'_, '_, '_> {
    fn read(&mut self, offset: usize, text: Output<'_>, probe: Option<Probe<'_>>) -> Result<()> {
        let len = self.map.len.max(1) as f64;
        let (from, to) = (offset as f64 / len, (offset + text.len()) as f64 / len);
        match (&self.chains, text, probe) {
            (Some(chains), Output::U8(text), None) => self
                .control
                .within(from, to, |control| chains.read(offset, text, control)),
            (_, text, _) => {
                self.measure()?;
                let measured = self.measured.as_ref().ok_or(Error::Internal)?;
                self.control.within(from, to, |control| {
                    measured.read(offset, text.shared(), probe, self.arena.scope(), control)
                })
            }
        }
    }

    fn offset_of(&mut self, row: usize) -> Result<usize> {
        match (&self.chains, &self.measured) {
            (Some(chains), _) => chains.offset_of(row, self.control),
            (_, Some(measured)) => measured.offset_of(row, self.control),
            _ => Err(Error::Internal),
        }
    }
}
