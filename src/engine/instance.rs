//! What every engine works on, and what one sequential read tells of it.

use crate::error::Result;
use crate::runtime::Control;
use crate::word::{Window, pieces};

#[derive(Clone, Copy)]
pub(super) struct Instance<M> {
    pub(super) map: M,
    pub(super) sentinel_row: usize,
    /// The row of the whole word that this instance's row 0 stands for.
    pub(super) origin: usize,
}

impl<M> Instance<M> {
    /// The same instance, with its map held in another way.
    pub(super) fn with_map<N>(self, map: N) -> Instance<N> {
        Instance {
            map,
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
    pub(super) fn from_landings(landings: &'a [u32], origin: usize) -> Self {
        let len = landings.len() - 1;
        Self {
            map: &landings[..len],
            sentinel_row: landings[len] as usize,
            origin,
        }
    }

    pub(super) fn scan(self, control: &mut Control<'_>) -> Result<Scan> {
        const STRETCH: usize = 512;
        let targets = self.map;
        let (mut first, mut last, mut intervals) = (0, targets.len(), 1);
        for piece in pieces(0..targets.len()) {
            control.tick(piece.len() / 8)?;
            control.tuning.cpu.run(
                #[inline(always)]
                || {
                    for start in piece.clone().step_by(STRETCH) {
                        let stretch = &targets[start..piece.end.min(start + STRETCH)];
                        let shifts = || {
                            let pairs = stretch.iter().zip(start as u32..);
                            pairs.map(|(target, element)| target.wrapping_sub(element))
                        };
                        let breaks = stretch.iter().zip(&targets[start + 1..]);
                        intervals +=
                            breaks.map(|(a, b)| u32::from(a + 1 != *b)).sum::<u32>() as usize;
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
                },
            );
        }
        let spared = Window::new(self.origin + first, self.origin + last);
        Ok(Scan { spared, intervals })
    }
}
