//! bwa-mem2. Its .bwt.2bit.64 file has a mask for each base, in which the sentinel's row is blank,
//! and then the samples. Its .0123 file has the text.

use std::io::Write;
use std::ops::Range;

use dbwt_core::Result;
use dbwt_core::internal::Control;

use super::bwa::genome::{self, GenomeFiles};
use crate::formats::aligner::{
    Arrangement, Builder, Derived, IndexSpec, OpenedIndex, Packing, Part, PartId, Prefix, Rows,
    SampleCoding, StoredBwt, StoredGenome, StoredSamples, check_counts, check_totals, claimed_len,
    pieces, remark,
};
use crate::formats::error::{ReadResult, flaw, unless_flawed};
use crate::formats::fallible::Grow;
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::source::{Source, read_word};
use crate::formats::spec::{Reader, Spec};
use crate::formats::tools::bisulfite::BWA_METH;

pub(crate) const BWT: Spec = Spec {
    suffixes: &[".bwt.2bit.64"],
    signature: |data| has_signature(&data),
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the suffix array samples, and the index's other files"),
    indexes: &[INDEX],
    rewrite: Some(|file, primary_index, output| {
        file.copy(0..file.size() - size_of::<u64>(), output)?;
        Ok(output.write_all(&primary_index.to_ne_bytes())?)
    }),
    ..Spec::new(
        "bwa-mem2",
        Reader::Binary(|bytes, _| {
            let main = Main::read(&bytes)?;
            let primary_index = Some(main.tail(&bytes)?.1);
            read_word(|control| main.record(&bytes, primary_index, control))
        }),
    )
};

const MAIN: PartId = 0;
const TEXT: PartId = 1;

const INDEX: IndexSpec = IndexSpec {
    tool: "bwa-mem2",
    parts: &genome::parts_after(
        Part::required(".bwt.2bit.64")
            .known_by(has_signature)
            .restored_with_samples(MAIN, write_main),
        Part::required(".0123").restored(MAIN, write_text),
    ),
    claims,
    read_headers,
    is_read: true,
    prefix_endings: &[BWA_METH],
    letters: genome::LETTERS,
    builder: Some(Builder {
        command: "bwa-mem2 index -p {prefix} {fasta}",
        label: "bwa-mem2",
    }),
};

pub(super) fn claims(prefix: Prefix<'_>) -> Result<bool> {
    Ok(prefix.present(&INDEX.parts[..=TEXT])?.len() > 0)
}

const BLOCK_ROWS: usize = 64;
const BLOCK_BYTES: usize = 64;
const SAMPLE_BYTES: usize = 5;
pub(super) const VERSION_2_0: &str =
    "this index was built by bwa-mem2 2.0; later versions cannot read it either";

fn has_signature(file: &dyn Source) -> bool {
    Fields::new(file)
        .integers::<6>(8, "")
        .is_ok_and(|[rows, totals @ ..]| {
            rows > 1 && totals[0] == 0 && totals.is_sorted() && totals[4] == rows - 1
        })
}

/// Where things lie in the .bwt.2bit.64 file.
struct Main {
    rows: usize,
    totals: [u64; 4],
    blocks: Range<usize>,
    sample_shift: u32,
}

impl Main {
    /// Up to the end of the BWT, from which the rest can be restored.
    fn read(file: &dyn Source) -> ReadResult<Self> {
        let mut fields = Fields::new(file);
        let [rows, zero, totals @ ..] = fields.integers::<6>(8, "the header")?;
        let rows = claimed_len(rows)?;
        if zero != 0 || totals[3].checked_add(1) != Some(rows as u64) {
            flaw!(
                Malformed,
                "the header's {rows} rows contradict its totals {totals:?}"
            );
        }
        let blocks = fields.skip((rows / BLOCK_ROWS + 1) as u64, BLOCK_BYTES, "the BWT")?;
        if fields.left() == SAMPLE_BYTES * rows {
            flaw!(Unsupported, "{VERSION_2_0}");
        }
        // Builds without SA_COMPRESSION sample every row.
        let is_dense = fields.left() == SAMPLE_BYTES * rows + 8 || fields.left() > 2 * rows + 64;
        Ok(Self {
            rows,
            totals,
            blocks,
            sample_shift: if is_dense { 0 } else { 3 },
        })
    }

    /// Where the samples lie, and the primary index.
    fn tail(&self, file: &dyn Source) -> ReadResult<(Range<usize>, u64)> {
        let mut fields = Fields::new(file);
        fields.skip(self.blocks.end as u64, 1, "the BWT")?;
        let count = if self.sample_shift == 0 {
            self.rows
        } else {
            self.rows / 8 + 1
        };
        let samples = fields.skip(count as u64, SAMPLE_BYTES, "the suffix array")?;
        let [primary_index] = fields.integers(8, "the primary index")?;
        fields.expect_end("the primary index")?;
        Ok((samples, primary_index))
    }

    fn record(
        &self,
        file: &dyn Source,
        primary_index: Option<u64>,
        control: &mut Control<'_>,
    ) -> ReadResult<Record> {
        let mut rows = Rows::with_room(self.blocks.len() / 4)?;
        let (mut counts, mut blank_row) = ([0; 4], None);
        file.for_chunks(self.blocks.clone(), BLOCK_BYTES, |start, blocks| {
            control.advance(blocks.len(), start, self.blocks.end)?;
            for (offset, block) in (start..).step_by(BLOCK_BYTES).zip(blocks.chunks(BLOCK_BYTES)) {
                let first_row = (offset - self.blocks.start) / BLOCK_BYTES * BLOCK_ROWS;
                let [stored, masks] = bytemuck::pod_read_unaligned::<[[u64; 4]; 2]>(block);
                check_counts(stored, counts, |f| {
                    write!(f, "the counts at byte {offset}, of the first {first_row} rows,")
                })?;
                let [a, c, g, t] = masks.map(u64::reverse_bits);
                let unused = u64::MAX.unbounded_shl((self.rows - first_row).min(64) as u32);
                let wrong = a & c | g & t | (a | c) & (g | t) | (a | c | g | t) & unused;
                if wrong != 0 {
                    flaw!(
                        Malformed,
                        "row {}, in the block at byte {offset}, holds several bases or is past the end",
                        first_row + wrong.trailing_zeros() as usize
                    );
                }
                let mut blank = !(a | c | g | t | unused);
                while blank != 0 {
                    let row = first_row + blank.trailing_zeros() as usize;
                    if let Some(first) = blank_row.replace(row) {
                        flaw!(Malformed, "rows {first} and {row} are both blank");
                    }
                    blank &= blank - 1;
                }
                for shift in [0, 32] {
                    let pairs = spread((c | t) >> shift) | spread((g | t) >> shift) << 1;
                    rows.push(&pairs.to_le_bytes());
                }
                for (count, mask) in counts.iter_mut().zip(masks) {
                    *count += u64::from(mask.count_ones());
                }
            }
            Ok(())
        })?;
        let Some(blank_row) = blank_row else {
            flaw!(Malformed, "no row is left blank for the sentinel");
        };
        check_totals(self.totals, counts)?;
        rows.remove(blank_row);
        Ok(Record {
            marked_row: Some(blank_row as u64),
            has_both_strands: true,
            ..rows.into_record(self.rows - 1, primary_index.unwrap_or(blank_row as u64))
        })
    }
}

/// Moves bit i of the low half to bit 2i.
fn spread(bits: u64) -> u64 {
    let steps = [16, 8, 4, 2, 1].into_iter();
    steps.fold(bits & 0xffff_ffff, |bits, shift| {
        (bits | bits << shift) & (u64::MAX / ((1 << shift) + 1))
    })
}

fn read_headers(opened: &mut OpenedIndex) -> Result<()> {
    if opened.source(MAIN).is_none() && Prefix(&opened.prefix).has(".bwt.8bit.32")? {
        remark!(opened, Unsupported, MAIN, "{VERSION_2_0}");
    }
    let main = opened.read(MAIN, Main::read)?;
    let text_len = opened.source(TEXT).map(Source::size);
    let own = [
        (MAIN, main.as_ref().map(|main| main.rows - 1)),
        (TEXT, text_len),
    ];
    let Some(len) = GenomeFiles::read(opened, false)?.settle(opened, own)? else {
        return Ok(());
    };
    if text_len == Some(len) {
        opened.genomes.try_push(StoredGenome {
            part: TEXT,
            offset: 0,
            len: len / 2,
            packing: Packing::BytesOfBothStrands,
        })?;
    }
    if let Some(main) = main.filter(|main| main.rows - 1 == len) {
        let tail = opened.read(MAIN, |file| main.tail(file))?;
        opened.bwts.try_push(StoredBwt {
            part: MAIN,
            len,
            arrangement: Arrangement::BothStrands,
            sample_shift: main.sample_shift,
            samples: tail.map(|(range, _)| StoredSamples::new(MAIN, range, SampleCoding::Split)),
            lookup_table: None,
            load: |file, control| {
                let main = Main::read(file)?;
                let tail = unless_flawed(main.tail(file))?;
                main.record(file, tail.map(|(_, primary_index)| primary_index), control)
            },
        })?;
    }
    Ok(())
}

fn write_main(derived: &Derived<'_>, output: &mut dyn Write) -> ReadResult<()> {
    let blocks_end = Main::read(derived.file)?.blocks.end;
    derived.file.copy(0..blocks_end, output)?;
    for samples in derived.samples.chunks(1 << 16) {
        output.write_all(&Vec::from_iter(samples.iter().map(|&s| (s >> 32) as u8)))?;
    }
    for samples in derived.samples.chunks(1 << 16) {
        let low = Vec::from_iter(samples.iter().map(|&sample| sample as u32));
        output.write_all(bytemuck::cast_slice(&low))?;
    }
    Ok(output.write_all(&derived.primary_index.to_ne_bytes())?)
}

fn write_text(derived: &Derived<'_>, output: &mut dyn Write) -> ReadResult<()> {
    let text = Arrangement::BothStrands.text_of(derived.genome)?;
    for (start, len) in pieces(text.len()) {
        let piece = text.piece(start, len);
        let codes: [u8; 32] = std::array::from_fn(|index| (piece >> (2 * index)) as u8 & 3);
        output.write_all(&codes[..len])?;
    }
    Ok(())
}
