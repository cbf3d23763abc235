//! Words as people save them: plain, wrapped or verbatim, a word a line, and FASTA.

use crate::formats::bytes::Bytes;
use crate::formats::column;
use crate::formats::decoding::{Line, decode_with, lines};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::format::Format;
use crate::formats::message::{Choice, Message, Setting};
use crate::formats::record::{Alphabet, Framing, Record, Storage};
use crate::formats::spec::{Reader, Reading, Spec};

pub(crate) const TEXT: Spec = Spec {
    suffixes: &[".txt"],
    ..spec("text", Reader::Text(read))
};

pub(crate) const VERBATIM: Spec = spec("verbatim", Reader::Text(read_verbatim));

pub(crate) const LINES: Spec = spec("lines", Reader::Text(read));

pub(crate) const FASTA: Spec = Spec {
    suffixes: &[".fa", ".fasta", ".fna", ".faa", ".fas"],
    ..spec("fasta", Reader::Text(read))
};

const fn spec(name: &'static str, reader: Reader) -> Spec {
    Spec {
        takes_sentinel: true,
        ..Spec::new(name, reader)
    }
}

/// Every character is a symbol, but for a byte-order mark and the line break that ends the file.
fn read_verbatim(bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let text = decode_with(&bytes, &mut reading.notes, |_| true)?;
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let word = ["\r\n", "\n", "\r"]
        .iter()
        .find_map(|end| text.strip_suffix(end));
    let marker = reading.options.text_sentinel;
    Ok(vec![record(word.unwrap_or(text).into(), None, marker)?])
}

/// Unless the format was asked for, text that could be read in two ways is refused or noted.
fn read(mut bytes: Bytes, reading: &mut Reading<'_>) -> ReadResult<Vec<Record>> {
    let (format, guessed) = (reading.format, reading.options.format.is_none());
    let (notes, marker) = (&mut reading.notes, reading.options.text_sentinel);
    let bare = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
    let bare = bare.strip_suffix(b"\r").unwrap_or(bare);
    let is_plain = |byte: &u8| {
        byte.is_ascii_graphic() && !b">;".contains(byte) && Some(char::from(*byte)) != marker
    };
    if format == Format::Text && !bare.is_empty() && bare.iter().all(is_plain) {
        // A genome's BWT on one line is read in place.
        bytes.truncate(bare.len());
        return Ok(vec![Record {
            framing: Framing::Bare,
            ..Record::new(Storage::Bytes(bytes), Alphabet::Characters, None)
        }]);
    }
    if format == Format::Text
        && let Some(strings) = column::strings_in_line(&column::count_bytes(bare.into())?, marker)
    {
        bytes.truncate(bare.len());
        let mut record = column::record(Storage::Bytes(bytes), Alphabet::Characters, strings);
        record.has_open_order = guessed && column::has_n_and_t(&record)?;
        return Ok(vec![record]);
    }
    let text = decode_with(&bytes, notes, |control| Some(control) == marker)?;
    let lines = lines(&text);
    let mut body = lines.clone().filter(|line| !line.text.starts_with(';'));
    let has_header =
        marker != Some('>') && body.next().is_some_and(|line| line.text.starts_with('>'));
    let format = match format {
        Format::Text if has_header && (guessed || body.next().is_some()) => {
            if !guessed {
                let text = "took the line that starts with > for a FASTA header; to keep it, put the word on one line";
                notes.push(Message::new(text, &[]));
            }
            Format::Fasta
        }
        other => other,
    };
    let mut records = match format {
        Format::Fasta => fasta(lines, marker)?,
        Format::Lines => records_of_lines(&text, 0, marker)?,
        _ => {
            if guessed {
                check_one_word(&text, notes)?;
            }
            vec![record(lines.map(|line| line.text).collect(), None, marker)?]
        }
    };
    if records.is_empty() {
        flaw!(Unreadable, "there is no word in the file");
    }
    if guessed {
        notes.extend(records.iter().find_map(doubt));
        for record in &mut records {
            record.has_open_order = column::has_n_and_t(record)?;
        }
    }
    reading.format = format;
    Ok(records)
}

/// A word for each line that is not blank, in a text that follows `lines_before` others.
pub(crate) fn records_of_lines(
    text: &str,
    lines_before: usize,
    marker: Option<char>,
) -> ReadResult<Vec<Record>> {
    let labelled = |line: Line<'_>| {
        let label = format!("line {}", lines_before + line.number);
        record(line.text.into(), Some(label), marker)
    };
    lines(text).map(labelled).collect()
}

/// Exactly the characters of `word`, but for the marker. With several markers it is a column.
pub(crate) fn record(
    mut word: String,
    label: Option<String>,
    marker: Option<char>,
) -> ReadResult<Record> {
    let (mut framing, mut primary_index) = (Framing::Bare, None);
    if let Some((marker, offset)) = marker.and_then(|marker| Some((marker, word.find(marker)?))) {
        if word.rfind(marker) != Some(offset) {
            return column::of_text(word, marker).map(|column| Record { label, ..column });
        }
        word.remove(offset);
        framing = Framing::Marked(marker.into());
        primary_index = Some(word[..offset].chars().count() as u64);
    }
    let storage = match word.is_ascii() {
        true => Storage::Bytes(Bytes::Owned(word.into_bytes())),
        false => Storage::Wide(word.chars().map(u32::from).collect()),
    };
    Ok(Record {
        label,
        framing,
        ..Record::new(storage, Alphabet::Characters, primary_index)
    })
}

/// Like [`record`], for runs of ASCII characters. No other convention is tried, since that would
/// expand them.
pub(crate) fn record_of_runs(runs: &[(u8, u64)], marker: Option<char>) -> ReadResult<Record> {
    let (mut heads, mut lengths): (Vec<u8>, Vec<u64>) =
        runs.iter().copied().filter(|run| run.1 > 0).unzip();
    dbwt_core::Word::runs(&heads, &lengths)?;
    let is_marker = |head: u8| Some(char::from(head)) == marker;
    let marked = Vec::from_iter((0..heads.len()).filter(|&run| is_marker(heads[run])));
    let (framing, primary_index) = match marked.iter().map(|&run| lengths[run]).sum() {
        0 => (Framing::Fixed, None),
        1 => {
            lengths.remove(marked[0]);
            heads.remove(marked[0]);
            (Framing::Fixed, Some(lengths[..marked[0]].iter().sum()))
        }
        strings => {
            if heads.iter().any(|&head| head < heads[marked[0]]) {
                marked.iter().for_each(|&run| heads[run] = 0);
            }
            (Framing::Strings(strings), None)
        }
    };
    let storage = Storage::Runs { heads, lengths };
    Ok(Record {
        framing,
        ..Record::new(storage, Alphabet::Characters, primary_index)
    })
}

/// Refuses lines that are not plainly one word, wrapped.
fn check_one_word(text: &str, notes: &mut Vec<Message>) -> ReadResult<()> {
    const JOIN: Choice = (
        Setting::Format(Format::Text),
        "to join the lines and trim their ends",
    );
    const SPLIT: Choice = (Setting::Format(Format::Lines), "for a word a line");
    const KEEP: Choice = (
        Setting::Format(Format::Verbatim),
        "to keep all but the last line break",
    );
    const KEEP_ALL: Choice = (Setting::Format(Format::Raw), "to keep every byte");
    const CHOICES: &[Choice] = &[JOIN, SPLIT, KEEP, KEEP_ALL];
    let lines = lines(text);
    let width_of = |line: &Line<'_>| line.text.chars().count();
    let (count, width) = (
        lines.clone().count(),
        lines.clone().next().as_ref().map_or(0, width_of),
    );
    for (index, line) in lines.enumerate() {
        let number = line.number;
        if line.text.contains(char::is_whitespace) && (count > 1 || line.had_spaces) {
            flaw!(
                Unreadable,
                offering CHOICES, "line {number} has spaces inside, so other spaces and line breaks may be symbols too"
            );
        }
        if width_of(&line) > width || width_of(&line) < width && index + 1 < count {
            flaw!(
                Unreadable,
                offering CHOICES, "line {number} is not as long as the first, so this is not one wrapped word"
            );
        }
    }
    if count > 1 {
        let text = format!("joined {count} lines into one word");
        notes.push(Message::new(text, &[SPLIT, KEEP_ALL]));
    } else if count == 1 && !is_one_bare_line(text) {
        // The BWT of a file starts with that file's last byte, which is often a newline.
        let text = "dropped blank lines or spaces around the word";
        notes.push(Message::new(text, &[KEEP, KEEP_ALL]));
    }
    Ok(())
}

fn is_one_bare_line(text: &str) -> bool {
    let line = text.trim_start_matches('\u{feff}');
    ["\r\n", "\n", "\r", ""]
        .iter()
        .any(|end| line.strip_suffix(end) == Some(line.trim()))
}

/// What the user may not have meant by this word.
fn doubt(record: &Record) -> Option<Message> {
    let word = record.word();
    let characters = || word.symbols().filter_map(char::from_u32);
    let is_invisible = |character| matches!(character, '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{ad}' | '\u{feff}');
    let doubt = if word.is_empty() {
        "the word is empty"
    } else if characters().any(char::is_whitespace) {
        "spaces inside the word count as symbols"
    } else if word.symbol_bytes() > 1 && characters().any(is_invisible) {
        "combining and invisible characters count as symbols of their own"
    } else {
        return None;
    };
    Some(Message::new(doubt, &[]))
}

fn fasta<'a>(
    lines: impl Iterator<Item = Line<'a>>,
    marker: Option<char>,
) -> ReadResult<Vec<Record>> {
    if let Some(marker) = marker.filter(|&marker| ">;".contains(marker) || marker.is_whitespace()) {
        flaw!(
            Unreadable,
            "{marker:?} is no symbol in FASTA, so it cannot be the sentinel there"
        );
    }
    let mut entries: Vec<(&str, String)> = Vec::new();
    for line in lines.filter(|line| !line.text.starts_with(';')) {
        match (line.text.strip_prefix('>'), entries.last_mut()) {
            (Some(header), _) => entries.push((header, String::new())),
            (None, Some((_, word))) => word.extend(line.text.split_whitespace()),
            (None, None) => flaw!(
                Unreadable,
                offering & [(Setting::Format(Format::Text), "for a bare word")],
                "line {} comes before any FASTA header",
                line.number
            ),
        }
    }
    if let [(_, word)] = &entries[..]
        && word.is_empty()
    {
        flaw!(
            Unreadable,
            offering
                & [(
                    Setting::Format(Format::Text),
                    "for a word that starts with >"
                )],
            "there is a FASTA header and no sequence"
        );
    }
    let are_several = entries.len() > 1;
    let labelled = |((header, word), number): ((&str, String), usize)| {
        let name = header.split_whitespace().next();
        let label = name.map_or_else(|| format!("record {number}"), str::to_owned);
        record(word, are_several.then_some(label), marker)
    };
    entries.into_iter().zip(1..).map(labelled).collect()
}
