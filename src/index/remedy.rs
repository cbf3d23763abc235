//! The one command that mends all that is wrong with an index.

use std::path::Path;

use crate::formats::aligner::{Prefix, Remark, Survey};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::reference::FastaFile;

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
    CleanAndRebuild,
}

fn cure(survey: &Survey, remark: &Remark) -> Cure {
    let restorer = remark
        .part
        .and_then(|part| survey.spec.parts[part].restorer);
    match (restorer, remark.code) {
        (_, FindingCode::WhiteSpace) => Cure::CleanAndRebuild,
        (None, _) | (_, FindingCode::ReferenceDiffers) => Cure::Rebuild,
        (_, FindingCode::InvalidBwt) => Cure::RecoverOrRebuild,
        (_, FindingCode::WrongSamples) => Cure::Recover,
        (Some(restorer), _) if Some(restorer.from) == remark.part => Cure::Rebuild,
        _ => Cure::Recover,
    }
}

pub(super) fn command(survey: &Survey, reference: Option<&Path>) -> Option<String> {
    let remarks = survey.remarks.iter();
    let faults = remarks.filter(|remark| remark.code.severity() == Severity::Fault);
    let cure = faults.map(|fault| cure(survey, fault)).max()?;
    let beside = |suffix: &str| quoted(&Prefix(&survey.prefix).path(suffix));
    let fasta = reference.unwrap_or(&survey.prefix);
    let fasta = match fasta.is_file() && FastaFile::open(fasta).is_ok() {
        true => quoted(fasta),
        false => "GENOME.fa".into(),
    };
    let recover = format!("dbwt recover {} -o {}", beside(""), beside(".fixed"));
    Some(match cure {
        Cure::Recover => recover,
        Cure::RecoverOrRebuild => format!("{recover} || {}", build(survey, &fasta)),
        Cure::Rebuild => build(survey, &fasta),
        Cure::CleanAndRebuild => {
            let clean = beside(".clean.fa");
            let build = build(survey, &clean);
            format!("gzip -dcf {fasta} | sed '/^>/!s/[[:space:]]//g' > {clean} && {build}")
        }
    })
}

fn build(survey: &Survey, fasta: &str) -> String {
    let (prefix, mut words) = (quoted(&survey.prefix), Vec::new());
    for word in survey.spec.build.split(' ') {
        match word {
            "{fasta}" => words.push(fasta),
            "{prefix}" => words.push(&prefix),
            "{flags}" => {
                let parts = survey.spec.parts.iter();
                let present = parts.filter(|part| Prefix(&survey.prefix).has(part.suffix));
                words.extend(present.filter_map(|part| part.flag));
            }
            _ => words.push(word),
        }
    }
    words.join(" ")
}
