//! A file's bytes: mapped in place, or read up to a limit.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::ops::Deref;
use std::path::Path;

use super::error::{ReadError, ReadResult, unreadable};
use crate::error::{Error, Result};
use crate::sys;

pub(crate) enum Bytes {
    /// The first so many bytes of a map.
    Mapped(memmap2::Mmap, usize),
    Owned(Vec<u8>),
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Mapped(map, len) => &map[..*len],
            Self::Owned(bytes) => bytes,
        }
    }
}

impl Bytes {
    pub(crate) fn open(path: &Path, stream_limit: u64) -> ReadResult<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_file() && metadata.len() > 0 {
            match sys::map_file(&file) {
                Ok(map) => {
                    let len = map.len();
                    return Ok(Self::Mapped(map, len));
                }
                Err(error) if error.kind() == ErrorKind::OutOfMemory => {
                    return Err(Error::OutOfMemory {
                        needed: metadata.len(),
                    }
                    .into());
                }
                // Some file systems cannot map.
                Err(_) => {}
            }
        }
        Self::read(file, stream_limit)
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
                unreadable!(
                    "more than {limit} bytes came from a pipe or from gzip; raise --input-limit, \
                     or pass a plain file, which is read in place"
                );
            }
        }
    }

    pub(crate) fn gunzip(&self, limit: u64) -> ReadResult<Self> {
        Self::read(flate2::bufread::MultiGzDecoder::new(&self[..]), limit)
            .map_err(|error| ReadError::Unreadable(format!("cannot decompress: {error}")))
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        match self {
            Self::Mapped(_, used) => *used = len.min(*used),
            Self::Owned(bytes) => bytes.truncate(len),
        }
    }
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
