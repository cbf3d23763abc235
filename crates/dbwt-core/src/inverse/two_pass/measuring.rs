//! The first pass: each walk notes its length, and the walk that starts where it ends.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};

use crate::inverse::pieces::NO_PIECE;
use crate::sys::prefetch;
use crate::walk::{Arrival, Group, PayloadLayout, Splitters, Walks};

/// Any stride of bucketed walks divides it.
const EPOCH: usize = 12;
/// A tag counts its walk's epochs in its low bits, so that no payload has to be queued. What
/// overflows goes to the walk's length.
const EPOCHS_IN_TAG: usize = 16;

pub(super) struct Measuring<'a> {
    pub(super) splitters: Splitters,
    pub(super) next: &'a [AtomicU32],
    pub(super) lengths: &'a [AtomicUsize],
}

impl Measuring<'_> {
    #[inline(always)]
    fn lengthen(&self, walk: usize, steps: usize) {
        self.lengths[walk].store(self.lengths[walk].load(Relaxed) + steps, Relaxed);
    }
}

impl Walks for Measuring<'_> {
    fn layout(&self) -> PayloadLayout {
        PayloadLayout {
            largest_tag: self.lengths.len() * EPOCHS_IN_TAG - 1,
            epoch: Some(EPOCH),
            has_payload: false,
        }
    }

    fn begin(&self, group: &mut Group, first: usize) {
        for tag in &mut group.tags[first..group.len] {
            self.lengths[*tag].store(0, Relaxed);
            *tag *= EPOCHS_IN_TAG;
        }
    }

    fn flush(&self, group: &mut Group) {
        for tag in &mut group.tags[..group.len] {
            *tag += 1;
            if tag.is_multiple_of(EPOCHS_IN_TAG) {
                *tag -= EPOCHS_IN_TAG;
                self.lengthen(*tag / EPOCHS_IN_TAG, EPOCHS_IN_TAG * EPOCH);
            }
        }
    }

    fn finish(&self, arrivals: &[Arrival]) {
        for arrival in arrivals {
            prefetch(self.next, arrival.tag / EPOCHS_IN_TAG);
            prefetch(self.lengths, arrival.tag / EPOCHS_IN_TAG);
        }
        for &Arrival {
            tag, row, steps, ..
        } in arrivals
        {
            let (walk, next) = (tag / EPOCHS_IN_TAG, self.splitters.walk_from(row));
            self.next[walk].store(next.map_or(NO_PIECE, |walk| walk as u32), Relaxed);
            self.lengthen(walk, tag % EPOCHS_IN_TAG * EPOCH + steps);
        }
    }
}
