//! Where a name for the output leads: to a file that can be replaced, or to a stream.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

/// As in Linux.
const MOST_LINKS: usize = 40;

pub fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// The file at the end of any links, which need not exist. `None` for a pipe, a character device or
/// an open descriptor, which a rename would not reach.
pub fn file_behind(path: &Path) -> Result<Option<PathBuf>> {
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
        let folder = folder_of(&target);
        let holds_descriptors = fs::canonicalize(folder).is_ok_and(|real| {
            real.ends_with("fd") && (real.starts_with("/proc") || real.starts_with("/dev"))
        });
        if holds_descriptors || is_stream(&target) {
            return Ok(None);
        }
        match fs::read_link(&target) {
            Ok(next) => target = folder.join(next),
            Err(_) => return Ok(Some(target)),
        }
    }
    bail!("{} leads through too many links", path.display())
}

#[cfg(unix)]
fn is_stream(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    let kind = path.metadata().map(|about| about.file_type());
    kind.is_ok_and(|kind| kind.is_fifo() || kind.is_char_device())
}

#[cfg(not(unix))]
fn is_stream(_: &Path) -> bool {
    false
}

pub fn open_stream(path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    {
        use std::os::fd::AsFd;
        use std::os::unix::fs::MetadataExt;
        // Opening it again would give it an offset of its own, which the shell's would overwrite.
        let stdout = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        let identity = |about: fs::Metadata| (about.dev(), about.ino());
        if identity(stdout.metadata()?) == identity(path.metadata()?) {
            return Ok(stdout);
        }
    }
    OpenOptions::new().append(true).open(path)
}
