//! `dbwt recover` on a whole index.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dbwt::formats::shown;
use dbwt::index::{Found, Restoration, Verifier};
use serde_json::json;

use super::Args;
use crate::Answer;
use crate::destination::with_suffix;
use crate::output::{join, note, to_stdout};
use crate::partial::{Existing, Partial, publish};

pub fn run(args: &Args, verifier: &mut Verifier<'_>, all: &[Found]) -> Result<Answer> {
    let name = args.input.name();
    let prefix = all
        .iter()
        .find(|index| index.is_restorable())
        .map(|index| &index.prefix);
    let (indexes, others): (Vec<&Found>, Vec<&Found>) = all
        .iter()
        .partition(|index| index.is_restorable() && Some(&index.prefix) == prefix);
    ensure!(
        !indexes.is_empty(),
        "{name}: recover restores no part of a {} index; if it has a fault, `dbwt verify` says how to mend it",
        all[0].tool()
    );
    ensure!(
        others.is_empty() || !args.input.path().is_some_and(|path| path.is_dir()),
        "{name} holds several indexes; name the prefix of one"
    );
    ensure!(
        args.starts_with.is_empty(),
        "--starts-with applies to one file, and {name} is a whole index"
    );
    ensure!(
        args.output.path() != Some(Path::new("-")),
        "an index is several files, so it cannot go to standard output"
    );
    let mut destinations = BTreeMap::new();
    for suffix in indexes.iter().flat_map(|index| index.suffixes()) {
        destinations.insert(
            suffix,
            args.output.destination_beside(
                all,
                &args.reference.references,
                args.input.path(),
                suffix,
            )?,
        );
    }
    for other in others {
        let tool = other.tool();
        note(format_args!(
            "{}: the {tool} index is left out",
            other.prefix.display()
        ));
    }

    let (mut restorations, mut partials, mut existing) = (Vec::new(), Vec::new(), Existing::Keep);
    for index in indexes {
        let restoration = args
            .run
            .with_bar(|mut options, _| verifier.restore(index, &mut options))?;
        for file in restoration
            .files
            .iter()
            .filter(|file| file.is_changed || !args.in_place)
        {
            let fill = |out: &mut dyn std::io::Write| Ok(restoration.write(file, out)?);
            // Two tools' indexes can share a file, which is written once.
            match destinations.remove(file.suffix) {
                Some(Some(destination)) => {
                    existing = destination.existing;
                    partials.extend(destination.prepare(fill)?);
                }
                Some(None) if args.in_place => {
                    let path = with_suffix(&index.prefix, file.suffix);
                    partials.push(
                        Partial::filled(&path, fill)
                            .with_context(|| format!("{} was not written", shown(&path)))?,
                    );
                }
                _ => {}
            }
        }
        restorations.push((index, Summary::of(restoration)));
    }
    let kept = publish(&partials, existing).context("the index was not written")?;
    for (number, (index, summary)) in restorations.iter().enumerate() {
        let is_last = number + 1 == restorations.len();
        summary.print(args, index, if is_last { &kept } else { &[] })?;
    }
    let is_whole = restorations
        .iter()
        .all(|(_, summary)| summary.faults.is_empty());
    Ok(if is_whole { Answer::Yes } else { Answer::No })
}

/// What is told of a restoration, without its genome and samples.
struct Summary {
    primary_index: Option<u64>,
    changed: Vec<&'static str>,
    unchanged: Vec<&'static str>,
    faults: Vec<String>,
    remedy: Option<String>,
    advice: Vec<String>,
}

impl Summary {
    fn of(restoration: Restoration) -> Self {
        let suffixes = |is_changed: bool| {
            let files = restoration
                .files
                .iter()
                .filter(|file| file.is_changed == is_changed);
            Vec::from_iter(files.map(|file| file.suffix))
        };
        Self {
            primary_index: restoration.primary_index(),
            changed: suffixes(true),
            unchanged: suffixes(false),
            faults: restoration.faults,
            remedy: restoration.remedy,
            advice: restoration.advice,
        }
    }

    fn print(&self, args: &Args, index: &Found, kept: &[PathBuf]) -> Result<()> {
        let output = args
            .output
            .path()
            .or(args.in_place.then_some(&*index.prefix));
        to_stdout(|out| {
            if args.json {
                let object = json!({
                    "label": index.prefix.to_string_lossy(),
                    "tool": index.tool(),
                    "primary_index": self.primary_index,
                    "restored": self.changed,
                    "unchanged": self.unchanged,
                    "faults": self.faults,
                    "remedy": self.remedy,
                    "written": output.filter(|_| self.faults.is_empty()).map(Path::to_string_lossy),
                    "kept": Vec::from_iter(kept.iter().map(|path| path.to_string_lossy())),
                });
                return Ok(writeln!(out, "{object}")?);
            }
            write!(out, "{}: {} index", shown(&index.prefix), index.tool())?;
            match self.primary_index {
                Some(primary_index) => writeln!(out, " with primary index {primary_index}")?,
                None => writeln!(out)?,
            }
            let (changed, unchanged) = match args.output.path().map(shown) {
                Some(new) => (
                    format!("restored under {new}"),
                    format!("copied unchanged to {new}"),
                ),
                None if args.in_place => ("restored".into(), "unchanged".into()),
                None => (
                    "--in-place or -o NEW_PREFIX would restore".into(),
                    "unchanged".into(),
                ),
            };
            let lists = [
                (&*changed, self.changed.join(" ")),
                (&*unchanged, self.unchanged.join(" ")),
                (
                    "old files kept",
                    join(kept.iter().map(|path| shown(path)), " "),
                ),
            ];
            let faults = self
                .faults
                .iter()
                .map(|fault| ("cannot be restored", fault.clone()));
            let remedy = self
                .remedy
                .iter()
                .map(|remedy| ("to build it again", remedy.clone()));
            let advice = self.advice.iter().map(|advice| ("note", advice.clone()));
            for (heading, text) in lists.into_iter().chain(faults).chain(remedy).chain(advice) {
                if !text.is_empty() {
                    writeln!(out, "  {heading}: {text}")?;
                }
            }
            if !self.faults.is_empty() && output.is_some() {
                writeln!(out, "  nothing was written")?;
            }
            Ok(())
        })
    }
}
