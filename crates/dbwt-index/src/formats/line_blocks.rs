//! A word a line, read in blocks, so that memory does not grow with the number of words.

use std::io::{BufRead, BufReader, Read};

use super::decoding::{all_lines, decode_with};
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
        let is_encoded =
            |block: &[u8]| block.starts_with(gzip::MAGIC) || block[0] >= 0xfe || block.contains(&0);
        if self.lines_before == 0 && is_encoded(&block) {
            self.has_word = true;
            return WordFile::read((&block[..]).chain(&mut self.stream), &self.options).map(Some);
        }
        let (marker, before) = (self.options.text_sentinel, self.lines_before);
        let file = WordFile::collect(Format::Lines, &self.options, Vec::new(), |reading| {
            let text = decode_with(&block, &mut reading.notes, |control| {
                Some(control) == marker
            })
            .map_err(|error| match before {
                0 => error,
                _ => error.prefixed(format_args!("after line {before}")),
            })?;
            self.lines_before += all_lines(&text).count();
            records_of_lines(&text, before, marker)
        })?;
        self.has_word |= !file.records.is_empty();
        Ok(Some(file))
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
