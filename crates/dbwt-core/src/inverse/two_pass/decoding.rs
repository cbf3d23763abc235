//! The second pass: measured walks decode straight into the output, a payload at a time.

use std::sync::atomic::Ordering::Relaxed;

use crate::inverse::coder::Coder;
use crate::inverse::subject::Subject;
use crate::inverse::text::Probe;
use crate::sys::{Cpu, prefetch};
use crate::walk::{Arrival, Group, PayloadLayout, Walker, Walks};
use crate::word::lf::Lanes;
use crate::word::symbol::SharedSymbols;

/// The codes of 4 bits that fit a payload. Longer epochs would leave lanes idle for too long.
pub(super) const LONGEST_EPOCH: usize = 16;

/// Invariant: a walk's payload is the symbols of this epoch, and its tag is the offset after them.
pub(super) struct Decoding<'a> {
    subject: Subject<'a>,
    walker: &'a Walker<'a>,
    /// Walk i decodes the i-th of these.
    pieces: &'a [u32],
    /// The offset after each piece.
    ends: &'a [usize],
    offset: usize,
    text: SharedSymbols<'a>,
    probe: Option<Probe<'a>>,
    cpu: Cpu,
    /// Wide symbols have none: they are read from the word, and are their own codes.
    coder: Option<Coder>,
    alphabet: [u8; 256],
    bits: usize,
    epoch: usize,
}

impl<'a> Decoding<'a> {
    #[inline(always)]
    pub(super) fn new(
        (subject, walker): (Subject<'a>, &'a Walker<'a>),
        (pieces, ends): (&'a [u32], &'a [usize]),
        offset: usize,
        text: SharedSymbols<'a>,
        probe: Option<Probe<'a>>,
        cpu: Cpu,
    ) -> Self {
        let Subject {
            word,
            stats,
            sentinel,
            ..
        } = subject;
        let is_wide = word.symbol_bytes() > 1;
        let bits = if is_wide {
            32
        } else {
            Coder::bits(stats).max(64 / LONGEST_EPOCH)
        };
        Self {
            subject,
            walker,
            pieces,
            ends,
            offset,
            text,
            probe,
            cpu,
            coder: (!is_wide).then(|| Coder::new(stats, sentinel.first_symbol_row())),
            alphabet: Coder::alphabet(stats),
            bits,
            // A probe needs the offset at each step.
            epoch: if probe.is_some() { 1 } else { 64 / bits },
        }
    }

    #[inline(always)]
    fn prefetch(&self, end: usize) {
        if let SharedSymbols::U8(text) = self.text {
            prefetch(text, end.wrapping_sub(self.offset + self.epoch));
        }
    }

    /// Writes the last `len` symbols of `payload` so that they end at `end`.
    #[inline(always)]
    fn write(&self, end: usize, payload: usize, len: usize) {
        debug_assert!(len <= self.epoch);
        let start = (end - len).wrapping_sub(self.offset);
        if let (SharedSymbols::U8(text), 4, 16) = (self.text, self.bits, len)
            && let Some(slots) = text.get(start..).and_then(<[_]>::first_chunk::<16>)
        {
            for (index, slot) in slots.iter().enumerate() {
                slot.store(self.alphabet[payload >> (4 * index) & 15], Relaxed);
            }
            return;
        }
        for index in 0..len {
            let code = payload >> (index * self.bits) & ((1 << self.bits) - 1);
            let symbol = match self.coder {
                Some(_) => self.alphabet[code % 256].into(),
                None => code as u32,
            };
            self.text.set(start.wrapping_add(index), symbol);
        }
    }
}

impl Walks for Decoding<'_> {
    fn layout(&self) -> PayloadLayout {
        PayloadLayout {
            largest_tag: self.walker.lf.len,
            epoch: Some(self.epoch),
            has_payload: true,
        }
    }

    fn begin(&self, group: &mut Group, first: usize) {
        for lane in first..group.len {
            let piece = self.pieces[group.tags[lane]] as usize;
            group.elements[lane] = self.walker.first_element(piece);
            group.tags[lane] = self.ends[piece];
        }
    }

    fn visit(&self, group: &mut Group, rows: &Lanes) {
        let Subject { word, window, .. } = &self.subject;
        if let Some(probe) = self.probe {
            for (&element, &end) in group.elements[..group.len].iter().zip(&group.tags) {
                let row = window.row_holding(element);
                if row & probe.row_mask == 0 {
                    (probe.report)(row, end);
                }
            }
        }
        if let Some(coder) = &self.coder {
            return coder.append(self.cpu, self.bits, group, rows);
        }
        for (lane, &row) in rows[..group.len].iter().enumerate() {
            group.payloads[lane] =
                group.payloads[lane] << 32 | word.get(group.elements[lane]) as usize;
            word.prefetch(row);
        }
    }

    fn flush(&self, group: &mut Group) {
        let ends = &mut group.tags[..group.len];
        ends.iter().for_each(|&end| self.prefetch(end));
        for (end, &payload) in ends.iter_mut().zip(&group.payloads) {
            self.write(*end, payload, self.epoch);
            *end -= self.epoch;
        }
    }

    fn finish(&self, arrivals: &[Arrival]) {
        (arrivals.iter()).for_each(|arrival| self.prefetch(arrival.tag));
        for arrival in arrivals {
            self.write(arrival.tag, arrival.payload, arrival.steps);
        }
    }
}
