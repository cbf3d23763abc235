//! The names in a folder, and which file a name leads to.

use std::ops::ControlFlow::{Break, Continue};
use std::path::{Path, PathBuf};

use dbwt_core::internal::files::for_each_name;

use crate::formats::error::ReadResult;
use crate::formats::fallible::{Grow, extended};

#[cfg(unix)]
pub(super) type Identity = (u64, u64);
#[cfg(not(unix))]
pub(super) type Identity = PathBuf;

/// Tells a file from every other, by whichever path it is reached.
pub(super) fn identity(path: &Path) -> Option<Identity> {
    #[cfg(unix)]
    use std::os::unix::fs::MetadataExt;
    #[cfg(unix)]
    return path
        .metadata()
        .ok()
        .map(|metadata| (metadata.dev(), metadata.ino()));
    #[cfg(not(unix))]
    path.canonicalize().ok()
}

/// macOS leaves such a twin of each file that it archives.
pub(super) fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// In order, and without hidden names.
pub(super) fn entries(folder: &Path) -> ReadResult<Vec<PathBuf>> {
    let mut paths = all_entries(folder)?;
    paths.retain(|path| !is_hidden(path));
    Ok(paths)
}

pub(super) fn all_entries(folder: &Path) -> ReadResult<Vec<PathBuf>> {
    let ends_in_separator = folder
        .as_os_str()
        .as_encoded_bytes()
        .last()
        .is_some_and(|&last| std::path::is_separator(last.into()));
    let (separator, mut paths) = (
        if ends_in_separator {
            ""
        } else {
            std::path::MAIN_SEPARATOR_STR
        },
        Vec::new(),
    );
    let outcome = for_each_name(folder, |name| match name.as_encoded_bytes() {
        b"." | b".." => Continue(()),
        _ => extended(folder, &[separator.as_ref(), name])
            .and_then(|path| paths.try_push(path))
            .map_or_else(Break, Continue),
    })?;
    if let Break(error) = outcome {
        return Err(error.into());
    }
    paths.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    Ok(paths)
}
