//! Turns a text into the Lyndon word whose suffixes sort as the text's rotations do.

use crate::error::Result;
use crate::runtime::{Control, POLL_WORK};

/// Writes that word to the front of `text`. Returns it, and the offset in it where the text started.
pub(super) fn to_lyndon_root<'t, S: Copy + Ord>(
    text: &'t mut [S],
    control: &mut Control<'_>,
) -> Result<(&'t [S], usize)> {
    // The least rotation is a power of a Lyndon word.
    let (start, period) = least_rotation(text, control)?;
    let start = start % period;
    for part in [0..start, start..period, 0..period] {
        reverse(&mut text[part], control)?;
    }
    Ok((&text[..period], (period - start) % period))
}

fn reverse<S>(symbols: &mut [S], control: &mut Control<'_>) -> Result<()> {
    let (front, back) = symbols.split_at_mut(symbols.len() / 2);
    for (these, those) in front.chunks_mut(POLL_WORK).zip(back.rchunks_mut(POLL_WORK)) {
        control.tick(these.len())?;
        let pairs = these.iter_mut().zip(those.iter_mut().rev());
        pairs.for_each(|(this, that)| std::mem::swap(this, that));
    }
    Ok(())
}

/// Where the least rotation starts, and the length of the primitive root.
fn least_rotation<S: Copy + Ord>(text: &[S], control: &mut Control<'_>) -> Result<(usize, usize)> {
    let len = text.len();
    let at = |offset: usize| text[if offset < len { offset } else { offset - len }];
    // Every start before `candidate`, except `best`, is known not to be least.
    let (mut best, mut candidate, mut matched) = (0, 1, 0);
    while candidate < len && matched < len {
        control.tick(1)?;
        match at(best + matched).cmp(&at(candidate + matched)) {
            std::cmp::Ordering::Equal => matched += 1,
            std::cmp::Ordering::Less => (candidate, matched) = (candidate + matched + 1, 0),
            std::cmp::Ordering::Greater => {
                best = candidate.max(best + matched + 1);
                (candidate, matched) = (best + 1, 0);
            }
        }
    }
    Ok((
        best,
        if candidate < len {
            candidate - best
        } else {
            len
        },
    ))
}
