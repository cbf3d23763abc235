//! A search from its start: runs the engine that `strategy` names for the word, and again for each
//! instance that is stored on the way.

use super::instance::{Instance, Scan, Stored};
use super::memory::{self, WindowPlan};
use super::search::{Consumer, Search, Sink};
use super::{contraction, interval_maps, leaf, naive, runs, short_cycles, splay};
use crate::error::Result;
use crate::options::{Engine, Settings};
use crate::runtime::{Arena, Control, Memory, Need};
use crate::strategy::{self, ArrayEngine, Event, Tuning, WordEngine};
use crate::word::lf::{Lf, LfChoice, build_array};
use crate::word::permutation::{Index, SHORT_LEN, scratch_bytes, short_rows};
use crate::word::{SymbolStats, Symbols, Window, Word};

/// The share of the progress that reading the word and building its LF table get.
const SET_UP_SHARE: f64 = 0.05;

/// A search for the nice rows of a word.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub(crate) word: Word<'a>,
    pub(crate) settings: &'a Settings,
    pub(crate) rows: Window,
}

enum Plan<'a> {
    Contraction(LfChoice<'a>),
    Runs,
    /// The splay and naive engines, which start from the standard permutation as an array.
    Array {
        wide: bool,
    },
}

impl<'a> Query<'a> {
    /// The scratch memory that [`Self::run`] wants.
    pub(crate) fn need(&self, control: &mut Control<'_>) -> Result<Need> {
        if self.short_bytes(control.tuning).is_some() {
            return Ok(Need::exactly(0));
        }
        let stats = SymbolStats::of(self.word, control)?;
        Ok(self.plan(&stats, control)?.1)
    }

    /// Hands the nice positions to `consumer` in ascending batches, and counts them.
    pub(crate) fn run(
        &self,
        control: &mut Control<'_>,
        memory: Memory<'_>,
        consumer: &mut Consumer<'_>,
    ) -> Result<u64> {
        match self.short_bytes(control.tuning) {
            Some(symbols) => self.run_short(symbols, control, consumer),
            None => self.run_long(control, memory, consumer),
        }
    }

    /// A word so short that the stack holds everything.
    fn short_bytes(&self, tuning: &Tuning) -> Option<&'a [u8]> {
        match self.word.symbols {
            Symbols::Bytes(symbols) if strategy::is_leaf(tuning, symbols.len()) => Some(symbols),
            _ => None,
        }
    }

    fn run_short(
        &self,
        symbols: &[u8],
        control: &mut Control<'_>,
        consumer: &mut Consumer<'_>,
    ) -> Result<u64> {
        let (len, sentinel) = (symbols.len(), self.settings.sentinel);
        let targets = short_rows(symbols, sentinel.first_symbol_row());
        let (sentinel_row, cpu) = (sentinel.row(len), control.tuning.cpu);
        let mut batch = [0; SHORT_LEN.div_ceil(2)];
        let mut sink = Sink::new(&mut batch, self.settings.numbering, consumer);
        match self.settings.engine {
            Engine::Splay => {
                let nodes = &mut [[0; 3]; SHORT_LEN + 1][..=len];
                splay::search(
                    &targets[..len],
                    sentinel_row,
                    self.rows,
                    nodes,
                    control,
                    &mut sink,
                )?;
            }
            Engine::Naive => {
                naive::search(&targets[..len], sentinel_row, self.rows, control, &mut sink)?;
            }
            _ => sink.push_mask(
                leaf::nice_rows(cpu, &targets, len, sentinel_row),
                0,
                self.rows,
            )?,
        }
        sink.finish()
    }

    #[inline(never)]
    fn run_long(
        &self,
        control: &mut Control<'_>,
        memory: Memory<'_>,
        consumer: &mut Consumer<'_>,
    ) -> Result<u64> {
        let stats = &control.within(0.0, 0.02, |control| SymbolStats::of(self.word, control))?;
        let (plan, need) = self.plan(stats, control)?;
        control.report(Event::Search {
            engine: strategy::word_engine(self.settings.engine, &stats.shape(self.word)),
            len: self.word.elements(),
            rows: self.rows.elements() + 1,
        });
        let sentinel = self.settings.sentinel;
        let mut batch = [0; 128];
        let sink = Sink::new(&mut batch, self.settings.numbering, consumer);
        let stage = control.stage.part(SET_UP_SHARE, 1.0);
        let mut search = Search::new(self.rows, sink, search_contracted, stage);
        let sink = &mut search.sink;
        match plan {
            Plan::Array { wide: false } => memory.provide(need, |arena| {
                self.on_array::<u32>(stats, arena, control, sink)
            }),
            Plan::Array { wide: true } => memory.provide(need, |arena| {
                self.on_array::<u64>(stats, arena, control, sink)
            }),
            Plan::Runs => memory.provide(need, |arena| {
                runs::search_word(
                    &mut search,
                    self.word,
                    stats.runs(),
                    sentinel,
                    arena,
                    control,
                )
            }),
            Plan::Contraction(choice) => memory.provide(need, |mut arena| {
                if !self.on_interval_maps(&mut search, stats, arena.scope(), control)? {
                    return Ok(());
                }
                choice.build(
                    sentinel.first_symbol_row(),
                    arena,
                    control,
                    |lf, arena, control| self.contract(&mut search, lf, stats, arena, control),
                )
            }),
        }?;
        search.sink.finish()
    }

    fn plan<'s>(&self, stats: &'s SymbolStats, control: &Control<'_>) -> Result<(Plan<'s>, Need)>
    where
        'a: 's,
    {
        let (word, len, tuning) = (self.word, self.word.elements(), control.tuning);
        match strategy::word_engine(self.settings.engine, &stats.shape(word)) {
            WordEngine::Splay | WordEngine::Naive => {
                let wide = strategy::is_wide(tuning, word.expanded_len()?);
                let bytes = if wide {
                    self.array_bytes::<u64>()
                } else {
                    self.array_bytes::<u32>()
                };
                Ok((Plan::Array { wide }, Need::exactly(bytes)))
            }
            WordEngine::Runs => Ok((
                Plan::Runs,
                runs::need(len, stats.runs(), self.rows, tuning)?,
            )),
            WordEngine::Contraction => {
                let need = |offer| memory::need(len, self.rows, offer, control);
                let choice = LfChoice::new(word, stats, tuning, need)?;
                let need = choice.need();
                Ok((Plan::Contraction(choice), need))
            }
        }
    }

    fn array_bytes<I: Index>(&self) -> usize {
        let len = self.word.elements();
        let forest = match self.settings.engine {
            Engine::Splay => Arena::bytes_for::<splay::Node<I>>(len + 1),
            _ => 0,
        };
        Arena::bytes_for::<I>(len) + forest.max(scratch_bytes::<I>(self.word))
    }

    fn on_array<I: Index>(
        &self,
        stats: &SymbolStats,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
        sink: &mut Sink<'_, '_>,
    ) -> Result<()> {
        let sentinel = self.settings.sentinel;
        let targets = control.within(0.0, 0.02, |control| {
            build_array::<I>(
                self.word,
                stats,
                sentinel.first_symbol_row(),
                &mut arena,
                control,
            )
        })?;
        let sentinel_row = sentinel.row(targets.len());
        if self.settings.engine == Engine::Naive {
            return naive::search(targets, sentinel_row, self.rows, control, sink);
        }
        let nodes = arena.take(targets.len() + 1);
        splay::search(targets, sentinel_row, self.rows, nodes, control, sink)
    }

    /// Searches a repetitive word on interval maps, and tells whether rows are left to search.
    fn on_interval_maps(
        &self,
        search: &mut Search<'_, '_>,
        stats: &SymbolStats,
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<bool> {
        if !interval_maps::suit(&stats.shape(self.word), self.rows, &arena, control.tuning) {
            return Ok(true);
        }
        let sentinel = self.settings.sentinel;
        let rest = interval_maps::search_word(search, self.word, stats, sentinel, arena, control)?
            .and_then(|first| Window::new(first.max(self.rows.first), self.rows.last));
        if let Some(rest) = rest {
            search.go_on_with(rest);
        }
        Ok(rest.is_some())
    }

    /// Contraction from the top: short cycles first, then passes over what they leave.
    fn contract(
        &self,
        search: &mut Search<'_, '_>,
        lf: Lf<'_>,
        stats: &SymbolStats,
        mut arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let sentinel = self.settings.sentinel;
        if strategy::searches_short_cycles(control.tuning, lf.len) {
            let widest = WindowPlan::widest(lf.len, &arena, control.tuning).elements;
            control.within(0.0, 0.0, |control| {
                short_cycles::rule_out(lf, stats, sentinel, widest, &mut search.live, control)
            })?;
            if control.observer.is_some() {
                let windows = search.live.cover(search.live.wanted, widest).count();
                control.report(Event::ShortCycles { windows });
            }
        }
        let instance = Instance {
            lf,
            sentinel_row: sentinel.row(lf.len),
            origin: 0,
        };
        let wanted = search.live.wanted;
        let Some(array) = lf.table.as_array().or((lf.len == 0).then_some(&[])) else {
            return contraction::search(search, instance, wanted, arena, control);
        };
        let (stored, lf) = (instance.with_lf(array), Lf::stored(&array));
        match without_passes(search, stored, wanted, arena.scope(), control)? {
            Some(rows) => contraction::search(search, stored.with_lf(lf), rows, arena, control),
            None => Ok(()),
        }
    }
}

/// Searches the instance that `window` was contracted to.
fn search_contracted(
    search: &mut Search<'_, '_>,
    first_returns: &[u32],
    window: Window,
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let instance = Stored::from_returns(first_returns, window.first);
    let Some(rows) = without_passes(search, instance, window, arena.scope(), control)? else {
        return Ok(());
    };
    let instance = instance.with_lf(Lf::stored(&instance.lf));
    contraction::search(search, instance, rows, arena, control)
}

/// Searches a stored instance if a leaf kernel or the run engine suits it. Otherwise returns those
/// of `rows` that fixed points leave.
#[inline]
fn without_passes(
    search: &mut Search<'_, '_>,
    instance: Stored<'_>,
    rows: Window,
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<Option<Window>> {
    let (len, tuning) = (instance.lf.len(), control.tuning);
    if strategy::is_leaf(tuning, len) {
        let mut targets = [0; SHORT_LEN + 1];
        targets
            .iter_mut()
            .zip(instance.lf)
            .for_each(|(target, &row)| *target = row as u8);
        let mask = leaf::nice_rows(tuning.cpu, &targets, len, instance.sentinel_row);
        let wanted = search.live.wanted;
        return search
            .sink
            .push_mask(mask, instance.origin, wanted)
            .map(|()| None);
    }
    let Scan { spared, intervals } = instance.scan(control)?;
    let Some(rows) = spared.and_then(|spared| search.live.trim(spared.intersect(rows)?)) else {
        return Ok(None);
    };
    match strategy::array_engine(tuning, len, intervals, || {
        runs::fits(intervals, &arena, tuning)
    }) {
        ArrayEngine::Runs => {
            control.report(Event::ToRuns { len, intervals });
            runs::search_stored(search, instance, intervals, rows, arena, control).map(|()| None)
        }
        ArrayEngine::Contraction => Ok(Some(rows)),
    }
}
