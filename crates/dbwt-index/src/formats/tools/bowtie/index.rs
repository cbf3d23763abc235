//! A whole index of bowtie, bowtie2 or hisat2, and what is read of centrifuge's.

use dbwt_core::Result;

use super::header::{Dialect, after_byte_order_mark, has_byte_order_mark};
use super::hisat2;
use super::layout::Main;
use super::parts::{FORWARD, GENOME, MIRROR, STRETCHES};
use super::records::Tables;
use super::stretches::Stretches;
use crate::formats::aligner::{
    Arrangement, Builder, Catalogue, IndexSpec, Letters, OpenedIndex, Packing, Part, PartId, Parts,
    SampleCoding, Sequence, StoredBwt, StoredGenome, StoredSamples, remark,
};
use crate::formats::code::FindingCode;
use crate::formats::error::{ReadResult, flaw, unless_flawed};
use crate::formats::fallible::{Grow, collect};
use crate::formats::fields::Fields;
use crate::formats::shown::displayed;
use crate::formats::source::Source;

const LETTERS: Letters = Letters::Dropped {
    gap_letters: b"BDHKMNRSVWXY-",
};

macro_rules! index {
    ($tool:literal, $dialect:ident, $width:literal, $extension:literal, $flags:literal, $($part:literal)*) => {
        IndexSpec {
            tool: $tool,
            parts: &[$(Part::required(concat!(".", $part, ".", $extension)).known_by(has_byte_order_mark)),*],
            claims: |_| Ok(true),
            read_headers: |opened| read_headers(opened, Dialect::$dialect, $width),
            is_read: true,
            prefix_endings: match Dialect::$dialect {
                Dialect::Hisat2 => &[".3n.CT", ".3n.GA", ".3n.TC", ".3n.AG"],
                _ => &[],
            },
            letters: LETTERS,
            builder: Some(Builder {
                command: concat!($tool, "-build ", $flags, "{fasta} {prefix}"),
                label: $extension,
            }),
        }
    };
}

pub(super) const BOWTIE: &[IndexSpec] = &[
    index!("bowtie", Bowtie, 4, "ebwt", "", 1 2 3 4 "rev.1" "rev.2"),
    index!("bowtie", Bowtie, 8, "ebwtl", "--large-index ", 1 2 3 4 "rev.1" "rev.2"),
];
pub(super) const BOWTIE2: &[IndexSpec] = &[
    index!("bowtie2", Bowtie2, 4, "bt2", "", 1 2 3 4 "rev.1" "rev.2"),
    index!("bowtie2", Bowtie2, 8, "bt2l", "--large-index ", 1 2 3 4 "rev.1" "rev.2"),
    CENTRIFUGE,
];
pub(super) const HISAT2: &[IndexSpec] = &[
    index!("hisat2", Hisat2, 4, "ht2", "", 1 2 3 4 5 6 7 8),
    index!("hisat2", Hisat2, 8, "ht2l", "--large-index ", 1 2 3 4 5 6 7 8),
];

const CENTRIFUGE: IndexSpec = IndexSpec {
    tool: "centrifuge",
    parts: &[
        Part::required(".1.cf").known_by(has_byte_order_mark),
        Part::required(".2.cf"),
        Part::required(".3.cf"),
        Part::optional(".4.cf"),
    ],
    claims: |_| Ok(true),
    read_headers: read_centrifuge,
    is_read: true,
    prefix_endings: &[],
    letters: LETTERS,
    builder: None,
};

/// A .1 file.
struct Half {
    part: PartId,
    main: Main,
    tables: Tables,
}

impl Half {
    fn read(file: &dyn Source, part: PartId, dialect: Dialect, width: usize) -> ReadResult<Self> {
        let main = Main::read(file, dialect)?;
        if main.header.width != width {
            flaw!(
                Mismatch,
                "its offsets have {} bits, against its name",
                8 * main.header.width
            );
        }
        match (main.header.is_wholly_reversed(), part) {
            (true, FORWARD) => flaw!(Mismatch, "it is marked as a mirror index"),
            (false, MIRROR) if dialect != Dialect::Bowtie => {
                flaw!(Mismatch, "it is not marked as a mirror index")
            }
            _ => {}
        }
        let tables = Tables::read(file, &main)?;
        Ok(Self { part, main, tables })
    }

    fn stored(
        &self,
        samples: Option<StoredSamples>,
        dialect: Dialect,
    ) -> Result<Option<StoredBwt>> {
        let (main, header) = (&self.main, self.main.header);
        let Some(linear) = main.linear() else {
            return Ok(None);
        };
        Ok(Some(StoredBwt {
            part: self.part,
            len: main.len,
            arrangement: match self.part {
                FORWARD => Arrangement::Forward,
                _ if header.is_wholly_reversed() => Arrangement::Reversed(collect([0])?),
                _ => Arrangement::Reversed(self.tables.fragment_starts()?),
            },
            sample_shift: header.sample_shift,
            samples,
            lookup_table: Some(linear.lookup_table.clone()),
            load: match dialect {
                Dialect::Bowtie => {
                    |file, control| Main::read(file, Dialect::Bowtie)?.record(file, control)
                }
                Dialect::Bowtie2 => {
                    |file, control| Main::read(file, Dialect::Bowtie2)?.record(file, control)
                }
                Dialect::Hisat2 => {
                    |file, control| Main::read(file, Dialect::Hisat2)?.record(file, control)
                }
            },
        }))
    }

    fn samples(&self, file: &dyn Source, own_suffix: &str) -> ReadResult<StoredSamples> {
        let (header, mut fields) = (self.main.header, after_byte_order_mark(file)?);
        let count = header.sample_count();
        let what = displayed(|f| {
            write!(
                f,
                "the {count} samples that the {own_suffix} file calls for"
            )
        });
        let range = fields.skip(count, header.width, &what)?;
        fields.expect_end(&what)?;
        let coding = match header.width {
            4 => SampleCoding::U32,
            _ => SampleCoding::U64,
        };
        Ok(StoredSamples::new(self.part + 1, range, coding))
    }
}

fn read_headers(opened: &mut OpenedIndex, dialect: Dialect, width: usize) -> Result<()> {
    let is_hisat2 = dialect == Dialect::Hisat2;
    let mut halves = Vec::new();
    for part in [FORWARD, MIRROR]
        .into_iter()
        .take(if is_hisat2 { 1 } else { 2 })
    {
        halves.try_extend(opened.read(part, |file| Half::read(file, part, dialect, width))?)?;
    }
    let stretches = opened.read(STRETCHES, |file| Stretches::read(file, width))?;
    let len_of = |part| {
        halves
            .iter()
            .find(|half| half.part == part)
            .map(|half| half.main.len)
    };
    let mut claims = [
        (FORWARD, len_of(FORWARD)),
        (MIRROR, len_of(MIRROR)),
        (
            STRETCHES,
            stretches.as_ref().map(|stretches| stretches.bases),
        ),
        (GENOME, None),
    ];
    // The genome's size gives its length to within 3, which may settle a tie.
    let genome_bytes = opened.source(GENOME).map(Source::size);
    let fitting = (claims.into_iter().filter_map(|claim| claim.1))
        .filter(|len| Some(len.div_ceil(4)) == genome_bytes);
    claims[3].1 = fitting
        .clone()
        .min()
        .filter(|&len| fitting.max() == Some(len));
    if let Some(len) = opened.agree_on_length(&claims)? {
        for half in halves.iter().filter(|half| half.main.len != len) {
            let file = opened.source(half.part + 1);
            if file
                .map_or(Ok(None), |file| unless_flawed(half.samples(file, "")))?
                .is_some()
            {
                let main = opened.the_file(half.part);
                remark!(
                    opened,
                    Mismatch,
                    half.part + 1,
                    "its size fits {main}, so it may be of that genome too"
                );
            }
        }
        halves.retain(|half| half.main.len == len);
        for half in &halves {
            let suffix = opened.suffix(half.part);
            let samples = opened.read(half.part + 1, |file| half.samples(file, suffix))?;
            opened.bwts.try_extend(half.stored(samples, dialect)?)?;
        }
        let genome = opened.read(GENOME, |file| genome(file, len))?;
        opened.genomes.try_extend(genome)?;
        let stretches = stretches.filter(|stretches| stretches.bases == len);
        enter_records(opened, &halves, stretches, dialect)?;
    }
    let missing = opened
        .faults()
        .filter(|fault| fault.code == FindingCode::Missing);
    if Parts::from_iter(missing.filter_map(|fault| fault.part))
        == Parts::from_iter([STRETCHES, GENOME])
    {
        remark!(
            opened,
            Advice,
            None,
            "a build with --noref leaves out {}; bowtie then aligns only single reads, and bowtie2 and hisat2 none",
            opened.listed(Parts::from_iter([STRETCHES, GENOME]))
        );
    }
    match is_hisat2 {
        true => hisat2::read_headers(opened, width, halves.first().map(|half| &half.main)),
        false => Ok(()),
    }
}

fn genome(file: &dyn Source, len: usize) -> ReadResult<StoredGenome> {
    let mut fields = Fields::new(file);
    let what = displayed(|f| write!(f, "the {len} bases of the other files"));
    fields.skip(len.div_ceil(4) as u64, 1, &what)?;
    fields.expect_end(&what)?;
    Ok(StoredGenome {
        part: GENOME,
        offset: 0,
        len,
        packing: Packing::LowBitsFirst,
    })
}

/// Holds up to three descriptions of the records against each other, and enters the best backed.
fn enter_records(
    opened: &mut OpenedIndex,
    halves: &[Half],
    stretches: Option<Stretches>,
    dialect: Dialect,
) -> Result<()> {
    let mut backed = None;
    for (half, stretches) in halves.iter().zip(stretches.iter().cycle()) {
        if backed.is_none() {
            backed = stretches
                .named_by(&half.tables, dialect)?
                .map(|sequences| (half, sequences));
        }
    }
    let is_backed = backed.is_some();
    let (best, sequences) = match (backed, halves.first(), &stretches) {
        (Some((half, sequences)), ..) => (half, Some(sequences)),
        (None, Some(half), _) => (half, opened.attribute(half.part, half.tables.sequences())?),
        (None, None, Some(stretches)) => {
            opened.catalogue = Some(Catalogue::new(
                STRETCHES,
                stretches.sequences()?,
                Some(STRETCHES),
            ));
            return Ok(());
        }
        (None, None, None) => return Ok(()),
    };
    let Some(sequences) = sequences else {
        return Ok(());
    };
    // A record without a base puts the fragments of a wholly reversed index in wrong places, where
    // nothing reads them.
    let is_exact = stretches
        .as_ref()
        .is_some_and(|all| !all.has_bare_gaps(dialect));
    let (mut dissenters, mut backers) = (Parts::default(), Parts::from_iter([best.part]));
    match (is_backed, &stretches) {
        (true, _) => backers.insert(STRETCHES),
        (false, Some(_)) => dissenters.insert(STRETCHES),
        (false, None) => {}
    }
    if let Some(half) = halves.iter().find(|half| half.part != best.part) {
        let agrees = match half.main.header.is_wholly_reversed() && !is_exact {
            true => half.tables.has_lengths_of(&best.tables),
            false => half.tables.has_layout_of(&best.tables),
        };
        let has_same_names = half.tables.names == best.tables.names;
        if !has_same_names {
            // The .3 file has no names, and cannot settle this.
            backers = Parts::from_iter([best.part]);
        } else if agrees {
            backers.insert(half.part);
        }
        if !agrees {
            dissenters.insert(half.part);
        } else if !has_same_names {
            remark!(
                opened,
                WrongRecords,
                best.part,
                "its names differ from those in {}",
                opened.the_file(half.part)
            );
        }
    }
    for part in dissenters.iter() {
        let doubt = if backers.len() > 1 {
            ""
        } else {
            "; either may be the damaged one"
        };
        remark!(
            opened,
            WrongRecords,
            part,
            "its records' lengths or fragments differ from those in {}{doubt}",
            opened.the_file(best.part)
        );
    }
    warn_of_added_length(opened, best, &sequences)?;
    if opened.has(FindingCode::WrongLength) {
        // One flipped bit makes the same of a record's last gap, so this agreement is no evidence.
        backers = Parts::from_iter([best.part]);
    }
    let gaps_part = if is_backed { STRETCHES } else { best.part };
    opened.catalogue = Some(Catalogue {
        backers,
        ..Catalogue::new(best.part, sequences, Some(gaps_part))
    });
    Ok(())
}

fn warn_of_added_length(
    opened: &mut OpenedIndex,
    half: &Half,
    sequences: &[Sequence],
) -> Result<()> {
    let named = sequences
        .iter()
        .filter(|sequence| sequence.header.is_some());
    if let Some((sequence, stored)) = named
        .zip(&half.tables.lengths)
        .find(|(one, stored)| one.len != **stored)
    {
        remark!(
            opened,
            WrongLength,
            half.part,
            "the SAM header will give {} {stored} bases, not {}, since the builder added a record of \
             only N to it; build again without that record",
            sequence.shown_name(),
            sequence.len
        );
    }
    Ok(())
}

fn read_centrifuge(opened: &mut OpenedIndex) -> Result<()> {
    if opened.named != Some(FORWARD) {
        remark!(
            opened,
            Unsupported,
            None,
            "of a centrifuge index only the .1.cf file is read; name it to check that alone"
        );
    } else if let Some(half) = opened.read(FORWARD, |file| {
        Half::read(file, FORWARD, Dialect::Bowtie2, 8)
    })? {
        opened
            .bwts
            .try_extend(half.stored(None, Dialect::Bowtie2)?)?;
        enter_records(opened, &[half], None, Dialect::Bowtie2)?;
        remark!(
            opened,
            NotChecked,
            None,
            "the index's other files, which are not read"
        );
    }
    Ok(())
}
