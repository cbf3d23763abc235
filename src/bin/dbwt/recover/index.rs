//! `dbwt recover` on a whole index, which it writes under a new prefix.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use dbwt::index::Found;
use dbwt::index::{Restoration, restore};
use serde_json::json;

use super::Args;
use crate::Answer;
use crate::output::{note, to_stdout};

pub fn run(args: &Args, all: &[Found]) -> Result<Answer> {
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
        "{name}: no part of this {} index can be written again; `dbwt verify` says how to mend it",
        all[0].tool().unwrap_or("unreadable")
    );
    ensure!(
        others.is_empty() || !args.input.path().is_some_and(|path| path.is_dir()),
        "{name} holds several indexes; name the prefix of one"
    );
    ensure!(
        args.starts_with.is_empty(),
        "--starts-with applies to one file, and {name} is a whole index"
    );
    let mut destinations = BTreeMap::new();
    for suffix in indexes.iter().flat_map(|index| index.suffixes()) {
        destinations.insert(
            suffix,
            args.output
                .destination_beside(all, args.input.path(), suffix)?,
        );
    }
    for other in others {
        let tool = other.tool().unwrap_or_default();
        note(format_args!(
            "{}: the {tool} index is left out",
            other.prefix.display()
        ));
    }

    let mut answer = Answer::Yes;
    for index in indexes {
        let restoration = match args
            .run
            .with_bar(|mut options, _| restore(index, &mut options))
        {
            Err(why) if why.is_damage() => {
                note(format_args!(
                    "{why}; that cannot be restored, so build the index again"
                ));
                answer = Answer::No;
                continue;
            }
            outcome => outcome?,
        };
        for file in &restoration.files {
            // Two tools' indexes can share a file.
            if let Some(destination) = destinations.remove(file.suffix).flatten() {
                destination.write(|out| Ok(restoration.write(file, out)?))?;
            }
        }
        print(args, index, &restoration)?;
        if !restoration.faults.is_empty() {
            answer = Answer::No;
        }
    }
    Ok(answer)
}

fn print(args: &Args, index: &Found, restoration: &Restoration) -> Result<()> {
    let suffixes = |is_changed: bool| {
        let files = restoration
            .files
            .iter()
            .filter(|file| file.is_changed == is_changed);
        Vec::from_iter(files.map(|file| file.suffix))
    };
    let (prefix, tool) = (index.prefix.display(), index.tool().unwrap_or_default());
    let (changed, unchanged, output) = (suffixes(true), suffixes(false), args.output.path());
    to_stdout(|out| {
        if args.json {
            let object = json!({
                "label": prefix.to_string(),
                "tool": tool,
                "primary_index": restoration.primary_index(),
                "restored": changed,
                "unchanged": unchanged,
                "faults": restoration.faults,
                "written": output.map(|path| path.to_string_lossy()),
            });
            return Ok(writeln!(out, "{object}")?);
        }
        let primary_index = restoration.primary_index().unwrap_or_default();
        writeln!(
            out,
            "{prefix}: {tool} index with primary index {primary_index}"
        )?;
        let new = output.map(|path| path.display());
        let changed_heading = new
            .as_ref()
            .map_or("-o NEW_PREFIX would restore".into(), |new| {
                format!("restored under {new}")
            });
        let unchanged_heading = new.map_or("unchanged".into(), |new| {
            format!("copied unchanged to {new}")
        });
        for (heading, suffixes) in [(changed_heading, &changed), (unchanged_heading, &unchanged)] {
            if !suffixes.is_empty() {
                writeln!(out, "  {heading}: {}", suffixes.join(" "))?;
            }
        }
        for fault in &restoration.faults {
            writeln!(out, "  cannot be restored: {fault}")?;
        }
        Ok(())
    })
}
