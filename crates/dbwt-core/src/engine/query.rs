//! A search from its start: runs the engine that `strategy` names for the word, and again for each
//! instance that is stored on the way.

use super::instance::{Instance, Scan, Stored};
use super::memory::{self, WindowPlan};
use super::search::{Consumer, Search, Sink};
use super::short_words::ShortWord;
use super::{contraction, interval_maps, leaf, naive, runs, short_cycles, splay, splicing};
use crate::error::Result;
use crate::options::{Engine, Sentinel, Settings};
use crate::runtime::{Arena, Control, Memory, Need};
use crate::strategy::{self, ArrayEngine, Event, WordEngine};
use crate::word::lf::{Lf, LfChoice, build_array};
use crate::word::permutation::{Index, SHORT_LEN, scratch_bytes};
use crate::word::{SymbolStats, Window, Word};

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
        if let Some(word) = ShortWord::of(self, control) {
            return Ok(word.need(control));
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
        match ShortWord::of(self, control) {
            Some(word) => word.run(control, memory, consumer),
            None => self.run_long(control, memory, consumer),
        }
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
                let wanted = size_of::<u32>() * search.live.wanted.elements();
                choice
                    .for_windows(wanted, arena.free_bytes(), control.tuning)
                    .build(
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
                let need =
                    |offer| memory::need(len, self.rows, offer, self.settings.engine, control);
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
        arena: Arena<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let sentinel = self.settings.sentinel;
        if strategy::searches_short_cycles(control.tuning, lf.len) {
            let limit = WindowPlan::limit(lf.len, &arena, control.tuning);
            control.within(0.0, 0.0, |control| {
                short_cycles::rule_out(lf, stats, sentinel, limit, &mut search.live, control)
            })?;
            if control.observer.is_some() {
                let windows = search.live.cover(search.live.wanted, limit).count();
                control.report(Event::ShortCycles { windows });
            }
        }
        if let Some(array) = lf.table.as_array().or((lf.len == 0).then_some(&[])) {
            return search_array(search, array, sentinel, arena, control);
        }
        let instance = Instance {
            lf,
            sentinel_row: sentinel.row(lf.len),
            origin: 0,
        };
        contraction::search(search, instance, search.live.wanted, arena, control)
    }
}

/// Searches a word from the row of each element.
pub(super) fn search_array(
    search: &mut Search<'_, '_>,
    lf: &[u32],
    sentinel: Sentinel,
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let instance = Stored {
        lf,
        sentinel_row: sentinel.row(lf.len()),
        origin: 0,
    };
    search_stored(search, instance, search.live.wanted, arena, control)
}

/// Searches the instance that `window` was contracted to.
pub(super) fn search_contracted(
    search: &mut Search<'_, '_>,
    first_returns: &[u32],
    window: Window,
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let instance = Stored::from_returns(first_returns, window.first);
    search_stored(search, instance, window, arena, control)
}

/// Searches those of `rows` that no fixed point rules out, with the engine that suits the instance.
fn search_stored(
    search: &mut Search<'_, '_>,
    instance: Stored<'_>,
    rows: Window,
    arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let (len, tuning) = (instance.lf.len(), control.tuning);
    if strategy::is_leaf(tuning, len) {
        let mut targets = [0; SHORT_LEN];
        targets
            .iter_mut()
            .zip(instance.lf)
            .for_each(|(target, &row)| *target = row as u8);
        let mask = leaf::nice_rows(tuning.cpu, &targets, len, instance.sentinel_row);
        let wanted = search.live.wanted;
        return search.sink.push_mask(mask, instance.origin, wanted);
    }
    let Scan { spared, intervals } = instance.scan(control)?;
    let Some(rows) = spared.and_then(|spared| search.live.trim(spared.intersect(rows)?)) else {
        return Ok(());
    };
    let fits = |engine| match engine {
        ArrayEngine::Runs => runs::fits(intervals, &arena, tuning),
        ArrayEngine::Splicing => splicing::bytes(len, tuning) <= arena.free_bytes(),
        ArrayEngine::Contraction => true,
    };
    match strategy::array_engine(tuning, len, intervals, fits) {
        ArrayEngine::Splicing => {
            control.report(Event::Splicing { len });
            splicing::search(&mut search.sink, instance, rows, arena, control)
        }
        ArrayEngine::Runs => {
            control.report(Event::ToRuns { len, intervals });
            runs::search_stored(search, instance, intervals, rows, arena, control)
        }
        ArrayEngine::Contraction => {
            let instance = instance.with_lf(Lf::stored(&instance.lf));
            contraction::search(search, instance, rows, arena, control)
        }
    }
}
