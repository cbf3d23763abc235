//! Words of so few bytes that gathering their statistics and choosing by those would take as long as
//! the search.

use super::query::{Query, search_array, search_contracted};
use super::search::{Consumer, Search, Sink};
use super::{leaf, memory, naive, splay};
use crate::error::Result;
use crate::options::Engine;
use crate::runtime::{Arena, Control, Memory, Need};
use crate::strategy::{self, Event, LfKind, ShortPath, WordEngine};
use crate::word::Symbols;
use crate::word::lf::Offer;
use crate::word::permutation::{SHORT_LEN, count_rows, short_rows};

pub(super) struct ShortWord<'a> {
    query: &'a Query<'a>,
    symbols: &'a [u8],
    path: ShortPath,
}

impl<'a> ShortWord<'a> {
    #[inline]
    pub(super) fn of(query: &'a Query<'a>, control: &Control<'_>) -> Option<Self> {
        let Symbols::Bytes(symbols) = query.word.symbols else {
            return None;
        };
        Some(Self {
            query,
            symbols,
            path: strategy::short_path(control.tuning, query.settings.engine, symbols.len())?,
        })
    }

    pub(super) fn need(&self, control: &Control<'_>) -> Need {
        let (len, rows) = (self.symbols.len(), self.query.rows);
        match self.path {
            ShortPath::OnStack => Need::exactly(0),
            ShortPath::OnArray => memory::need(len, rows, Offer::default(), Engine::Auto, control)
                .plus(Arena::bytes_for::<u32>(len)),
        }
    }

    #[inline]
    pub(super) fn run(
        &self,
        control: &mut Control<'_>,
        memory: Memory<'_>,
        consumer: &mut Consumer<'_>,
    ) -> Result<u64> {
        let mut batch = [0; SHORT_LEN / 2];
        let sink = Sink::new(&mut batch, self.query.settings.numbering, consumer);
        match self.path {
            ShortPath::OnStack => self.on_stack(sink, control),
            ShortPath::OnArray => self.on_array(sink, control, memory),
        }
    }

    fn on_stack(&self, mut sink: Sink<'_, '_>, control: &mut Control<'_>) -> Result<u64> {
        let (len, Query { settings, rows, .. }) = (self.symbols.len(), *self.query);
        let (sentinel_row, cpu) = (settings.sentinel.row(len), control.tuning.cpu);
        let targets = short_rows(cpu, self.symbols, settings.sentinel.first_symbol_row());
        match settings.engine {
            Engine::Splay => {
                let nodes = &mut [[0; 3]; SHORT_LEN + 1][..=len];
                splay::search(
                    &targets[..len],
                    sentinel_row,
                    rows,
                    nodes,
                    control,
                    &mut sink,
                )
            }
            Engine::Naive => naive::search(&targets[..len], sentinel_row, rows, control, &mut sink),
            _ => sink.push_mask(leaf::nice_rows(cpu, &targets, len, sentinel_row), 0, rows),
        }?;
        sink.finish()
    }

    #[inline(never)]
    fn on_array(
        &self,
        sink: Sink<'_, '_>,
        control: &mut Control<'_>,
        memory: Memory<'_>,
    ) -> Result<u64> {
        let (len, Query { settings, rows, .. }) = (self.symbols.len(), *self.query);
        control.report(Event::Search {
            engine: WordEngine::Contraction,
            len,
            rows: rows.elements() + 1,
        });
        let mut search = Search::new(rows, sink, search_contracted, control.stage);
        memory.provide(self.need(control), |mut arena| {
            let (kind, bytes) = (LfKind::Array, Arena::bytes_for::<u32>(len));
            control.report(Event::Lf { kind, bytes });
            let array = arena.take(len);
            count_rows(self.symbols, settings.sentinel.first_symbol_row(), array);
            search_array(&mut search, array, settings.sentinel, arena, control)
        })?;
        search.sink.finish()
    }
}
