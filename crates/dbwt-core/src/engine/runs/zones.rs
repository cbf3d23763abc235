//! Rows cut into zones, and lists that are written with a marker at the start of each: node i for
//! zone i. Zone 0 holds the rows that stay.

use super::lists::{Lists, NEXT};

/// In place of a node.
pub(super) const NONE: u32 = u32::MAX;

/// Where the zones start, before any is shrunk.
#[derive(Clone, Copy)]
pub(super) struct Borders {
    kept: usize,
    pub(super) width: usize,
    len: usize,
}

impl Borders {
    pub(super) fn new(len: usize, kept: usize, most_zones: usize) -> Self {
        let width = (len - kept).div_ceil(most_zones).max(1);
        Self { kept, width, len }
    }

    /// Those that are removed.
    pub(super) fn zones(self) -> usize {
        (self.len - self.kept).div_ceil(self.width)
    }

    pub(super) fn start(self, zone: usize) -> usize {
        match zone {
            0 => 0,
            _ => self.len.min(self.kept + (zone - 1) * self.width),
        }
    }

    fn first_zone_from(self, row: usize) -> usize {
        match row {
            0 => 0,
            _ => 1 + row.saturating_sub(self.kept).div_ceil(self.width),
        }
    }
}

/// A part of a list that is being written from some row on, with the markers that fall into it.
pub(super) struct Chain {
    pub(super) first: u32,
    pub(super) last: u32,
    next_zone: u32,
    rows_before_it: usize,
}

impl Chain {
    pub(super) fn at(row: usize, borders: Borders) -> Self {
        let next_zone = borders.first_zone_from(row);
        Self {
            first: NONE,
            last: NONE,
            next_zone: next_zone as u32,
            rows_before_it: borders.start(next_zone) - row,
        }
    }

    /// The rows that are left in the zone, after starting a new one if there are none.
    #[inline(always)]
    pub(super) fn room<const WORDS: usize>(
        &mut self,
        lists: &mut Lists<'_, WORDS>,
        list: usize,
        borders: Borders,
    ) -> usize {
        if self.rows_before_it == 0 {
            let zone = self.next_zone as usize;
            self.append(lists, list, self.next_zone, 0);
            self.rows_before_it = borders.start(zone + 1) - borders.start(zone);
            self.next_zone += 1;
        }
        self.rows_before_it
    }

    #[inline(always)]
    pub(super) fn append<const WORDS: usize>(
        &mut self,
        lists: &mut Lists<'_, WORDS>,
        list: usize,
        node: u32,
        length: usize,
    ) {
        match self.last {
            NONE => self.first = node,
            last => lists.connect(list, NEXT, last, node),
        }
        self.last = node;
        self.rows_before_it -= length;
    }
}
