//! What is to be inverted.

use crate::options::Sentinel;
use crate::word::{SymbolStats, Window, Word};

/// A word, and where its walks end: at the one row of its sentinel, or at the first rows of a column.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) word: Word<'a>,
    pub(crate) stats: &'a SymbolStats,
    pub(crate) sentinel: Sentinel,
    pub(crate) window: Window,
}

impl<'a> Subject<'a> {
    /// A word with its sentinel in `row`.
    pub(super) fn at(
        word: Word<'a>,
        stats: &'a SymbolStats,
        sentinel: Sentinel,
        row: usize,
    ) -> Self {
        Self {
            word,
            stats,
            sentinel,
            window: Window::single(row),
        }
    }
}
