//! What is to be inverted.

use crate::options::Sentinel;
use crate::word::{Survey, Window, Word};

/// A word, and where its walks end: at the one row of its sentinel, or at the first rows of a column.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub(crate) word: Word<'a>,
    pub(crate) survey: &'a Survey,
    pub(crate) sentinel: Sentinel,
    pub(crate) window: Window,
}
