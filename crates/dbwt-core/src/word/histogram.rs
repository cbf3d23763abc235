//! Counts bytes 64 at a time: by a comparison for each symbol while those are few.

use crate::strategy::kernels::MOST_COMPARED;
use crate::sys::{Cpu, equal_mask};

/// The occurrences of each byte.
pub(crate) type Counts = [usize; 256];

/// Visits each block of 64 with its index, and a bit for each place that is in use.
#[inline(always)]
pub(super) fn for_each_block(symbols: &[u8], mut visit: impl FnMut(usize, &[u8; 64], u64)) {
    let mut padded = [0; 64];
    for (index, block) in symbols.chunks(64).enumerate() {
        let used = u64::MAX >> (64 - block.len());
        let block = block.first_chunk().unwrap_or_else(|| {
            padded[..block.len()].copy_from_slice(block);
            &padded
        });
        visit(index, block, used);
    }
}

/// Adds `symbols` to `counts`.
#[inline(always)]
pub(super) fn add_symbols(cpu: Cpu, symbols: &[u8], counts: &mut Counts) {
    add_blocks(cpu, symbols, counts, |_| {});
}

/// Like [`add_symbols`], and tells `visit` the number of different symbols in each block.
#[inline(always)]
pub(super) fn add_blocks(
    cpu: Cpu,
    symbols: &[u8],
    counts: &mut Counts,
    mut visit: impl FnMut(usize),
) {
    let (mut known, mut known_len) = ([0; MOST_COMPARED], 0);
    for_each_block(
        symbols,
        #[inline(always)]
        |_, block, mut left| {
            let (mut distinct, mut index) = (0, 0);
            while index < known_len || left != 0 && index < MOST_COMPARED {
                if index == known_len {
                    known[index] = block[left.trailing_zeros() as usize];
                    known_len += 1;
                }
                let places = equal_mask(cpu, block, known[index]) & left;
                counts[usize::from(known[index])] += places.count_ones() as usize;
                distinct += usize::from(places != 0);
                (left, index) = (left & !places, index + 1);
            }
            while let Some(&symbol) = block.get(left.trailing_zeros() as usize) {
                let places = equal_mask(cpu, block, symbol) & left;
                counts[usize::from(symbol)] += places.count_ones() as usize;
                (left, distinct) = (left & !places, distinct + 1);
            }
            visit(distinct);
        },
    );
}

/// [`add_symbols`] for a large alphabet.
#[inline(always)]
pub(super) fn add_one_by_one(symbols: &[u8], counts: &mut Counts) {
    // Apart, so that the symbols of a run do not wait for each other's counter.
    const TABLES: usize = 4;
    let mut tables = [[0u32; 256]; TABLES];
    let (groups, rest) = symbols.as_chunks::<TABLES>();
    for group in groups {
        for (table, &symbol) in tables.iter_mut().zip(group) {
            table[usize::from(symbol)] += 1;
        }
    }
    rest.iter()
        .for_each(|&symbol| counts[usize::from(symbol)] += 1);
    for (symbol, count) in counts.iter_mut().enumerate() {
        *count += tables
            .iter()
            .map(|table| table[symbol] as usize)
            .sum::<usize>();
    }
}
