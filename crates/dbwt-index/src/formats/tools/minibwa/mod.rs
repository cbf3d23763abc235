//! minibwa. Its .mbw file has the BWT, as bwa's does, and then the samples.

mod genome;

use std::io::Write;
use std::ops::Range;

use dbwt_core::internal::Control;
use dbwt_core::{MAX_LEN, Result};

use crate::formats::aligner::{
    Arrangement, Builder, Derived, IndexSpec, Letters, OpenedIndex, Part, PartId, Rows,
    SampleCoding, StoredBwt, StoredSamples, check_counts, check_totals, claimed_len, count_bases,
    remark,
};
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::Grow;
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::source::{Source, read_word};
use crate::formats::spec::{Reader, Spec};

pub(crate) const BWT: Spec = Spec {
    suffixes: &[".mbw"],
    signature: |data| data.starts_with(MAGIC),
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the suffix array samples, and the .l2b file"),
    indexes: &[INDEX],
    rewrite: Some(|file, primary_index, output| rewrite(file, primary_index, file.size(), output)),
    ..Spec::new(
        "minibwa",
        Reader::Binary(|bytes, _| {
            let main = Main::read(&bytes)?;
            main.samples(&bytes)?;
            read_word(|control| main.record(&bytes, control))
        }),
    )
};

const MAIN: PartId = 0;
const GENOME: PartId = 1;
const BISULFITE: PartId = 2;

const INDEX: IndexSpec = IndexSpec {
    tool: "minibwa",
    parts: &[
        Part::required(".mbw")
            .known_by(has_magic)
            .restored_with_samples(MAIN, write_main),
        Part::required(".l2b").known_by(|file| file.start() == Some(*b"L2B")),
        Part {
            flag: Some("--meth"),
            ..Part::optional(".meth.mbw")
                .known_by(has_magic)
                .restored_with_samples(BISULFITE, write_main)
        },
    ],
    claims: |_| Ok(true),
    read_headers,
    is_read: true,
    prefix_endings: &[],
    letters: Letters::Filled {
        lists_final_gaps: false,
    },
    builder: Some(Builder {
        command: "minibwa index {flags} {fasta} {prefix}",
        label: "minibwa",
    }),
};

const MAGIC: &[u8; 4] = b"MBW\x02";
const BLOCK_LEN: usize = 128;
const BLOCK_BYTES: usize = 64;
const COUNT_BITS: u32 = 56;

fn has_magic(file: &dyn Source) -> bool {
    file.start() == Some(*b"MBW")
}

/// Starts a file whose fourth byte is its version.
fn after_magic<'a>(file: &'a dyn Source, magic: &[u8; 4]) -> ReadResult<Fields<'a>> {
    let mut fields = Fields::new(file);
    let found = file.bytes(fields.skip(4, 1, "the header")?)?;
    if found[..3] != magic[..3] {
        flaw!(
            Malformed,
            "it does not start with {}",
            magic[..3].escape_ascii()
        );
    }
    if found[3] != magic[3] {
        let (found, known) = (found[3], magic[3]);
        flaw!(
            Unsupported,
            "it is version {found} of minibwa's format; {known} is read"
        );
    }
    Ok(fields)
}

/// Where things lie in an .mbw file.
struct Main {
    primary_index: u64,
    totals: [u64; 4],
    len: usize,
    blocks: Range<usize>,
    /// `None` before the samples are made.
    sample_shift: Option<u32>,
}

impl Main {
    /// Up to the end of the BWT, from which the rest can be restored.
    fn read(file: &dyn Source) -> ReadResult<Self> {
        let mut fields = after_magic(file, MAGIC)?;
        let sample_shift = match fields.integers(4, "the header")? {
            [0xffff_ffff] => None,
            [shift @ 0..64] => Some(shift as u32),
            [shift] => flaw!(Malformed, "it claims one sample in 2^{shift} rows"),
        };
        let [primary_index, totals @ ..] = fields.integers::<5>(8, "the header")?;
        let len = claimed_len(totals[3])?;
        let blocks = fields.skip(len.div_ceil(BLOCK_LEN) as u64, BLOCK_BYTES, "the BWT")?;
        let main = Self {
            primary_index,
            totals,
            len,
            blocks,
            sample_shift,
        };
        // Restoring goes by the header, so what follows the BWT may be lost but not disagree.
        if fields.left() >= 40 {
            let [counts @ .., sample_count] = fields.integers::<5>(8, "the totals")?;
            check_totals(totals, counts)?;
            if sample_count != main.sample_count() {
                flaw!(
                    Malformed,
                    "it counts {sample_count} samples, and its header calls for {}",
                    main.sample_count()
                );
            }
        }
        Ok(main)
    }

    fn sample_count(&self) -> u64 {
        self.sample_shift
            .map_or(0, |shift| (self.len as u64 >> shift) + 1)
    }

    /// Where they lie, but for the first.
    fn samples(&self, file: &dyn Source) -> ReadResult<Option<Range<usize>>> {
        let mut fields = Fields::new(file);
        fields.skip(self.blocks.end as u64 + 40, 1, "the totals")?;
        if self.sample_shift.is_some() && fields.integers(8, "the samples")? != [u64::MAX] {
            flaw!(
                Malformed,
                "its first sample is not the -1 that minibwa writes"
            );
        }
        let range = fields.skip(self.sample_count().saturating_sub(1), 8, "the samples")?;
        fields.expect_end("the samples")?;
        Ok(self.sample_shift.map(|_| range))
    }

    fn counts(&self) -> [u64; 4] {
        let [a, c, g, t] = self.totals;
        [a, c.wrapping_sub(a), g.wrapping_sub(c), t.wrapping_sub(g)]
    }

    /// No field says whether the text has both strands, but then it has as many A as T, and C as G.
    fn is_balanced(&self) -> bool {
        let [a, c, g, t] = self.counts();
        a == t && c == g
    }

    fn record(&self, file: &dyn Source, control: &mut Control<'_>) -> ReadResult<Record> {
        let (mut rows, mut counts) = (Rows::with_room(self.blocks.len() / 2)?, [0; 4]);
        file.for_chunks(self.blocks.clone(), BLOCK_BYTES, |start, blocks| {
            control.advance(blocks.len(), start, self.blocks.end)?;
            for (offset, block) in (start..)
                .step_by(BLOCK_BYTES)
                .zip(blocks.chunks(BLOCK_BYTES))
            {
                let first = (offset - self.blocks.start) / BLOCK_BYTES * BLOCK_LEN;
                let (stored, symbols) = block.split_at(BLOCK_BYTES / 2);
                let stored: [u64; 4] = bytemuck::pod_read_unaligned(stored);
                let before = stored.map(|count| count & ((1 << COUNT_BITS) - 1));
                check_counts(before, counts, |f| {
                    write!(
                        f,
                        "the counts at byte {offset}, of the first {first} symbols,"
                    )
                })?;
                let (stored, mut in_half) = (stored.map(|count| count >> COUNT_BITS), [0; 4]);
                if self.len - first > BLOCK_LEN / 2 {
                    count_bases(&symbols[..symbols.len() / 2], &mut in_half);
                }
                check_counts(stored, in_half, |f| {
                    write!(f, "the counts at byte {offset}, of half a block,")
                })?;
                count_bases(symbols, &mut counts);
                rows.push(symbols);
            }
            Ok(())
        })?;
        if !rows.is_blank_from(self.len) {
            flaw!(Malformed, "the padding after the last symbol is not zero");
        }
        counts[0] -= (self.len.next_multiple_of(BLOCK_LEN) - self.len) as u64;
        check_totals(self.totals, counts)?;
        Ok(Record {
            has_both_strands: self.is_balanced(),
            ..rows.into_record(self.len, self.primary_index)
        })
    }
}

fn read_headers(opened: &mut OpenedIndex) -> Result<()> {
    let genome = opened.read(GENOME, genome::read)?;
    let genome_len = genome.as_ref().map(|(genome, _)| genome.len);
    let (mut claims, mut mains) = (
        [(GENOME, genome_len), (MAIN, None), (BISULFITE, None)],
        Vec::new(),
    );
    for (part, claim) in &mut claims[1..] {
        let part = *part;
        let Some(main) = opened.read(part, Main::read)? else {
            continue;
        };
        let has_one_strand = genome_len.map_or(!main.is_balanced(), |len| len == main.len);
        let arrangement = match part {
            BISULFITE => Arrangement::Bisulfite,
            _ if has_one_strand => Arrangement::Forward,
            _ => Arrangement::BothStrands,
        };
        if !main.len.is_multiple_of(arrangement.copies()) {
            remark!(
                opened,
                Malformed,
                part,
                "its {} symbols are no whole strands",
                main.len
            );
            continue;
        }
        *claim = Some(main.len / arrangement.copies());
        mains.try_push((part, main, arrangement))?;
    }
    let len = opened.agree_on_length(&claims)?;
    if let Some((genome, catalogue)) = genome.filter(|_| genome_len == len) {
        opened.genomes.try_push(genome)?;
        opened.catalogue = Some(catalogue);
    }
    mains.retain(|(part, ..)| claims.contains(&(*part, len)));
    for (part, main, arrangement) in mains {
        let lack = match main.sample_shift {
            _ if !arrangement.has_both_strands() => Some("is of one strand"),
            None => Some("has no samples, as before `minibwa gensa`"),
            Some(_) => None,
        };
        if let Some(lack) = lack {
            remark!(
                opened,
                Unfinished,
                part,
                "it {lack}, and minibwa cannot align with it"
            );
        }
        let samples = opened.read(part, |file| main.samples(file))?.flatten();
        opened.bwts.try_push(StoredBwt {
            part,
            len: main.len,
            arrangement,
            sample_shift: main.sample_shift.unwrap_or(MAX_LEN.ilog2()),
            samples: samples.map(|at| StoredSamples::new(part, at, SampleCoding::U64AfterFirst)),
            lookup_table: None,
            load: |file, control| Main::read(file)?.record(file, control),
        })?;
    }
    Ok(())
}

/// Copies the file up to `end`, with another primary index.
fn rewrite(file: &dyn Source, index: u64, end: usize, output: &mut dyn Write) -> ReadResult<()> {
    Main::read(file)?;
    file.copy(0..8, output)?;
    output.write_all(&index.to_ne_bytes())?;
    file.copy(16..end, output)
}

fn write_main(derived: &Derived<'_>, output: &mut dyn Write) -> ReadResult<()> {
    let main = Main::read(derived.file)?;
    rewrite(derived.file, derived.primary_index, main.blocks.end, output)?;
    output.write_all(bytemuck::cast_slice(&main.counts()))?;
    output.write_all(bytemuck::cast_slice(&[main.sample_count(), u64::MAX]))?;
    Ok(output.write_all(bytemuck::cast_slice(&derived.samples[1..]))?)
}
