//! A file's bytes, in memory of our own.
//!
//! Files are read and never mapped: a map of a file that another process cuts ends in SIGBUS.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::ops::{Deref, DerefMut, Range};
use std::path::Path;

use dbwt_core::internal::{Pages, zeroed_bytes};
use dbwt_core::{Error, Result};

use super::fallible::reserve;
use super::gzip::Stream;
use super::message::Setting;
use crate::formats::error::{ReadResult, flaw};

pub(crate) const CHANGED: &str = "the file changed while it was read";

pub(crate) enum Bytes {
    /// A part of a buffer on huge pages.
    Large(Pages, Range<usize>),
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
        let buffer = zeroed_bytes(len + LINE);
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

    pub(crate) fn read(reader: impl Read, limit: u64) -> ReadResult<Self> {
        Self::gather(&mut Stream::plain(reader)?, limit)
    }

    /// The contents, and whether other bytes follow the last member.
    pub(crate) fn gunzip(&self, limit: u64) -> ReadResult<(Self, bool)> {
        let mut stream = Stream::gzip(&self[..])?;
        let contents = Self::gather(&mut stream, limit)
            .map_err(|error| error.prefixed(format_args!("cannot decompress")))?;
        Ok((contents, stream.has_trailer()))
    }

    fn gather(stream: &mut Stream<impl Read>, limit: u64) -> ReadResult<Self> {
        let mut bytes = Vec::new();
        while let chunk @ [_, ..] = stream.peek()? {
            let (len, needed) = (chunk.len(), bytes.len() + chunk.len());
            if needed as u64 > limit {
                flaw!(
                    Unreadable,
                    offering & [(Setting::StreamLimit, "to allow more")],
                    "more than {limit} bytes came from a pipe or from gzip, where a plain file has no limit"
                );
            }
            if needed > bytes.capacity() {
                let more = (needed + needed / 2).min(limit as usize) - bytes.len();
                reserve(&mut bytes, more)?;
            }
            bytes.extend_from_slice(chunk);
            stream.consume(len);
        }
        Ok(Self::Owned(bytes))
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
