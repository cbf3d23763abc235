//! A stable sort of indexes by 32-bit keys that allocates nothing and can be cancelled.

use super::permutation::Index;
use super::pieces;
use crate::error::Result;
use crate::runtime::Control;
use crate::strategy::kernels::RADIX_LEN;

const DIGIT_BITS: u32 = 11;
const DIGITS: usize = 1 << DIGIT_BITS;

/// Fills `order` with `0..keys.len()`, ordered by key and then by index. `spare` is as long.
#[inline(never)]
pub(crate) fn stable_order<K: Copy + Into<u32>, I: Index>(
    keys: &[K],
    order: &mut [I],
    spare: &mut [I],
    control: &mut Control<'_>,
) -> Result<()> {
    let len = keys.len();
    let mut varying_bits = 0;
    for piece in pieces(0..len) {
        control.tick(piece.len())?;
        for index in piece {
            order[index] = I::new(index);
            varying_bits |= keys[index].into() ^ keys[0].into();
        }
    }
    if len < RADIX_LEN {
        order.sort_unstable_by_key(|index| (keys[index.get()].into(), index.get()));
        return Ok(());
    }
    for shift in (0..u32::BITS - varying_bits.leading_zeros()).step_by(DIGIT_BITS as usize) {
        let digit = |index: usize| (keys[index].into() >> shift) as usize % DIGITS;
        let mut next = [0; DIGITS];
        for piece in pieces(0..len) {
            control.tick(piece.len())?;
            spare[piece.clone()].copy_from_slice(&order[piece.clone()]);
            piece.for_each(|index| next[digit(index)] += 1);
        }
        let mut start = 0;
        for slot in &mut next {
            start += std::mem::replace(slot, start);
        }
        for piece in pieces(0..len) {
            control.tick(piece.len())?;
            for &index in &spare[piece] {
                let slot = &mut next[digit(index.get())];
                order[*slot] = index;
                *slot += 1;
            }
        }
    }
    Ok(())
}
