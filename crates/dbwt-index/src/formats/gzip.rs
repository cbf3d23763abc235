//! A stream of bytes, plain or in gzip (RFC 1952).
//!
//! gzip may have any number of members, and zeros between them, as tapes leave. Like zlib, this
//! passes over whatever else follows the last, such as razip's index. The framing is read here
//! because flate2 allocates for each member, and aborts if that fails.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::TINFL_FLAG_HAS_MORE_INPUT;
use miniz_oxide::inflate::core::{DecompressorOxide, decompress};

use super::error::{ReadResult, flaw};
use super::fallible::{collect, filled};

pub(super) const MAGIC: &[u8] = b"\x1f\x8b\x08";
/// The least that holds deflate's window.
const BUFFER_BYTES: usize = 1 << 15;
const CUT_SHORT: &str = "the gzip data are cut short";

/// A buffered reader.
struct Input<R> {
    reader: R,
    buffer: Vec<u8>,
    unread: Range<usize>,
}

impl<R: Read> Input<R> {
    /// At least `least` bytes, unless the input ends first.
    fn peek(&mut self, least: usize) -> ReadResult<&[u8]> {
        while self.unread.len() < least {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            match self.reader.read(&mut self.buffer[self.unread.end..]) {
                Ok(0) => break,
                Ok(len) => self.unread.end += len,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    fn take<const N: usize>(&mut self) -> ReadResult<[u8; N]> {
        let Some(&bytes) = self.peek(N)?.first_chunk() else {
            flaw!(Unreadable, "{CUT_SHORT}");
        };
        self.unread.start += N;
        Ok(bytes)
    }

    fn skip_header(&mut self) -> ReadResult<()> {
        let [_, _, _, flags, ..] = self.take::<10>()?;
        let [has_checksum, has_extra, has_name, has_comment] =
            [2, 4, 8, 16].map(|bit| flags & bit != 0);
        if has_extra {
            for _ in 0..u16::from_le_bytes(self.take()?) {
                self.take::<1>()?;
            }
        }
        for has_string in [has_name, has_comment] {
            while has_string && self.take()? != [0] {}
        }
        if has_checksum {
            self.take::<2>()?;
        }
        Ok(())
    }
}

struct Inflater {
    /// One. It is too large for a small stack, and a box cannot be allocated fallibly.
    state: Vec<DecompressorOxide>,
    /// A ring of the latest output.
    window: Vec<u8>,
    unread: Range<usize>,
    /// The checksum and the length so far, inside a member.
    member: Option<(crc32fast::Hasher, u32)>,
}

impl Inflater {
    /// Takes one step. False after the last member.
    fn advance(&mut self, input: &mut Input<impl Read>) -> ReadResult<bool> {
        let Some((checksum, len)) = &mut self.member else {
            while input.peek(1)?.starts_with(&[0]) {
                input.unread.start += 1;
            }
            if !input.peek(MAGIC.len())?.starts_with(MAGIC) {
                return Ok(false);
            }
            input.skip_header()?;
            self.state[0].init();
            self.member = Some(Default::default());
            return Ok(true);
        };
        let (start, compressed) = (self.unread.end % BUFFER_BYTES, input.peek(1)?);
        if compressed.is_empty() {
            flaw!(Unreadable, "{CUT_SHORT}");
        }
        let (status, read, written) = decompress(
            &mut self.state[0],
            compressed,
            &mut self.window,
            start,
            TINFL_FLAG_HAS_MORE_INPUT,
        );
        input.unread.start += read;
        self.unread = start..start + written;
        checksum.update(&self.window[self.unread.clone()]);
        *len = len.wrapping_add(written as u32);
        match status {
            TINFLStatus::NeedsMoreInput | TINFLStatus::HasMoreOutput => {}
            TINFLStatus::Done
                if [input.take()?, input.take()?]
                    == [checksum.clone().finalize(), *len].map(u32::to_le_bytes) =>
            {
                self.member = None;
            }
            _ => flaw!(Unreadable, "the gzip data are corrupt"),
        }
        Ok(true)
    }
}

pub(crate) struct Stream<R> {
    input: Input<R>,
    inflater: Option<Inflater>,
}

impl<R: Read> Stream<R> {
    pub(crate) fn plain(reader: R) -> ReadResult<Self> {
        let (buffer, unread) = (filled(0, BUFFER_BYTES)?, 0..0);
        Ok(Self {
            input: Input {
                reader,
                buffer,
                unread,
            },
            inflater: None,
        })
    }

    /// In gzip if it starts so.
    pub(crate) fn detect(reader: R) -> ReadResult<Self> {
        let mut stream = Self::plain(reader)?;
        if stream.input.peek(MAGIC.len())?.starts_with(MAGIC) {
            stream.inflater = Some(Inflater {
                state: collect(std::iter::once_with(DecompressorOxide::new))?,
                window: filled(0, BUFFER_BYTES)?,
                unread: 0..0,
                member: None,
            });
        }
        Ok(stream)
    }

    pub(crate) fn gzip(reader: R) -> ReadResult<Self> {
        let stream = Self::detect(reader)?;
        if !stream.is_gzip() {
            flaw!(Unreadable, "the name ends in .gz, but the file is not gzip");
        }
        Ok(stream)
    }

    pub(crate) fn is_gzip(&self) -> bool {
        self.inflater.is_some()
    }

    /// At the end: whether bytes that are no gzip were passed over.
    pub(crate) fn has_trailer(&self) -> bool {
        !self.input.unread.is_empty()
    }

    pub(crate) fn reader(&self) -> &R {
        &self.input.reader
    }

    /// The next bytes, or none at the end.
    pub(crate) fn peek(&mut self) -> ReadResult<&[u8]> {
        let Some(inflater) = &mut self.inflater else {
            return self.input.peek(1);
        };
        while inflater.unread.is_empty() && inflater.advance(&mut self.input)? {}
        Ok(&inflater.window[inflater.unread.clone()])
    }

    pub(crate) fn consume(&mut self, len: usize) {
        match &mut self.inflater {
            Some(inflater) => inflater.unread.start += len,
            None => self.input.unread.start += len,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use flate2::{Compression, GzBuilder};

    use super::*;

    /// Gives at most so many bytes at a time.
    struct Slow<'a>(&'a [u8], usize);

    impl Read for Slow<'_> {
        fn read(&mut self, output: &mut [u8]) -> std::io::Result<usize> {
            (&mut self.0).take(self.1 as u64).read(output)
        }
    }

    fn read_all(file: &[u8], step: usize) -> ReadResult<(Vec<u8>, bool)> {
        let (mut stream, mut all) = (Stream::gzip(Slow(file, step))?, Vec::new());
        while let chunk @ [_, ..] = stream.peek()? {
            let len = chunk.len().min(step);
            all.extend(&chunk[..len]);
            stream.consume(len);
        }
        Ok((all, stream.has_trailer()))
    }

    fn member(contents: &[u8], level: u32) -> Vec<u8> {
        let header = GzBuilder::new()
            .extra(*b"BC\0\0")
            .filename("a")
            .comment("b");
        let mut encoder = header.write(Vec::new(), Compression::new(level));
        encoder.write_all(contents).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn members_from_flate2_come_back_whatever_follows_them() {
        for seed in 0..60 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (mut file, mut contents) = (Vec::new(), Vec::new());
            for _ in 0..rng.usize(1..5) {
                let len = rng.choice([0, 9, BUFFER_BYTES, 100_000]).unwrap();
                let part = Vec::from_iter((0..len).map(|_| rng.u8(..4)));
                file.extend(member(&part, rng.u32(..3)));
                contents.extend(part);
            }
            let (end, is_trailer) = rng
                .choice([("", false), ("\0\0", false), ("\x1frazip", true)])
                .unwrap();
            file.extend(end.bytes());
            let step = rng.choice([1, 7, 1 << 20]).unwrap();
            assert!(
                read_all(&file, step).unwrap() == (contents, is_trailer),
                "seed {seed}"
            );
        }
    }

    #[test]
    fn a_cut_is_an_error_and_a_flip_never_gives_other_contents() {
        let contents = b"GATTACA".repeat(9);
        let file = member(&contents, 6);
        for offset in 0..file.len() {
            assert!(read_all(&file[..offset], 64).is_err(), "{offset}");
            let mut flipped = file.clone();
            flipped[offset] ^= 4;
            assert!(
                read_all(&flipped, 64)
                    .ok()
                    .is_none_or(|(read, _)| read == contents),
                "{offset}"
            );
        }
    }
}
