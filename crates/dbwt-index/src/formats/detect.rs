//! Which format a file has: the caller decides, then the file's name, then its contents.
//!
//! Contents are taken as raw bytes only as a last resort, with a note, and never against the name.

use std::path::Path;

use super::bytes::Bytes;
use super::format::Format;
use super::message::{Choice, Message, OTHER_FORMAT, Setting};
use super::options::ReadOptions;
use super::tools::foreign::{REFUSALS, refusal_of};
use crate::formats::decoding;
use crate::formats::error::{ReadResult, flaw};

/// What a file's name claims.
#[derive(Default)]
pub(super) struct Name {
    /// In lower case, without .gz.
    plain: String,
    is_gzip: bool,
    pub(super) format: Option<Format>,
}

impl Name {
    pub(super) fn of(path: &Path) -> Self {
        let full = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let plain = full.strip_suffix(".gz").unwrap_or(&full);
        let mut name = Self {
            plain: plain.into(),
            is_gzip: plain != full,
            format: None,
        };
        name.format = Format::ALL
            .into_iter()
            .find(|format| name.ends_in(format.spec().suffixes));
        name
    }

    fn ends_in(&self, suffixes: &[&str]) -> bool {
        suffixes.iter().any(|suffix| self.plain.ends_with(suffix))
    }
}

fn signature(data: &[u8]) -> Option<Format> {
    Format::ALL
        .into_iter()
        .find(|format| (format.spec().signature)(data))
}

pub(super) fn plausible(data: &[u8]) -> impl Iterator<Item = Format> {
    (Format::ALL.into_iter()).filter(|format| (format.spec().is_plausible)(data))
}

fn is_raw(name: &Name, options: &ReadOptions) -> bool {
    options
        .format
        .or(options.sentinel.map(|_| Format::Raw))
        .or(name.format)
        == Some(Format::Raw)
}

pub(super) fn decompress(
    bytes: Bytes,
    name: &Name,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> ReadResult<Bytes> {
    // A primary index of 559903 starts a bwa file with the same three bytes.
    let is_gzip = bytes.starts_with(super::gzip::MAGIC) && signature(&bytes).is_none();
    match (name.is_gzip, is_gzip) {
        (false, false) => Ok(bytes),
        (true, false) => flaw!(Unreadable, "the name ends in .gz, but the file is not gzip"),
        (false, true) if is_raw(name, options) => {
            let text =
                "these raw bytes start like gzip; they are decompressed only from a file named .gz";
            notes.push(Message::new(text, &[]));
            Ok(bytes)
        }
        (_, true) => {
            let (contents, has_trailer) = bytes.gunzip(options.stream_limit)?;
            if has_trailer {
                let text = "other bytes follow the last gzip member, and are passed over";
                notes.push(Message::new(text, &[]));
            }
            Ok(contents)
        }
    }
}

/// The format, and whether only the contents spoke for it.
pub(super) fn format(
    data: &[u8],
    name: &Name,
    options: &ReadOptions,
    notes: &mut Vec<Message>,
) -> ReadResult<(Format, bool)> {
    let named = options.format.or(name.format);
    if let Some(format) = named.or(options.sentinel.map(|_| Format::Raw)) {
        return Ok((format, false));
    }
    for (suffixes, starts, advice) in REFUSALS {
        if name.ends_in(suffixes) || starts.iter().any(|start| data.starts_with(start)) {
            flaw!(Unsupported, offering & [OTHER_FORMAT], "{advice}");
        }
    }
    if let Some(advice) = refusal_of(data) {
        flaw!(Unsupported, offering & [OTHER_FORMAT], "{advice}");
    }
    if let Some(format) = signature(data) {
        return Ok((format, true));
    }
    // bwa's index has a zero or tiny fifth byte, so no longer part of its file looks like text.
    let claims_bwt = name.ends_in(&[".bwt"]);
    if decoding::looks_like_text(data) && (!claims_bwt || data.len() >= 5) {
        return Ok((Format::Text, true));
    }
    const CHOICES: &[Choice] = &[
        (
            Setting::Format(Format::Raw),
            "for a bare word, as libsais writes",
        ),
        (
            Setting::Sentinel(0),
            "for one with a zero byte as sentinel, as Big-BWT writes",
        ),
    ];
    if claims_bwt {
        if let Some(format) = plausible(data).next() {
            let text = format!("read as {}, which has no signature", format.name());
            notes.push(Message::new(text, &[OTHER_FORMAT]));
            return Ok((format, true));
        }
        let len = data.len();
        flaw!(Unreadable, offering CHOICES, "these {len} bytes are neither text nor start with a bwa header");
    }
    notes.push(Message::new(
        "no format is recognised, so each byte is a symbol",
        CHOICES,
    ));
    Ok((Format::Raw, true))
}
