//! Holds the .fai and .dict files beside a FASTA against it. Tools trust them unchecked.

use std::path::Path;

use dbwt_core::Result;

use super::find::{without_extension, without_gzip};
use crate::formats::aligner::{OpenedIndex, Prefix, Sequence};
use crate::formats::code::FindingCode;
use crate::formats::error::{ReadError, ReadResult, flaw};
use crate::formats::fallible::{Grow, text};
use crate::formats::finding::Finding;
use crate::formats::reference::{Fasta, FirstLine};
use crate::formats::shown::{shown, shown_name};
use crate::formats::source::{OpenFile, Source};

/// What a line says of a record.
struct Entry<'a> {
    name: &'a [u8],
    len: Option<usize>,
    /// Where its letters start, and how many are on a line.
    layout: Option<[Option<usize>; 2]>,
}

fn number(field: Option<&[u8]>) -> Option<usize> {
    str::from_utf8(field?).ok()?.trim().parse().ok()
}

fn fai_entry(line: &[u8]) -> Option<Entry<'_>> {
    let mut fields = line.split(|&byte| byte == b'\t');
    let name = fields.next().filter(|_| !line.is_empty())?;
    let [len, offset, letters] = [(); 3].map(|()| number(fields.next()));
    Some(Entry {
        name,
        len,
        layout: Some([offset, letters]),
    })
}

fn dict_entry(line: &[u8]) -> Option<Entry<'_>> {
    let fields = line
        .strip_prefix(b"@SQ\t")?
        .trim_ascii_end()
        .split(|&byte| byte == b'\t');
    let tag = |tag: &[u8]| fields.clone().find_map(|field| field.strip_prefix(tag));
    Some(Entry {
        name: tag(b"SN:")?,
        len: number(tag(b"LN:")),
        layout: None,
    })
}

pub(super) fn warn_of_stale_lists(opened: &mut OpenedIndex, fasta: &Fasta) -> Result<()> {
    // samtools leaves a repeated name out.
    let Some((path, records)) = fasta
        .only_file()
        .filter(|_| !opened.has(FindingCode::DuplicateName))
    else {
        return Ok(());
    };
    let stem = without_extension(without_gzip(path));
    let dicts = [Some(path), stem]
        .into_iter()
        .flatten()
        .map(|stem| (stem, ".dict", dict_entry as fn(&[u8]) -> Option<Entry<'_>>));
    for (stem, suffix, parse) in dicts.chain([(path, ".fai", fai_entry as _)]) {
        let list = Prefix(stem).path(suffix)?;
        match list
            .exists()
            .then(|| compare(&list, parse, records.clone()))
        {
            Some(Err(ReadError::Flaw(_, why))) => {
                let finding = Finding::new(
                    FindingCode::StaleList,
                    text!("it is not of {}: {why}", shown(path))?,
                );
                opened.findings.try_push(Finding {
                    file: Some(list),
                    ..finding
                })?;
            }
            Some(Err(ReadError::Stopped(error))) => return Err(error),
            _ => {}
        }
    }
    Ok(())
}

fn compare<'a>(
    list: &Path,
    parse: fn(&[u8]) -> Option<Entry<'_>>,
    records: impl Iterator<Item = (&'a Sequence, FirstLine)>,
) -> ReadResult<()> {
    let file: &dyn Source = &OpenFile::new(list)?;
    let text = file.text(0..file.size())?;
    // Tools differ over whether an empty record is listed.
    let mut entries = text
        .split(|&byte| byte == b'\n')
        .filter_map(parse)
        .filter(|entry| entry.len != Some(0));
    for (sequence, line) in records.filter(|(sequence, _)| sequence.len > 0) {
        let name = sequence.shown_name();
        match entries.next() {
            None => flaw!(StaleList, "it lacks {name}"),
            Some(entry) if entry.name != sequence.name() => flaw!(
                StaleList,
                "it has {} in the place of {name}",
                shown_name(entry.name)
            ),
            Some(entry) if entry.len != Some(sequence.len) => flaw!(
                StaleList,
                "it does not give {name} its {} letters",
                sequence.len
            ),
            Some(Entry {
                layout: Some(layout),
                ..
            }) if layout != [line.offset, line.letters].map(Some) => {
                flaw!(
                    StaleList,
                    "the lines of {name} start elsewhere, or have another width"
                )
            }
            Some(_) => {}
        }
    }
    match entries.next() {
        Some(entry) => flaw!(
            StaleList,
            "it has a further record, {}",
            shown_name(entry.name)
        ),
        None => Ok(()),
    }
}
