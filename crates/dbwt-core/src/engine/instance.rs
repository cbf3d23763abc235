//! What every engine works on, and what one sequential read tells of it.

use std::ops::Range;

use crate::error::Result;
use crate::runtime::{Control, POLL_WORK};
use crate::sys::Lock;
use crate::word::{Window, pieces};

#[derive(Clone, Copy)]
pub(super) struct Instance<M> {
    pub(super) lf: M,
    pub(super) sentinel_row: usize,
    /// The row of the whole word that this instance's row 0 stands for.
    pub(super) origin: usize,
}

impl<M> Instance<M> {
    /// The same instance, with its LF mapping held in another way.
    pub(super) fn with_lf<N>(self, lf: N) -> Instance<N> {
        Instance {
            lf,
            sentinel_row: self.sentinel_row,
            origin: self.origin,
        }
    }
}

/// An instance that is stored as an array.
pub(super) type Stored<'a> = Instance<&'a [u32]>;

pub(super) struct Scan {
    /// The rows of the whole word that no fixed point rules out.
    pub(super) spared: Option<Window>,
    /// The number of intervals of elements that map as a whole.
    pub(super) intervals: usize,
}

impl<'a> Stored<'a> {
    /// From the row of each element, then the sentinel's.
    pub(super) fn from_returns(first_returns: &'a [u32], origin: usize) -> Self {
        let len = first_returns.len() - 1;
        Self {
            lf: &first_returns[..len],
            sentinel_row: first_returns[len] as usize,
            origin,
        }
    }

    pub(super) fn scan(self, control: &mut Control<'_>) -> Result<Scan> {
        let (targets, cpu) = (self.lf, control.tuning.cpu);
        let scan = |piece: Range<usize>| {
            cpu.run(
                #[inline(always)]
                || Findings::of(targets, piece),
            )
        };
        let found = if targets.len() <= POLL_WORK {
            control.tick(targets.len() / 8)?;
            scan(0..targets.len())
        } else {
            let all = Lock::new(scan(0..0));
            control.share(
                targets.len() / 4,
                pieces(0..targets.len()),
                |piece, worker| {
                    worker.tick(piece.len() / 8)?;
                    let found = scan(piece);
                    all.lock().add(found);
                    Ok(())
                },
            )?;
            all.into_inner()
        };
        Ok(Scan {
            spared: Window::new(self.origin + found.first, self.origin + found.last),
            intervals: found.breaks + 1,
        })
    }
}

/// What some of an array's elements tell.
struct Findings {
    /// The rows that their fixed points leave.
    first: usize,
    last: usize,
    /// How many of them end an interval, the array's last apart.
    breaks: usize,
}

impl Findings {
    #[inline(always)]
    fn of(targets: &[u32], elements: Range<usize>) -> Self {
        const BLOCK_LEN: usize = 512;
        let (mut first, mut last, mut breaks) = (0, targets.len(), 0);
        for start in elements.clone().step_by(BLOCK_LEN) {
            let block = &targets[start..elements.end.min(start + BLOCK_LEN)];
            let shifts = || {
                let pairs = block.iter().zip(start as u32..);
                pairs.map(|(target, element)| target.wrapping_sub(element))
            };
            let neighbours = block.iter().zip(&targets[start + 1..]);
            breaks += neighbours.map(|(a, b)| u32::from(a + 1 != *b)).sum::<u32>() as usize;
            if shifts().fold(u32::MAX, u32::min) > 1 {
                continue;
            }
            for (shift, element) in shifts().zip(start..) {
                match shift {
                    // A loop while the sentinel is after the element, or not after it.
                    0 => last = last.min(element),
                    1 => first = element + 1,
                    _ => {}
                }
            }
        }
        Self {
            first,
            last,
            breaks,
        }
    }

    fn add(&mut self, other: Self) {
        self.first = self.first.max(other.first);
        self.last = self.last.min(other.last);
        self.breaks += other.breaks;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    #[test]
    fn a_scan_in_pieces_finds_the_tightest_fixed_points_and_every_interval() {
        for seed in 0..40 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let len = rng.usize(1..if seed % 2 == 0 { 12 * POLL_WORK } else { 2000 });
            let mut targets = Vec::from_iter(5..len as u32 + 5);
            for shift in [1, 1, 1, 0, 0, 0, 9, 9, 9] {
                let element = rng.usize(..len.div_ceil(2)) + (len / 2) * usize::from(shift != 1);
                targets[element] = element as u32 + shift;
            }
            let instance = Stored {
                lf: &targets,
                sentinel_row: 0,
                origin: 7,
            };
            let options = &mut Options::new().threads(3);
            let scan = options
                .call(|_, control, _| instance.scan(control))
                .unwrap();
            let first = (1..=len).rfind(|&row| targets[row - 1] as usize == row);
            let last = (0..len).find(|&row| targets[row] as usize == row);
            let spared = Window::new(7 + first.unwrap_or(0), 7 + last.unwrap_or(len));
            assert_eq!(scan.spared, spared, "seed {seed}");
            assert_eq!(scan.intervals, targets.chunk_by(|a, b| a + 1 == *b).count());
        }
    }
}
