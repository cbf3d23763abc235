//! The three ways to print what `dbwt verify` found.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use dbwt::formats::shown;
use dbwt::{CheckedIndex, Finding, FindingCode, Severity, Soundness};
use serde_json::json;

use crate::output::{note, to_stdout};

#[derive(Clone, Copy)]
pub enum Style {
    Text,
    Json,
    Names,
}

pub struct Printer {
    style: Style,
    /// Several tools' indexes can share a prefix.
    failed: HashSet<PathBuf>,
}

impl Printer {
    pub fn new(style: Style) -> Self {
        Self {
            style,
            failed: HashSet::new(),
        }
    }

    /// Each comes with whether it fails.
    pub fn print<'a>(
        &mut self,
        indexes: impl Iterator<Item = (&'a CheckedIndex, bool)>,
    ) -> Result<()> {
        let indexes = Vec::from_iter(indexes);
        to_stdout(|out| {
            for (index, fails) in indexes {
                match self.style {
                    Style::Text => write_text(index, out)?,
                    Style::Json => writeln!(out, "{}", as_json(index))?,
                    Style::Names => {
                        if fails && self.failed.insert(index.name.clone()) {
                            write_name(&index.name, out)?;
                        }
                    }
                }
            }
            Ok(())
        })
    }
}

/// As it is, for a script to use, unless it would break the line or drive a terminal.
fn write_name(name: &Path, out: &mut dyn Write) -> io::Result<()> {
    match name.to_string_lossy().contains(char::is_control) {
        true => write!(out, "{}", shown(name))?,
        false => out.write_all(name.as_os_str().as_encoded_bytes())?,
    }
    writeln!(out)
}

fn has(index: &CheckedIndex, code: FindingCode) -> bool {
    index.findings.iter().any(|finding| finding.code == code)
}

fn is_incomplete(index: &CheckedIndex) -> bool {
    let lacks = [
        FindingCode::Incomplete,
        FindingCode::Missing,
        FindingCode::Unfinished,
    ];
    lacks.into_iter().any(|code| has(index, code))
}

fn is_unchecked(code: FindingCode) -> bool {
    matches!(
        code,
        FindingCode::NotChecked | FindingCode::PathsNotChecked | FindingCode::Quick
    )
}

fn write_text(index: &CheckedIndex, out: &mut dyn Write) -> io::Result<()> {
    let (name, soundness) = (shown(&index.name), index.soundness());
    let is_quick = has(index, FindingCode::Quick);
    let verdict = match soundness {
        Soundness::Sound if is_quick => "passes the quick check",
        Soundness::NotSound if is_quick => "FAILS the quick check",
        Soundness::Sound => "sound",
        Soundness::NotJudged => "NOT JUDGED",
        Soundness::NotSound => "NOT SOUND",
    };
    match index.tool {
        // There is no index to speak of, so this is an error like any other.
        None if soundness == Soundness::NotJudged => {
            out.flush()?;
            note(format_args!("{name}: {}", index.findings[0]));
            return Ok(());
        }
        None => writeln!(out, "{name}: {verdict}")?,
        Some(tool) if is_incomplete(index) => {
            let but = if soundness == Soundness::Sound {
                ", but"
            } else {
                ":"
            };
            writeln!(out, "{name}: {verdict}{but} the {tool} index is incomplete")?;
        }
        Some(tool) if has(index, FindingCode::PathsNotChecked) => writeln!(
            out,
            "{name}: {verdict} ({tool} graph index; the graph's paths were not checked)"
        )?,
        Some(tool) => writeln!(out, "{name}: {verdict} ({tool} index)")?,
    }
    let mut findings = index.findings.iter().peekable();
    while let Some(finding) = findings.next() {
        let heading = match finding.code {
            FindingCode::Checked => "checked",
            code if is_unchecked(code) => "not checked",
            code => code.severity().as_str(),
        };
        writeln!(out, "  {heading}: {finding}")?;
        if let Some(remedy) = &finding.remedy
            && findings
                .peek()
                .is_none_or(|next| next.remedy != finding.remedy)
        {
            writeln!(out, "  to mend it: {remedy}")?;
        }
    }
    Ok(())
}

fn as_json(index: &CheckedIndex) -> serde_json::Value {
    let lines = |keep: fn(&Finding) -> bool| {
        Vec::from_iter(
            index
                .findings
                .iter()
                .filter(|finding| keep(finding))
                .map(Finding::to_string),
        )
    };
    let findings = index.findings.iter().map(|finding| {
        json!({
            "code": finding.code.as_str(),
            "severity": finding.severity().as_str(),
            "file": finding.file.as_ref().map(|file| file.to_string_lossy()),
            "message": finding.message,
            "remedy": finding.remedy,
        })
    });
    let is_open = has(index, FindingCode::Quick) && index.soundness() == Soundness::Sound;
    json!({
        "label": index.name.to_string_lossy(),
        "tool": index.tool,
        "sound": (!is_open).then_some(index.soundness() == Soundness::Sound),
        "quick": has(index, FindingCode::Quick),
        "paths_not_checked": has(index, FindingCode::PathsNotChecked),
        "judged": index.soundness() != Soundness::NotJudged,
        "complete": !is_incomplete(index),
        "findings": Vec::from_iter(findings),
        "faults": lines(|finding| finding.severity() == Severity::Fault),
        "checked": lines(|finding| finding.code == FindingCode::Checked),
        "unchecked": lines(|finding| is_unchecked(finding.code)),
    })
}
