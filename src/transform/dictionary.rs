//! Names the substrings of a text that has few different ones, as DNA and prose do, by hashing.
//!
//! That reads the text once from left to right, where induced sorting misses the cache at every
//! symbol. It gives up as soon as it would stop being cheap.

use super::lms::SuffixTypes;
use crate::error::Result;
use crate::runtime::Control;
use crate::strategy::kernels::SYMBOLS_A_SUBSTRING;
use crate::sys::prefetch;
use crate::word::permutation::Index;
use crate::word::pieces;

/// Sorting cannot be cancelled, so it gets at most this many substrings, and bytes in them.
const MOST_SUBSTRINGS: usize = 1 << 21;
const MOST_BYTES: usize = 1 << 26;
const FIRST_SLOTS: usize = 1 << 14;
/// Substrings that are looked up together, so that their cache misses overlap.
const BATCH: usize = 128;
const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A key, an offset, and a length with the substring's number above it.
type Substring = [u64; 3];

struct Dictionary<'a> {
    text: &'a [u8],
    substrings: &'a mut [Substring],
    count: usize,
    /// Each holds 0, or a substring's number plus 1. The first `mask + 1` are in use.
    slots: &'a mut [u32],
    mask: usize,
    bytes_left: usize,
    probes_left: usize,
}

/// Writes to the front of `space` the rank of each LMS substring among the different ones,
/// and returns how many those are, unless they are too many.
#[inline(never)]
pub(super) fn name_lms_substrings<I: Index>(
    text: &[u8],
    types: &SuffixTypes<'_>,
    space: &mut [I],
    control: &mut Control<'_>,
) -> Result<Option<usize>> {
    let most = MOST_SUBSTRINGS.min(text.len() / SYMBOLS_A_SUBSTRING);
    if most == 0 || types.lms_count == 0 {
        return Ok(None);
    }
    let (names, rest) = space.split_at_mut(types.lms_count);
    let words: &mut [u64] = bytemuck::pod_align_to_mut(rest).1;
    let (substrings, slots) = words.split_at_mut(3 * most);
    let mut dictionary = Dictionary {
        text,
        substrings: substrings.as_chunks_mut().0,
        count: 0,
        slots: bytemuck::cast_slice_mut(&mut slots[..most.next_power_of_two()]),
        mask: 0,
        bytes_left: MOST_BYTES,
        probes_left: 2 * text.len(),
    };
    dictionary.rehash(FIRST_SLOTS);
    types.for_each_lms(control, |number, offset| names[number] = I::new(offset))?;
    let last = names.len() - 1;
    for first in (0..last).step_by(BATCH) {
        control.tick(BATCH)?;
        if dictionary
            .number(&mut names[first..=last.min(first + BATCH)])
            .is_none()
        {
            return Ok(None);
        }
    }
    // The last substring reaches the sentinel, so it is like no other.
    let start = names[last].get();
    let Some(number) = dictionary.add(0, start, text.len() - start) else {
        return Ok(None);
    };
    names[last] = I::new(number);
    let ranks = dictionary.ranks();
    for piece in pieces(0..names.len()) {
        control.tick(piece.len())?;
        for name in &mut names[piece] {
            *name = I::new(ranks[name.get()] as usize);
        }
    }
    Ok(Some(ranks.len()))
}

impl<'a> Dictionary<'a> {
    /// Replaces each offset of an LMS suffix but the last by the number of its substring.
    fn number<I: Index>(&mut self, offsets: &mut [I]) -> Option<()> {
        let keys = &mut [0; BATCH][..offsets.len() - 1];
        let substring = |offsets: &[I], index: usize| {
            let offset = offsets[index].get();
            (offset, offsets[index + 1].get() + 1 - offset)
        };
        for (index, key) in keys.iter_mut().enumerate() {
            let (offset, len) = substring(offsets, index);
            *key = prefix(self.text, offset, len);
            if len > 8 {
                for done in (8..(len <= MOST_BYTES).then_some(len)?).step_by(8) {
                    *key = mixed(*key) ^ prefix(self.text, offset + done, len - done);
                }
            }
            prefetch(self.slots, mixed(*key) as usize & self.mask);
        }
        for &key in &*keys {
            let number = self.slots[mixed(key) as usize & self.mask] as usize;
            prefetch(self.substrings, number.saturating_sub(1));
        }
        for (index, &key) in keys.iter().enumerate() {
            let (offset, len) = substring(offsets, index);
            offsets[index] = I::new(self.number_of(key, offset, len)?);
        }
        Some(())
    }

    #[inline(always)]
    fn number_of(&mut self, key: u64, offset: usize, len: usize) -> Option<usize> {
        let mut slot = mixed(key) as usize & self.mask;
        while let Some(number) = (self.slots[slot] as usize).checked_sub(1) {
            let known = self.substrings[number];
            if (known[0], known[2] as u32) == (key, len as u32)
                && (len <= 8 || symbols(self.text, known) == &self.text[offset..][..len])
            {
                return Some(number);
            }
            self.probes_left = self.probes_left.checked_sub(len.div_ceil(8))?;
            slot = (slot + 1) & self.mask;
        }
        let number = self.add(key, offset, len)?;
        self.slots[slot] = number as u32 + 1;
        if 4 * self.count > self.mask && self.mask + 1 < self.slots.len() {
            self.rehash(4 * (self.mask + 1));
        }
        Some(number)
    }

    fn add(&mut self, key: u64, offset: usize, len: usize) -> Option<usize> {
        self.bytes_left = self.bytes_left.checked_sub(len)?;
        let substring = [key, offset as u64, (self.count << 32 | len) as u64];
        *self.substrings.get_mut(self.count)? = substring;
        self.count += 1;
        Some(self.count - 1)
    }

    /// Probes no more than the insertions did, since the table only grows.
    fn rehash(&mut self, slots: usize) {
        self.mask = slots.min(self.slots.len()) - 1;
        self.slots[..=self.mask].fill(0);
        for (number, &[key, ..]) in self.substrings[..self.count].iter().enumerate() {
            let mut slot = mixed(key) as usize & self.mask;
            while self.slots[slot] != 0 {
                slot = (slot + 1) & self.mask;
            }
            self.slots[slot] = number as u32 + 1;
        }
    }

    /// The rank of each substring, by its number.
    fn ranks(self) -> &'a [u32] {
        let (text, substrings) = (self.text, &mut self.substrings[..self.count]);
        for [key, offset, len] in substrings.iter_mut() {
            *key = prefix(text, *offset as usize, *len as u32 as usize);
        }
        // The last substring goes on with the sentinel, which is smaller than any padding.
        let last = &mut substrings[self.count - 1];
        last[0] &= !padding(last[2] as u32 as usize);
        let last = *last;
        substrings.sort_unstable_by(|&a, &b| {
            a[0].cmp(&b[0]).then_with(|| {
                let (these, those) = (symbols(text, a), symbols(text, b));
                let shared = these.len().min(those.len());
                // Where one substring ends it has type S, and a longer one has type L.
                let by_end = (b == last, those.len()).cmp(&(a == last, these.len()));
                these[..shared].cmp(&those[..shared]).then(by_end)
            })
        });
        for (rank, substring) in substrings.iter().enumerate() {
            self.slots[(substring[2] >> 32) as usize] = rank as u32;
        }
        &self.slots[..self.count]
    }
}

fn symbols(text: &[u8], [_, offset, len]: Substring) -> &[u8] {
    &text[offset as usize..][..len as u32 as usize]
}

/// The first 8 of `len` bytes, padded with ones, which sorts a substring after those that it begins.
#[inline(always)]
fn prefix(text: &[u8], offset: usize, len: usize) -> u64 {
    let eight = text[offset..].first_chunk().copied().unwrap_or_else(|| {
        std::array::from_fn(|index| text.get(offset + index).copied().unwrap_or(0))
    });
    u64::from_be_bytes(eight) | padding(len)
}

#[inline(always)]
fn padding(len: usize) -> u64 {
    u64::MAX >> 8 >> (8 * len.min(8) - 8)
}

#[inline(always)]
fn mixed(key: u64) -> u64 {
    let product = u128::from(key) * u128::from(MIXER);
    (product >> 64) as u64 ^ product as u64
}
