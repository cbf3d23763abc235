//! Answers to stdout, messages to stderr, and symbols as text.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::ops::ControlFlow;

use anyhow::Result;
use dbwt::explain::Visible;
use dbwt::formats::{Alphabet, Record, shown};

/// A message may hold the name of a file, so control characters are escaped, but for the tabs and
/// the indented lines that messages have. Nothing is allocated.
pub fn note(message: impl Display) {
    struct Escaping(io::StderrLock<'static>);

    impl fmt::Write for Escaping {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            let mut start = 0;
            for (offset, control) in text.match_indices(char::is_control) {
                if control != "\t" && !text[offset..].starts_with("\n  ") {
                    write!(
                        self.0,
                        "{}{}",
                        &text[start..offset],
                        shown(control.as_ref())
                    )
                    .or(Err(fmt::Error))?;
                    start = offset + control.len();
                }
            }
            self.0
                .write_all(&text.as_bytes()[start..])
                .or(Err(fmt::Error))
        }
    }

    let mut out = Escaping(io::stderr().lock());
    // There is nowhere left to report a failure.
    let _ = fmt::write(&mut out, format_args!("dbwt: {message}"));
    let _ = writeln!(out.0);
}

/// A reader that has gone away ends `write` in silence.
pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = write(&mut out).and_then(|()| Ok(out.flush()?));
    outcome.or_else(|error| match error.downcast_ref::<io::Error>() {
        Some(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        Some(_) => Err(error.context("cannot write the output")),
        None => Err(error),
    })
}

/// Carries a failed write out of a callback that can only ask to stop.
#[derive(Default)]
pub struct Interruption(Option<io::Error>);

impl Interruption {
    pub fn on_error(&mut self, written: io::Result<()>) -> ControlFlow<()> {
        self.0 = written.err();
        if self.0.is_some() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    pub fn check(self) -> io::Result<()> {
        self.0.map_or(Ok(()), Err)
    }
}

/// What starts a line about this record.
pub fn label(record: &Record) -> String {
    record
        .label
        .as_ref()
        .map_or_else(String::new, |label| format!("{label}\t"))
}

/// Writes a JSON object on one line, with the record's label if it has one.
pub fn write_json(
    out: &mut dyn Write,
    record: &Record,
    mut object: serde_json::Value,
) -> io::Result<()> {
    if let Some(label) = &record.label {
        object["label"] = label.as_str().into();
    }
    writeln!(out, "{object}")
}

pub fn spell(alphabet: Alphabet, symbols: impl IntoIterator<Item = u32>) -> String {
    symbols
        .into_iter()
        .map(|symbol| alphabet.character(symbol))
        .collect()
}

/// `text` with an escape for each character that a terminal or XML cannot show.
pub fn visible(text: &str) -> String {
    text.chars()
        .map(|character| Visible(character).to_string())
        .collect()
}

pub fn join(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    items.join(separator)
}

/// Writes symbols as the file had them: raw ones in host byte order, all others as UTF-8.
pub fn write_symbols<S: Copy + Into<u32> + bytemuck::Pod>(
    out: &mut dyn Write,
    alphabet: Alphabet,
    symbols: &[S],
) -> io::Result<()> {
    if alphabet == Alphabet::Raw {
        return out.write_all(bytemuck::cast_slice(symbols));
    }
    symbols.chunks(1 << 16).try_for_each(|part| {
        out.write_all(spell(alphabet, part.iter().map(|&symbol| symbol.into())).as_bytes())
    })
}

/// Why a word has no text.
#[derive(Debug)]
pub struct NoText(pub String);

impl std::fmt::Display for NoText {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NoText {}
