//! Whether a BWT's text and suffix array samples are those that an index claims, in one pass.
//!
//! A walk starts at each sample, with the offset claimed there. It must decode the claimed text, and
//! end at a sample that claims the offset it has come down to. Offsets then fall all along each
//! chain, so no cycle holds a sample; and if the walks take n steps, there is no other cycle either.

use std::iter::zip;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::options::Options;
use crate::runtime::Need;
use crate::sys::Cpu;
use crate::walk::{
    Arrival, Group, PayloadLayout, SampledRows, Splitters, Walker, Walks, bucket_bytes,
};
use crate::word::lf::{Lanes, LfChoice};
use crate::word::{SymbolStats, Window, Word};

/// The most symbols that [`Claims::bases`] gives at once.
#[doc(hidden)]
pub const MOST_BASES: usize = 28;

/// The low bits of a walk's offset that lie in its payload, above what it decodes. The rest then share
/// a word with the element even in a human genome, so that a queued walk takes two words and not three.
const PAYLOAD_OFFSET_BITS: usize = 64 - 2 * MOST_BASES;

/// What an index says about its text. It may say anything: offsets can be out of range.
#[doc(hidden)]
pub trait Claims: Sync {
    /// Rows that are multiples of 2^this have a claimed offset (rows 0..=n, the sentinel's included).
    fn sample_shift(&self) -> u32;
    /// The claimed suffix array value of such a row; n for the row of the empty suffix.
    fn offset(&self, row: usize) -> u64;
    /// `len` (1 to 28) claimed symbols of the text from `start`, two bits each, the first in the low
    /// bits, the rest zero. start + len <= n.
    fn bases(&self, start: usize, len: usize) -> u64;
    fn prefetch_offset(&self, row: usize);
    fn prefetch_bases(&self, start: usize);
}

/// Whether the 2-bit word, with the sentinel in `row`, is a BWT whose text and samples are all as
/// claimed. `options` says where the sentinel sorts.
#[doc(hidden)]
pub fn confirms(
    word: Word<'_>,
    row: usize,
    claims: &impl Claims,
    options: &mut Options<'_>,
) -> Result<bool> {
    let (len, shift) = (word.elements(), claims.sample_shift());
    if row > len {
        return Err(Error::InvalidArgument(
            "a primary index must be from 0 to the word's length",
        ));
    }
    let splitters = Splitters::new(len, Window::single(row), SampledRows::aligned(shift));
    if splitters.samples.contains(row) && claims.offset(row) != 0 {
        return Ok(false);
    }
    // Lanes that fall idle stay so until the epoch ends.
    let layout = PayloadLayout {
        largest_tag: len >> PAYLOAD_OFFSET_BITS,
        epoch: Some(MOST_BASES.min(2 << shift)),
        has_payload: true,
    };
    options.call(|settings, control, memory| {
        let (tuning, first_row) = (control.tuning, settings.sentinel.first_symbol_row());
        let stats = &control.within(0.0, 0.02, |control| SymbolStats::of(word, control))?;
        let choice = LfChoice::new(word, stats, tuning, |offer| {
            let most = if offer.can_bucket {
                bucket_bytes(len, splitters.sentinel_walk() + 1, layout, control)
            } else {
                0
            };
            Need {
                minimum: 0,
                preferred: most.min(len / 3),
                most,
            }
        })?;
        let walks = Confirming {
            claims,
            splitters,
            len,
            layout,
            cpu: tuning.cpu,
            cuts: [1, 2, 3].map(|base| stats.rows_from(0, first_row)[base]),
            agrees: AtomicBool::new(true),
        };
        let steps = memory.provide(choice.need(), |arena| {
            choice.build(first_row, arena, control, |lf, arena, control| {
                let sentinel_row = settings.sentinel.row(len);
                Walker {
                    lf,
                    sentinel_row,
                    splitters,
                }
                .run_in(&walks, arena, control)
            })
        })?;
        Ok(steps == len && walks.agrees.into_inner())
    })
}

/// A walk's tag and payload when an epoch begins at `offset`.
#[inline(always)]
fn split(offset: usize) -> (usize, usize) {
    (
        offset >> PAYLOAD_OFFSET_BITS,
        offset % (1 << PAYLOAD_OFFSET_BITS),
    )
}

/// That offset, once so many `steps` have shifted the payload up.
#[inline(always)]
fn offset_of(tag: usize, payload: usize, steps: usize) -> usize {
    tag << PAYLOAD_OFFSET_BITS | payload >> (2 * steps)
}

/// Invariant: a walk holds its offset when the epoch began, and what it has decoded since.
struct Confirming<'a, C> {
    claims: &'a C,
    splitters: Splitters,
    len: usize,
    layout: PayloadLayout,
    cpu: Cpu,
    /// The first rows of the symbols 1 to 3. A walk has read the symbol in whose rows it arrives.
    cuts: [usize; 3],
    agrees: AtomicBool,
}

impl<C: Claims> Confirming<'_, C> {
    /// Whether the `steps` symbols before `end` are claimed to be those in `payload`.
    #[inline(always)]
    fn matches_text(&self, end: usize, steps: usize, payload: usize) -> bool {
        let decoded = payload as u64 & ((1 << (2 * steps)) - 1);
        steps == 0 || end >= steps && self.claims.bases(end - steps, steps) == decoded
    }

    fn require(&self, holds: bool) {
        if !holds {
            self.agrees.store(false, Relaxed);
        }
    }
}

impl<C: Claims> Walks for Confirming<'_, C> {
    fn layout(&self) -> PayloadLayout {
        self.layout
    }

    fn begin(&self, group: &mut Group, first: usize) {
        for lane in first..group.len {
            let offset = match group.tags[lane] == self.splitters.sentinel_walk() {
                true => self.len,
                false => self
                    .claims
                    .offset(self.splitters.window.row_holding(group.elements[lane]))
                    as usize,
            };
            self.require(offset <= self.len);
            (group.tags[lane], group.payloads[lane]) = split(offset.min(self.len));
        }
    }

    fn visit(&self, group: &mut Group, rows: &Lanes) {
        self.cpu.run(
            #[inline(always)]
            || {
                // AVX2 compares only signed numbers.
                let [c, g, t] = self.cuts.map(|cut| cut as isize);
                for (payload, &row) in group.payloads.iter_mut().zip(rows) {
                    let is_from = |cut| usize::from(row as isize >= cut);
                    *payload = (*payload << 2) + is_from(c) + is_from(g) + is_from(t);
                }
            },
        );
    }

    fn flush(&self, group: &mut Group) {
        let (steps, len) = (self.layout.epoch.unwrap_or(0), group.len);
        for (&tag, &payload) in zip(&group.tags[..len], &group.payloads) {
            self.claims
                .prefetch_bases(offset_of(tag, payload, steps).saturating_sub(steps));
        }
        for (tag, payload) in zip(&mut group.tags[..len], &mut group.payloads) {
            let end = offset_of(*tag, *payload, steps);
            self.require(self.matches_text(end, steps, *payload));
            (*tag, *payload) = split(end.saturating_sub(steps));
        }
    }

    fn finish(&self, arrivals: &[Arrival]) {
        let is_sample = |row: usize| !self.splitters.window.contains(row);
        let end_of = |walk: &Arrival| offset_of(walk.tag, walk.payload, walk.steps);
        for arrival in arrivals.iter().filter(|arrival| is_sample(arrival.row)) {
            self.claims
                .prefetch_bases(end_of(arrival).saturating_sub(arrival.steps));
            self.claims.prefetch_offset(arrival.row);
        }
        for arrival in arrivals {
            let (end, Arrival { row, steps, .. }) = (end_of(arrival), *arrival);
            let claimed = if is_sample(row) {
                self.claims.offset(row)
            } else {
                0
            };
            self.require(
                self.matches_text(end, steps, arrival.payload) && claimed == (end - steps) as u64,
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sentinel;
    use crate::common::{encodings, oracle, words};

    #[derive(Clone)]
    struct Plain {
        text: Vec<u8>,
        offsets: Vec<u64>,
        shift: u32,
    }

    impl Claims for Plain {
        fn sample_shift(&self) -> u32 {
            self.shift
        }
        fn offset(&self, row: usize) -> u64 {
            assert_eq!(row % (1 << self.shift), 0);
            self.offsets[row]
        }
        fn bases(&self, start: usize, len: usize) -> u64 {
            let symbols = self.text[start..start + len].iter().rev();
            symbols.fold(0, |bases, &symbol| bases << 2 | u64::from(symbol))
        }
        fn prefetch_offset(&self, _: usize) {}
        fn prefetch_bases(&self, _: usize) {}
    }

    #[test]
    fn the_true_claims_are_confirmed_and_any_change_is_not() {
        for seed in 0..512 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (len, sentinel) = (
                rng.usize(1..600),
                [Sentinel::First, Sentinel::Last][rng.usize(..2)],
            );
            let letters = [&[0, 1, 2, 3][..], &[1, 3], &[2]][rng.usize(..3)];
            let text: Vec<u8> = words::random(rng, letters.len() as _, len)
                .iter()
                .map(|&s| letters[usize::from(s)])
                .collect();
            let (symbols, position) = oracle::transform(&text, sentinel);
            let mut offsets: Vec<u64> = (0..=len as u64).collect();
            let end = if sentinel == Sentinel::Last {
                &[4][..]
            } else {
                &[]
            };
            offsets.sort_by_key(|&offset| [&text[offset as usize..], end].concat());
            let claims = Plain {
                text,
                offsets,
                shift: rng.u32(..8),
            };
            let (mut other_text, mut other_offsets) = (claims.clone(), claims.clone());
            other_text.text[rng.usize(..len)] ^= rng.u8(1..4);
            other_offsets.offsets[rng.usize(..=len >> claims.shift) << claims.shift] ^=
                1 << rng.u32(..64);
            let (row, other_row) = (
                position as usize - 1,
                (position as usize + rng.usize(..len)) % (len + 1),
            );
            encodings::for_each(&symbols, |encoding, word| {
                let options = Options::new().miniature(seed as u8).sentinel(sentinel);
                let options = &mut options.memory_budget(u64::MAX);
                let cases = [
                    (row, &claims),
                    (row, &other_text),
                    (row, &other_offsets),
                    (other_row, &claims),
                ];
                if word.symbol_bytes() == 1 {
                    let verdicts =
                        cases.map(|(row, claims)| confirms(word, row, claims, options).unwrap());
                    assert_eq!(
                        verdicts,
                        [true, false, false, false],
                        "seed {seed}, {encoding}"
                    );
                }
            });
        }
    }
}
