//! What `verify`, `invert` and `extract` share for a BWT of several strings.

mod printer;

use std::io::Write;
use std::ops::RangeInclusive;

use anyhow::{Context, Result, ensure};
use dbwt::formats::{Record, WordFile};
use dbwt::index::words::conventions::Order;
use dbwt::index::words::settle_order;
use dbwt::{Error, Numbering, Strings, Symbol};

use crate::allocator::zeros;
use crate::input::InputArgs;
use crate::output::{NoText, label, note};
use crate::runner::RunArgs;
use printer::Printer;

/// Symbols decoded at a time.
const PART_LEN: u64 = 1 << 24;

/// The input with its columns left whole, unless a flag asks for a word. Where N and T may sort in
/// either order, a record takes the one that fits.
pub fn load(input: &InputArgs, has_position: bool, run: &RunArgs) -> Result<WordFile> {
    if has_position || input.rotations || input.order().is_some_and(|order| order != Order::First) {
        return input.load_in_any_order();
    }
    let mut file = input.load_with_columns()?;
    for record in file
        .records
        .iter_mut()
        .filter(|record| record.has_open_order)
    {
        let orders = run.with_bar(|options, _| settle_order(record, options))?;
        let remark = match (orders.n_before_t, orders.t_before_n) {
            (true, false) => "took N before T, as in ASCII, since only that order gives a BWT",
            (false, true) => {
                "took T before N, as ropebwt sorts them, since only that order gives a BWT"
            }
            (true, true) => {
                "both orders of N and T give a BWT; took N before T, and for text --format ropebwt takes T before N"
            }
            (false, false) => "neither order of N and T gives a BWT; took N before T",
        };
        note(format_args!("{}: {}{remark}", input.name(), label(record)));
    }
    Ok(file)
}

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
