//! The one command that mends all that is wrong with an index.

use std::path::Path;

use crate::formats::aligner::{Prefix, Remark, Survey};
use crate::formats::code::{FindingCode, Severity};

/// A path as one word of a POSIX shell, which no program takes for a flag.
fn quoted(path: &Path) -> String {
    let mut text = path.to_string_lossy().into_owned();
    if text.starts_with('-') {
        text.insert_str(0, "./");
    }
    let is_plain = |character: char| character.is_alphanumeric() || "_-+./:@,".contains(character);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text,
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cure {
    Recover,
    /// Only a search tells whether the index is wrong, or the symbols are.
    RecoverOrRebuild,
    Rebuild,
}

fn cure(survey: &Survey, remark: &Remark) -> Cure {
    let restorer = remark
        .part
        .and_then(|part| survey.spec.parts[part].restorer);
    match (restorer, remark.code) {
        (None, _) | (_, FindingCode::ReferenceDiffers) => Cure::Rebuild,
        (_, FindingCode::InvalidBwt) => Cure::RecoverOrRebuild,
        (_, FindingCode::WrongSamples) => Cure::Recover,
        (Some(restorer), _) if Some(restorer.from) == remark.part => Cure::Rebuild,
        _ => Cure::Recover,
    }
}

pub(super) fn command(survey: &Survey, reference: Option<&Path>) -> Option<String> {
    let faults = survey
        .remarks
        .iter()
        .filter(|remark| remark.code.severity() == Severity::Fault);
    let cure = faults.map(|fault| cure(survey, fault)).max()?;
    let prefix = quoted(&survey.prefix);
    let fasta = reference
        .or(Some(survey.prefix.as_path()))
        .filter(|path| path.is_file());
    let fasta = fasta.map_or("GENOME.fa".into(), quoted);
    let words = survey.spec.build.split(' ').map(|word| match word {
        "{fasta}" => &fasta,
        "{prefix}" => &prefix,
        _ => word,
    });
    let rebuild = Vec::from_iter(words).join(" ");
    let fixed = quoted(&Prefix(&survey.prefix).path(".fixed"));
    Some(match cure {
        Cure::Recover => format!("dbwt recover {prefix} -o {fixed}"),
        Cure::RecoverOrRebuild => format!("dbwt recover {prefix} -o {fixed} || {rebuild}"),
        Cure::Rebuild => rebuild,
    })
}
