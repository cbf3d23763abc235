//! Runs written out, a byte a symbol.

/// Runs up to this long take one store, and no branch on their length.
const SHORT_RUN: usize = 16;

/// Fills a buffer with runs whose lengths sum to its own.
#[doc(hidden)]
pub struct RunWriter<'a> {
    symbols: &'a mut [u8],
    written: usize,
}

impl<'a> RunWriter<'a> {
    pub fn new(symbols: &'a mut [u8]) -> Self {
        Self {
            symbols,
            written: 0,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, symbol: u8, length: usize) {
        let rest = &mut self.symbols[self.written..];
        match rest.first_chunk_mut() {
            Some(short) if length <= SHORT_RUN => *short = [symbol; SHORT_RUN],
            _ => fill(&mut rest[..length], symbol),
        }
        self.written += length;
    }
}

/// Out of line, or the compiler makes one call of `memset` serve both cases.
#[inline(never)]
fn fill(run: &mut [u8], symbol: u8) {
    run.fill(symbol);
}
