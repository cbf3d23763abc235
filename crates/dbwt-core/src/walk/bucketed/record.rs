//! A queued walk as one to three words: its element, its tag and its payload. The tag shares the
//! element's word if both fit, and the payload is left out if there is none.

use crate::strategy::Tuning;
use crate::walk::step::{AGE_SHIFT, TAG_MASK};
use crate::walk::{Group, PayloadLayout};
use crate::word::lf::{GROUP, Lanes};

/// The words of a group's records, by their place in the record.
pub(super) type Columns<L> = [Option<L>; 3];

#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) element_bits: u32,
    /// In a shared word, the age lies between the element and the tag.
    age_bits: u32,
    has_tag_word: bool,
    has_payload: bool,
}

impl Record {
    /// For walks over `len` elements.
    pub(super) fn new(len: usize, layout: PayloadLayout, tuning: &Tuning) -> Self {
        let bits = |largest: usize| usize::BITS - largest.leading_zeros();
        let (element_bits, age_bits) = (bits(len), bits(layout.epoch.map_or(0, |epoch| epoch - 1)));
        debug_assert!(layout.largest_tag <= TAG_MASK);
        Self {
            element_bits,
            age_bits,
            has_tag_word: element_bits + age_bits + bits(layout.largest_tag) > tuning.record_bits,
            has_payload: layout.has_payload,
        }
    }

    pub(super) fn words(self) -> usize {
        1 + usize::from(self.has_tag_word) + usize::from(self.has_payload)
    }

    /// The records of `group`. Shared words are made in `shared`.
    #[inline(always)]
    pub(super) fn pack<'g>(self, group: &'g Group, shared: &'g mut Lanes) -> Columns<&'g Lanes> {
        let payloads = self.has_payload.then_some(&group.payloads);
        if self.has_tag_word {
            return [Some(&group.elements), Some(&group.tags), payloads];
        }
        for (lane, word) in shared.iter_mut().enumerate() {
            let (tag, age) = (group.tags[lane] & TAG_MASK, group.tags[lane] >> AGE_SHIFT);
            *word = group.elements[lane] | (tag << self.age_bits | age) << self.element_bits;
        }
        [Some(shared), payloads, None]
    }

    /// Where records are read to, before [`Self::unpack`].
    #[inline(always)]
    pub(super) fn columns(self, group: &mut Group) -> Columns<&mut Lanes> {
        let payloads = self.has_payload.then_some(&mut group.payloads);
        match self.has_tag_word {
            true => [Some(&mut group.elements), Some(&mut group.tags), payloads],
            false => [Some(&mut group.elements), payloads, None],
        }
    }

    /// Splits the shared words, which stand in place of the elements.
    #[inline(always)]
    pub(super) fn unpack(self, group: &mut Group) {
        if self.has_tag_word {
            return;
        }
        for lane in 0..GROUP {
            let rest = group.elements[lane] >> self.element_bits;
            let age = rest & ((1 << self.age_bits) - 1);
            group.tags[lane] = rest >> self.age_bits | age << AGE_SHIFT;
            group.elements[lane] &= (1 << self.element_bits) - 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Options;

    /// The lengths and tags of a human genome's walks, which no test can afford to take.
    #[test]
    fn a_record_keeps_every_bit_of_a_walk_beyond_32_bit_rows() {
        const HUMAN: usize = 6_200_000_000;
        let (rng, tuning) = (&mut fastrand::Rng::with_seed(1), Options::new().tuning);
        for (len, largest_tag, epoch, has_payload, words) in [
            (HUMAN, HUMAN / 64, None, false, 1),
            (HUMAN, (1 << 31) - 1, None, false, 1),
            (HUMAN, 1 << 31, None, false, 2),
            (HUMAN, (1 << 27) - 1, Some(12), false, 1),
            (HUMAN, 1 << 27, Some(12), false, 2),
            (HUMAN, (1 << 26) - 1, Some(32), true, 2),
            (HUMAN, HUMAN, Some(28), true, 3),
            (1 << 40, 1 << 40, Some(1), true, 3),
        ] {
            let layout = PayloadLayout {
                largest_tag,
                epoch,
                has_payload,
            };
            let record = Record::new(len, layout, &tuning);
            assert_eq!(record.words(), words, "{len}, {largest_tag}");
            let (mut group, mut read) = (Group::EMPTY, Group::EMPTY);
            for lane in 0..GROUP {
                let mut up_to = |most: usize| [most, rng.usize(..=most)][lane.min(1)];
                group.elements[lane] = up_to(len - 1);
                group.tags[lane] = up_to(largest_tag) | up_to(epoch.unwrap_or(1) - 1) << AGE_SHIFT;
                group.payloads[lane] = up_to(usize::from(has_payload) * usize::MAX);
            }
            let shared = &mut [0; GROUP];
            let stored = record.pack(&group, shared).into_iter().flatten();
            for (to, from) in record.columns(&mut read).into_iter().flatten().zip(stored) {
                *to = *from;
            }
            record.unpack(&mut read);
            assert_eq!(
                [read.elements, read.tags, read.payloads],
                [group.elements, group.tags, group.payloads]
            );
        }
    }
}
