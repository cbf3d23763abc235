//! sdsl-lite's cached BWT: a vector of bytes, or of integers of a stated width, with 0 as sentinel.

use super::raw;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::with_capacity;
use crate::formats::fields::Fields;
use crate::formats::record::{Alphabet, Record, Storage};
use crate::formats::source::integer;
use crate::formats::spec::{Reader, Spec};

pub(crate) const VECTOR: Spec = Spec {
    suffixes: &[".sdsl"],
    signature: has_signature,
    checked: Some("the file's size"),
    ..Spec::new("sdsl", Reader::Binary(|bytes, _| Ok(vec![parse(&bytes)?])))
};

/// The size of a vector of bytes. In version 2, one of integers has one byte more, for its width.
fn file_size(bits: u64) -> u64 {
    8 + 8 * bits.div_ceil(64)
}

/// The length in bits, and the width that version 3 keeps in the top byte, where version 2 has 0.
fn split(header: u64) -> (u64, u64) {
    (header & u64::MAX >> 8, header >> 56)
}

fn has_signature(data: &[u8]) -> bool {
    Fields::new(data).integers(8, "").is_ok_and(|[header]| {
        let (bits, width) = split(header);
        let extra = (data.len() as u64).checked_sub(file_size(bits));
        bits > 0 && matches!((width, extra), (0, Some(0 | 1)) | (1..=64, Some(0)))
    })
}

fn parse(data: &[u8]) -> ReadResult<Record> {
    let mut fields = Fields::new(data);
    let (bits, stated_width) = split(fields.integers::<1>(8, "the header")?[0]);
    if !has_signature(data) {
        flaw!(
            Malformed,
            "the file has {} bytes, but a vector of {bits} bits has {}",
            data.len(),
            file_size(bits)
        );
    }
    let has_width = data.len() as u64 > file_size(bits);
    let width = match stated_width {
        0 if has_width => fields.items(1, 1, "the header")?[0].into(),
        0 => 8,
        width => width,
    };
    if !(1..=64).contains(&width) || !bits.is_multiple_of(width) {
        flaw!(
            Malformed,
            "{bits} bits are no whole number of symbols of {width} bits"
        );
    }
    let (items, rows) = (fields.rest(), (bits / width) as usize);
    if !has_width && width == 8 {
        // A vector of integers that has lost its last byte has the right size too.
        if items[rows..].iter().any(|&byte| byte != 0) {
            flaw!(
                Malformed,
                "the padding after the {rows} symbols is not zero"
            );
        }
        return raw::with_sentinel(&items[..rows], 0);
    }
    let limb = |index: usize| items.get(8 * index..8 * index + 8).map_or(0, integer);
    let mut symbols = with_capacity::<u32>(rows)?;
    for first_bit in (0..bits as usize).step_by(width as usize) {
        let pair = u128::from(limb(first_bit / 64 + 1)) << 64 | u128::from(limb(first_bit / 64));
        let symbol = (pair >> (first_bit % 64)) as u64 & u64::MAX >> (64 - width);
        let Ok(symbol) = symbol.try_into() else {
            flaw!(Unreadable, "the symbol {symbol} needs more than 32 bits");
        };
        symbols.push(symbol);
    }
    let (word, row) = raw::remove_sentinel(&symbols, 0)?;
    Ok(Record::new(Storage::Wide(word), Alphabet::Raw, Some(row)))
}
