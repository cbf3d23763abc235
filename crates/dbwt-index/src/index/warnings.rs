//! What a sound index can have that its user would not want.

use dbwt_core::Result;

use super::find::Found;
use crate::formats::aligner::{OpenedIndex, Prefix, UNFINISHED, remark};
use crate::formats::code::FindingCode;
use crate::formats::fallible::{set, text};
use crate::formats::reference::Reference;
use crate::formats::shown::{displayed, shown};

pub(super) fn warn_of_duplicate_names(opened: &mut OpenedIndex) -> Result<()> {
    let Some(catalogue) = &opened.catalogue else {
        return Ok(());
    };
    let mut names = set(catalogue.sequences.len())?;
    let named = catalogue
        .sequences
        .iter()
        .filter(|sequence| sequence.header.is_some());
    let mut repeats = named.filter(|sequence| !names.insert(sequence.name()));
    let Some(first) = repeats.next() else {
        return Ok(());
    };
    let count = repeats.count();
    let more = displayed(|f| match count {
        0 => Ok(()),
        _ => write!(f, ", and {count} more repeat a name"),
    });
    let message = text!(
        "two records are named {}{more}; SAM does not allow that, so rename them and build again",
        first.shown_name()
    )?;
    opened.add(FindingCode::DuplicateName, Some(catalogue.part), message)
}

pub(super) fn warn_of_paths(
    opened: &mut OpenedIndex,
    found: &Found,
    is_reference_given: bool,
) -> Result<()> {
    if let Some(link) = found.broken_link.as_ref().filter(|_| !is_reference_given) {
        remark!(
            opened,
            BrokenLink,
            None,
            "{} is a broken link, so the index is not held against its FASTA",
            shown(link)
        );
    }
    if let (true, [fasta]) = (found.has_other_prefix, &found.fasta[..]) {
        let (tool, prefix) = (found.tool(), shown(&found.prefix));
        remark!(
            opened,
            OtherPrefix,
            None,
            "{tool} must be given the prefix {prefix}: it finds no index under {}",
            shown(fasta)
        );
    }
    for (part, suffix) in found.suffixes().enumerate() {
        if opened.source(part).is_some() && Prefix(&found.prefix).has_unfinished(suffix)? {
            remark!(
                opened,
                Leftover,
                part,
                "another build is running or was stopped: it has this name with {UNFINISHED} added"
            );
            break;
        }
    }
    Ok(())
}

/// Only some tools keep a trace of a U, so a reference that matches is asked first.
pub(super) fn warn_of_uracil(
    opened: &mut OpenedIndex,
    reference: Option<&Reference>,
) -> Result<()> {
    let sequences = reference
        .map(|all| &all.sequences)
        .or(opened.catalogue.as_ref().map(|all| &all.sequences));
    let gaps = sequences
        .into_iter()
        .flatten()
        .flat_map(|sequence| &sequence.gaps);
    let count: usize = gaps
        .filter(|gap| gap.letter == Some(b'U'))
        .map(|gap| gap.len)
        .sum();
    if count > 0 && !opened.has(FindingCode::Uracil) {
        remark!(
            opened,
            Uracil,
            None,
            "the genome has {count} U, which {} does not read as T, so reads do not align there; turn \
             each into T, as sed '/^>/!y/Uu/Tt/' does, and build again",
            opened.spec.tool
        );
    }
    Ok(())
}
