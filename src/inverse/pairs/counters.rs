//! The array of pairs is filled by counting, as the standard permutation is, with a counter a pair.
//!
//! A symbol's occurrences in a segment lead to consecutive elements, whose symbols come second. So
//! the counts are histograms, and each thread can fill its own segment.

use std::iter::zip;

use super::{Echoes, Source};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::sys::{Cpu, equal_mask};
use crate::word::map::GROUP;
use crate::word::{Survey, add_one_by_one, pieces};

/// One segment's, by the first symbol and the second.
type Table = [[u32; 256]; 256];

/// The row of each pair's next occurrence in each segment.
pub(super) struct Counters<'a> {
    source: Source<'a>,
    tables: &'a mut [Table],
    /// By the second symbol, the row after the last pair's.
    ends: [u32; 256],
}

impl<'a> Counters<'a> {
    pub(super) fn bytes(survey: &Survey) -> usize {
        Arena::bytes_for::<Table>(survey.segment_count())
    }

    pub(super) fn new(
        source: Source<'a>,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let (symbols, survey) = (source.symbols, source.survey);
        let tables = arena.take::<Table>(survey.segment_count());
        let elements_from = |segment| {
            let rows = survey.rows_from(segment, source.first_row);
            rows.map(|row| source.stops.window.element_in(row))
        };
        let jobs = tables.iter_mut().enumerate();
        control.share(symbols.len(), jobs, |(segment, table), worker| {
            let (starts, ends) = (elements_from(segment), elements_from(segment + 1));
            for first in survey.used_symbols() {
                let mut counts = [0; 256];
                for piece in pieces(starts[first]..ends[first]) {
                    worker.tick(piece.len())?;
                    add_one_by_one(&symbols[piece], &mut counts);
                }
                table[first] = counts.map(|count| count as u32);
            }
            Ok(())
        })?;
        let mut ends = source.first_rows(0);
        // The element in the sentinel's row comes second to no symbol.
        for &symbol in &symbols[..elements_from(0)[0]] {
            ends[usize::from(symbol)] += 1;
        }
        for first in survey.used_symbols() {
            for table in tables.iter_mut() {
                for (counter, end) in zip(&mut table[first], &mut ends) {
                    (*counter, *end) = (*end, *end + *counter);
                }
            }
        }
        Ok(Self {
            source,
            tables,
            ends,
        })
    }

    /// The pairs that occur, in order of their rows: the row after its last, and its two symbols.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (u32, [u8; 2])> {
        let used = || self.source.survey.used_symbols();
        used().flat_map(move |second| {
            let starts = move || used().map(move |first| self.tables[0][first][second]);
            let ends = starts().skip(1).chain([self.ends[second]]);
            zip(used(), zip(starts(), ends))
                .filter(|&(_, (start, end))| start < end)
                .map(move |(first, (_, end))| (end, [first as u8, second as u8]))
        })
    }

    pub(super) fn fill(
        self,
        rows: &mut [u32],
        echoes: Echoes,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (source, cpu) = (self.source, control.tuning.cpu);
        let (len, segment_len) = (rows.len(), source.survey.segment_len);
        let segments = zip(rows.chunks_mut(segment_len), self.tables).enumerate();
        control.share(len, segments, |(segment, (rows, table)), worker| {
            let mut filler = Filler {
                source,
                echoes,
                singles: source.first_rows(segment),
                table,
            };
            let symbols = &source.symbols[segment * segment_len..][..rows.len()];
            for piece in pieces(0..rows.len()) {
                worker.tick(piece.len())?;
                cpu.run_with(
                    #[inline(always)]
                    |cpu| filler.fill(cpu, &symbols[piece.clone()], &mut rows[piece]),
                );
            }
            Ok(())
        })
    }
}

impl Source<'_> {
    fn first_rows(self, segment: usize) -> [u32; 256] {
        let rows = self.survey.rows_from(segment, self.first_row);
        rows.map(|row| row as u32)
    }
}

/// One thread's place in its segment.
struct Filler<'a> {
    source: Source<'a>,
    echoes: Echoes,
    /// The row of each symbol's next occurrence.
    singles: [u32; 256],
    table: &'a mut Table,
}

impl Filler<'_> {
    /// Only a segment's last group may be short, since its padding is counted too.
    #[inline(always)]
    fn fill(&mut self, cpu: Cpu, symbols: &[u8], rows: &mut [u32]) {
        let (mut padded, mut spare) = ([symbols[0]; GROUP], [0; GROUP]);
        for (symbols, rows) in zip(symbols.chunks(GROUP), rows.chunks_mut(GROUP)) {
            let firsts = symbols.first_chunk().unwrap_or_else(|| {
                padded[..symbols.len()].copy_from_slice(symbols);
                &padded
            });
            let used = rows.len();
            self.fill_group(
                cpu,
                firsts,
                used,
                rows.first_chunk_mut().unwrap_or(&mut spare),
            );
            if used < GROUP {
                rows.copy_from_slice(&spare[..used]);
            }
        }
    }

    /// In several loops, so that no counter's address waits for another counter.
    #[inline(always)]
    fn fill_group(&mut self, cpu: Cpu, firsts: &[u8; GROUP], used: usize, rows: &mut [u32; GROUP]) {
        let (symbols, stops) = (self.source.symbols, self.source.stops);
        let (mut middles, mut elements, mut is_stop) = ([0; GROUP], [0; GROUP], [0; GROUP]);
        count_off(&mut self.singles, firsts, &mut middles);
        let (window, last) = (stops.window.first as u32, symbols.len() as u32 - 1);
        for (lane, &row) in middles.iter().enumerate() {
            elements[lane] = (row - u32::from(row > window)).min(last);
            is_stop[lane] = u8::from(stops.samples.contains_narrow(row) | (row == window));
        }
        let (mut landed, mut pairs) = (equal_mask(cpu, &is_stop, 1), [0; GROUP]);
        let seconds = elements.map(|element| symbols[element as usize]);
        for (pair, (&first, second)) in zip(&mut pairs, zip(firsts, seconds)) {
            *pair = u16::from(first) << 8 | u16::from(second);
        }
        let counters = self.table.as_flattened_mut();
        count_off(counters, &pairs, rows);
        while let Some(&stop) = middles[..used].get(landed.trailing_zeros() as usize) {
            let lane = landed.trailing_zeros() as usize;
            if stop == window {
                // That row holds no element, so the pair that was counted for it is taken back.
                counters[usize::from(pairs[lane])] -= 1;
                for later in lane + 1..GROUP {
                    rows[later] -= u32::from(pairs[later] == pairs[lane]);
                }
            }
            rows[lane] = self.echoes.of(stop as usize) as u32;
            landed &= landed - 1;
        }
    }
}

/// Gives each lane the value of its counter, and adds 1 to that. Two at a time, since the symbols of
/// a run would wait for each other's counter.
#[inline(always)]
fn count_off<K: Copy + Into<usize>>(
    counters: &mut [u32],
    keys: &[K; GROUP],
    values: &mut [u32; GROUP],
) {
    for (values, keys) in zip(values.as_chunks_mut::<2>().0, keys.as_chunks::<2>().0) {
        let (early, late) = (keys[0].into(), keys[1].into());
        *values = [counters[early], counters[late] + u32::from(early == late)];
        (counters[early], counters[late]) = (values[0] + 1, values[1] + 1);
    }
}
