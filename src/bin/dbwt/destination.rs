//! A file that appears whole or not at all, and never in place of the input.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use dbwt::index::Found;

use crate::links::{file_behind, open_stream};
use crate::output::to_stdout;
use crate::partial::{Existing, Partial, publish};

pub struct Destination {
    path: PathBuf,
    /// Where the links from `path` end. `None` for a stream, which is written through.
    file: Option<PathBuf>,
    pub existing: Existing,
}

impl Destination {
    /// Fails now for every reason that is known before the work.
    pub fn new(path: &Path, overwrite: bool, input: Option<&Path>) -> Result<Self> {
        let name = path.display();
        let existing = if overwrite {
            Existing::Replace
        } else {
            Existing::Refuse
        };
        if path == Path::new("-") {
            return Ok(Self {
                path: path.to_owned(),
                file: None,
                existing,
            });
        }
        ensure!(
            path.extension().is_none_or(|last| last != "gz"),
            "{name}: the output is not compressed, so do not name it .gz"
        );
        ensure!(
            path.file_name().is_some() && !path.to_string_lossy().ends_with('/'),
            "{name} does not name a file"
        );
        let file = file_behind(path)?;
        if path.symlink_metadata().is_ok() {
            let inputs = input.map(dbwt::formats::files_read_for).unwrap_or_default();
            if path.is_file() && inputs.iter().any(|input| is_same_file(input, path)) {
                bail!("{name} is the input, which is never changed; name another file");
            }
        }
        if let Some(file) = &file {
            if path.symlink_metadata().is_ok() {
                ensure!(
                    file.is_file() || !file.exists(),
                    "{name} is not a regular file"
                );
                ensure!(overwrite, "{name} exists; use --force to replace it");
            }
            Partial::beside(file).with_context(|| format!("cannot write {name}"))?;
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            existing,
        })
    }

    pub fn is_stdout(&self) -> bool {
        self.path == Path::new("-")
    }

    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let written = self.prepare(fill)?;
        let outcome = publish(written.as_slice(), self.existing);
        outcome
            .map(drop)
            .with_context(|| format!("{} was not written", self.path.display()))
    }

    /// The file, still without its name. A stream is written at once.
    pub fn prepare(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> Result<()>,
    ) -> Result<Option<Partial>> {
        let attempt = || match &self.file {
            Some(target) => Partial::filled(target, fill).map(Some),
            None if self.is_stdout() => to_stdout(fill).map(|()| None),
            None => {
                let mut out = BufWriter::new(open_stream(&self.path)?);
                fill(&mut out)?;
                out.flush()?;
                Ok(None)
            }
        };
        attempt().with_context(|| format!("{} was not written", self.path.display()))
    }
}

/// Writes to the destination if there is one, else to stdout.
pub fn deliver(
    destination: Option<&Destination>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    match destination {
        Some(destination) => destination.write(fill),
        None => to_stdout(fill),
    }
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = path.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

fn is_same_file(input: &Path, output: &Path) -> bool {
    let input = if input == Path::new("-") {
        Path::new("/dev/stdin")
    } else {
        input
    };
    fs::canonicalize(input)
        .is_ok_and(|input| fs::canonicalize(output).is_ok_and(|output| input == output))
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Write to this file, by rename; - is standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Replace OUT if it exists
    #[arg(long, requires = "output")]
    force: bool,
}

impl OutputArgs {
    pub fn destination(&self, input: Option<&Path>) -> Result<Option<Destination>> {
        self.output
            .as_ref()
            .map(|path| Destination::new(path, self.force, input))
            .transpose()
    }

    /// For a subcommand that reads these indexes and references. `suffix` is added to OUT.
    pub fn destination_beside(
        &self,
        indexes: &[Found],
        references: &[PathBuf],
        input: Option<&Path>,
        suffix: &str,
    ) -> Result<Option<Destination>> {
        let Some(path) = &self.path().map(|path| with_suffix(path, suffix)) else {
            return Ok(None);
        };
        let parts = indexes.iter().flat_map(|index| {
            index
                .suffixes()
                .map(|suffix| with_suffix(&index.prefix, suffix))
        });
        ensure!(
            !parts
                .chain(references.iter().cloned())
                .any(|part| is_same_file(&part, path)),
            "{} is the input, which is never changed; name another",
            path.display()
        );
        Destination::new(path, self.force, input).map(Some)
    }

    pub fn path(&self) -> Option<&Path> {
        self.output.as_deref()
    }
}
