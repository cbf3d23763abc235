//! A map that takes two steps with one read, for a long word of many symbols.
//!
//! Its array is far larger than the cache, so reads are most of the inverse's time. The rows that two
//! steps lead to are in order of the two symbols read, so a walk still learns those from its row.
//! Where the first step lands on a stop, the entry is that stop's *echo*: a sample past the last row.

mod codes;
mod counters;

use crate::error::Result;
use crate::runtime::{Arena, Control, Tuning};
use crate::walk::Stops;
use crate::word::Survey;
pub(super) use codes::Codes;
use counters::Counters;

/// Echoes take as many rows again, and all must fit 32 bits.
const MOST_LEN: usize = 2_000_000_000;
/// The most segments for each `pair_len` symbols, so that their counters fit the room of the cells.
const MOST_SEGMENTS: usize = 16;

/// What pairs are made of. The window of the stops is one row.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) symbols: &'a [u8],
    pub(super) survey: &'a Survey,
    pub(super) first_row: usize,
    pub(super) stops: Stops,
}

pub(super) struct Pairs<'a> {
    /// The row of each element after two steps, or an echo.
    pub(super) rows: &'a [u32],
    pub(super) codes: Codes<'a>,
    pub(super) echoes: Echoes,
}

impl<'a> Pairs<'a> {
    /// Whether they are faster than an array of single steps.
    pub(super) fn suit(len: usize, survey: &Survey, tuning: &Tuning) -> bool {
        (tuning.pair_len..=MOST_LEN).contains(&len)
            && survey.segment_len >= tuning.pair_len / MOST_SEGMENTS
            && survey.entropy() <= tuning.pair_entropy
    }

    /// What the map keeps, and what it needs beside that while it is built.
    pub(super) fn bytes(len: usize, survey: &Survey) -> (usize, usize) {
        let kept = Arena::bytes_for::<u32>(len) + Codes::bytes(survey);
        (kept, Counters::bytes(survey))
    }

    #[inline(never)]
    pub(super) fn build(
        source: Source<'_>,
        arena: &mut Arena<'a>,
        control: &mut Control<'_>,
    ) -> Result<Self> {
        let len = source.symbols.len();
        let (rows, room) = (arena.take::<u32>(len), Codes::carve(source.survey, arena));
        let scratch = &mut arena.scope();
        let counters =
            control.within(0.0, 0.2, |control| Counters::new(source, scratch, control))?;
        let codes = Codes::new(source, counters.pairs(), room);
        let echoes = Echoes {
            stops: source.stops,
            first_id: source.stops.samples.id(len) + 1,
        };
        control.within(0.2, 1.0, |control| counters.fill(rows, echoes, control))?;
        Ok(Self {
            rows,
            codes,
            echoes,
        })
    }
}

/// Walks stop at an echo as at any sample. The window's comes first, then those of the samples.
#[derive(Clone, Copy)]
pub(super) struct Echoes {
    stops: Stops,
    first_id: usize,
}

impl Echoes {
    #[inline(always)]
    fn of(self, stop: usize) -> usize {
        let (window, samples) = (self.stops.window, self.stops.samples);
        let place = usize::from(!window.contains(stop)) * (1 + samples.id(stop));
        samples.row(self.first_id + place)
    }

    /// The stop that `row` is the echo of, if it is one.
    #[inline(always)]
    pub(super) fn stop_of(self, row: usize) -> Option<usize> {
        let (window, samples) = (self.stops.window, self.stops.samples);
        let place = samples.id(row).checked_sub(self.first_id)?;
        Some((place.checked_sub(1)).map_or(window.first, |id| samples.row(id)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::common::{oracle, words};
    use crate::options::Options;
    use crate::runtime::Need;
    use crate::walk::{Group, Samples};
    use crate::word::Window;

    fn check(pairs: &Pairs<'_>, source: Source<'_>, cpu: crate::sys::Cpu) {
        let (symbols, stops) = (source.symbols, source.stops);
        let ranks = oracle::standard_permutation(symbols).into_iter();
        let singles = Vec::from_iter(ranks.map(|rank| source.first_row + rank as usize - 1));
        for (element, &middle) in singles.iter().enumerate() {
            let (row, mut group) = (pairs.rows[element] as usize, Group::EMPTY);
            group.len = 1;
            pairs.codes.append(cpu, &mut group, &[row; 64]);
            let found = (pairs.echoes.stop_of(row), group.loads[0]);
            let first = usize::from(symbols[element]) << 8;
            if stops.contains(middle) {
                assert!(stops.contains(row) && found == (Some(middle), 0));
                assert_eq!(pairs.codes.of_single_step(middle), first);
            } else {
                let next = stops.window.element_in(middle);
                assert_eq!(row, singles[next]);
                assert_eq!(found, (None, first | usize::from(symbols[next])));
            }
        }
    }

    #[test]
    fn a_pair_is_two_single_steps_or_the_echo_of_the_first() {
        for seed in 0..600 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let len = rng.usize(1..if seed % 100 == 0 { 250_000 } else { 300 });
            let mut symbols = words::of_any_shape(rng, len);
            symbols.push(0);
            if rng.bool() {
                symbols.iter_mut().for_each(|symbol| *symbol = !*symbol);
            }
            let (len, samples) = (symbols.len(), Samples::drifting(rng.u32(1..8)));
            let row = [0, len, rng.usize(..=len), rng.usize(..=len)][rng.usize(..4)];
            let mut options = Options::new().miniature(seed as u8 >> 1).threads(3);
            let outcome = options.call(|_, control, memory| {
                let source = Source {
                    symbols: &symbols,
                    survey: &Survey::of((&symbols).into(), control)?,
                    first_row: rng.usize(..2),
                    stops: Stops::new(len, Window::single(row), samples),
                };
                let (kept, temporary) = Pairs::bytes(len, source.survey);
                memory.provide(Need::exactly(kept + temporary), |mut arena| {
                    let pairs = Pairs::build(source, &mut arena, control)?;
                    check(&pairs, source, control.tuning.cpu);
                    Ok(())
                })
            });
            assert_eq!(outcome, Ok(()));
        }
    }
}
