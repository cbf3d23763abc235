//! A file's bytes, fetched where they are wanted.

use std::fs::{File, Metadata};
use std::io::{ErrorKind, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use dbwt_core::internal::{Control, Job};
use dbwt_core::{Error, Options};

use crate::formats::bytes::{Bytes, CHANGED, is_unchanged};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{collect, reserve};
use crate::formats::record::Record;

/// Bytes read at a time.
const CHUNK_BYTES: usize = 1 << 20;

pub(crate) trait Source: Sync {
    fn size(&self) -> usize;
    /// The bytes asked for lie within the size.
    fn read_at(&self, offset: usize, bytes: &mut [u8]) -> ReadResult<()>;
    /// Fails if what was read may be of two versions of the file.
    fn check_unchanged(&self) -> ReadResult<()> {
        Ok(())
    }
}

impl<T: std::ops::Deref<Target = [u8]> + Sync> Source for T {
    fn size(&self) -> usize {
        self.len()
    }

    fn read_at(&self, offset: usize, bytes: &mut [u8]) -> ReadResult<()> {
        <[u8]>::read_at(self, offset, bytes)
    }
}

impl Source for [u8] {
    fn size(&self) -> usize {
        self.len()
    }

    #[inline]
    fn read_at(&self, offset: usize, bytes: &mut [u8]) -> ReadResult<()> {
        bytes.copy_from_slice(&self[offset..][..bytes.len()]);
        Ok(())
    }
}

pub(crate) struct OpenFile {
    file: File,
    metadata: Metadata,
}

impl OpenFile {
    pub(crate) fn new(path: &Path) -> ReadResult<Self> {
        // Opening a named pipe would wait for its writer.
        if !path.metadata()?.is_file() {
            flaw!(Unreadable, "this is not a regular file");
        }
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        Ok(Self { file, metadata })
    }
}

impl Source for OpenFile {
    fn size(&self) -> usize {
        self.metadata.len() as usize
    }

    fn read_at(&self, mut offset: usize, mut bytes: &mut [u8]) -> ReadResult<()> {
        while !bytes.is_empty() {
            #[cfg(unix)]
            let read = std::os::unix::fs::FileExt::read_at(&self.file, bytes, offset as u64);
            #[cfg(windows)]
            let read = std::os::windows::fs::FileExt::seek_read(&self.file, bytes, offset as u64);
            match read {
                Ok(0) => flaw!(Unreadable, "{CHANGED}"),
                Ok(len) => (offset, bytes) = (offset + len, &mut bytes[len..]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    fn check_unchanged(&self) -> ReadResult<()> {
        if !is_unchanged(&self.file, &self.metadata)? {
            flaw!(Unreadable, "{CHANGED}");
        }
        Ok(())
    }
}

/// A large range of a part, followed by `padding` zeros.
pub(crate) fn load(
    source: &dyn Source,
    range: Range<usize>,
    padding: usize,
    control: &mut Control<'_>,
) -> ReadResult<Bytes> {
    let (mut bytes, failure) = (Bytes::zeroed(range.len() + padding)?, OnceLock::new());
    let chunks = bytes[..range.len()].chunks_mut(CHUNK_BYTES).enumerate();
    let outcome = control.share(range.len() / 16, chunks, |(index, chunk), worker| {
        if let Err(cause) = source.read_at(range.start + index * CHUNK_BYTES, chunk) {
            failure.get_or_init(|| cause);
            return Err(Error::Cancelled);
        }
        worker.tick(chunk.len() / 16)
    });
    failure.into_inner().map_or(Ok(outcome?), Err)?;
    Ok(bytes)
}

/// Runs a reader of a BWT outside any call.
pub(crate) fn read_word(
    read: impl FnOnce(&mut Control<'_>) -> ReadResult<Record>,
) -> ReadResult<Vec<Record>> {
    Ok(vec![Job::run(&mut Options::new(), |job| {
        Ok(read(job.control))
    })??])
}

impl dyn Source + '_ {
    pub(crate) fn bytes(&self, range: Range<usize>) -> ReadResult<Bytes> {
        let mut bytes = Bytes::zeroed(range.len())?;
        self.read_at(range.start, &mut bytes)?;
        Ok(bytes)
    }

    /// The bytes of a range before its first NUL. A file with a hole is not read past that.
    pub(crate) fn text(&self, range: Range<usize>) -> ReadResult<Vec<u8>> {
        let mut text = Vec::new();
        while let rest @ 1.. = range.len() - text.len() {
            let (start, len) = (text.len(), rest.min(text.len() + CHUNK_BYTES));
            reserve(&mut text, len)?;
            text.resize(start + len, 0);
            self.read_at(range.start + start, &mut text[start..])?;
            if let Some(end) = text[start..].iter().position(|&byte| byte == 0) {
                text.truncate(start + end);
                break;
            }
        }
        Ok(text)
    }

    /// The first bytes, unless there are fewer. Nothing is allocated for them.
    pub(crate) fn start<const N: usize>(&self) -> Option<[u8; N]> {
        let mut bytes = [0; N];
        (N <= self.size() && self.read_at(0, &mut bytes).is_ok()).then_some(bytes)
    }

    /// The unsigned integers of 4 or 8 bytes in a range.
    pub(crate) fn integers(&self, range: Range<usize>, width: usize) -> ReadResult<Vec<u64>> {
        Ok(collect(self.bytes(range)?.chunks(width).map(integer))?)
    }

    /// Visits a range in chunks that hold whole items, each with its offset.
    pub(crate) fn for_chunks(
        &self,
        range: Range<usize>,
        item_bytes: usize,
        mut visit: impl FnMut(usize, &mut [u8]) -> ReadResult<()>,
    ) -> ReadResult<()> {
        let step = CHUNK_BYTES.next_multiple_of(item_bytes);
        let mut buffer = Bytes::zeroed(step.min(range.len()))?;
        for offset in range.clone().step_by(step) {
            let chunk = &mut buffer[..step.min(range.end - offset)];
            self.read_at(offset, chunk)?;
            visit(offset, chunk)?;
        }
        Ok(())
    }

    pub(crate) fn copy(&self, range: Range<usize>, output: &mut dyn Write) -> ReadResult<()> {
        self.for_chunks(range, 1, |_, chunk| Ok(output.write_all(chunk)?))
    }
}

/// An unsigned integer of 2, 4 or 8 bytes, in host byte order as the tools write it.
#[inline]
pub(crate) fn integer(bytes: &[u8]) -> u64 {
    match bytes.len() {
        2 => bytemuck::pod_read_unaligned::<u16>(bytes).into(),
        4 => bytemuck::pod_read_unaligned::<u32>(bytes).into(),
        _ => bytemuck::pod_read_unaligned(bytes),
    }
}
