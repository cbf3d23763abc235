//! The choice of the table that answers LF. `word::lf` describes each.

use super::{Encoding, Tuning, WordShape, is_wide};

/// Past this many symbols, counting within a block costs more than an array's memory is worth.
const SMALL_ALPHABET: usize = 16;
/// An overflow block or an escape is a cache miss that is not prefetched. A table may have one for
/// so many symbols.
const SYMBOLS_AN_OVERFLOW_BLOCK: usize = 512;
const SYMBOLS_AN_ESCAPE: usize = 128;

/// A way to answer LF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LfKind {
    /// Each element's row, stored.
    Array,
    /// A rank table with four letters for each block.
    BlockAlphabet,
    /// A rank table with eight letters for each superblock.
    BitPlanes,
    /// Occurrence counts over the caller's own bytes, packed symbols or runs.
    InPlace,
    /// Runs written out as bytes, and a table of those.
    Expanded,
}

/// The fastest kind that keeps the memory promises, and one that may need less.
pub(crate) fn lf_kinds(tuning: &Tuning, word: &WordShape) -> (LfKind, LfKind) {
    let only = |kind| (kind, kind);
    let or_in_place = |kind| (kind, LfKind::InPlace);
    let wants = |kind, suits: bool| tuning.lf.map_or(suits, |forced| forced == kind);
    // Its rows have 32 bits.
    let can_have_block_alphabets = !is_wide(tuning, word.len) && word.overflow_blocks.is_some();
    match (word.encoding, tuning.lf) {
        (Encoding::Runs, Some(LfKind::InPlace)) => only(LfKind::InPlace),
        (Encoding::Runs, _) if word.has_short_runs() => or_in_place(LfKind::Expanded),
        (Encoding::Runs, _) => only(LfKind::InPlace),
        (Encoding::Wide, _) | (_, Some(LfKind::Array)) => only(LfKind::Array),
        _ if word.len < tuning.compact_len => only(LfKind::Array),
        (Encoding::Packed, _) | (_, Some(LfKind::InPlace)) => only(LfKind::InPlace),
        _ if can_have_block_alphabets && wants(LfKind::BlockAlphabet, true) => {
            or_in_place(LfKind::BlockAlphabet)
        }
        _ if wants(
            LfKind::BitPlanes,
            word.escapes <= word.len / SYMBOLS_AN_ESCAPE,
        ) =>
        {
            or_in_place(LfKind::BitPlanes)
        }
        _ if word.alphabet_size <= SMALL_ALPHABET => only(LfKind::InPlace),
        _ => or_in_place(LfKind::Array),
    }
}

/// No longer word of bytes or 2-bit symbols has to have an array.
pub(crate) fn longest_array_word(tuning: &Tuning) -> usize {
    tuning.compact_len
}

/// Whether [`lf_kinds`] may give an array for this word, once its runs are written out as bytes.
pub(crate) fn may_expand_to_array(tuning: &Tuning, word: &WordShape) -> bool {
    word.len < tuning.compact_len
        || tuning.lf == Some(LfKind::Array)
        || word.alphabet_size > SMALL_ALPHABET
}

/// The most overflow blocks that a block-alphabet table of `len` symbols may have. `None` if so
/// short a word gets an array in any case.
pub(crate) fn most_overflow_blocks(tuning: &Tuning, len: usize) -> Option<usize> {
    (len >= tuning.compact_len).then_some(match tuning.lf {
        None => len / SYMBOLS_AN_OVERFLOW_BLOCK,
        Some(_) => usize::MAX,
    })
}

/// The steps that a bucketed walk takes between two queues. `None` if walks are never bucketed on
/// this table: that pays only for a long word, of which a cache line holds many symbols.
pub(crate) fn bucket_stride(tuning: &Tuning, word: &WordShape, kind: LfKind) -> Option<usize> {
    // k steps scatter a queue over a bucket for each word of k symbols.
    let stride = match (kind, word.encoding) {
        (LfKind::Array, _) | (LfKind::InPlace, Encoding::Runs) => return None,
        (LfKind::InPlace, _) if word.alphabet_size > SMALL_ALPHABET => 1,
        _ => 2,
    };
    (word.len >= tuning.bucketed_len).then_some(stride)
}

/// Whether walks to a wide window may be compacted on this table. DNA with a fifth letter mostly has
/// gaps of N, and the pass that met one would have to start again.
pub(crate) fn may_compact(tuning: &Tuning, word: &WordShape, kind: LfKind) -> bool {
    kind == LfKind::Array || word.alphabet_size <= 4 && bucket_stride(tuning, word, kind).is_none()
}
