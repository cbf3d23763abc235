//! Files that are written under a hidden name, and then get their names all together or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

use crate::links::folder_of;
use crate::signals::{self, Registration};

/// What becomes of a file that has the name already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Refuse,
    Replace,
    /// As NAME.replaced, or NAME.replaced2 and so on.
    Keep,
}

pub struct Partial {
    file: NamedTempFile,
    target: PathBuf,
    _registration: Registration,
}

impl Partial {
    /// Empty.
    pub fn beside(target: &Path) -> io::Result<Self> {
        signals::deferring(|| {
            let file = temporary_for(target)?;
            Ok(Self {
                _registration: signals::register(file.path()),
                file,
                target: target.to_owned(),
            })
        })
    }

    pub fn filled(target: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<Self> {
        let partial = Self::beside(target)?;
        let mut out = BufWriter::new(partial.file.as_file());
        fill(&mut out)?;
        out.into_inner()
            .map_err(|error| error.into_error())?
            .sync_all()?;
        Ok(partial)
    }
}

/// Gives each file its name, and returns the new names of the files that were kept.
pub fn publish(partials: &[Partial], existing: Existing) -> Result<Vec<PathBuf>> {
    signals::deferring(|| {
        let (mut renames, mut kept) = (Vec::new(), Vec::new());
        for Partial { file, target, .. } in partials {
            let mut step = || -> io::Result<()> {
                if existing == Existing::Replace && partials.len() == 1 {
                    return fs::rename(file.path(), target);
                }
                if existing != Existing::Refuse && target.symlink_metadata().is_ok() {
                    let aside = move_aside(target)?;
                    renames.push((target.clone(), aside.clone()));
                    kept.push(aside);
                }
                rename_without_replacing(file.path(), target)?;
                renames.push((file.path().to_owned(), target.clone()));
                Ok(())
            };
            if let Err(error) = step() {
                for (from, to) in renames.iter().rev() {
                    fs::rename(to, from).with_context(|| {
                        format!("{} is left as {}", from.display(), to.display())
                    })?;
                }
                return Err(error.into());
            }
        }
        for partial in partials {
            // This makes the new name outlast a crash, where a folder can be opened and synced.
            let _ = File::open(folder_of(&partial.target)).and_then(|folder| folder.sync_all());
        }
        kept.retain(|old| existing == Existing::Keep || fs::remove_file(old).is_err());
        Ok(kept)
    })
}

fn move_aside(path: &Path) -> io::Result<PathBuf> {
    for number in 1.. {
        let mut aside = path.as_os_str().to_owned();
        aside.push(if number == 1 {
            ".replaced".into()
        } else {
            format!(".replaced{number}")
        });
        match rename_without_replacing(path, aside.as_ref()) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| aside.into()),
        }
    }
    Err(ErrorKind::AlreadyExists.into())
}

fn rename_without_replacing(from: &Path, to: &Path) -> io::Result<()> {
    let undo = |_: &io::Error| _ = fs::remove_file(to);
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from).inspect_err(undo),
        Err(error) if error.kind() == ErrorKind::AlreadyExists => Err(error),
        // Not every file system has links. An empty file claims the name instead.
        Err(_) => {
            File::create_new(to)?;
            fs::rename(from, to).inspect_err(undo)
        }
    }
}

/// An empty file beside `target`, with its mode and owner if it exists.
fn temporary_for(target: &Path) -> io::Result<NamedTempFile> {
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
