//! The choice between one pass and two, and the state from which a text is read.

use super::one_pass::{ChunkPlan, ChunkedText};
use super::subject::Subject;
use super::text::{Probe, Text, TextSource};
use super::two_pass::Measured;
use crate::error::{Error, Result};
use crate::options::Sentinel;
use crate::runtime::{Arena, Control, Memory, Need};
use crate::strategy::{self, Event, Tuning};
use crate::word::lf::{Lf, LfChoice};
use crate::word::symbol::Output;
use crate::word::{SymbolStats, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Passes {
    Fewest,
    /// For a text that is probed, which walks it again in any case.
    Two,
}

pub(crate) fn need(word: Word<'_>, control: &mut Control<'_>) -> Result<Need> {
    let stats = SymbolStats::of(word, control)?;
    Ok(lf_choice(Passes::Fewest, word, &stats, control)?.need())
}

pub(super) fn lf_choice<'a>(
    passes: Passes,
    word: Word<'a>,
    stats: &'a SymbolStats,
    control: &Control<'_>,
) -> Result<LfChoice<'a>> {
    let tuning = control.tuning;
    let on_runs = Measured::bytes_on_runs(word, stats, 0, control).unwrap_or(0);
    let minimum = Measured::bytes(word.expanded_len()?, 0)?;
    LfChoice::new(word, stats, tuning, |offer| {
        let plan = chunk_plan(passes, word, stats, offer.can_bucket, tuning);
        let preferred = plan.map_or(minimum + on_runs, |plan| {
            minimum.max(plan.kept_bytes() + plan.passing_bytes(control))
        });
        Need {
            minimum,
            preferred,
            most: preferred,
        }
    })
}

pub(super) fn chunk_plan(
    passes: Passes,
    word: Word<'_>,
    stats: &SymbolStats,
    can_bucket: bool,
    tuning: &Tuning,
) -> Option<ChunkPlan> {
    (passes == Passes::Fewest && strategy::inverts_in_one_pass(tuning, &stats.shape(word)))
        .then(|| ChunkPlan::new(word.elements(), stats, can_bucket, tuning))
}

pub(super) type Reader<'a> = dyn FnMut(&mut Text<'_>) -> Result<()> + 'a;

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
    let stats = &control.within(0.0, 0.02, |control| SymbolStats::of(word, control))?;
    let choice = lf_choice(passes, word, stats, control)?;
    let subject = Subject::at(word, stats, sentinel, row);
    memory.provide(choice.need(), |arena| {
        let first_row = sentinel.first_symbol_row();
        choice.build(first_row, arena, control, |lf, arena, control| {
            decode_with(passes, subject, lf, arena, control, read)
        })
    })
}

pub(super) fn decode_with(
    passes: Passes,
    subject: Subject<'_>,
    lf: Lf<'_>,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
    read: &mut Reader<'_>,
) -> Result<()> {
    let can_bucket = lf.bucket_stride.is_some();
    let (Subject { word, stats, .. }, room) = (subject, arena.free_bytes());
    let plan = chunk_plan(passes, word, stats, can_bucket, control.tuning)
        .filter(|plan| plan.kept_bytes() <= room);
    lend(subject, lf, plan, arena.scope(), control, read)
}

/// Takes the first pass, into chunks if there is a `plan` for them, and lends `read` the text.
pub(super) fn lend<'a>(
    subject: Subject<'a>,
    lf: Lf<'a>,
    plan: Option<ChunkPlan>,
    mut arena: Arena<'a>,
    control: &mut Control<'_>,
    read: &mut Reader<'_>,
) -> Result<()> {
    let (passes, share) = if plan.is_some() { (1, 0.85) } else { (2, 0.4) };
    control.report(Event::Inverse { passes });
    let first_pass = &control.within(0.0, share, |control| match plan {
        Some(plan) => (plan.decode(subject, lf, &mut arena, control)).map(FirstPass::InChunks),
        None => Measured::new(subject, lf, &mut arena, control).map(FirstPass::Measured),
    })?;
    control.within(share, 1.0, |control| {
        let source = &mut Decoder {
            len: lf.len,
            first_pass,
            arena,
            control,
        };
        let word = subject.word;
        read(&mut Text { word, source })
    })
}

/// What the first pass leaves of a nice position.
#[expect(clippy::large_enum_variant, reason = "there is one, on the stack")]
enum FirstPass<'a> {
    InChunks(ChunkedText<'a>),
    Measured(Measured<'a>),
}

struct Decoder<'a, 'b, 'c> {
    len: usize,
    first_pass: &'b FirstPass<'a>,
    arena: Arena<'a>,
    control: &'b mut Control<'c>,
}

impl TextSource for Decoder<'_, '_, '_> {
    fn read(&mut self, offset: usize, text: Output<'_>, probe: Option<Probe<'_>>) -> Result<()> {
        let len = self.len.max(1) as f64;
        let (from, to) = (offset as f64 / len, (offset + text.len()) as f64 / len);
        self.control
            .within(from, to, |control| match self.first_pass {
                // A probed text is never decoded; see `Passes`.
                FirstPass::InChunks(_) if probe.is_some() => Err(Error::Internal),
                FirstPass::InChunks(lists) => lists.read(offset, text, control),
                FirstPass::Measured(measured) => {
                    measured.read(offset, text.shared(), probe, self.arena.scope(), control)
                }
            })
    }

    fn offset_of(&mut self, row: usize) -> Result<usize> {
        match self.first_pass {
            FirstPass::InChunks(lists) => lists.offset_of(row, self.control),
            FirstPass::Measured(measured) => measured.offset_of(row, self.control),
        }
    }
}
