//! What `verify`, `invert` and `extract` share for a BWT of several strings.

mod printer;

use std::io::Write;
use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use dbwt::formats::Record;
use dbwt::{Error, Numbering, Strings, Symbol};

use crate::allocator::zeros;
use crate::output::{NoText, label};
use crate::runner::RunArgs;
use printer::Printer;

/// Symbols decoded at a time.
const PART_LEN: u64 = 1 << 24;

#[derive(clap::Args)]
pub struct StringArgs {
    /// Of a BWT of several strings, only these, counted from 0: 7, 10-19 or 20-
    #[arg(long, value_name = "RANGE", value_parser = parse_range)]
    strings: Option<RangeInclusive<u64>>,
}

fn parse_range(text: &str) -> Result<RangeInclusive<u64>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let last = if last.is_empty() {
        Ok(u64::MAX)
    } else {
        last.parse()
    };
    let range = first.parse().and_then(|first| Ok(first..=last?));
    (range.ok().filter(|range| !range.is_empty())).context("a range is like 7, 10-19 or 20-")
}

#[derive(Clone, Copy)]
pub enum Layout {
    Lines,
    /// With so many letters a line.
    Fasta(usize),
}

impl StringArgs {
    /// For an input that is no column.
    pub fn require_none(&self) -> Result<()> {
        ensure!(
            self.strings.is_none(),
            "--strings applies to a BWT of several strings"
        );
        Ok(())
    }

    /// Prints the strings of a column, or the text of a word at its stored index. Fails with
    /// [`NoText`] if it is no BWT.
    pub fn print(
        &self,
        record: &Record,
        layout: Layout,
        run: &RunArgs,
        out: &mut dyn Write,
    ) -> Result<()> {
        let printed = match record.word().symbol_bytes() {
            1 => self.print_as::<u8>(record, layout, run, out),
            _ => self.print_as::<u32>(record, layout, run, out),
        };
        match printed.as_ref().map_err(anyhow::Error::downcast_ref) {
            Err(Some(cause @ (Error::NotCollection { .. } | Error::NotNice))) => {
                Err(NoText(format!("{}{cause}", label(record))).into())
            }
            _ => printed,
        }
    }

    fn print_as<S>(
        &self,
        record: &Record,
        layout: Layout,
        run: &RunArgs,
        out: &mut dyn Write,
    ) -> Result<()>
    where
        S: Symbol + Default + Eq + From<u8> + Into<u32> + bytemuck::Pod,
    {
        let (word, count) = (record.word(), record.strings().unwrap_or(1));
        let wanted = self.strings.clone().unwrap_or(0..=u64::MAX);
        ensure!(
            *wanted.start() < count,
            "there is no string {}: they count from 0, and the last is {}",
            wanted.start(),
            count - 1
        );
        let mut printer = Printer::new(record, layout, *wanted.start(), out)?;
        let mut buffer = zeros::<S>(word.len().min(PART_LEN) as usize);
        run.with_options(record, |options, _| {
            let options = &mut options.numbering(Numbering::PrimaryIndex);
            let Some(index) = record.primary_index else {
                let copy = |strings: &mut Strings<'_>| {
                    let span = strings.span(wanted)?;
                    Ok(printer.copy(span, &mut buffer, |at, part| strings.read(at, part)))
                };
                return dbwt::with_strings(word, options, copy)?;
            };
            dbwt::with_text(word, index, options, |text| {
                Ok(printer.copy(0..word.len(), &mut buffer, |at, part| text.read(at, part)))
            })??;
            printer.end_string()
        })
    }
}
