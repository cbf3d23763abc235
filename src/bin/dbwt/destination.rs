//! A file that appears whole or not at all, and never in place of the input.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use dbwt::index::Found;
use tempfile::NamedTempFile;

use crate::output::to_stdout;

pub struct Destination {
    path: PathBuf,
    overwrite: bool,
}

impl Destination {
    /// Fails now for every reason that is known before the work.
    pub fn new(path: &Path, overwrite: bool, input: Option<&Path>) -> Result<Self> {
        let name = path.display();
        ensure!(
            path.extension().is_none_or(|last| last != "gz"),
            "{name}: the output is not compressed, so do not name it .gz"
        );
        ensure!(
            path.file_name().is_some() && !path.to_string_lossy().ends_with('/'),
            "{name} does not name a file"
        );
        if path.symlink_metadata().is_ok() {
            let inputs = input.map(dbwt::formats::files_read_for).unwrap_or_default();
            if inputs.iter().any(|input| is_same_file(input, path)) {
                bail!("{name} is the input, which is never changed; name another file");
            }
            ensure!(path.is_file(), "{name} is not a regular file");
            ensure!(overwrite, "{name} exists; use --force to replace it");
        }
        let destination = Self {
            path: path.to_owned(),
            overwrite,
        };
        destination
            .temporary()
            .with_context(|| format!("cannot write {name}"))?;
        Ok(destination)
    }

    fn temporary(&self) -> std::io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(fs::metadata(&self.path).map_or_else(
            |_| std::os::unix::fs::PermissionsExt::from_mode(0o666),
            |replaced| replaced.permissions(),
        ));
        let directory = self
            .path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        builder
            .prefix(".dbwt-")
            .suffix(".partial")
            .tempfile_in(directory.unwrap_or(Path::new(".")))
    }

    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let attempt = || -> Result<()> {
            let file = self.temporary()?;
            let mut out = BufWriter::new(file.as_file());
            fill(&mut out)?;
            out.into_inner()
                .map_err(|error| error.into_error())?
                .sync_all()?;
            let renamed = if self.overwrite {
                file.persist(&self.path)
            } else {
                file.persist_noclobber(&self.path)
            };
            renamed.map_err(|error| error.error)?;
            Ok(())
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
    /// Write to this file, by rename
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

    /// For a subcommand that reads these indexes. `suffix` is added to OUT.
    pub fn destination_beside(
        &self,
        indexes: &[Found],
        input: Option<&Path>,
        suffix: &str,
    ) -> Result<Option<Destination>> {
        let Some(mut path) = self.output.clone().map(PathBuf::into_os_string) else {
            return Ok(None);
        };
        path.push(suffix);
        let path = Path::new(&path);
        ensure!(
            !indexes
                .iter()
                .flat_map(Found::paths)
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
