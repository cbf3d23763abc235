//! Raw bytes that no one called raw, read again in the formats that they could have.

use dbwt_core::internal::Symbols;

use super::detect::plausible;
use super::fallible::with_capacity;
use super::file::WordFile;
use super::format::Format;
use super::options::ReadOptions;
use super::record::Alphabet;

impl WordFile {
    /// Each file has a record. Text is left out where it would be the same word.
    pub fn other_readings(&self, options: &ReadOptions) -> Vec<Self> {
        let (None, Format::Raw, [record]) = (options.format, self.format, &self.records[..]) else {
            return Vec::new();
        };
        let Symbols::Bytes(word) = record.word().symbols else {
            return Vec::new();
        };
        let marker = record
            .marker()
            .map(|(symbol, row)| (symbol as u8, row as usize));
        let (before, after) = word.split_at(marker.map_or(0, |(_, row)| row));
        let middle = marker.map(|(byte, _)| byte);
        let mut formats = Vec::from_iter(plausible(word).filter(|_| marker.is_none()));
        if !word.is_ascii() || word.iter().any(|byte| b"\n\r\0".contains(byte)) {
            formats.extend(match word.contains(&b' ') {
                true => [Format::Verbatim, Format::Text],
                false => [Format::Text, Format::Verbatim],
            });
        }
        let read = |format| {
            let mut bytes = with_capacity(word.len() + 1).ok()?;
            bytes.extend(before.iter().chain(&middle).chain(after));
            Self::from_bytes(
                bytes,
                &ReadOptions {
                    format: Some(format),
                    ..*options
                },
            )
            .ok()
        };
        let differs = |file: &Self| match &file.records[..] {
            [column] if column.strings().is_some() => false,
            [text] if text.alphabet == Alphabet::Characters => {
                text.word().len() != record.word().len()
            }
            records => records.iter().all(|block| block.alphabet == Alphabet::Raw),
        };
        formats
            .into_iter()
            .filter_map(read)
            .filter(differs)
            .collect()
    }
}
