//! Rules out most rows before the first pass, by looking for short cycles where they would be.
//!
//! A cycle that reads u lies at a fixed point of backward search for u, and one of k rows rules out
//! about a k-th of all rows. Words are tried from the likeliest down, while that is cheaper than the
//! passes it may save. Only a cycle that was really walked counts, so giving up is always sound.

use super::live::LiveRows;
use crate::error::Result;
use crate::options::Sentinel;
use crate::runtime::Control;
use crate::strategy::{self, WindowLimit};
use crate::word::lf::Lf;
use crate::word::{SymbolStats, Window};

const LONGEST_CYCLE: usize = 16;
const MOST_LETTERS: usize = 64;
/// Each round tries the words that are up to this much less likely than those of the last.
const ROUND_FACTOR: f64 = 0.25;
const LEAST_LIKELIHOOD: f64 = 1e-9;
/// A repeat that outlasts this many steps of backward search is abandoned.
const MOST_STEPS: usize = 256;
/// A power of this many symbols is unlikely to occur by chance.
const SIFTING_STEPS: usize = 24;
/// A step of backward search, with its cache miss, in steps of a pass.
const STEP_COST: usize = 12;

#[derive(Clone, Copy, Default)]
struct Letter {
    /// The rows that this symbol's elements map to.
    rows: Window,
    frequency: f64,
}

struct ShortCycleSearch<'a, 'c> {
    lf: Lf<'a>,
    /// The most frequent first.
    letters: &'a [Letter],
    limit: WindowLimit,
    live: &'a mut LiveRows,
    control: &'a mut Control<'c>,
    word: [usize; LONGEST_CYCLE],
    /// This round tries the words whose likelihood is above `floor` and at most `ceiling`.
    floor: f64,
    ceiling: f64,
    spent: usize,
    budget: usize,
}

/// One round of backward search for a word, with the sentinel in some row.
struct Orbit {
    end: usize,
    /// Whether each row on the way held the symbol that the word asks for.
    reads_word: bool,
    /// The rows around the sentinel's that the orbit does not touch.
    gap: Window,
}

#[inline(never)]
pub(super) fn rule_out(
    lf: Lf<'_>,
    stats: &SymbolStats,
    sentinel: Sentinel,
    limit: WindowLimit,
    live: &mut LiveRows,
    control: &mut Control<'_>,
) -> Result<()> {
    let mut letters = [Letter::default(); 256];
    let first_rows = stats.rows_from(0, sentinel.first_symbol_row());
    for ((letter, first), &count) in letters.iter_mut().zip(first_rows).zip(stats.counts()) {
        letter.rows = Window::starting_at(first, count.saturating_sub(1));
        letter.frequency = count as f64 / lf.len.max(1) as f64;
    }
    letters.sort_unstable_by(|a, b| b.frequency.total_cmp(&a.frequency));
    let mut search = ShortCycleSearch {
        lf,
        letters: &letters[..stats.alphabet_size().min(MOST_LETTERS)],
        limit,
        live,
        control,
        word: [0; LONGEST_CYCLE],
        floor: ROUND_FACTOR,
        ceiling: 1.0,
        spent: 0,
        budget: 0,
    };
    search.set_budget();
    if search.budget > 0 {
        search.control.dismiss_helpers();
    }
    while search.spent < search.budget && search.ceiling > LEAST_LIKELIHOOD {
        search.extend(0, 1, 1.0)?;
        (search.ceiling, search.floor) = (search.floor, search.floor * ROUND_FACTOR);
    }
    Ok(())
}

impl ShortCycleSearch<'_, '_> {
    /// What could still be saved: every pass but one, and the levels below.
    fn set_budget(&mut self) {
        let windows = self.live.cover(self.live.wanted, self.limit).take(8);
        let work: usize = windows.map(|w| self.limit.cost(w.elements())).sum();
        let saved = work.saturating_sub(self.lf.len) / self.control.threads_for(work);
        self.budget =
            strategy::short_cycles_budget(self.control.tuning, saved, self.lf.is_repetitive);
    }

    /// Visits the Lyndon words that start with `word[..len]`, a prefix of one with this period.
    fn extend(&mut self, len: usize, period: usize, likelihood: f64) -> Result<()> {
        if len == period && likelihood <= self.ceiling {
            self.try_word(len)?;
        }
        if len == LONGEST_CYCLE {
            return Ok(());
        }
        let least = len.checked_sub(period).map_or(0, |at| self.word[at]);
        for letter in least..self.letters.len() {
            let likelihood = likelihood * self.letters[letter].frequency;
            if likelihood <= self.floor || self.spent >= self.budget {
                break;
            }
            self.spent += 1;
            self.word[len] = letter;
            let period = if letter == least { period } else { len + 1 };
            self.extend(len + 1, period, likelihood)?;
        }
        Ok(())
    }

    /// Tries `word[..len]` with the sentinel in each live gap between the rows of its orbit.
    fn try_word(&mut self, len: usize) -> Result<()> {
        let spent_before = self.spent;
        let Some(mut start) = self.least_start(len) else {
            return self.control.tick(self.spent - spent_before);
        };
        let mut from = 0;
        while let Some(sentinel) = self.live.first_from(from) {
            let Some(orbit) = self.settle(len, sentinel, start) else {
                break;
            };
            if orbit.reads_word {
                self.live.rule_out(orbit.gap);
                self.set_budget();
            }
            // With the sentinel on the orbit itself, the word cannot be read.
            from = orbit.gap.last + if orbit.reads_word { 1 } else { 2 };
            // The least fixed point is the one that can be a cycle, so come from below.
            start = orbit.end.saturating_sub(4);
        }
        self.control.tick(self.spent - spent_before)
    }

    /// Backward search for a power of the word, with the sentinel anywhere. That leaves no row for
    /// nearly every word, at a fraction of the cost of trying each gap. Otherwise no cycle that reads
    /// it starts before the row returned.
    fn least_start(&mut self, len: usize) -> Option<usize> {
        let mut rows = Window::starting_at(0, self.lf.len);
        for step in 0..SIFTING_STEPS.next_multiple_of(len) {
            let letter = self.letters[self.word[step % len]];
            let mut row_from = |element| Some(self.next_occurrence(letter, element)?.1);
            // A row holds its own element or the one before.
            let bounds = row_from(rows.first.saturating_sub(1))
                .and_then(|first| Some((first, row_from(rows.last + 1)?)));
            let Some((first, end)) = bounds else {
                return Some(0);
            };
            rows = Window::new(first, end.checked_sub(1)?)?;
        }
        Some(rows.first)
    }

    /// Repeats orbits until one ends where it started.
    fn settle(&mut self, len: usize, sentinel: usize, mut start: usize) -> Option<Orbit> {
        for _ in 0..MOST_STEPS / len {
            let orbit = self.orbit(len, sentinel, start)?;
            if orbit.end == start {
                return Some(orbit);
            }
            start = orbit.end;
        }
        None
    }

    #[inline(always)]
    fn orbit(&mut self, len: usize, sentinel: usize, mut row: usize) -> Option<Orbit> {
        let mut reads_word = true;
        let mut gap = Window::starting_at(0, self.lf.len);
        for index in 0..len {
            if row < sentinel {
                gap.first = gap.first.max(row + 1);
            } else if row > sentinel {
                gap.last = gap.last.min(row - 1);
            }
            let element = Window::single(sentinel).element_in(row);
            let (found, target) = self.next_occurrence(self.letters[self.word[index]], element)?;
            reads_word &= row != sentinel && found == Some(element);
            row = target;
        }
        Some(Orbit {
            end: row,
            reads_word,
            gap,
        })
    }

    /// The first element with this letter from `from` on, and its row: rank, from the LF table alone.
    #[inline(always)]
    fn next_occurrence(&mut self, letter: Letter, from: usize) -> Option<(Option<usize>, usize)> {
        let patience = ((64.0 / letter.frequency) as usize).min(4096);
        self.spent += STEP_COST;
        for element in from..self.lf.len.min(from + patience) {
            self.spent += 1;
            let row = self.lf.table.row_on(self.control.tuning.cpu, element);
            if letter.rows.contains(row) {
                return Some((Some(element), row));
            }
        }
        // Past the letter's last occurrence, or in a stretch without it: any row of its is a fair
        // place to go on from, but only the first case is sure to settle.
        (from + patience >= self.lf.len).then_some((None, letter.rows.last + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::{oracle, words};
    use crate::options::Options;

    #[test]
    fn every_row_with_a_cycle_of_a_few_symbols_is_ruled_out() {
        let mut ruled_out = 0;
        for seed in 0..60 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (symbols, len) = (words::random(rng, 4, 500), 500);
            let ranks = oracle::standard_permutation(&symbols).into_iter();
            let rows = Vec::from_iter(ranks.map(|rank| rank as u32));
            let mut live = LiveRows::new(Window::starting_at(0, len));
            let mut options = Options::new();
            options.tuning.least_budget = 200_000;
            let outcome = options.call(|_, control, _| {
                let (stats, rows) = (SymbolStats::of((&symbols).into(), control)?, &rows[..]);
                rule_out(
                    Lf::stored(&rows),
                    &stats,
                    Sentinel::First,
                    WindowLimit { len, widest: len },
                    &mut live,
                    control,
                )
            });
            assert_eq!(outcome, Ok(()));
            for sentinel in (0..=len).map(Window::single) {
                let step = |&row: &usize| {
                    (!sentinel.contains(row)).then(|| rows[sentinel.element_in(row)] as usize)
                };
                let is_on_cycle = |start| {
                    let walk = std::iter::successors(Some(start), step);
                    walk.skip(1).take(3).any(|row| row == start)
                };
                if (0..=len).any(is_on_cycle) {
                    assert_eq!(live.trim(sentinel), None, "seed {seed}");
                    ruled_out += 1;
                }
            }
        }
        assert!(ruled_out > 5000, "{ruled_out}");
    }
}
