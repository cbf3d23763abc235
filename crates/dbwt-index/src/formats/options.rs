//! What a caller tells a reader.

use super::format::Format;

#[derive(Clone, Copy, Debug)]
pub struct ReadOptions {
    /// `None` detects it.
    pub format: Option<Format>,
    /// The byte that stands for the sentinel in raw bytes or runs.
    pub sentinel: Option<u8>,
    /// The character that stands for it in text. With `None`, a `$` too is an ordinary symbol.
    pub text_sentinel: Option<char>,
    /// The most bytes to take from a pipe or a gzip file.
    pub stream_limit: u64,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            sentinel: None,
            text_sentinel: Some('$'),
            stream_limit: 2 << 30,
        }
    }
}
