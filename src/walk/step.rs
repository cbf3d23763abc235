//! One step of a group of walks.

use super::{Group, Landing, Walker, Walks};
use crate::sys::Cpu;
use crate::word::map::{Batch, GROUP, Lanes, Mapped};

/// The groups that a thread has in flight.
pub(super) const GROUPS: usize = 4;
/// While one group steps, the reads of the one that is this far ahead are prefetched.
pub(super) const LEAD: usize = 2;

/// One thread's state between steps.
pub(super) struct Stepper<'a> {
    pub(super) walker: &'a Walker<'a>,
    pub(super) walks: &'a dyn Walks,
    pub(super) epoch: Option<usize>,
    pub(super) mapped: Mapped,
    /// Finished in batches, so that their cache misses overlap.
    landings: [Landing; 2 * GROUP],
    landed: usize,
}

impl<'a> Stepper<'a> {
    #[inline(always)]
    pub(super) fn new(walker: &'a Walker<'a>, walks: &'a dyn Walks) -> Self {
        Self {
            walker,
            walks,
            epoch: walks.cargo().epoch,
            mapped: Mapped::EMPTY,
            landings: [Landing::default(); 2 * GROUP],
            landed: 0,
        }
    }

    /// Takes a step of a group that is not empty, and returns a mask of the walks that landed.
    #[inline(always)]
    pub(super) fn step(&mut self, cpu: Cpu, group: &mut Group, ahead: &Lanes) -> u64 {
        let batch = Batch {
            elements: &group.elements,
            used: group.len,
            ahead,
        };
        self.walker.map.rows.rows(cpu, batch, &mut self.mapped);
        if self.epoch.is_some() {
            self.walks.visit(group, &self.mapped.rows);
        }
        self.walker
            .stops
            .arrive(&self.mapped.rows, &mut group.elements)
            & in_use(group)
    }

    /// Notes the walks in `landed`, whose step was number `steps` of the epoch, and hands each one's
    /// lane to `vacate`, the highest first.
    #[inline(always)]
    pub(super) fn land(
        &mut self,
        group: &mut Group,
        mut landed: u64,
        steps: usize,
        vacate: impl Fn(&mut Group, usize),
    ) {
        let mut count = self.landed;
        // Reversed, since clearing the lowest bit is the faster.
        landed = landed.reverse_bits();
        while landed != 0 {
            let lane = !landed.trailing_zeros() as usize % GROUP;
            landed &= landed - 1;
            self.landings[count % (2 * GROUP)] = Landing {
                tag: group.tags[lane],
                load: group.loads[lane],
                row: self.mapped.rows[lane],
                steps,
            };
            count += 1;
            vacate(group, lane);
        }
        self.landed = count;
        if count > GROUP {
            self.finish();
        }
    }

    pub(super) fn finish(&mut self) {
        self.walks
            .finish(&self.landings[..std::mem::take(&mut self.landed)]);
    }
}

#[inline(always)]
pub(super) fn in_use(group: &Group) -> u64 {
    u64::MAX >> (GROUP - group.len)
}

/// The group `index`, going round, and the elements to prefetch while it steps.
#[inline(always)]
pub(super) fn with_lead(groups: &mut [Group; GROUPS], index: usize) -> (&mut Group, &Lanes) {
    let pair = groups.get_disjoint_mut([index % GROUPS, (index + LEAD) % GROUPS]);
    let [group, ahead] = pair.expect("the lead is shorter than the round");
    (group, &ahead.elements)
}
