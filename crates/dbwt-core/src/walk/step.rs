//! One step of a group of walks.

use super::{Arrival, Group, Walker, Walks};
use crate::sys::Cpu;
use crate::word::lf::{Batch, GROUP, Lanes, Mapped};

/// The groups that a thread has in flight.
pub(super) const GROUPS: usize = 8;
/// While one group steps, the reads of the one that is this far ahead are prefetched.
/// A longer lead measures slower.
const LEAD: usize = 2;
/// Bucketed walks do not keep pace with each other, so each has its *age* in its tag, from this bit
/// on: the steps of its epoch that it took before it joined its group.
pub(super) const AGE_SHIFT: u32 = 56;
pub(super) const TAG_MASK: usize = (1 << AGE_SHIFT) - 1;

/// One thread's state between steps.
pub(super) struct Stepper<'a> {
    pub(super) walker: &'a Walker<'a>,
    pub(super) walks: &'a dyn Walks,
    pub(super) epoch: Option<usize>,
    mapped: Mapped,
    /// Finished in batches, so that their cache misses overlap.
    arrivals: [Arrival; 2 * GROUP],
    arrived: usize,
}

impl<'a> Stepper<'a> {
    #[inline(always)]
    pub(super) fn new(walker: &'a Walker<'a>, walks: &'a dyn Walks) -> Self {
        Self {
            walker,
            walks,
            epoch: walks.layout().epoch,
            mapped: Mapped::EMPTY,
            arrivals: [Arrival::default(); 2 * GROUP],
            arrived: 0,
        }
    }

    /// Takes the group's step of this number, from 1. Removes the walks that arrive at a splitter,
    /// and returns the number of those that stepped.
    ///
    /// Invariant: at most `GROUP` arrivals wait between two steps, so those of one more step fit.
    #[inline(always)]
    pub(super) fn step(
        &mut self,
        cpu: Cpu,
        group: &mut Group,
        ahead: &Lanes,
        step: usize,
    ) -> usize {
        let used = group.len;
        debug_assert!(used <= GROUP && self.arrived <= GROUP);
        if used == 0 {
            return 0;
        }
        let batch = &Batch {
            elements: &group.elements,
            used,
            ahead,
        };
        self.walker.lf.table.rows(cpu, batch, &mut self.mapped);
        if self.epoch.is_some() {
            self.walks.visit(group, &self.mapped.rows);
        }
        let splitters = self
            .walker
            .splitters
            .arrive(&self.mapped.rows, &mut group.elements);
        // The highest lane goes first, and clearing the lowest bit is the faster.
        let (mut arrived, mut count) = (
            (splitters & u64::MAX >> (GROUP - used)).reverse_bits(),
            self.arrived,
        );
        let mut len = used;
        while arrived != 0 {
            let lane = !arrived.trailing_zeros() as usize % GROUP;
            arrived &= arrived - 1;
            self.arrivals[count % (2 * GROUP)] = Arrival {
                tag: group.tags[lane] & TAG_MASK,
                payload: group.payloads[lane],
                row: self.mapped.rows[lane],
                steps: (group.tags[lane] >> AGE_SHIFT) + step,
            };
            count += 1;
            len -= 1;
            group.replace(lane, len);
        }
        (self.arrived, group.len) = (count, len);
        if count > GROUP {
            self.finish();
        }
        used
    }

    pub(super) fn finish(&mut self) {
        self.walks
            .finish(&self.arrivals[..std::mem::take(&mut self.arrived)]);
    }
}

/// The group `index`, going round, and the elements to prefetch while it steps.
#[inline(always)]
pub(super) fn with_lead(groups: &mut [Group; GROUPS], index: usize) -> (&mut Group, &Lanes) {
    let pair = groups.get_disjoint_mut([index % GROUPS, (index + LEAD) % GROUPS]);
    let [group, ahead] = pair.expect("the lead is shorter than the round");
    (group, &ahead.elements)
}
