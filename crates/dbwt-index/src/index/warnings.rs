//! What a sound index can have that its user would not want.

use dbwt_core::Result;

use crate::formats::aligner::{OpenedIndex, remark};
use crate::formats::code::FindingCode;
use crate::formats::fallible::{set, text};
use crate::formats::reference::Reference;
use crate::formats::shown::displayed;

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
