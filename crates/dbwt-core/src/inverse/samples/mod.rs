//! Samples of the suffix array and of its inverse, from the BWT alone.
//!
//! If the wanted rows can be the splitters, one pass links them into a list, which is then ranked
//! (`list`). Otherwise a first pass measures the walks, as for the inverse, and a second takes them
//! again with their offsets.

mod list;

use super::subject::Subject;
use super::two_pass::Measured;
use super::two_pass::sampling::Sampled;
use crate::error::{Error, Result};
use crate::options::Options;
use crate::runtime::{Control, Need};
use crate::strategy::{self, Event};
use crate::sys::Shareable;
use crate::word::lf::LfChoice;
use crate::word::symbol::prefix;
use crate::word::{SymbolStats, Word};

/// Sets `samples[k]` to the offset of the suffix in row k × `interval`, for the text whose BWT is
/// `word` with the sentinel at `position`. That makes n / `interval` + 1 values. Rows and offsets count
/// from 0, over all n + 1 suffixes. Fails with [`Error::NotNice`] if there is no such text.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut samples = [0; 4];
/// dbwt::sample_suffix_array("annbaa", 5, 2, &mut samples, &mut dbwt::Options::new())?;
/// assert_eq!(samples, [6, 3, 0, 2]); // $, ana$, banana$, nana$
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn sample_suffix_array<'w>(
    word: impl Into<Word<'w>>,
    position: u64,
    interval: u64,
    samples: &mut [u64],
    options: &mut Options<'_>,
) -> Result<()> {
    sample(
        Sampled::SuffixArray,
        word.into(),
        position,
        interval,
        samples,
        options,
    )
}

/// Like [`sample_suffix_array`], and sets `samples[k]` to the row of the suffix at the offset
/// k × `interval`.
///
/// ```
/// # use dbwt_core as dbwt;
/// let mut samples = [0; 4];
/// dbwt::sample_inverse_suffix_array("annbaa", 5, 2, &mut samples, &mut dbwt::Options::new())?;
/// assert_eq!(samples, [4, 6, 5, 0]); // banana$, nana$, na$, $
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn sample_inverse_suffix_array<'w>(
    word: impl Into<Word<'w>>,
    position: u64,
    interval: u64,
    samples: &mut [u64],
    options: &mut Options<'_>,
) -> Result<()> {
    sample(
        Sampled::Inverse,
        word.into(),
        position,
        interval,
        samples,
        options,
    )
}

fn sample(
    sampled: Sampled,
    word: Word<'_>,
    position: u64,
    interval: u64,
    samples: &mut [u64],
    options: &mut Options<'_>,
) -> Result<()> {
    let (len, interval) = (word.expanded_len()?, interval as usize);
    if interval == 0 {
        return Err(Error::InvalidArgument("the interval must be at least 1"));
    }
    let samples = bytemuck::cast_slice_mut(prefix(samples, len / interval + 1)?);
    let shift = strategy::sampling_shift(len, interval).filter(|_| sampled == Sampled::SuffixArray);
    options.call(|settings, control, memory| {
        let row = settings.numbering.row_of(position, len)?;
        let stats = &control.within(0.0, 0.02, |control| SymbolStats::of(word, control))?;
        let subject = Subject::at(word, stats, settings.sentinel, row);
        let choice = lf_choice(word, stats, control)?;
        memory.provide(choice.need(), |arena| {
            let first_row = settings.sentinel.first_symbol_row();
            choice.build(first_row, arena, control, |lf, mut arena, control| {
                let passes = if shift.is_some() { 1 } else { 2 };
                control.report(Event::Inverse { passes });
                if let Some(shift) = shift {
                    return list::sample(subject, lf, shift, samples, arena, control);
                }
                let mut arena = arena.scope();
                let measured = control.within(0.0, 0.45, |control| {
                    Measured::new(subject, lf, &mut arena, control)
                })?;
                control.within(0.45, 1.0, |control| {
                    measured.sample(sampled, interval, usize::share(samples), arena, control)
                })
            })
        })
    })
}

pub(crate) fn need(word: Word<'_>, control: &mut Control<'_>) -> Result<Need> {
    let stats = SymbolStats::of(word, control)?;
    Ok(lf_choice(word, &stats, control)?.need())
}

fn lf_choice<'a>(
    word: Word<'a>,
    stats: &'a SymbolStats,
    control: &Control<'_>,
) -> Result<LfChoice<'a>> {
    let len = word.expanded_len()?;
    let minimum = Measured::bytes(len, 0)?;
    let on_runs = minimum + Measured::bytes_on_runs(word, stats, 0, control).unwrap_or(0);
    LfChoice::new(word, stats, control.tuning, |offer| {
        let bucketing = usize::from(offer.can_bucket) * list::bucket_bytes(len, control);
        Need {
            minimum,
            preferred: on_runs.max(bucketing.min(strategy::sampling_room(len))),
            most: on_runs.max(bucketing),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Sentinel;
    use crate::common::{encodings, oracle, words};

    #[test]
    fn every_path_gives_the_samples_of_the_sorted_suffixes() {
        for seed in 0..768 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let sentinel = [Sentinel::First, Sentinel::Last][rng.usize(..2)];
            let text = words::of_any_shape(rng, 600);
            let (symbols, position) = oracle::transform(&text, sentinel);
            let interval = [1 << rng.u32(..7), rng.usize(1..40)][seed as usize / 512];
            let expected = oracle::samples(&text, sentinel, interval);
            let other = rng.u64(1..=text.len() as u64 + 1);
            let is_nice = oracle::cycles_at(&symbols, other, sentinel).len() == 1;
            encodings::for_each(&symbols, |encoding, word| {
                let options = Options::new().miniature(seed as u8).sentinel(sentinel);
                let options = &mut options
                    .memory_budget(u64::MAX)
                    .threads(1 + seed as usize % 3);
                for (sampled, expected) in [Sampled::SuffixArray, Sampled::Inverse]
                    .iter()
                    .zip(&expected)
                {
                    let mut run = |position| {
                        let mut samples = vec![u64::MAX; expected.len()];
                        sample(
                            *sampled,
                            word,
                            position,
                            interval as u64,
                            &mut samples,
                            options,
                        )
                        .map(|()| samples)
                    };
                    assert_eq!(
                        run(position).as_ref(),
                        Ok(expected),
                        "seed {seed}, {encoding}"
                    );
                    assert_eq!(run(other).err(), (!is_nice).then_some(Error::NotNice));
                }
            });
        }
    }
}
