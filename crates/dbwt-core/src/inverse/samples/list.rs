//! Suffix array samples in one pass, whose splitters are the wanted rows.
//!
//! Each walk leaves a *link* in its row's sample: the sample where it ends, and its length. The links
//! make a list, backwards through the text. It is ranked in pieces: following a piece replaces each
//! link by the piece and the distance from its head, and a last scan turns those into offsets.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::inverse::pieces::{Measures, NO_PIECE, interleave};
use crate::inverse::subject::Subject;
use crate::runtime::{Arena, Control, POLL_WORK};
use crate::strategy;
use crate::sys::{Shareable, prefetch};
use crate::walk::{self, Arrival, Group, PayloadLayout, SampledRows, Splitters, Walker, Walks};
use crate::word::lf::Lf;

/// A tag counts its walk's epochs in its low bits, so that no payload has to be queued. What
/// overflows goes to the link.
const EPOCHS_IN_TAG: usize = 64;
const PIECES_A_JOB: usize = 256;

fn layout(count: usize, can_bucket: bool) -> PayloadLayout {
    PayloadLayout {
        largest_tag: (count + 1) * EPOCHS_IN_TAG - 1,
        epoch: Some(strategy::sampling_epoch(can_bucket)),
        has_payload: false,
    }
}

/// The room in which the walks are bucketed at full speed. A workspace's size is asked without an
/// interval, so this goes by bwa's.
pub(super) fn bucket_bytes(len: usize, control: &Control<'_>) -> usize {
    let count = len / 32 + 1;
    walk::bucket_bytes(len, count + 1, layout(count, true), control)
}

/// Fails with [`NotNice`](crate::Error::NotNice) unless the list covers the text.
#[inline(never)]
pub(super) fn sample(
    subject: Subject<'_>,
    lf: Lf<'_>,
    shift: u32,
    samples: &mut [usize],
    mut arena: Arena<'_>,
    control: &mut Control<'_>,
) -> Result<()> {
    let splitters = Splitters::new(lf.len, subject.window, SampledRows::aligned(shift));
    let walker = Walker {
        lf,
        sentinel_row: subject.sentinel.row(lf.len),
        splitters,
    };
    let length_bits = (lf.len | 1).ilog2() + 1;
    let links = &Links {
        splitters,
        layout: layout(samples.len(), lf.bucket_stride.is_some()),
        length_bits,
        samples: usize::share(samples),
        first: AtomicUsize::new(0),
    };
    // No walk starts at the whole text.
    let own_row = subject.window.first;
    if splitters.samples.contains(own_row) {
        links.samples[own_row >> shift].store(links.join(links.end(), 0), Relaxed);
    }
    control.within(0.0, 0.85, |control| {
        walker.run_in(links, arena.scope(), control)
    })?;

    let heads = SampledRows::drifting(strategy::ranking_shift(lf.len, shift));
    let mut measures = Measures::carve(heads.count_before(links.end()) + 1, &mut arena);
    control.within(0.85, 0.97, |control| {
        links.follow(heads, &mut measures, control)
    })?;
    let ends = measures.into_order(lf.len, 0..0, control)?.ends;
    control.within(0.97, 1.0, |control| {
        control.share(
            samples.len(),
            samples.chunks_mut(POLL_WORK),
            |part, worker| {
                for sample in part.iter_mut() {
                    *sample = ends[*sample >> length_bits] - *sample % (1 << length_bits);
                }
                worker.tick(part.len())
            },
        )
    })
}

struct Links<'a> {
    splitters: Splitters,
    layout: PayloadLayout,
    length_bits: u32,
    samples: &'a [AtomicUsize],
    /// The link of the sentinel's walk.
    first: AtomicUsize,
}

impl Links<'_> {
    /// The index that ends the list. In a tag it stands for the sentinel's walk.
    #[inline(always)]
    fn end(&self) -> usize {
        self.samples.len()
    }

    #[inline(always)]
    fn join(&self, index: usize, length: usize) -> usize {
        index << self.length_bits | length
    }

    #[inline(always)]
    fn split(&self, link: usize) -> (usize, usize) {
        (link >> self.length_bits, link % (1 << self.length_bits))
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> &AtomicUsize {
        self.samples.get(index).unwrap_or(&self.first)
    }

    /// Only the walk with this tag touches its link.
    #[inline(always)]
    fn add(&self, tag: usize, link: usize) {
        let slot = self.slot(tag / EPOCHS_IN_TAG);
        slot.store(slot.load(Relaxed) + link, Relaxed);
    }

    /// Measures the pieces that start at `heads`, and the sentinel's. No two links lead to one sample,
    /// so each piece comes to a head or to the end, and no two share a sample.
    fn follow(
        &self,
        heads: SampledRows,
        measures: &mut Measures<'_>,
        control: &mut Control<'_>,
    ) -> Result<()> {
        let last_piece = measures.next.len() - 1;
        let jobs = (measures.next.chunks_mut(PIECES_A_JOB))
            .zip(measures.lengths.chunks_mut(PIECES_A_JOB))
            .zip((0..).step_by(PIECES_A_JOB));
        control.share(4 * self.end(), jobs, |((next, lengths), first), worker| {
            let lists = (first..first + next.len()).map(|piece| match piece == last_piece {
                true => (piece, self.end(), 0),
                false => (piece, heads.row(piece), 0),
            });
            interleave(lists, worker, |(piece, index, distance)| {
                let slot = self.slot(*index);
                let (after, length) = self.split(slot.load(Relaxed));
                prefetch(self.samples, after);
                slot.store(self.join(*piece, *distance), Relaxed);
                (*index, *distance) = (after, *distance + length);
                next[*piece - first] = match after {
                    _ if after == self.end() => NO_PIECE,
                    _ if heads.contains(after) => heads.id(after) as u32,
                    _ => return true,
                };
                lengths[*piece - first] = *distance;
                false
            })
        })
    }
}

impl Walks for Links<'_> {
    fn layout(&self) -> PayloadLayout {
        self.layout
    }

    fn begin(&self, group: &mut Group, first: usize) {
        let Splitters {
            window, samples, ..
        } = self.splitters;
        let sentinel_walk = self.splitters.sentinel_walk();
        for (tag, &element) in group.tags[..group.len]
            .iter_mut()
            .zip(&group.elements)
            .skip(first)
        {
            let index = match *tag == sentinel_walk {
                true => self.end(),
                false => samples.id(window.row_holding(element)),
            };
            self.slot(index).store(0, Relaxed);
            *tag = index * EPOCHS_IN_TAG;
        }
    }

    fn flush(&self, group: &mut Group) {
        for tag in &mut group.tags[..group.len] {
            *tag += 1;
            if tag.is_multiple_of(EPOCHS_IN_TAG) {
                *tag -= EPOCHS_IN_TAG;
                self.add(*tag, EPOCHS_IN_TAG * self.layout.epoch.unwrap_or(0));
            }
        }
    }

    fn finish(&self, arrivals: &[Arrival]) {
        let (samples, epoch) = (self.splitters.samples, self.layout.epoch.unwrap_or(0));
        (arrivals.iter()).for_each(|arrival| prefetch(self.samples, arrival.tag / EPOCHS_IN_TAG));
        for &Arrival {
            tag, row, steps, ..
        } in arrivals
        {
            let after = match samples.contains(row) {
                true => samples.id(row),
                false => self.end(),
            };
            self.add(tag, self.join(after, tag % EPOCHS_IN_TAG * epoch + steps));
        }
    }
}
