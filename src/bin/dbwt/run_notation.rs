//! Words as papers write them: `b^5 a^3`.

use std::ffi::OsString;

use anyhow::{Context, Result, bail, ensure};

/// A word of up to this many symbols is spelled out, and so is read exactly as `--word` is.
const LONGEST_SPELLED: u64 = 1 << 20;

#[derive(Clone)]
pub enum Runs {
    Spelled(OsString),
    /// ASCII characters, and how often each is repeated.
    Long(Vec<(u8, u64)>),
}

impl Runs {
    pub fn parse(text: &str) -> Result<Self> {
        let (mut runs, mut rest) = (Vec::new(), text.trim_start());
        while let Some(symbol) = rest.chars().next() {
            if "^(){}".contains(symbol) || symbol.is_control() {
                bail!(
                    "{symbol:?} is no symbol; a run is one character and perhaps a power, as in b^5"
                );
            }
            let length;
            (length, rest) = power(&rest[symbol.len_utf8()..])?;
            runs.push((symbol, length));
            rest = rest.trim_start();
        }
        let len = runs.iter().fold(0, |len, run| run.1.saturating_add(len));
        if len <= LONGEST_SPELLED {
            let repeated = |(symbol, length)| std::iter::repeat_n(symbol, length as usize);
            return Ok(Self::Spelled(
                String::from_iter(runs.into_iter().flat_map(repeated)).into(),
            ));
        }
        ensure!(
            runs.iter().all(|run| run.0.is_ascii()),
            "past {LONGEST_SPELLED} symbols, runs must be of ASCII characters"
        );
        Ok(Self::Long(
            runs.iter()
                .map(|&(symbol, length)| (symbol as u8, length))
                .collect(),
        ))
    }
}

/// The power that `text` starts with, as `^5` or `^{5}`, or else 1; and what follows it.
fn power(text: &str) -> Result<(u64, &str)> {
    let Some(text) = text.strip_prefix('^') else {
        return Ok((1, text));
    };
    let (digits, rest) = match text.strip_prefix('{') {
        Some(braced) => braced.split_once('}').context("a { lacks its }")?,
        None => text.split_at(
            text.find(|next: char| !next.is_ascii_digit())
                .unwrap_or(text.len()),
        ),
    };
    Ok((
        digits
            .parse()
            .ok()
            .context("a power is a whole number below 2^64, as in b^5")?,
        rest,
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_runs_are_spelled_out() {
        for (text, word) in [
            ("b^5 a^3", "bbbbbaaa"),
            (" ab^2c^{1}d^0 ", "abbc"),
            ("1^2 0 é^2", "110éé"),
            ("", ""),
        ] {
            assert!(matches!(Runs::parse(text), Ok(Runs::Spelled(spelled)) if spelled == word));
        }
    }

    #[test]
    fn other_notation_is_refused() {
        for text in [
            "(ab)^3",
            "a^",
            "^3",
            "a^-1",
            "a^2^3",
            "a^{2",
            "a^18446744073709551616",
            "é^9999999",
        ] {
            assert!(Runs::parse(text).is_err(), "{text}");
        }
    }
}
