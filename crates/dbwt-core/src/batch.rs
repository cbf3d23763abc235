//! The number of nice positions of each of many words, a word to a thread.

use crate::error::{Error, Result};
use crate::nice::nice_positions_into;
use crate::options::Options;
use crate::runtime::{Job, POLL_WORK};
use crate::strategy;
use crate::word::{Symbols, Word};

/// Sets `counts[i]` to the number of nice positions of word i, which the paper calls h.
///
/// The words lie one after another in `symbols`, a slice of `u8`, `u16` or `u32`. Word i ends at offset
/// `ends[i]`; without `ends`, all are equally long. The options' range is ignored.
///
/// Each thread takes whole words, and allocates what they need. With a workspace or a memory limit,
/// words of more than 64 bytes go one at a time, and [`Task::NicePositions`](crate::Task) is theirs.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut counts = [0; 2];
/// dbwt::count_nice_positions("annnaabanana", None, &mut counts, &mut dbwt::Options::new())?;
/// assert_eq!(counts, [2, 0]);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn count_nice_positions<'w>(
    symbols: impl Into<Word<'w>>,
    ends: Option<&[u64]>,
    counts: &mut [u64],
    options: &mut Options<'_>,
) -> Result<()> {
    let batch = Batch::new(symbols.into(), ends, counts.len())?;
    let (settings, tuning) = (options.settings, options.tuning);
    Job::run(options, |job| {
        let (total, may_allocate) = (batch.symbols.elements(), job.may_allocate_freely());
        let takes_one_thread = |word: Word<'_>| {
            strategy::batch_word_takes_one_thread(&tuning, settings.engine, word, may_allocate)
        };
        let chunk_len = (POLL_WORK * counts.len() / total.max(1)).clamp(1, POLL_WORK);
        let (work, firsts) = (total + counts.len(), (0..).step_by(chunk_len));
        let chunks = counts.chunks_mut(chunk_len).zip(firsts);
        job.control.share(work, chunks, |(counts, first), worker| {
            let mut options = Options::new()
                .engine(settings.engine)
                .sentinel(settings.sentinel);
            options.tuning = tuning;
            for (count, number) in counts.iter_mut().zip(first..) {
                let word = batch.word(number);
                *count = LEFT_OVER;
                if takes_one_thread(word) {
                    *count = nice_positions_into(word, &mut [], &mut options)?;
                    worker.tick(word.elements() + 1)?;
                }
            }
            Ok(())
        })?;
        let words = counts.len();
        for (number, count) in counts.iter_mut().enumerate() {
            if *count == LEFT_OVER {
                let search = |options: &mut Options<'_>| {
                    nice_positions_into(batch.word(number), &mut [], options)
                };
                *count = job.share(number, words, |job| job.call(settings.sentinel, search))?;
            }
        }
        Ok(())
    })
}

/// In place of the count of a word that needs all threads, or the call's one workspace.
const LEFT_OVER: u64 = u64::MAX;

struct Batch<'a> {
    symbols: Word<'a>,
    ends: Option<&'a [u64]>,
    /// That of each word, if there are no `ends`.
    word_len: usize,
}

impl<'a> Batch<'a> {
    fn new(symbols: Word<'a>, ends: Option<&'a [u64]>, words: usize) -> Result<Self> {
        if matches!(symbols.symbols, Symbols::Packed(_) | Symbols::Runs { .. }) {
            return Err(Error::InvalidArgument(
                "the words of a batch are bytes, or integers of 16 or 32 bits",
            ));
        }
        let word_len = symbols.elements().checked_div(words).unwrap_or(0);
        match ends {
            None if word_len * words != symbols.elements() => Err(Error::InvalidArgument(
                "the symbols do not divide into that many words of one length",
            )),
            Some(ends) if ends.len() != words => Err(Error::InvalidArgument(
                "each word needs one end and one count",
            )),
            Some(ends)
                if !ends.is_sorted() || ends.last().copied().unwrap_or(0) != symbols.len() =>
            {
                Err(Error::InvalidArgument(
                    "the words' ends must not descend, and the last must be the number of symbols",
                ))
            }
            _ => Ok(Self {
                symbols,
                ends,
                word_len,
            }),
        }
    }

    #[inline]
    fn word(&self, number: usize) -> Word<'a> {
        let start = |number: usize| match (self.ends, number) {
            (Some(ends), 1..) => ends[number - 1] as usize,
            _ => number * self.word_len,
        };
        let range = start(number)..start(number + 1);
        match self.symbols.symbols {
            Symbols::Bytes(symbols) => symbols[range].into(),
            Symbols::U16(symbols) => symbols[range].into(),
            Symbols::U32(symbols) => symbols[range].into(),
            _ => unreachable!("`new` refuses other encodings"),
        }
    }
}
