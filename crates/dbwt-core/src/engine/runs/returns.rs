//! The contraction of a column to its first rows, on intervals that count their steps.
//!
//! Each interval has a *height*: the steps from its elements to its rows. The rows to be removed are
//! cut into *zones*, and each zone is shrunk from its end. Zones take turns, a step each, so that the
//! cache misses of one overlap the steps of the others.

use super::lists::{ELEMENTS, Lists, NEXT, PREVIOUS, ROWS, STEP_WORK, Streak};
use super::zones::{Borders, Chain, NONE};
use crate::error::Result;
use crate::runtime::{Arena, Control};
use crate::strategy::{self, Tuning};
use crate::sys::prefetch;
use crate::word::{SymbolStats, Word, check_run_count};

/// The links, the length and the height.
const NODE_WORDS: usize = 8;
const HEIGHT: usize = 6;
const MOST_ZONES: usize = 64;
/// One for each zone, one for the rows that stay, and one at the end.
pub(super) const MARKERS: usize = MOST_ZONES + 2;
/// Halving the zones takes 1.4 steps an interval on average. Far more means that a few intervals are
/// circling, which only a zone on its own can skip.
const MOST_STEPS_AN_INTERVAL: usize = 4;

/// The walks from the first rows of a column until they return there.
pub(crate) struct Returns<'a> {
    pub(super) lists: Lists<'a, NODE_WORDS>,
    intervals: usize,
    /// The rows on the cycles that have closed.
    unreached: usize,
}

impl<'a> Returns<'a> {
    /// Each marker cuts at most one interval in each list.
    fn capacity(intervals: usize) -> usize {
        intervals + 3 * MARKERS
    }

    pub(crate) fn bytes(intervals: usize) -> Result<usize> {
        check_run_count(intervals)?;
        Ok(Lists::<NODE_WORDS>::bytes(Self::capacity(intervals)))
    }

    /// With room for so many, and none yet.
    pub(super) fn new(intervals: usize, arena: &mut Arena<'a>) -> Self {
        Self {
            lists: Lists::new(Self::capacity(intervals), arena),
            intervals: 0,
            unreached: 0,
        }
    }

    /// For `len` rows, of which the first `kept` stay.
    pub(super) fn borders(&self, len: usize, kept: usize, tuning: &Tuning) -> Borders {
        let zones = strategy::zones(tuning, self.lists.nodes.len() - Self::capacity(0));
        Borders::new(len, kept, zones.clamp(1, MOST_ZONES))
    }

    /// The node of a new interval, which is in no list yet.
    #[inline(always)]
    pub(super) fn add(&mut self, length: usize, height: usize) -> u32 {
        let node = (MARKERS + self.intervals) as u32;
        self.intervals += 1;
        self.lists.set_length(node, length);
        self.lists.set_number(node, HEIGHT, height);
        node
    }

    /// Joins the parts of the list of `rows`, and ends both lists with the last marker.
    pub(super) fn close<'c>(
        &mut self,
        elements: &Chain,
        rows: impl DoubleEndedIterator<Item = &'c Chain>,
        borders: Borders,
    ) {
        let mut following = borders.zones() as u32 + 1;
        self.lists.connect(ELEMENTS, NEXT, elements.last, following);
        for chain in rows.rev().filter(|chain| chain.first != NONE) {
            self.lists.connect(ROWS, NEXT, chain.last, following);
            following = chain.first;
        }
    }

    /// To the first `kept` rows, at least one, of a column whose symbols fit a byte.
    pub(crate) fn find(
        column: Word<'_>,
        stats: &SymbolStats,
        kept: usize,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let mut returns = Self::new(stats.runs(), arena);
        let borders = returns.borders(column.elements(), kept, control.tuning);
        control.within(0.0, 0.05, |control| {
            returns.load(column, stats, borders, control)
        })?;
        control.within(0.05, 1.0, |control| returns.empty_zones(borders, control))?;
        Ok(returns)
    }

    /// The rows that no walk passes.
    pub(crate) fn unreached(&self) -> usize {
        self.unreached
    }

    /// The walks in order, as so many neighbours of so many steps each.
    pub(crate) fn walks(&self) -> impl Iterator<Item = (usize, usize)> {
        let next = |&node: &u32| Some(self.lists.link(node, ELEMENTS + NEXT));
        std::iter::successors(next(&0), next)
            .take_while(|&node| node as usize >= MARKERS)
            .map(|node| (self.lists.length(node), self.height(node)))
    }

    #[inline(always)]
    pub(super) fn height(&self, node: u32) -> usize {
        self.lists.number(node, HEIGHT)
    }

    #[inline(always)]
    fn raise(&mut self, node: u32, steps: usize) {
        self.lists
            .set_number(node, HEIGHT, self.height(node) + steps);
    }

    #[inline(never)]
    fn load(
        &mut self,
        column: Word<'_>,
        stats: &SymbolStats,
        borders: Borders,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut elements = Chain::at(0, borders);
        let mut rows = stats.rows_from(0, 0).map(|row| Chain::at(row, borders));
        column.for_each_run(control, |symbol, mut left| {
            let rows = &mut rows[symbol as usize];
            while left > 0 {
                let length = left
                    .min(elements.room(&mut self.lists, ELEMENTS, borders))
                    .min(rows.room(&mut self.lists, ROWS, borders));
                let node = self.add(length, 1);
                elements.append(&mut self.lists, ELEMENTS, node, length);
                rows.append(&mut self.lists, ROWS, node, length);
                left -= length;
            }
        })?;
        self.close(&elements, rows.iter(), borders);
        Ok(())
    }

    /// Halves the zones again and again, so that the intervals stay spread over all of them.
    #[inline(never)]
    pub(super) fn empty_zones(
        &mut self,
        borders: Borders,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let zones = &mut [Zone::default(); MOST_ZONES][..borders.zones()];
        for (zone, end) in zones.iter_mut().zip(2..) {
            zone.end = end as u32;
            zone.rows = borders.start(end) - borders.start(end - 1);
        }
        let halvings = borders.width.ilog2() as usize + 1;
        for halving in 1..=halvings {
            let goal = borders.width >> halving;
            self.shrink_in_turns(zones, goal, control)?;
            for zone in zones.iter_mut() {
                self.shrink_alone(zone, goal, control)?;
            }
            control.advance(zones.len(), halving, halvings)?;
        }
        Ok(())
    }

    /// Brings most zones down to `goal` rows.
    fn shrink_in_turns(
        &mut self,
        zones: &mut [Zone],
        goal: usize,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let (mut active, mut budget) = (zones.len(), MOST_STEPS_AN_INTERVAL * self.intervals);
        while active > 2 && budget > 0 {
            control.tick(active)?;
            budget = budget.saturating_sub(active);
            for index in (0..active).rev() {
                let zone = &mut zones[index];
                if zone.rows <= goal {
                    active -= 1;
                    zones.swap(index, active);
                    continue;
                }
                zone.rows -= self.settle(self.contest(zone.end));
                for (list, other) in [(ELEMENTS, ROWS), (ROWS, ELEMENTS)] {
                    let last = self.lists.link(zone.end, list + PREVIOUS);
                    for link in [list + PREVIOUS, other + NEXT] {
                        prefetch(self.lists.nodes, self.lists.link(last, link) as usize);
                    }
                }
            }
        }
        Ok(())
    }

    fn shrink_alone(
        &mut self,
        zone: &mut Zone,
        goal: usize,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let mut streak = Streak::default();
        while zone.rows > goal {
            control.tick(STEP_WORK)?;
            let contest @ Contest {
                winner,
                loser,
                list,
            } = self.contest(zone.end);
            let length = self.lists.length(winner);
            if let Some(round) = streak.extend(winner, loser, length) {
                // The losers are all that lies beyond the winner. Each would lose `rounds` times.
                let rounds = (length - 1) / round;
                let mut node = self.lists.link(winner, list + NEXT);
                while node != zone.end {
                    control.tick(1)?;
                    self.raise(node, rounds * self.height(winner));
                    node = self.lists.link(node, list + NEXT);
                }
                self.lists.set_length(winner, length - rounds * round);
                zone.rows -= rounds * round;
                streak = Streak::default();
            } else {
                zone.rows -= self.settle(contest);
            }
        }
        Ok(())
    }

    /// Between the last intervals of a zone's two lists.
    #[inline(always)]
    fn contest(&self, end: u32) -> Contest {
        let source = self.lists.link(end, ELEMENTS + PREVIOUS);
        let target = self.lists.link(end, ROWS + PREVIOUS);
        let (winner, loser, list) = std::hint::select_unpredictable(
            self.lists.length(source) >= self.lists.length(target),
            (source, target, ROWS),
            (target, source, ELEMENTS),
        );
        Contest {
            winner,
            loser,
            list,
        }
    }

    /// Takes one step, and returns the number of rows that it removed.
    ///
    /// Invariant: an interval's height is the LF steps from its elements to its rows.
    #[inline(always)]
    fn settle(
        &mut self,
        Contest {
            winner,
            loser,
            list,
        }: Contest,
    ) -> usize {
        let cut = self.lists.length(loser);
        let left = self.lists.length(winner) - cut;
        if winner == loser {
            self.unreached += cut * self.height(winner);
        } else {
            self.lists.set_length(winner, left);
            self.raise(loser, self.height(winner));
            self.lists.unlink(list, loser);
            self.lists.insert(list, NEXT, winner, loser);
        }
        if left == 0 {
            self.lists.unlink(ELEMENTS, winner);
            self.lists.unlink(ROWS, winner);
            self.intervals -= 1;
        }
        cut
    }
}

/// The loser is no longer than the winner, and moves beside it in `list`.
#[derive(Clone, Copy)]
struct Contest {
    winner: u32,
    loser: u32,
    list: usize,
}

#[derive(Clone, Copy, Default)]
struct Zone {
    /// The marker that follows it.
    end: u32,
    rows: usize,
}
