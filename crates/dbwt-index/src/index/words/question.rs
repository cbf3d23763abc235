//! The convention in which a word is asked for, the others that fit when that does not, and the one
//! among them that is taken unasked. Every subcommand chooses a word's reading here.

use dbwt_core::{Error, Options, Result};

use super::conventions::{Convention, Interpretation, Numbers, Order, Rivals, Tally};
use crate::formats::{Alphabet, Format, Framing, ReadOptions, Record, WordFile};

/// An input of at most so many symbols is tried in every way, also when the first way fits.
const SHORT_LEN: u64 = 10_000;
/// The markers that are tried on a short and on a long input. Each costs up to two passes.
const SHORT_MARKERS: usize = 24;
const LONG_MARKERS: usize = 2;

/// How the caller wants a file's words to be taken.
#[derive(Clone, Copy, Default)]
pub struct Request<'a> {
    /// How the file was read.
    pub read: ReadOptions,
    /// The word, if it was typed and is no file.
    pub typed: Option<&'a str>,
    pub numbers: Option<Numbers>,
    pub order: Option<Order>,
    pub rotations: bool,
}

pub struct Question<'a> {
    pub request: Request<'a>,
    pub(super) file: &'a WordFile,
    is_short: bool,
}

/// A reading that has a text.
pub struct Fit {
    /// Which of the other formats, if not the file's own.
    source: Option<usize>,
    pub format: Format,
    pub alphabet: Alphabet,
    pub convention: Convention,
    /// Whether the format stores the index, so that naming the format is enough.
    pub is_stored: bool,
    /// A second marker, which starts the text and is left out of it.
    pub start_marker: Option<u32>,
    /// Only for a short word.
    pub text: Option<String>,
}

impl Fit {
    pub fn is_in_another_format(&self) -> bool {
        self.source.is_some()
    }

    /// Whether both are known to have the same text.
    pub fn agrees_with(&self, other: &Self) -> bool {
        self.text.is_some() && self.text == other.text
    }
}

/// The other readings of a record that have a text, the likeliest first.
#[derive(Default)]
pub struct Alternatives {
    /// The same bytes in other formats.
    sources: Vec<WordFile>,
    pub fits: Vec<Fit>,
    adopted: Option<usize>,
}

impl Alternatives {
    /// The reading of `record` that stands in for the one that was asked for.
    pub fn adopted<'a>(&'a self, record: &'a Record) -> Option<(&'a Record, &'a Fit)> {
        let fit = &self.fits[self.adopted?];
        let source = fit.source.map(|source| &self.sources[source].records[0]);
        Some((source.unwrap_or(record), fit))
    }
}

impl<'a> Question<'a> {
    pub fn new(request: Request<'a>, file: &'a WordFile) -> Self {
        let lengths = file.records.iter().map(|record| record.word().len());
        Self {
            request,
            file,
            is_short: lengths.fold(0, u64::saturating_add) <= SHORT_LEN,
        }
    }

    /// `None` if neither the request nor the file gives an index.
    pub fn asked(&self, record: &Record) -> Result<Option<Convention>> {
        let Request {
            numbers,
            order,
            rotations,
            ..
        } = self.request;
        let index = numbers
            .map(|numbers| numbers.given)
            .or(record.primary_index);
        if rotations || record.framing == Framing::Rotations {
            if record.primary_index.is_some() && record.framing != Framing::Rotations {
                return Err(Error::InvalidArgument(
                    "the input has a sentinel, so it is no BWT of rotations",
                ));
            }
            let row = index.unwrap_or(0);
            return Ok(Some(Convention::Rotations { row }));
        }
        Ok(match (record.marker(), index) {
            (Some((symbol, row)), _) if index == Some(row) => {
                let order = order.unwrap_or(Order::First);
                Some(Convention::Marker { symbol, order })
            }
            (_, None) => None,
            _ if order == Some(Order::Code) => {
                return Err(Error::InvalidArgument(
                    "a marker that sorts by its code must be in the word and be named, and takes no other index",
                ));
            }
            (_, Some(index)) => {
                let sentinel = record.sentinel;
                Some(Convention::Index { index, sentinel })
            }
        })
    }

    /// Tries the other conventions on a record that has no text as asked.
    pub fn search(&self, record: &Record, options: &mut Options<'_>) -> Result<Alternatives> {
        let markers = if self.is_short {
            SHORT_MARKERS
        } else {
            LONG_MARKERS
        };
        let asked = self.asked(record)?;
        let mut found = self.find(record, asked, self.request.numbers, markers, options)?;
        found.adopted = asked.and_then(|asked| self.adopt(&found.fits, asked));
        Ok(found)
    }

    /// The other texts of a short word that has one as asked, unless the request leaves no doubt.
    pub fn other_texts(
        &self,
        record: &Record,
        asked: Convention,
        options: &mut Options<'_>,
    ) -> Result<Vec<Fit>> {
        if !self.is_short || self.request.rotations || self.request.order.is_some() {
            return Ok(Vec::new());
        }
        let is_marked = matches!(asked, Convention::Marker { .. });
        let numbers = self.request.numbers.filter(|_| !is_marked);
        let mut fits = self.find(record, Some(asked), numbers, 0, options)?.fits;
        if !fits.is_empty() {
            let text = self.short_text(record, asked, options)?;
            fits.retain(|fit| fit.text != text);
        }
        Ok(fits)
    }

    /// The same marker in the file as text, or else the only order in which a `$` fits.
    fn adopt(&self, fits: &[Fit], asked: Convention) -> Option<usize> {
        let Convention::Marker { symbol, .. } = asked else {
            return None;
        };
        if let Some(same) = fits.iter().position(|fit| fit.convention == asked) {
            return Some(same);
        }
        if symbol != u32::from('$') || self.request.order.is_some() {
            return None;
        }
        let mut orders = fits
            .iter()
            .enumerate()
            .filter_map(|(number, fit)| match fit.convention {
                Convention::Marker {
                    symbol: marker,
                    order,
                } if marker == symbol => Some((number, order)),
                _ => None,
            });
        let (first, order) = orders.next()?;
        // A damaged short word often fits a marker that sorts last, so that is no evidence.
        let is_evidence = !self.is_short || order == Order::Code;
        (is_evidence && orders.all(|(other, _)| fits[other].agrees_with(&fits[first])))
            .then_some(first)
    }

    fn find(
        &self,
        record: &Record,
        asked: Option<Convention>,
        numbers: Option<Numbers>,
        markers: usize,
        options: &mut Options<'_>,
    ) -> Result<Alternatives> {
        if !record.framing.is_open() {
            return Ok(Alternatives::default());
        }
        let mut sources = self.other_formats();
        if !self.is_short {
            sources.truncate(1);
        }
        let mut fits = Vec::new();
        let others = sources.iter().enumerate();
        let others = others.map(|(source, file)| (Some(source), file, &file.records[0]));
        for (source, file, record) in others.chain([(None, self.file, record)]) {
            let fit = |convention, is_stored, (start_marker, text)| Fit {
                source,
                format: file.format,
                alphabet: record.alphabet,
                convention,
                is_stored,
                start_marker,
                text,
            };
            if !record.framing.is_open() {
                let text = self.stored_text(file, options)?;
                fits.extend(text.map(|text| fit(stored(record), true, (None, text))));
                continue;
            }
            let rivals = Rivals::new(record, numbers, markers);
            for convention in rivals.fitting(asked.filter(|_| source.is_none()), options)? {
                let text = self.short_text(record, convention, options)?;
                fits.push(fit(
                    convention,
                    false,
                    split_start(record, convention, &rivals.tally, text),
                ));
            }
            // A long file that is text gets no second search as bytes.
            if !self.is_short {
                break;
            }
        }
        Ok(Alternatives {
            sources,
            fits,
            adopted: None,
        })
    }

    /// The same bytes in other formats, if they are raw only because none was named.
    fn other_formats(&self) -> Vec<WordFile> {
        let (options, is_raw) = (&self.request.read, self.file.format == Format::Raw);
        match self.request.typed {
            None => self.file.other_readings(options),
            Some(word) if options.format.is_none() && is_raw && !word.is_ascii() => {
                Vec::from_iter(WordFile::typed(word, options))
            }
            Some(_) => Vec::new(),
        }
    }

    /// If every index that `file` stores is valid: the text of all its blocks, where that is short.
    fn stored_text(
        &self,
        file: &WordFile,
        options: &mut Options<'_>,
    ) -> Result<Option<Option<String>>> {
        let mut text = Some(String::new());
        for record in &file.records {
            if !Interpretation::new(record, stored(record))?.fits(options)? {
                return Ok(None);
            }
            let block = self.short_text(record, stored(record), options)?;
            text = text.zip(block).map(|(text, block)| text + &block);
        }
        Ok(Some(text))
    }

    /// The whole text of a short word that has one.
    fn short_text(
        &self,
        record: &Record,
        convention: Convention,
        options: &mut Options<'_>,
    ) -> Result<Option<String>> {
        if !self.is_short {
            return Ok(None);
        }
        let reading = Interpretation::new(record, convention)?;
        let (mut buffer, mut text) = (vec![0u32; reading.text_len() as usize], String::new());
        reading.decode(options, &mut buffer, |part| {
            text.extend(part.iter().map(|&symbol| record.alphabet.character(symbol)));
            Result::Ok(())
        })?;
        Ok(Some(text))
    }
}

fn stored(record: &Record) -> Convention {
    let (index, sentinel) = (record.primary_index.unwrap_or(0), record.sentinel);
    match record.framing {
        Framing::Rotations => Convention::Rotations { row: index },
        _ => Convention::Index { index, sentinel },
    }
}

/// The marker that starts the text, if one does, and the text without it.
fn split_start(
    record: &Record,
    convention: Convention,
    tally: &Tally,
    text: Option<String>,
) -> (Option<u32>, Option<String>) {
    match (tally.start_marker(convention), text) {
        (Some(start), Some(text)) => match text.strip_prefix(record.alphabet.character(start)) {
            Some(rest) => (Some(start), Some(rest.into())),
            None => (None, Some(text)),
        },
        unchanged => unchanged,
    }
}
