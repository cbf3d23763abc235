//! Whether a BWT's text and suffix array samples are those that an index claims.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::error::{Error, Result};
use crate::inverse::{Probe, with_text};
use crate::options::Options;
use crate::word::Word;

/// The most symbols that [`Claims::bases`] gives at once.
pub(crate) const MOST_BASES: usize = 28;
/// Symbols decoded at a time.
const PART_LEN: usize = 1 << 26;

/// What an index says about its text. It may say anything: offsets can be out of range.
pub(crate) trait Claims: Sync {
    /// Rows that are multiples of 2^this have a claimed offset (rows 0..=n, the sentinel's included).
    fn sample_shift(&self) -> u32;
    /// The claimed suffix array value of such a row; n for the row of the empty suffix.
    fn offset(&self, row: usize) -> u64;
    /// `len` (1 to 28) claimed symbols of the text from `start`, two bits each, the first in the low
    /// bits, the rest zero. start + len <= n.
    fn bases(&self, start: usize, len: usize) -> u64;
    fn prefetch_offset(&self, row: usize);
    fn prefetch_bases(&self, start: usize);
}

/// Whether the 2-bit word, with the sentinel in `row`, is a BWT whose text and samples are all as
/// claimed. `options` says where the sentinel sorts.
pub(crate) fn confirms(
    word: Word<'_>,
    row: usize,
    claims: &impl Claims,
    options: &mut Options<'_>,
) -> Result<bool> {
    let (len, row_mask) = (word.elements(), (1 << claims.sample_shift()) - 1);
    let agrees = AtomicBool::new(true);
    let report = |row: usize, offset: usize| {
        if row & row_mask == 0 && claims.offset(row) != offset as u64 {
            agrees.store(false, Relaxed);
        }
    };
    let probe = Probe {
        row_mask,
        report: &report,
    };
    let position = options.settings.numbering.position_of(row);
    let mut part = vec![0u8; len.min(PART_LEN)];
    let decoded = with_text(word, position, options, |text| {
        report(row, 0);
        for start in (0..len).step_by(PART_LEN) {
            let part = &mut part[..PART_LEN.min(len - start)];
            text.read_probing(start as u64, part, Some(probe))?;
            for (start, symbols) in (start..).step_by(MOST_BASES).zip(part.chunks(MOST_BASES)) {
                let pack = |bases: u64, &symbol: &u8| bases << 2 | u64::from(symbol);
                if claims.bases(start, symbols.len()) != symbols.iter().rev().fold(0, pack) {
                    agrees.store(false, Relaxed);
                }
            }
        }
        Ok(())
    });
    match decoded {
        Err(Error::NotNice) => Ok(false),
        other => other.map(|()| agrees.into_inner()),
    }
}
