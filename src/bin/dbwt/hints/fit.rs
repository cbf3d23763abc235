//! A reading that has a text, put as the flags that ask for it.

use std::fmt;

use anyhow::Result;
use dbwt::Sentinel;
use dbwt::formats::{Alphabet, Format, Framing, Record, WordFile};
use dbwt::index::words::conventions::{Convention, Interpretation, Order, Tally};

use super::Question;
use crate::marker::{order_flag, quoted};
use crate::output::visible;

const SHOWN_SYMBOLS: usize = 60;

pub struct Fit {
    /// Which of the other formats, if not the file's own.
    pub(super) source: Option<usize>,
    pub convention: Convention,
    /// They take the place of all flags for the index, the marker and rotations.
    flags: String,
    reason: String,
    /// Only for a short word.
    pub(super) text: Option<String>,
}

impl Fit {
    pub(super) fn marker(&self) -> Option<u32> {
        match self.convention {
            Convention::Marker { symbol, .. } => Some(symbol),
            _ => None,
        }
    }

    /// Whether both are known to have the same text.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        self.text.is_some() && self.text == other.text
    }

    pub(super) fn adoption(&self) -> String {
        format!("{}, so it is read as with `{}`", self.reason, self.flags)
    }
}

impl fmt::Display for Fit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: `{}` gives ", self.reason, self.flags)?;
        let Some(text) = &self.text else {
            return f.write_str("a text");
        };
        let shown: String = text.chars().take(SHOWN_SYMBOLS).collect();
        let more = if shown.len() < text.len() { "..." } else { "" };
        write!(f, "{}{more}", visible(&shown))
    }
}

fn how_it_sorts(order: Order) -> &'static str {
    match order {
        Order::First => "",
        Order::Last => " if it sorts last",
        Order::Code => " if it sorts by its code",
    }
}

impl Question<'_> {
    pub(super) fn fit(
        &self,
        source: Option<usize>,
        format: Format,
        record: &Record,
        convention: Convention,
        tally: &Tally,
    ) -> Result<Fit> {
        let mut text = self.short_text(record, convention)?;
        let mut flags = Vec::new();
        let is_default = |symbol| symbol == u32::from('$') && record.alphabet != Alphabet::Raw;
        let names_marker =
            matches!(convention, Convention::Marker { symbol, .. } if !is_default(symbol));
        // Naming a marker, or ceasing to, changes how a format is detected.
        let was_implied = self.input.sentinel.is_some() && !names_marker;
        let is_implied = names_marker && format != Format::Raw;
        if self.input.format.is_none() && (source.is_some() || was_implied || is_implied) {
            flags.push(format!("--format {}", format.name()));
        }
        let reason = match convention {
            Convention::Marker { symbol, order } => {
                let marker = quoted(record.alphabet, symbol);
                flags.extend(names_marker.then(|| format!("--sentinel {marker}")));
                flags
                    .extend((order != Order::First || flags.is_empty()).then(|| order_flag(order)));
                if let Some(start) = tally.start_marker(convention) {
                    let start_character = record.alphabet.character(start);
                    if text
                        .as_ref()
                        .is_none_or(|text| text.starts_with(start_character))
                    {
                        flags.push(format!("--start-marker {}", quoted(record.alphabet, start)));
                        text = text.map(|text| text[start_character.len_utf8()..].into());
                    }
                }
                let sorting = how_it_sorts(order);
                format!("{marker} occurs once and is a valid sentinel{sorting}")
            }
            Convention::Index { index, sentinel } => {
                let is_last = sentinel == Sentinel::Last;
                flags.push(format!("--index {index}"));
                flags.extend(is_last.then(|| order_flag(Order::Last)));
                let sorting = if is_last { "last" } else { "first" };
                let counting = self.counting(index)?;
                format!("the index is valid for a sentinel that sorts {sorting}{counting}")
            }
            Convention::Rotations { row } if self.numbers()?.is_some() => {
                flags.push(format!("--rotations --index {row}"));
                format!("the word is a BWT of rotations{}", self.counting(row)?)
            }
            Convention::Rotations { .. } => {
                flags.push("--rotations".into());
                "the word is a BWT of rotations, whose row goes with --index".into()
            }
        };
        let reading = if source.is_some() { "as text, " } else { "" };
        Ok(Fit {
            source,
            convention,
            flags: flags.join(" "),
            reason: format!("{reading}{reason}"),
            text,
        })
    }

    /// What the user's number means, if it is to be `index`.
    fn counting(&self, index: u64) -> Result<&'static str> {
        Ok(match self.numbers()? {
            Some(numbers) if index < numbers.given => ", with your number counted from 1",
            Some(numbers) if index > numbers.given => ", with your number counted from 0",
            _ => "",
        })
    }

    /// `file` stores its indexes, and fits if all of them do.
    pub(super) fn container_fit(
        &self,
        source: Option<usize>,
        file: &WordFile,
    ) -> Result<Option<Fit>> {
        let stored = |record: &Record| {
            let (index, sentinel) = (record.primary_index.unwrap_or(0), record.sentinel);
            match record.framing {
                Framing::Rotations => Convention::Rotations { row: index },
                _ => Convention::Index { index, sentinel },
            }
        };
        let mut text = Some(String::new());
        for record in &file.records {
            let reading = Interpretation::new(record, stored(record))?;
            if !(self.run).with_options(record, |mut options, _| reading.fits(&mut options))? {
                return Ok(None);
            }
            let block = self.short_text(record, stored(record))?;
            text = text.zip(block).map(|(text, block)| text + &block);
        }
        Ok(Some(Fit {
            source,
            convention: stored(&file.records[0]),
            flags: format!("--format {}", file.format.name()),
            reason: "the file starts with a valid index".into(),
            text,
        }))
    }
}
