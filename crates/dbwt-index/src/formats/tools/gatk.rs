//! GATK's .img: a whole bwa index in one file, as bwa's structs lie in memory. Their pointers and
//! padding hold anything.

use std::ops::Range;

use dbwt_core::Result;
use dbwt_core::internal::Layout;

use super::bwa::records::{Annotations, Holes, check_filling};
use super::bwa::{self, Header, genome};
use crate::formats::aligner::{
    Arrangement, Catalogue, IndexSpec, OpenedIndex, Packing, Part, PartId, Prefix, SampleCoding,
    StoredBwt, StoredGenome, StoredSamples, claimed_len,
};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, joined};
use crate::formats::fields::Fields;
use crate::formats::source::{Source, integer, read_word};
use crate::formats::spec::{Reader, Spec};

pub(crate) const IMAGE: Spec = Spec {
    signature: |data| has_signature(&data),
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the suffix array samples, and the genome"),
    indexes: &[IndexSpec {
        tool: "gatk",
        parts: &[Part::required(".img").known_by(has_signature)],
        claims,
        read_headers,
        is_read: true,
        prefix_endings: &[],
        letters: genome::LETTERS,
        builder: None,
    }],
    rewrite: Some(bwa::rewrite),
    ..Spec::new(
        "gatk",
        Reader::Binary(|bytes, _| {
            read_word(|control| {
                Image::read(&bytes)?
                    .header
                    .record(bytes, HEADER_BYTES, control)
            })
        }),
    )
};

const FILE: PartId = 0;
const HEADER_BYTES: usize = 1120;
const TABLE_START: usize = 72;
const GAP_BYTES: usize = 16;
const RECORD_BYTES: usize = 40;

/// bwa's table of the bases in a byte: how often each occurs, in a byte of its own.
fn table_entry(byte: usize) -> u64 {
    (0..4)
        .map(|place| 1 << (8 * (byte >> (2 * place) & 3)))
        .sum()
}

/// The totals or the table, since either may be damaged.
fn has_signature(file: &dyn Source) -> bool {
    let mut fields = Fields::new(file);
    let Ok([_, zero, totals @ .., len]) = fields.integers::<7>(8, "") else {
        return false;
    };
    let table = fields
        .skip(2, 8, "")
        .and_then(|_| fields.integers::<16>(4, ""));
    zero == 0 && totals.is_sorted() && totals[3] == len && totals[1] > 0
        || table.is_ok_and(|table| table == std::array::from_fn(table_entry))
}

/// Most files named .img are disks or pictures.
fn claims(prefix: Prefix<'_>) -> Result<bool> {
    let is_of_fasta = [".fa", ".fasta", ".fna"]
        .iter()
        .any(|ending| prefix.ends_with(ending));
    Ok(is_of_fasta || prefix.has_such(".img", has_signature)?)
}

/// Where things lie.
struct Image {
    header: Header,
    sample_shift: u32,
    /// But for the first.
    samples: Range<usize>,
    gaps: Range<usize>,
    records: Range<usize>,
    /// The names, and then the genome.
    rest: Range<usize>,
}

impl Image {
    fn read(file: &dyn Source) -> ReadResult<Self> {
        let (mut fields, what) = (Fields::new(file), "the header");
        let [primary_index, zero, totals @ .., len, words, _] = fields.integers::<9>(8, what)?;
        for byte in 0..256 {
            if fields.integers(4, what)? != [table_entry(byte)] {
                flaw!(
                    Malformed,
                    "the table of counts is wrong at byte {}",
                    TABLE_START + 4 * byte
                );
            }
        }
        let [interval, _] = fields.integers(4, what)?;
        let [sample_count, _] = fields.integers(8, what)?;
        let (len, layout) = (claimed_len(len)?, Layout::BwaBlocks);
        if (zero, totals[3], words) != (0, len as u64, layout.bytes(len) as u64 / 4)
            || !interval.is_power_of_two()
            || sample_count != len as u64 / interval + 1
        {
            flaw!(Malformed, "the lengths in the header contradict each other");
        }
        fields.skip(words, 4, "the BWT")?;
        if fields.integers(8, "the samples")? != [u64::MAX] {
            flaw!(Malformed, "its first sample is not the -1 that bwa writes");
        }
        let samples = fields.skip(sample_count - 1, 8, "the samples")?;
        let what = "the header of the records";
        let [bases] = fields.integers(8, what)?;
        let [record_count, _, _, _, gap_count, ..] = fields.integers::<10>(4, what)?;
        if len == 0 || bases.checked_mul(2) != Some(len as u64) {
            flaw!(
                Mismatch,
                "its {len} symbols are not two strands of its {bases} bases"
            );
        }
        let gaps = fields.skip(gap_count, GAP_BYTES, "the gaps")?;
        let records = fields.skip(record_count, RECORD_BYTES, "the records")?;
        let rest = fields.offset..file.size();
        fields.skip(
            2 * record_count + bases / 4 + 1,
            1,
            "the names and the genome",
        )?;
        Ok(Self {
            header: Header {
                primary_index,
                totals,
                len,
                layout,
                start: HEADER_BYTES,
            },
            sample_shift: interval.ilog2(),
            samples,
            gaps,
            records,
            rest,
        })
    }

    /// The records, and where the genome starts.
    fn records(&self, file: &dyn Source) -> ReadResult<(Catalogue, usize)> {
        let (bases, mut annotations) = (self.header.len / 2, Annotations::default());
        let genome_start = self.rest.end - (bases / 4 + 1);
        let names = file.bytes(self.rest.start..genome_start)?;
        let mut strings = names.split(|&byte| byte == 0);
        let count = self.records.len() / RECORD_BYTES;
        match strings.clone().count().cmp(&(2 * count + 1)) {
            std::cmp::Ordering::Less => flaw!(
                Truncated,
                "the file ends at byte {}, inside the genome",
                file.size()
            ),
            _ if strings.clone().skip(2 * count).ne([b""]) => {
                flaw!(Malformed, "the file goes on after the genome")
            }
            _ => {}
        }
        for record in file.bytes(self.records.clone())?.chunks(RECORD_BYTES) {
            let [name, comment] = [(); 2].map(|()| strings.next().unwrap_or_default());
            let header = match comment {
                b"" | b"(null)" => joined(&[name])?,
                _ => joined(&[name, b" ", comment])?,
            };
            let [offset, len, gap_count] =
                [0..8, 8..12, 12..16].map(|field| integer(&record[field]) as usize);
            annotations.push(header, offset, len, gap_count)?;
        }
        if annotations.summed_len() != bases {
            let sum = annotations.summed_len();
            flaw!(
                WrongRecords,
                "its records have {sum} bases in all, but the genome has {bases}"
            );
        }
        let mut holes = Holes::new(bases, count);
        for gap in file.bytes(self.gaps.clone())?.chunks(GAP_BYTES) {
            holes.push(
                claimed_len(integer(&gap[..8]))?,
                integer(&gap[8..12]) as usize,
                gap[12],
            )?;
        }
        annotations.take_gaps(&holes, "the list of records")?;
        Ok((
            Catalogue::new(FILE, annotations.sequences, Some(FILE)),
            genome_start,
        ))
    }
}

fn read_headers(opened: &mut OpenedIndex) -> Result<()> {
    let Some(image) = opened.read(FILE, Image::read)? else {
        return Ok(());
    };
    let len = image.header.len;
    if let Some((catalogue, offset)) = opened.read(FILE, |file| image.records(file))? {
        opened.catalogue = Some(catalogue);
        opened.check_filling = Some(check_filling);
        opened.genomes.try_push(StoredGenome {
            part: FILE,
            offset,
            len: len / 2,
            packing: Packing::HighBitsFirst,
        })?;
    }
    opened.bwts.try_push(StoredBwt {
        part: FILE,
        len,
        arrangement: Arrangement::BothStrands,
        load: |file, control| Image::read(file)?.header.load(file, control),
        sample_shift: image.sample_shift,
        samples: Some(StoredSamples::new(
            FILE,
            image.samples,
            SampleCoding::U64AfterFirst,
        )),
        lookup_table: None,
    })
}
