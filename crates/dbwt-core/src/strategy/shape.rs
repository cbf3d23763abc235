//! What the choices know of a word.

/// The mean run length below which a few bytes a symbol are no more than what a run takes.
const SHORT_RUN: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Bytes,
    /// Two bits a symbol, in any layout.
    Packed,
    /// 16 or 32 bits a symbol.
    Wide,
    Runs,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WordShape {
    pub(crate) encoding: Encoding,
    pub(crate) len: usize,
    /// The number of maximal runs.
    pub(crate) runs: usize,
    /// The number of different symbols; 0 if they are wide.
    pub(crate) alphabet_size: usize,
    /// Those of a block-alphabet table, unless they were too many to count.
    pub(crate) overflow_blocks: Option<usize>,
    /// The symbols that a bit-plane table has no code for.
    pub(crate) escapes: usize,
}

impl WordShape {
    pub(super) fn has_short_runs(&self) -> bool {
        self.len < SHORT_RUN * self.runs
    }

    /// Whether its runs average at least this many symbols.
    pub(super) fn has_runs_of(&self, mean: usize) -> bool {
        self.len / mean >= self.runs.max(1)
    }

    /// Whether a symbol fits a byte, and can be read by its index.
    pub(super) fn is_indexed_bytes(&self) -> bool {
        matches!(self.encoding, Encoding::Bytes | Encoding::Packed)
    }
}
