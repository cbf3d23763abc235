//! A word a line, read in blocks, so that memory does not grow with the number of words.

use std::io::{BufRead, BufReader, Read};

use super::decoding::{all_lines, decode_utf8};
use super::error::{ReadResult, flaw};
use super::file::WordFile;
use super::format::Format;
use super::gzip;
use super::message::Setting;
use super::options::ReadOptions;
use super::tools::text::records_of_lines;

const BLOCK_BYTES: usize = 1 << 18;

/// The stream limit holds for one line. Text that is gzipped, UTF-16 or UTF-32 comes as one block.
pub struct LineBlocks<R> {
    stream: BufReader<R>,
    options: ReadOptions,
    lines_before: usize,
    has_word: bool,
}

impl<R: Read> LineBlocks<R> {
    pub fn new(stream: R, options: ReadOptions) -> Self {
        Self {
            stream: BufReader::with_capacity(BLOCK_BYTES, stream),
            options,
            lines_before: 0,
            has_word: false,
        }
    }

    /// The words of the lines that have arrived, which may be none. `None` at the end.
    pub fn next_block(&mut self) -> ReadResult<Option<WordFile>> {
        let block = self.whole_lines()?;
        if block.is_empty() {
            if !self.has_word {
                flaw!(Unreadable, "there is no word in the file");
            }
            return Ok(None);
        }
        if self.lines_before == 0 && self.is_encoded(&block)? {
            self.has_word = true;
            return WordFile::read((&block[..]).chain(&mut self.stream), &self.options).map(Some);
        }
        let (marker, before) = (self.options.text_sentinel, self.lines_before);
        let file = WordFile::collect(Format::Lines, &self.options, Vec::new(), |_| {
            let text =
                decode_utf8(&block, |control| Some(control) == marker).map_err(
                    |error| match before {
                        0 => error,
                        _ => error.prefixed(format_args!("after line {before}")),
                    },
                )?;
            self.lines_before += all_lines(text).count();
            records_of_lines(text, before, marker)
        })?;
        self.has_word |= !file.records.is_empty();
        Ok(Some(file))
    }

    /// Whether the stream may be other than UTF-8, by its `first` block.
    fn is_encoded(&mut self, first: &[u8]) -> ReadResult<bool> {
        // In UTF-16, a line break is only half of a character.
        if first == b"\n" {
            return Ok(self.stream.fill_buf()?.starts_with(&[0]));
        }
        Ok(first.starts_with(gzip::MAGIC) || first[0] >= 0xfe || first.contains(&0))
    }

    /// Waits for one line, and adds those that came with it.
    fn whole_lines(&mut self) -> ReadResult<Vec<u8>> {
        let (mut block, limit) = (Vec::new(), self.options.stream_limit);
        (&mut self.stream)
            .take(limit.saturating_add(1))
            .read_until(b'\n', &mut block)?;
        if block.len() as u64 > limit {
            flaw!(
                Unreadable,
                offering & [(Setting::StreamLimit, "to raise the limit")],
                "a line has more than {limit} bytes"
            );
        }
        let arrived = self.stream.buffer();
        let len = arrived
            .iter()
            .rposition(|&byte| byte == b'\n')
            .map_or(0, |last| last + 1);
        block.extend_from_slice(&arrived[..len]);
        self.stream.consume(len);
        Ok(block)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(file: WordFile) -> Vec<Vec<u32>> {
        Vec::from_iter(
            file.records
                .iter()
                .map(|record| record.word().symbols().collect()),
        )
    }

    #[test]
    fn the_encoding_does_not_depend_on_how_the_bytes_arrive() {
        let options = ReadOptions {
            format: Some(Format::Lines),
            ..ReadOptions::default()
        };
        let cases: [(&[u8], bool); 6] = [
            (b"\n\0a\0b\0", true),
            (b"a\0\n\0b\0", true),
            (b"\nab\nc\n", true),
            (b"\n\0a\0b", false),
            (b"ab\nc\0d\0", false),
            (b"ab\n\xff\xfec\0", false),
        ];
        for (data, is_text) in cases {
            let whole = WordFile::read(data, &options).ok().map(words);
            assert_eq!(whole.is_some(), is_text);
            for cut in 0..data.len() {
                let mut blocks = LineBlocks::new(data[..cut].chain(&data[cut..]), options);
                let read: ReadResult<Vec<_>> =
                    std::iter::from_fn(|| blocks.next_block().transpose())
                        .map(|block| block.map(words))
                        .collect();
                assert_eq!(
                    read.ok().map(|read| read.concat()),
                    whole,
                    "{data:?} at {cut}"
                );
            }
        }
    }
}
