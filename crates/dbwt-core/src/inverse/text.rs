//! The handle through which a caller reads a decoded text.

use crate::error::{Error, Result};
use crate::word::Word;
use crate::word::symbol::{Output, Symbol};

/// Is told the suffix array's value in some rows, from any thread, while a text is decoded.
#[derive(Clone, Copy)]
#[doc(hidden)]
pub struct Probe<'a> {
    /// Selects the rows in which these bits are 0, except the sentinel's.
    pub row_mask: usize,
    pub report: &'a (dyn Fn(usize, usize) + Sync),
}

/// What a text is read from. It hides the lifetimes of the decoder.
pub(super) trait TextSource {
    fn read(&mut self, offset: usize, text: Output<'_>, probe: Option<Probe<'_>>) -> Result<()>;
    fn offset_of(&mut self, row: usize) -> Result<usize>;
}

/// A text that is decoded on demand; see [`with_text`](crate::with_text).
pub struct Text<'a> {
    pub(super) word: Word<'a>,
    pub(super) source: &'a mut (dyn TextSource + 'a),
}

impl Text<'_> {
    /// Fills `symbols` from the text's 0-based `offset` on.
    pub fn read<S: Symbol>(&mut self, offset: u64, symbols: &mut [S]) -> Result<()> {
        self.read_probing(offset, symbols, None)
    }

    #[doc(hidden)]
    pub fn read_probing<S: Symbol>(
        &mut self,
        offset: u64,
        symbols: &mut [S],
        probe: Option<Probe<'_>>,
    ) -> Result<()> {
        let len = symbols.len();
        if offset.saturating_add(len as u64) > self.word.len() {
            return Err(Error::InvalidArgument(
                "the part asked for ends past the text",
            ));
        }
        let symbols = self.word.room_in(symbols, len)?;
        self.source.read(offset as usize, S::output(symbols), probe)
    }

    /// Where the suffix in `row` starts.
    pub(crate) fn offset_of(&mut self, row: usize) -> Result<usize> {
        self.source.offset_of(row)
    }
}
