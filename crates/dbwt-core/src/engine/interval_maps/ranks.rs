//! Marked indexes, and how many of them come before any index, in one read.

pub(super) const BLOCK_LEN: usize = 32;

/// The rank of the block's first index, and a bit for each index that is marked.
pub(super) type Block = [u32; 2];

/// Marks these indexes, in any order, and no others. Ranks count up from `first_rank`.
#[inline(always)]
pub(super) fn mark(blocks: &mut [Block], first_rank: u32, indexes: impl Iterator<Item = usize>) {
    blocks.fill([0; 2]);
    for index in indexes {
        blocks[index / BLOCK_LEN][1] |= 1 << (index % BLOCK_LEN);
    }
    let mut rank = first_rank;
    for [before, marks] in blocks {
        *before = rank;
        rank += marks.count_ones();
    }
}

#[inline(always)]
pub(super) fn rank(blocks: &[Block], index: usize) -> u32 {
    let [before, marks] = blocks[index / BLOCK_LEN];
    before + (marks & !(u32::MAX << (index % BLOCK_LEN))).count_ones()
}
