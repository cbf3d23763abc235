//! `dbwt census --words`

use std::io::Write;
use std::ops::RangeInclusive;

use anyhow::Result;
use dbwt::explain::{Cycles, cycles};
use dbwt::formats::Alphabet;
use dbwt::{Census, Options};

use crate::output::{join, spell};
use crate::runner::ThreadArgs;

pub const HEADER: &str =
    "word\tsmallest_preimage\tcycles\tnice_positions\th\ttexts\tcycles_with_sentinel";
pub const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
/// The words whose h is found at once.
const BLOCK_WORDS: usize = 1 << 22;

/// A line for each word whose h is wanted.
pub fn list(
    words: &Census,
    wanted: &RangeInclusive<u32>,
    threads: &ThreadArgs,
    out: &mut dyn Write,
) -> Result<()> {
    let mut counts = Vec::new();
    for first in (0..words.words()).step_by(BLOCK_WORDS) {
        counts.resize(BLOCK_WORDS.min((words.words() - first) as usize), 0);
        threads.with_bar(|mut options, _| {
            dbwt::census_by_word(words, first, &mut counts, &mut options)
        })?;
        let chosen = (first..)
            .zip(&counts)
            .filter(|&(_, &h)| wanted.contains(&h.into()));
        for word in chosen.filter_map(|(index, _)| words.word(index)) {
            list_word(&word, out)?;
        }
        out.flush()?;
    }
    Ok(())
}

fn list_word(word: &[u8], out: &mut dyn Write) -> Result<()> {
    let (options, alphabet) = (&mut Options::new(), Alphabet::Letters(LETTERS));
    let or_dash = |field: String| if field.is_empty() { "-".into() } else { field };
    let mut preimage = vec![0u32; word.len()];
    if dbwt::rotation_preimage(word, &mut preimage, options)?.is_none() {
        preimage.clear();
    }
    let nice = dbwt::nice_positions(word, options)?;
    let (mut texts, mut permutations) = (Vec::new(), Vec::new());
    for &position in &nice {
        let mut text = vec![0u32; word.len()];
        dbwt::invert(word, position, &mut text, options)?;
        texts.push(spell(alphabet, text));
        permutations.push(Cycles(&cycles(word.into(), Some(position), options)?).to_string());
    }
    let fields = [
        spell(alphabet, word.iter().map(|&symbol| symbol.into())),
        spell(alphabet, preimage),
        Cycles(&cycles(word.into(), None, options)?).to_string(),
        join(&nice, ","),
        nice.len().to_string(),
        texts.join(","),
        permutations.join(","),
    ];
    Ok(writeln!(out, "{}", join(fields.map(or_dash), "\t"))?)
}
