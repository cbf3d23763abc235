//! The other readings of a word that the library found, put as the flags that ask for them.

use anyhow::anyhow;
use dbwt::Sentinel;
use dbwt::formats::{Alphabet, Format, Framing, Record};
use dbwt::index::words::conventions::{Convention, Order, Tally};
use dbwt::index::words::{Alternatives, Fit, Question, Request};

use crate::marker::order_flag;
use crate::output::{label, note, visible};
use crate::runner::RunArgs;

const SHOWN_SYMBOLS: usize = 60;
const MOST_HINTS: usize = 8;

/// Why a reading fits, and the flags that take the place of all those for the index, the marker and
/// rotations.
fn reason_and_flags(request: &Request<'_>, fit: &Fit) -> (String, String) {
    let format_flag = format!("--format {}", fit.format.name());
    if fit.is_stored {
        return ("the file starts with a valid index".into(), format_flag);
    }
    let is_default = |symbol| symbol == u32::from('$') && fit.alphabet != Alphabet::Raw;
    let names_marker =
        matches!(fit.convention, Convention::Marker { symbol, .. } if !is_default(symbol));
    // Naming a marker, or ceasing to, changes how a format is detected.
    let named_marker = request.read.sentinel.is_some()
        || request
            .read
            .text_sentinel
            .is_some_and(|marker| marker != '$');
    let changes_detection = match names_marker {
        true => fit.format != Format::Raw,
        false => named_marker,
    };
    let mut flags = Vec::new();
    if request.read.format.is_none() && (fit.is_in_another_format() || changes_detection) {
        flags.push(format_flag);
    }
    let counting = |index| match request.numbers {
        Some(numbers) if index < numbers.given => ", with your number counted from 1",
        Some(numbers) if index > numbers.given => ", with your number counted from 0",
        _ => "",
    };
    let reason = match fit.convention {
        Convention::Marker { symbol, order } => {
            let marker = fit.alphabet.quoted(symbol);
            flags.extend(names_marker.then(|| format!("--sentinel {marker}")));
            flags.extend((order != Order::First || flags.is_empty()).then(|| order_flag(order)));
            flags.extend(
                fit.start_marker
                    .map(|start| format!("--start-marker {}", fit.alphabet.quoted(start))),
            );
            let sorting = match order {
                Order::First => "",
                Order::Last => " if it sorts last",
                Order::Code => " if it sorts by its code",
            };
            format!("{marker} occurs once and is a valid sentinel{sorting}")
        }
        Convention::Index { index, sentinel } => {
            let is_last = sentinel == Sentinel::Last;
            flags.push(format!("--index {index}"));
            flags.extend(is_last.then(|| order_flag(Order::Last)));
            let sorting = if is_last { "last" } else { "first" };
            format!(
                "the index is valid for a sentinel that sorts {sorting}{}",
                counting(index)
            )
        }
        Convention::Rotations { row } if request.numbers.is_some() => {
            flags.push(format!("--rotations --index {row}"));
            format!("the word is a BWT of rotations{}", counting(row))
        }
        Convention::Rotations { .. } => {
            flags.push("--rotations".into());
            "the word is a BWT of rotations, whose row goes with --index".into()
        }
    };
    let reading = if fit.is_in_another_format() {
        "as text, "
    } else {
        ""
    };
    (format!("{reading}{reason}"), flags.join(" "))
}

/// A hint for each of the first few fits with different texts.
fn hints<'f>(request: &Request<'_>, fits: impl IntoIterator<Item = &'f Fit>) -> Vec<String> {
    let mut kept: Vec<&Fit> = Vec::new();
    for fit in fits {
        if kept.len() < MOST_HINTS && !kept.iter().any(|earlier| earlier.agrees_with(fit)) {
            kept.push(fit);
        }
    }
    let hint = |fit: &Fit| {
        let (reason, flags) = reason_and_flags(request, fit);
        let text = fit.text.as_deref().unwrap_or("a text");
        let shown: String = text.chars().take(SHOWN_SYMBOLS).collect();
        let more = if shown.len() < text.len() { "..." } else { "" };
        format!("{reason}: `{flags}` gives {}{more}", visible(&shown))
    };
    kept.into_iter().map(hint).collect()
}

/// A line for each fit, to end a message.
pub fn listed(request: &Request<'_>, alternatives: &Alternatives) -> String {
    let hints = hints(request, &alternatives.fits);
    hints.iter().flat_map(|hint| ["\n  ", hint]).collect()
}

pub fn note_others<'f>(
    request: &Request<'_>,
    record: &Record,
    fits: impl IntoIterator<Item = &'f Fit>,
) {
    for hint in hints(request, fits) {
        note(format_args!(
            "{}another reading fits: {hint}",
            label(record)
        ));
    }
}

/// Tells which reading was taken unasked, and which others fit.
pub fn note_adoption(
    request: &Request<'_>,
    record: &Record,
    alternatives: &Alternatives,
    adopted: &Fit,
) {
    let (reason, flags) = reason_and_flags(request, adopted);
    note(format_args!(
        "{}{reason}, so it is read as with `{flags}`",
        label(record)
    ));
    let is_other = |fit: &&Fit| !std::ptr::eq(*fit, adopted) && !fit.agrees_with(adopted);
    note_others(request, record, alternatives.fits.iter().filter(is_other));
}

/// For a subcommand that knows only the sentinel as stored, and found no text with it. Fails if
/// `verify` calls the word sound in another reading.
pub fn refuse_other_reading(
    question: &Question<'_>,
    record: &Record,
    run: &RunArgs,
) -> anyhow::Result<()> {
    let alternatives = run.with_bar(|mut options, _| question.search(record, &mut options))?;
    match alternatives.adopted(record) {
        Some((_, fit)) => {
            let (reason, flags) = reason_and_flags(&question.request, fit);
            Err(anyhow!(
                "{}{reason}; `dbwt invert` prints its text, as with `{flags}`",
                label(record)
            ))
        }
        None => Ok(()),
    }
}

/// The error for a record that has no index, with the readings that need none.
pub fn no_index(question: &Question<'_>, record: &Record, run: &RunArgs) -> anyhow::Error {
    let hints = match run.with_bar(|mut options, _| question.search(record, &mut options)) {
        Ok(alternatives) => listed(&question.request, &alternatives),
        Err(error) => return error.into(),
    };
    let name = record.label.as_deref().unwrap_or("the input");
    match record.word().is_empty() {
        true => anyhow!("{name} is empty{hints}"),
        false => anyhow!(
            "{name} stores no index; give one with --position or --primary-index, or list the valid ones with `dbwt recover`{hints}"
        ),
    }
}

/// Costs a pass. Worth it where primary index 1 is nice, as it is in a word that still has its marker.
pub fn note_lone_marker(record: &Record) {
    if record.framing != Framing::Bare {
        return;
    }
    if let Some(symbol) = Tally::of(record).customary_marker() {
        let marker = record.alphabet.quoted(symbol);
        note(format_args!(
            "{}{marker} occurs once and looks like a sentinel; if it is one, name it with `--sentinel {marker}`",
            label(record)
        ));
    }
}
