//! A file's bytes, in memory of our own.
//!
//! Files are read and never mapped: a map of a file that another process cuts ends in SIGBUS.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::ops::{Deref, DerefMut, Range};
use std::path::Path;

use super::gzip::Gunzip;
use super::message::Setting;
use crate::error::{Error, Result};
use crate::formats::error::{ReadResult, flaw};
use crate::sys;

pub(crate) const CHANGED: &str = "the file changed while it was read";

pub(crate) enum Bytes {
    /// A part of a buffer on huge pages.
    Large(sys::Pages, Range<usize>),
    Owned(Vec<u8>),
}

impl Deref for Bytes {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        match self {
            Self::Large(buffer, used) => &buffer[used.start..used.end],
            Self::Owned(bytes) => bytes,
        }
    }
}

impl DerefMut for Bytes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Large(buffer, used) => &mut buffer[used.start..used.end],
            Self::Owned(bytes) => bytes,
        }
    }
}

impl Bytes {
    /// They start a cache line, as the tools' blocks are laid out to expect.
    pub(crate) fn zeroed(len: usize) -> Result<Self> {
        const LINE: usize = 64;
        let buffer = sys::zeroed_bytes(len + LINE);
        let buffer = buffer.ok_or(Error::OutOfMemory { needed: len as u64 })?;
        let start = buffer.as_ptr().addr().wrapping_neg() % LINE;
        Ok(Self::Large(buffer, start..start + len))
    }

    pub(crate) fn open(path: &Path, stream_limit: u64) -> ReadResult<Self> {
        let mut file = File::open(path)?;
        let metadata = file.metadata()?;
        if !metadata.is_file() || metadata.len() == 0 {
            return Self::read(file, stream_limit);
        }
        let mut bytes = Self::zeroed(metadata.len() as usize)?;
        match file.read_exact(&mut bytes) {
            Err(error) if error.kind() != ErrorKind::UnexpectedEof => Err(error.into()),
            Ok(()) if is_unchanged(&file, &metadata)? => Ok(bytes),
            _ => flaw!(Unreadable, "{CHANGED}"),
        }
    }

    pub(crate) fn read(mut stream: impl Read, limit: u64) -> ReadResult<Self> {
        let mut bytes = Vec::new();
        loop {
            let step =
                (bytes.len() / 2 + 4096).min((limit as usize - bytes.len()).saturating_add(1));
            reserve(&mut bytes, step)?;
            if stream.by_ref().take(step as u64).read_to_end(&mut bytes)? < step {
                return Ok(Self::Owned(bytes));
            }
            if bytes.len() as u64 > limit {
                flaw!(
                    Unreadable,
                    offering & [(Setting::StreamLimit, "to allow more")],
                    "more than {limit} bytes came from a pipe or from gzip, where a plain file has no limit"
                );
            }
        }
    }

    pub(crate) fn gunzip(&self, limit: u64) -> ReadResult<Self> {
        Self::read(Gunzip::new(&self[..]), limit)
            .map_err(|error| error.reworded(|why| format!("cannot decompress: {why}")))
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        match self {
            Self::Large(_, used) => used.end = used.start + len.min(used.len()),
            Self::Owned(bytes) => bytes.truncate(len),
        }
    }
}

/// Whether a file still has the size and the time of change that it had `before`.
pub(crate) fn is_unchanged(file: &File, before: &std::fs::Metadata) -> io::Result<bool> {
    let now = file.metadata()?;
    Ok(now.len() == before.len() && now.modified().ok() == before.modified().ok())
}

pub(crate) fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items
        .try_reserve_exact(more)
        .map_err(|_| Error::OutOfMemory {
            needed: (items.len().saturating_add(more)).saturating_mul(size_of::<T>()) as u64,
        })
}

pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve(&mut items, capacity)?;
    Ok(items)
}
