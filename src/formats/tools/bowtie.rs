//! The .1 file of a bowtie or bowtie2 index, small or large. The sentinel sorts last, and its row
//! holds an A that is not counted.

use crate::formats::Format;
use crate::formats::error::{ReadResult, damaged, unsupported};
use crate::formats::fields::{Fields, check_counts, check_totals, claimed_len, integer};
use crate::formats::record::{Packer, Record};
use crate::formats::spec::{Reader, Spec};
use crate::options::Sentinel;

pub(crate) const BOWTIE: Spec = Spec {
    suffixes: &[".1.ebwt", ".1.ebwtl"],
    signature: |data| signature(data) == Some(Format::Bowtie),
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the lookup tables, and the index's other files"),
    ..Spec::new(
        "bowtie",
        Reader::Binary(|bytes, reading| Ok(vec![parse(&bytes, reading.format)?])),
    )
};

pub(crate) const BOWTIE2: Spec = Spec {
    name: "bowtie2",
    suffixes: &[".1.bt2", ".1.bt2l"],
    signature: |data| signature(data) == Some(Format::Bowtie2),
    ..BOWTIE
};

#[derive(Clone, Copy)]
struct Header {
    /// The bytes in an offset: 4, or 8 in a large index.
    width: usize,
    len: u64,
    line_rate: u64,
    lines_per_side: u64,
    table_letters: u64,
}

impl Header {
    /// Only one of the two widths makes sense of the fields after the length.
    fn read(data: &[u8]) -> ReadResult<(Self, Fields<'_>)> {
        for width in [4, 8] {
            let mut fields = Fields::new(data);
            match fields.integers(4, "the header")? {
                [1] => {}
                [0x0100_0000] => unsupported!("the index was written in the other byte order"),
                [mark] => damaged!("the file starts with {mark}, not with the byte-order mark 1"),
            }
            let [len] = fields.integers(width, "the header")?;
            let [line_rate, lines_per_side, _, table_letters, flags] =
                fields.integers(4, "the header")?;
            if (6..=16).contains(&line_rate)
                && (1..=64).contains(&lines_per_side)
                && (1..=16).contains(&table_letters)
                && (flags as i32) < 0
            {
                return Ok((
                    Self {
                        width,
                        len,
                        line_rate,
                        lines_per_side,
                        table_letters,
                    },
                    fields,
                ));
            }
        }
        damaged!("the header's parameters are not those of an index")
    }
}

/// The two programs' headers differ only in a field that bowtie2 always sets to 2.
fn signature(data: &[u8]) -> Option<Format> {
    let (header, _) = Header::read(data).ok()?;
    Some(if header.lines_per_side == 2 {
        Format::Bowtie2
    } else {
        Format::Bowtie
    })
}

/// How rows are laid out in *sides*: 2-bit symbols, then counts.
struct Sides {
    /// bowtie's sides come in pairs, the first of which runs backwards. The pair shares the counts
    /// of the rows before its second side.
    paired: bool,
    bytes: usize,
    symbol_bytes: usize,
    width: usize,
}

impl Sides {
    fn new(header: Header, format: Format) -> Self {
        let paired = format == Format::Bowtie;
        let (lines, counts) = if paired {
            (header.lines_per_side as usize, 2)
        } else {
            (1, 4)
        };
        let bytes = lines << header.line_rate;
        Self {
            paired,
            bytes,
            symbol_bytes: bytes - counts * header.width,
            width: header.width,
        }
    }

    fn count(&self, len: usize) -> usize {
        (len / 4 + 1)
            .div_ceil(self.symbol_bytes)
            .next_multiple_of(1 + usize::from(self.paired))
    }

    /// The stored counts of the rows before a side, if there are any.
    fn counts_before(&self, data: &[u8], side: usize) -> Option<[u64; 4]> {
        let stored = |side: usize, index: usize| {
            integer(
                &data[side * self.bytes + self.symbol_bytes + index * self.width..][..self.width],
            )
        };
        match self.paired {
            false => Some(std::array::from_fn(|symbol| stored(side, symbol))),
            true => {
                (side % 2 == 1).then(|| std::array::from_fn(|s| stored(side - 1 + s / 2, s % 2)))
            }
        }
    }

    fn symbol(&self, data: &[u8], side: usize, index: usize) -> u8 {
        let backwards = self.paired && side.is_multiple_of(2);
        let slot = if backwards {
            4 * self.symbol_bytes - 1 - index
        } else {
            index
        };
        data[side * self.bytes + slot / 4] >> (2 * (slot % 4)) & 3
    }
}

fn parse(file: &[u8], format: Format) -> ReadResult<Record> {
    let (header, mut fields) = Header::read(file)?;
    let (len, width, sides) = (
        claimed_len(header.len)?,
        header.width,
        Sides::new(header, format),
    );
    for (values, what) in [(1, "the table of sequences"), (3, "the table of fragments")] {
        let [count] = fields.integers(width, what)?;
        fields.items(count, values * width, what)?;
    }
    let offset = fields.offset;
    let data = fields.items(sides.count(len) as u64, sides.bytes, "the BWT")?;
    let [primary_index, _, totals @ ..] =
        fields.integers::<6>(width, "the primary index and totals")?;
    let table_entries = (1 << (2 * header.table_letters)) + 1 + 2 * header.table_letters;
    fields.items(table_entries, width, "the lookup tables")?;
    if fields.rest().last() != Some(&0) {
        damaged!(
            "the file ends at byte {}, inside the names of the sequences",
            file.len()
        );
    }
    if primary_index > len as u64 {
        damaged!("the primary index {primary_index} is past the last row, {len}");
    }

    let (mut packer, mut padding) = (Packer::with_capacity(len)?, [0; 4]);
    for side in 0..sides.count(len) {
        let first_row = 4 * sides.symbol_bytes * side;
        if let Some(stored) = sides.counts_before(data, side) {
            let counted = std::array::from_fn(|symbol| packer.counts[symbol] + padding[symbol]);
            check_counts(stored, counted, || {
                format!(
                    "with the sentinel in row {primary_index}, the counts in the side at byte {}, \
                     of the first {first_row} rows,",
                    offset + side * sides.bytes
                )
            })?;
        }
        for index in 0..4 * sides.symbol_bytes {
            match (first_row + index, sides.symbol(data, side, index)) {
                (row, symbol) if row > len => padding[usize::from(symbol)] += 1,
                (row, symbol) if row as u64 != primary_index => packer.push(symbol),
                (_, 0) => {}
                (row, _) => damaged!(
                    "the primary index is {row}, but that row does not hold the A that stands for the sentinel"
                ),
            }
        }
    }
    check_totals(totals, packer.counts)?;
    Ok(Record {
        sentinel: Sentinel::Last,
        ..packer.finish(primary_index)
    })
}
