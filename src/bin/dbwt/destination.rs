//! A file that appears whole or not at all, and never in place of the input.

use std::fs;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use dbwt::index::Found;
use tempfile::NamedTempFile;

use crate::links::{file_behind, folder_of, open_stream};
use crate::output::to_stdout;

pub struct Destination {
    path: PathBuf,
    /// Where the links from `path` end. `None` for a stream, which is written through.
    file: Option<PathBuf>,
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
            temporary_for(file).with_context(|| format!("cannot write {name}"))?;
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            overwrite,
        })
    }

    pub fn write(&self, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let attempt = || -> Result<()> {
            let Some(target) = &self.file else {
                let mut out = BufWriter::new(open_stream(&self.path)?);
                fill(&mut out)?;
                return Ok(out.flush()?);
            };
            let file = temporary_for(target)?;
            let mut out = BufWriter::new(file.as_file());
            fill(&mut out)?;
            out.into_inner()
                .map_err(|error| error.into_error())?
                .sync_all()?;
            let renamed = if self.overwrite {
                file.persist(target)
            } else {
                file.persist_noclobber(target)
            };
            renamed.map_err(|error| error.error)?;
            // This makes the new name outlast a crash, where a folder can be opened and synced.
            let _ = fs::File::open(folder_of(target)).and_then(|folder| folder.sync_all());
            Ok(())
        };
        attempt().with_context(|| format!("{} was not written", self.path.display()))
    }
}

/// An empty file beside `target`, with its mode and owner if it exists.
fn temporary_for(target: &Path) -> std::io::Result<NamedTempFile> {
    let (mut builder, replaced) = (tempfile::Builder::new(), fs::metadata(target).ok());
    #[cfg(unix)]
    if replaced.is_none() {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    let file = builder
        .prefix(".dbwt-")
        .suffix(".partial")
        .tempfile_in(folder_of(target))?;
    // Not every user may give a file away, and not every file system has modes.
    if let Some(replaced) = replaced {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(file.as_file(), None, Some(replaced.gid()));
            let _ = fchown(file.as_file(), Some(replaced.uid()), None);
        }
        let _ = file.as_file().set_permissions(replaced.permissions());
    }
    Ok(file)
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
