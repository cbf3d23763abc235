//! The choice between one pass and two, and the state from which a text is read.

use super::cells::CellPlan;
use super::chains::Chains;
use super::twice::{Measured, Subject};
use super::{Probe, Text};
use crate::error::{Error, Result};
use crate::options::Sentinel;
use crate::runtime::{Arena, Control, Memory, Need, Tuning};
use crate::word::map::{Map, MapChoice};
use crate::word::symbol::Output;
use crate::word::{Survey, Symbols, Window, Word};

/// Hides the lifetimes of a [`Decoder`].
pub(super) trait Source {
    fn read(&mut self, offset: usize, text: Output<'_>, probe: Option<Probe<'_>>) -> Result<()>;
    fn offset_of(&mut self, row: usize) -> Result<usize>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passes {
    Fewest,
    /// For a text that is probed, which walks it again in any case.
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
    /// Made when it is first needed, if there are chains. The arena has room for one try.
    measured: Option<Result<Measured<'a>>>,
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
        let measure = || Measured::new(self.subject, self.map, &mut self.arena, self.control);
        let outcome = self.measured.get_or_insert_with(measure).as_ref();
        outcome.map(drop).map_err(|&error| error)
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
                let Some(Ok(measured)) = &self.measured else {
                    return Err(Error::Internal);
                };
                self.control.within(from, to, |control| {
                    measured.read(offset, text.shared(), probe, self.arena.scope(), control)
                })
            }
        }
    }

    fn offset_of(&mut self, row: usize) -> Result<usize> {
        match (&self.chains, &self.measured) {
            (Some(chains), _) => chains.offset_of(row, self.control),
            (_, Some(Ok(measured))) => measured.offset_of(row, self.control),
            _ => Err(Error::Internal),
        }
    }
}
