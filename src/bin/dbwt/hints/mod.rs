//! The convention that the flags ask for, and the others that fit when it does not.

mod fit;

use anyhow::{Result, bail, ensure};
use dbwt::formats::{Framing, Record, WordFile};
use dbwt::index::words::conventions::{Convention, Interpretation, Numbers, Order, Rivals, Tally};

use crate::input::{InputArgs, PositionArgs, no_index};
use crate::marker::quoted;
use crate::output::{label, note};
use crate::runner::RunArgs;
pub use fit::Fit;

/// An input of at most so many symbols is tried in every way, also when the first way fits.
const SHORT_LEN: u64 = 10_000;
/// The markers that are tried on a short and on a long input. Each costs up to two passes.
const SHORT_MARKERS: usize = 24;
const LONG_MARKERS: usize = 2;
const MOST_HINTS: usize = 8;

/// A file, with the flags that say how to take its words.
pub struct Question<'a> {
    input: &'a InputArgs,
    position: &'a PositionArgs,
    pub run: &'a RunArgs,
    pub file: &'a WordFile,
    pub is_short: bool,
}

/// The other readings of a record that have a text, the likeliest first.
#[derive(Default)]
pub struct Findings {
    /// The same bytes in other formats.
    sources: Vec<WordFile>,
    pub fits: Vec<Fit>,
}

impl<'a> Question<'a> {
    pub fn new(
        input: &'a InputArgs,
        position: &'a PositionArgs,
        run: &'a RunArgs,
        file: &'a WordFile,
    ) -> Self {
        let lengths = file.records.iter().map(|record| record.word().len());
        Self {
            input,
            position,
            run,
            file,
            is_short: lengths.fold(0, u64::saturating_add) <= SHORT_LEN,
        }
    }

    /// `None` if neither the flags nor the file give an index.
    pub fn asked(&self, record: &Record) -> Result<Option<Convention>> {
        let given = self.position.given(self.run.numbering())?;
        let (index, order) = (given.or(record.primary_index), self.input.order());
        if self.input.rotations || record.framing == Framing::Rotations {
            ensure!(
                record.primary_index.is_none() || record.framing == Framing::Rotations,
                "the input has a sentinel, so --rotations does not apply"
            );
            let row = index.unwrap_or(0);
            return Ok(Some(Convention::Rotations { row }));
        }
        Ok(match (record.marker(), index) {
            (Some((symbol, row)), _) if index == Some(row) => {
                let order = order.unwrap_or(Order::First);
                Some(Convention::Marker { symbol, order })
            }
            (_, None) => None,
            _ if order == Some(Order::Code) => bail!(
                "a marker that sorts by its code must be in the word, and takes no other index; name it with --sentinel"
            ),
            (_, Some(index)) => {
                let sentinel = record.sentinel;
                Some(Convention::Index { index, sentinel })
            }
        })
    }

    fn numbers(&self) -> Result<Option<Numbers>> {
        let numbering = self.run.numbering();
        Ok(self.position.given(numbering)?.map(|given| Numbers {
            given,
            recounted: match self.position.counts_from_one(numbering) {
                true => given.checked_add(1),
                false => given.checked_sub(1),
            },
        }))
    }

    /// Tries the other conventions on a record that has no text as asked.
    pub fn search(&self, record: &Record, asked: Option<Convention>) -> Result<Findings> {
        let markers = if self.is_short {
            SHORT_MARKERS
        } else {
            LONG_MARKERS
        };
        self.find(record, asked, self.numbers()?, markers)
    }

    fn find(
        &self,
        record: &Record,
        asked: Option<Convention>,
        numbers: Option<Numbers>,
        markers: usize,
    ) -> Result<Findings> {
        if !record.framing.is_open() {
            return Ok(Findings::default());
        }
        let mut sources = self.input.other_readings(self.file);
        if !self.is_short {
            sources.truncate(1);
        }
        let mut fits = Vec::new();
        let others = sources.iter().enumerate();
        let others = others.map(|(source, file)| (Some(source), file, &file.records[0]));
        for (source, file, record) in others.chain([(None, self.file, record)]) {
            if !record.framing.is_open() {
                fits.extend(self.container_fit(source, file)?);
                continue;
            }
            let rivals = Rivals::new(record, numbers, markers);
            let tried = asked.filter(|_| source.is_none());
            let fitting = (self.run)
                .with_options(record, |mut options, _| rivals.fitting(tried, &mut options))?;
            for convention in fitting {
                fits.push(self.fit(source, file.format, record, convention, &rivals.tally)?);
            }
            // A long file that is text gets no second search as bytes.
            if !self.is_short {
                break;
            }
        }
        Ok(Findings { sources, fits })
    }

    /// The reading to use without being asked: the same marker in the file as text, or the only
    /// order in which a `$` fits. The choice and any other fit are noted.
    pub fn adopt<'f>(
        &self,
        findings: &'f Findings,
        record: &'f Record,
        asked: Convention,
        is_acceptable: impl Fn(Convention) -> bool,
    ) -> Option<(&'f Record, Convention)> {
        let Convention::Marker { symbol, .. } = asked else {
            return None;
        };
        let is_free = symbol == u32::from('$') && self.input.order().is_none();
        let fits = || findings.fits.iter();
        let mut orders = fits().filter(|fit| is_free && fit.marker() == Some(symbol));
        let only = orders
            .next()
            .filter(|first| orders.all(|fit| fit.agrees_with(first)));
        let chosen = fits().find(|fit| fit.convention == asked).or(only);
        let chosen = chosen.filter(|fit| is_acceptable(fit.convention))?;
        note(format_args!("{}{}", label(record), chosen.adoption()));
        let others = fits().filter(|fit| !std::ptr::eq(*fit, chosen) && !fit.agrees_with(chosen));
        note_others(record, others);
        let source = chosen
            .source
            .map(|source| &findings.sources[source].records[0]);
        Some((source.unwrap_or(record), chosen.convention))
    }

    /// Notes the other texts of a short word that has one as asked, unless the flags leave no doubt.
    pub fn note_rivals(&self, record: &Record, asked: Convention) -> Result<()> {
        if !self.is_short || self.input.rotations || self.input.order().is_some() {
            return Ok(());
        }
        let is_marked = matches!(asked, Convention::Marker { .. });
        let findings = self.find(
            record,
            Some(asked),
            self.numbers()?.filter(|_| !is_marked),
            0,
        )?;
        if !findings.fits.is_empty() {
            let text = self.short_text(record, asked)?;
            note_others(record, findings.fits.iter().filter(|fit| fit.text != text));
        }
        Ok(())
    }

    /// The whole text of a short word that has one.
    fn short_text(&self, record: &Record, convention: Convention) -> Result<Option<String>> {
        if !self.is_short {
            return Ok(None);
        }
        let reading = Interpretation::new(record, convention)?;
        let (mut buffer, mut text) = (vec![0u32; reading.text_len() as usize], String::new());
        self.run.with_options(record, |mut options, _| {
            reading.decode(&mut options, &mut buffer, |part| {
                text.extend(part.iter().map(|&symbol| record.alphabet.character(symbol)));
                anyhow::Ok(())
            })
        })?;
        Ok(Some(text))
    }

    /// The error for a record that has no index, with the readings that need none.
    pub fn no_index(&self, record: &Record) -> Result<anyhow::Error> {
        let hints = self.search(record, None)?.hints();
        Ok(anyhow::anyhow!("{}{hints}", no_index(record)))
    }
}

impl Findings {
    /// A line for each fit, to end a message.
    pub fn hints(&self) -> String {
        let lines = distinct(self.fits.iter()).map(|fit| format!("\n  {fit}"));
        lines.collect()
    }
}

/// The first few fits with different texts.
fn distinct<'f>(fits: impl Iterator<Item = &'f Fit>) -> impl Iterator<Item = &'f Fit> {
    let mut kept: Vec<&Fit> = Vec::new();
    for fit in fits {
        if !kept.iter().any(|earlier| earlier.agrees_with(fit)) {
            kept.push(fit);
        }
    }
    kept.into_iter().take(MOST_HINTS)
}

fn note_others<'f>(record: &Record, fits: impl Iterator<Item = &'f Fit>) {
    for fit in distinct(fits) {
        note(format_args!("{}another reading fits: {fit}", label(record)));
    }
}

/// Costs a pass. Worth it where primary index 1 is nice, as it is in a word that still has its marker.
pub fn note_lone_marker(record: &Record) {
    if record.framing != Framing::Bare {
        return;
    }
    if let Some(symbol) = Tally::of(record).customary_marker() {
        let marker = quoted(record.alphabet, symbol);
        note(format_args!(
            "{}{marker} occurs once and looks like a sentinel; if it is one, name it with `--sentinel {marker}`",
            label(record)
        ));
    }
}
