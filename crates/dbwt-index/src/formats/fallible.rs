//! Vectors, strings and paths that report a failed allocation, where Rust's own would abort.
//!
//! The check of a whole index runs inside other programs, so it allocates only through these.

use std::collections::HashSet;
use std::ffi::{OsStr, OsString};
use std::fmt::{self, Write};
use std::hash::Hash;
use std::path::{Path, PathBuf};

use dbwt_core::{Error, Result};

pub(crate) fn out_of_memory<T>(items: usize) -> Error {
    Error::OutOfMemory {
        needed: items.saturating_mul(size_of::<T>()) as u64,
    }
}

/// Makes room for exactly so many more items.
pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    let needed = items.len().saturating_add(more);
    items
        .try_reserve_exact(more)
        .map_err(|_| out_of_memory::<T>(needed))
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    Ok(items)
}

pub fn filled<T: Copy>(item: T, len: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, item);
    Ok(items)
}

pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let items = items.into_iter();
    let mut collected = with_capacity(items.size_hint().0)?;
    collected.try_extend(items)?;
    Ok(collected)
}

pub fn copied<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    let mut copy = with_capacity(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

pub trait Grow<T> {
    fn try_push(&mut self, item: T) -> Result<()>;

    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        items.into_iter().try_for_each(|item| self.try_push(item))
    }
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)
            .map_err(|_| out_of_memory::<T>(self.len() + 1))?;
        self.push(item);
        Ok(())
    }
}

/// An empty set that takes so many items without allocating again.
pub(crate) fn set<T: Eq + Hash>(capacity: usize) -> Result<HashSet<T>> {
    let mut items = HashSet::new();
    items
        .try_reserve(capacity)
        .map_err(|_| out_of_memory::<T>(capacity))?;
    Ok(items)
}

pub fn joined(pieces: &[&[u8]]) -> Result<Vec<u8>> {
    let mut bytes = with_capacity(pieces.iter().map(|piece| piece.len()).sum())?;
    pieces
        .iter()
        .for_each(|piece| bytes.extend_from_slice(piece));
    Ok(bytes)
}

/// `path` with these endings.
pub(crate) fn extended(path: &Path, endings: &[&OsStr]) -> Result<PathBuf> {
    let pieces = [path.as_os_str()]
        .into_iter()
        .chain(endings.iter().copied());
    let (len, mut name) = (pieces.clone().map(OsStr::len).sum(), OsString::new());
    name.try_reserve_exact(len)
        .map_err(|_| out_of_memory::<u8>(len))?;
    name.extend(pieces);
    Ok(name.into())
}

pub(crate) fn owned(path: &Path) -> Result<PathBuf> {
    extended(path, &[])
}

pub(crate) fn format(arguments: fmt::Arguments<'_>) -> Result<String> {
    struct Text(String);

    impl Write for Text {
        fn write_str(&mut self, piece: &str) -> fmt::Result {
            self.0.try_reserve(piece.len()).map_err(|_| fmt::Error)?;
            self.0.push_str(piece);
            Ok(())
        }
    }

    let mut text = Text(String::new());
    match text.write_fmt(arguments) {
        Ok(()) => Ok(text.0),
        Err(_) => Err(out_of_memory::<u8>(text.0.len() + 1)),
    }
}

/// Like `format!`, with a `Result`.
macro_rules! text {
    ($($arguments:tt)*) => { $crate::formats::fallible::format(format_args!($($arguments)*)) };
}
pub(crate) use text;
