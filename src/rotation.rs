//! Whether a word is the BWT of the rotations of a text, with no sentinel.
//!
//! Let g be the greatest common divisor of the run lengths. The word is such a BWT exactly when
//! position g + 1 is nice, and the text there is the smallest preimage, a g-th power.

use crate::options::Settings;
use crate::runtime::Control;
use crate::{Error, Options, Result, Sentinel, Symbol, Word, inverse, nice};

/// `Some(k)` if `word` is the rotation BWT of the k-th power of a primitive word, and `None` if it
/// is no rotation BWT. The empty word counts as primitive. The sentinel's order is ignored.
///
/// ```
/// let options = &mut dbwt::Options::new();
/// assert_eq!(dbwt::rotation_power("nnbaaa", options)?, Some(1));
/// assert_eq!(dbwt::rotation_power("bbaa", options)?, Some(2));
/// assert_eq!(dbwt::rotation_power("banana", options)?, None);
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn rotation_power<'w>(
    word: impl Into<Word<'w>>,
    options: &mut Options<'_>,
) -> Result<Option<u64>> {
    let word = word.into();
    options.call(|settings, control, memory| {
        let divisor = run_divisor(word, control)?;
        let mut settings: Settings = *settings;
        settings.sentinel = Sentinel::First;
        let is_bwt = nice::is_nice_row(word, divisor, &settings, control, memory)?;
        Ok(is_bwt.then_some(divisor.max(1) as u64))
    })
}

/// Like [`rotation_power`], and writes the lexicographically smallest preimage, if there is one.
///
/// ```
/// let mut text = [0u8; 6];
/// dbwt::rotation_preimage("nnbaaa", &mut text, &mut dbwt::Options::new())?;
/// assert_eq!(&text, b"abanan");
/// # Ok::<(), dbwt::Error>(())
/// ```
pub fn rotation_preimage<'w, S: Symbol>(
    word: impl Into<Word<'w>>,
    text: &mut [S],
    options: &mut Options<'_>,
) -> Result<Option<u64>> {
    let word = word.into();
    let text = word.output(text, word.elements())?;
    options.call(|_, control, memory| {
        let divisor = run_divisor(word, control)?;
        let write = &mut |reader: &mut inverse::Text<'_>| reader.read_all(text);
        match inverse::decode(word, divisor, Sentinel::First, control, memory, write) {
            Err(Error::NotNice) => Ok(None),
            outcome => outcome.map(|()| Some(divisor.max(1) as u64)),
        }
    })
}

fn run_divisor(word: Word<'_>, control: &mut Control<'_>) -> Result<usize> {
    let mut divisor = 0;
    control.within(0.0, 0.02, |control| {
        word.for_each_run(control, |_, length| {
            if divisor != 1 {
                divisor = gcd(divisor, length);
            }
        })
    })?;
    Ok(divisor)
}

pub(crate) fn gcd(mut a: usize, mut b: usize) -> usize {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
