//! The comparison of a decoded text with what the files beside it say.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::error::Result;
use crate::formats::record::Record;
use crate::formats::source::with_capacity;
use crate::formats::tools::bwa::companions::{Pac, SuffixSamples};
use crate::inverse::{Probe, with_probed_text};
use crate::options::Options;

/// Symbols decoded at a time.
const PART_LEN: usize = 1 << 26;

/// Where a text first departs from what is known of it.
#[derive(Default, PartialEq, Eq)]
pub(super) struct Departures {
    /// An offset in the text.
    pub(super) from_pac: Option<usize>,
    /// An offset in the text. Looked for only if there is no .pac, which implies it.
    pub(super) from_reverse_complement: Option<usize>,
    /// A row.
    pub(super) from_samples: Option<usize>,
}

/// Decodes the text at a primary index, by which `options` must count.
pub(super) fn compare(
    record: &Record,
    primary_index: u64,
    pac: Option<&Pac>,
    samples: Option<&SuffixSamples>,
    options: &mut Options<'_>,
) -> Result<Departures> {
    let word = record.word();
    let (len, wrong_row) = (word.elements(), AtomicUsize::new(usize::MAX));
    let report = |row, offset| {
        if samples.is_some_and(|samples| samples.contradicts(row, offset)) {
            wrong_row.fetch_min(row, Relaxed);
        }
    };
    let probe = samples.map(|samples| Probe {
        row_mask: samples.interval - 1,
        report: &report,
    });
    let mut found = Departures::default();
    let mut buffer = with_capacity::<u8>(2 * PART_LEN.min(len))?;
    buffer.resize(2 * PART_LEN.min(len), 0);
    with_probed_text(word, primary_index, options, |text| {
        report(primary_index as usize, 0);
        let end = if pac.is_some() { len } else { len.div_ceil(2) };
        for start in (0..end).step_by(PART_LEN) {
            let part_len = PART_LEN.min(end - start);
            let (part, mirror) = buffer[..2 * part_len].split_at_mut(part_len);
            text.read_probing(start as u64, part, probe)?;
            if let Some(pac) = pac {
                let wrong = (start..)
                    .zip(&*part)
                    .find(|&(offset, &symbol)| symbol != pac.symbol(offset));
                found.from_pac = wrong.map(|(offset, _)| offset);
            } else {
                text.read_probing((len - start - part_len) as u64, mirror, probe)?;
                let wrong = part
                    .iter()
                    .zip(mirror.iter().rev())
                    .position(|(a, b)| a + b != 3);
                found.from_reverse_complement = wrong.map(|index| start + index);
            }
            if found != Departures::default() {
                break;
            }
        }
        Ok(())
    })?;
    found.from_samples = Some(wrong_row.into_inner()).filter(|&row| row != usize::MAX);
    Ok(found)
}
