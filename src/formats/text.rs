//! Words as people save them: plain or wrapped, a word a line, FASTA, and ropebwt's letters.

use super::decoding::{Line, decode, lines};
use super::record::{Alphabet, Record, Storage, at_most_one_sentinel};
use super::source::Bytes;
use super::{Format, ReadResult, damaged, unreadable};

/// In ropebwt's order.
const ROPEBWT_LETTERS: &[u8] = b"ACGTN";

/// If the format was `guessed`, text that could be read in two ways is refused or noted.
pub(super) fn parse(
    mut bytes: Bytes,
    format: Format,
    guessed: bool,
    notes: &mut Vec<String>,
) -> ReadResult<(Format, Vec<Record>)> {
    let bare = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
    let bare = bare.strip_suffix(b"\r").unwrap_or(bare);
    let is_plain = |byte: &u8| byte.is_ascii_graphic() && !b"$>;".contains(byte);
    if format == Format::Text && !bare.is_empty() && bare.iter().all(is_plain) {
        // A genome's BWT on one line is read in place.
        bytes.truncate(bare.len());
        let record = Record::new(Storage::Bytes(bytes), Alphabet::Characters, None);
        return Ok((format, vec![record]));
    }
    let text = decode(&bytes, notes)?;
    let lines = lines(&text);
    let mut body = lines.clone().filter(|line| !line.text.starts_with(';'));
    let has_header = body.next().is_some_and(|line| line.text.starts_with('>'));
    let format = match format {
        Format::Text if has_header && (guessed || body.next().is_some()) => {
            if !guessed {
                notes.push("took the line that starts with > for a FASTA header; to keep it, put the word on one line".into());
            }
            Format::Fasta
        }
        other => other,
    };
    let records = match format {
        Format::Fasta => fasta(lines)?,
        Format::Lines => {
            let labelled =
                |line: Line<'_>| record(line.text.into(), Some(format!("line {}", line.number)));
            lines.map(labelled).collect::<ReadResult<_>>()?
        }
        Format::Ropebwt => vec![ropebwt(lines)?],
        _ => {
            if guessed {
                check_one_word(&text, notes)?;
            }
            vec![record(lines.map(|line| line.text).collect(), None)?]
        }
    };
    if records.is_empty() {
        unreadable!("there is no word in the file");
    }
    if guessed {
        notes.extend(records.iter().find_map(doubt));
    }
    Ok((format, records))
}

/// Exactly the characters of `word`, but for a `$`.
pub(super) fn record(mut word: String, label: Option<String>) -> ReadResult<Record> {
    let advice = "; if $ is an ordinary symbol, use --format raw";
    at_most_one_sentinel(word.matches('$').count() as u128, "$", advice).map_err(|error| {
        match &label {
            Some(label) => error.reworded(|why| format!("{label}: {why}")),
            None => error,
        }
    })?;
    let primary_index = word.find('$').map(|offset| {
        word.remove(offset);
        word[..offset].chars().count() as u64
    });
    let storage = match word.is_ascii() {
        true => Storage::Bytes(Bytes::Owned(word.into_bytes())),
        false => Storage::Wide(word.chars().map(u32::from).collect()),
    };
    Ok(Record {
        label,
        ..Record::new(storage, Alphabet::Characters, primary_index)
    })
}

/// Refuses lines that are not plainly one word, wrapped.
fn check_one_word(text: &str, notes: &mut Vec<String>) -> ReadResult<()> {
    const CHOICES: &str = "use --format text to join the lines and trim their ends, --format lines \
                           for a word a line, or --format raw to keep every byte";
    let lines = lines(text);
    let width_of = |line: &Line<'_>| line.text.chars().count();
    let (count, width) = (
        lines.clone().count(),
        lines.clone().next().as_ref().map_or(0, width_of),
    );
    for (index, line) in lines.enumerate() {
        let number = line.number;
        if line.text.contains(char::is_whitespace) && (count > 1 || line.had_spaces) {
            unreadable!(
                "line {number} has spaces inside, so other spaces and line breaks may be symbols too; {CHOICES}"
            );
        }
        if width_of(&line) > width || width_of(&line) < width && index + 1 < count {
            unreadable!(
                "line {number} is not as long as the first, so this is not one wrapped word; {CHOICES}"
            );
        }
    }
    if count > 1 {
        notes.push(format!(
            "joined {count} lines into one word; use --format lines for a word a line, or --format raw to keep the line breaks"
        ));
    } else if count == 1 && !is_one_bare_line(text) {
        // The BWT of a file starts with that file's last byte, which is often a newline.
        notes.push(
            "dropped blank lines or spaces around the word; if they are symbols, use --format raw"
                .into(),
        );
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
fn doubt(record: &Record) -> Option<String> {
    let word = record.word();
    let characters = || word.symbols().filter_map(char::from_u32);
    let is_invisible = |character| matches!(character, '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{ad}' | '\u{feff}');
    let is_base =
        |character: char| character.is_ascii() && ROPEBWT_LETTERS.contains(&(character as u8));
    let holds = |letter| characters().any(|character| character == letter);
    let doubt = if word.is_empty() {
        "the word is empty"
    } else if characters().any(char::is_whitespace) {
        "spaces inside the word count as symbols"
    } else if word.symbol_bytes() > 1 && characters().any(is_invisible) {
        "combining and invisible characters count as symbols of their own"
    } else if record.primary_index.is_some()
        && characters().all(is_base)
        && holds('N')
        && holds('T')
    {
        "N sorts before T here; if ropebwt wrote this, use --format ropebwt"
    } else {
        return None;
    };
    Some(doubt.into())
}

fn fasta<'a>(lines: impl Iterator<Item = Line<'a>>) -> ReadResult<Vec<Record>> {
    let mut entries: Vec<(&str, String)> = Vec::new();
    for line in lines.filter(|line| !line.text.starts_with(';')) {
        match (line.text.strip_prefix('>'), entries.last_mut()) {
            (Some(header), _) => entries.push((header, String::new())),
            (None, Some((_, word))) => word.extend(line.text.split_whitespace()),
            (None, None) => unreadable!(
                "line {} comes before any FASTA header; for a bare word use --format text",
                line.number
            ),
        }
    }
    if let [(_, word)] = &entries[..]
        && word.is_empty()
    {
        unreadable!(
            "there is a FASTA header and no sequence; for a word that starts with > use --format text"
        );
    }
    let are_several = entries.len() > 1;
    let labelled = |((header, word), number): ((&str, String), usize)| {
        let name = header.split_whitespace().next();
        let label = name.map_or_else(|| format!("record {number}"), str::to_owned);
        record(word, are_several.then_some(label))
    };
    entries.into_iter().zip(1..).map(labelled).collect()
}

fn ropebwt<'a>(lines: impl Iterator<Item = Line<'a>>) -> ReadResult<Record> {
    let (mut word, mut sentinels, mut primary_index) = (Vec::new(), 0, None);
    for line in lines {
        for (character, column) in line.text.chars().zip(1usize..) {
            match ROPEBWT_LETTERS
                .iter()
                .position(|&letter| char::from(letter) == character)
            {
                Some(code) => word.push(code as u8),
                None if character == '$' => {
                    (sentinels, primary_index) = (sentinels + 1, Some(word.len() as u64))
                }
                None => damaged!(
                    "line {}, column {column}: {character:?} is none of ropebwt's letters $ACGTN",
                    line.number
                ),
            }
        }
    }
    at_most_one_sentinel(
        sentinels,
        "$",
        "; build it from one record, and with -R for one strand",
    )?;
    if primary_index.is_none() {
        damaged!("ropebwt writes a $ for each string, and there is none");
    }
    Ok(Record::new(
        Storage::Bytes(Bytes::Owned(word)),
        Alphabet::Letters(ROPEBWT_LETTERS),
        primary_index,
    ))
}
