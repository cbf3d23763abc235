//! From the bytes of a text file to its characters and lines.

use std::borrow::Cow;

use super::error::{ReadResult, flaw};
use super::message::{Message, RAW_BYTES};

/// The bytes in a code unit, and whether the high one comes first.
type WideEncoding = (usize, bool);

fn wide_encoding(data: &[u8]) -> Option<WideEncoding> {
    let is_padded_ascii = |high: usize| {
        let (units, rest) = data.as_chunks::<2>();
        let is_ascii = |unit: &[u8; 2]| {
            unit[high] == 0
                && (unit[1 - high].is_ascii_graphic() || unit[1 - high].is_ascii_whitespace())
        };
        rest.is_empty() && units.len() > 1 && units.iter().all(is_ascii)
    };
    match data {
        [0xff, 0xfe, 0, 0, ..] => Some((4, false)),
        [0, 0, 0xfe, 0xff, ..] => Some((4, true)),
        [0xff, 0xfe, ..] => Some((2, false)),
        [0xfe, 0xff, ..] => Some((2, true)),
        _ if is_padded_ascii(1) => Some((2, false)),
        _ if is_padded_ascii(0) => Some((2, true)),
        _ => None,
    }
}

/// Whether a byte or character has no place in a text file.
fn is_binary(character: char) -> bool {
    character.is_ascii_control() && !matches!(character, '\t' | '\n' | '\r')
}

/// DOS ends a text file with Ctrl-Z.
const END_OF_FILE: u8 = 0x1a;

/// Whether this is meant as text, in an encoding that [`decode`] knows or in a legacy code page.
pub(crate) fn looks_like_text(data: &[u8]) -> bool {
    let body = data.strip_suffix(&[END_OF_FILE]).unwrap_or(data);
    wide_encoding(data).is_some() || !body.iter().any(|&byte| is_binary(byte.into()))
}

pub(crate) fn decode<'a>(data: &'a [u8], notes: &mut Vec<Message>) -> ReadResult<Cow<'a, str>> {
    decode_with(data, notes, |_| false)
}

/// Like [`decode`], where some control characters are symbols.
pub(crate) fn decode_with<'a>(
    data: &'a [u8],
    notes: &mut Vec<Message>,
    is_symbol: impl Fn(char) -> bool,
) -> ReadResult<Cow<'a, str>> {
    let Some(encoding) = wide_encoding(data) else {
        return decode_utf8(data, is_symbol).map(Cow::Borrowed);
    };
    let name = format!("UTF-{}", 8 * encoding.0);
    let Some(text) = decode_wide(data, encoding) else {
        flaw!(
            Unreadable,
            offering & [RAW_BYTES],
            "the file starts like {name} text, but is not"
        );
    };
    notes.push(Message::new(format!("read as {name} text"), &[RAW_BYTES]));
    refuse_binary(&text, is_symbol)?;
    Ok(Cow::Owned(text))
}

/// Like [`decode_with`], where the start of the file has ruled out any other encoding.
pub(crate) fn decode_utf8(data: &[u8], is_symbol: impl Fn(char) -> bool) -> ReadResult<&str> {
    let body = data.strip_suffix(&[END_OF_FILE]);
    let body = body.filter(|_| !is_symbol(END_OF_FILE.into()));
    match str::from_utf8(body.unwrap_or(data)) {
        Ok(text) => refuse_binary(text, is_symbol).map(|()| text),
        Err(error) => flaw!(
            Unreadable,
            offering & [RAW_BYTES],
            "byte {} is not UTF-8, as which text must be saved",
            error.valid_up_to()
        ),
    }
}

fn refuse_binary(text: &str, is_symbol: impl Fn(char) -> bool) -> ReadResult<()> {
    if let Some(control) = text
        .chars()
        .find(|&character| is_binary(character) && !is_symbol(character))
    {
        let code = u32::from(control);
        flaw!(
            Unreadable,
            offering & [RAW_BYTES],
            "the control character {code:#04x} has no place in text"
        );
    }
    Ok(())
}

fn decode_wide(data: &[u8], (width, big_endian): WideEncoding) -> Option<String> {
    if !data.len().is_multiple_of(width) {
        return None;
    }
    let append = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = data.chunks(width).map(|bytes| match big_endian {
        true => bytes.iter().fold(0, append),
        false => bytes.iter().rev().fold(0, append),
    });
    match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .collect(),
        _ => units.map(char::from_u32).collect(),
    }
}

/// A line that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    /// From 1.
    pub(crate) number: usize,
    /// Without the spaces and invisible marks at its ends.
    pub(crate) text: &'a str,
    pub(crate) had_spaces: bool,
}

pub(crate) fn all_lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    let breaks = ['\r', '\u{85}', '\u{2028}', '\u{2029}'];
    text.lines().flat_map(move |line| line.split(breaks))
}

pub(crate) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    let is_mark = |character| matches!(character, '\u{feff}' | '\u{200b}');
    let trimmed = all_lines(text).zip(1..).map(move |(line, number)| {
        let text =
            line.trim_matches(|character: char| character.is_whitespace() || is_mark(character));
        Line {
            number,
            text,
            had_spaces: text != line.trim_matches(is_mark),
        }
    });
    trimmed.filter(|line| !line.text.is_empty())
}
