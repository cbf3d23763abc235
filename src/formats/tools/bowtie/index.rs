//! A whole index of bowtie, bowtie2 or hisat2, and what is read of centrifuge's.

use super::header::{Main, after_byte_order_mark};
use super::records::{Stretches, Tables};
use super::{Dialect, local};
use crate::error::Result;
use crate::formats::aligner::{
    Arrangement, Catalogue, IndexSpec, Letters, LookupTable, Packing, Part, PartId, Prefix,
    SampleCoding, Sequence, StoredBwt, StoredGenome, StoredSamples, Survey,
};
use crate::formats::code::FindingCode;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::source::Source;

/// The samples of a .1 file are the next part.
const FORWARD: PartId = 0;
const STRETCHES: PartId = 2;
const GENOME: PartId = 3;
const MIRROR: PartId = 4;
/// hisat2 has these in place of a mirror index, each with a second file after it.
const LOCAL: PartId = 4;
const VARIANTS: PartId = 6;

const LETTERS: Letters = Letters::Dropped {
    gap_letters: b"BDHKMNRSVWXY-",
};

macro_rules! index {
    ($tool:literal, $dialect:ident, $width:literal, $extension:literal, $flags:literal, $($part:literal)*) => {
        IndexSpec {
            tool: $tool,
            parts: &[$(Part::required(concat!(".", $part, ".", $extension))),*],
            claims: |_| true,
            survey: |parts| survey(parts, Dialect::$dialect, $width),
            letters: LETTERS,
            build: concat!($tool, "-build ", $flags, "{fasta} {prefix}"),
        }
    };
}

pub(crate) const BOWTIE_INDEX: IndexSpec =
    index!("bowtie", Bowtie, 4, "ebwt", "", 1 2 3 4 "rev.1" "rev.2");
pub(crate) const BOWTIE_LARGE_INDEX: IndexSpec =
    index!("bowtie", Bowtie, 8, "ebwtl", "--large-index ", 1 2 3 4 "rev.1" "rev.2");
pub(crate) const BOWTIE2_INDEX: IndexSpec =
    index!("bowtie2", Bowtie2, 4, "bt2", "", 1 2 3 4 "rev.1" "rev.2");
pub(crate) const BOWTIE2_LARGE_INDEX: IndexSpec =
    index!("bowtie2", Bowtie2, 8, "bt2l", "--large-index ", 1 2 3 4 "rev.1" "rev.2");
pub(crate) const HISAT2_INDEX: IndexSpec = index!("hisat2", Hisat2, 4, "ht2", "", 1 2 3 4 5 6 7 8);
pub(crate) const HISAT2_LARGE_INDEX: IndexSpec =
    index!("hisat2", Hisat2, 8, "ht2l", "--large-index ", 1 2 3 4 5 6 7 8);

pub(crate) const CENTRIFUGE_INDEX: IndexSpec = IndexSpec {
    tool: "centrifuge",
    parts: &[
        Part::required(".1.cf"),
        Part::required(".2.cf"),
        Part::required(".3.cf"),
        Part::optional(".4.cf"),
    ],
    claims: |prefix| prefix.has(".1.cf"),
    survey: survey_centrifuge,
    letters: LETTERS,
    build: "centrifuge-build --conversion-table MAP --taxonomy-tree NODES --name-table NAMES {fasta} {prefix}",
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

    fn stored(&self, samples: Option<StoredSamples>) -> StoredBwt {
        let (main, header) = (self.main.clone(), self.main.header);
        StoredBwt {
            part: self.part,
            len: main.len,
            arrangement: match self.part {
                FORWARD => Arrangement::Forward,
                _ if header.is_wholly_reversed() => Arrangement::Reversed(vec![0]),
                _ => Arrangement::Reversed(self.tables.fragment_starts()),
            },
            sample_shift: header.sample_shift,
            samples,
            lookup_table: Some(LookupTable {
                range: main.lookup_table.clone(),
                letters: header.table_letters,
                width: header.width,
            }),
            load: Box::new(move |file, control| main.record(file, control)),
        }
    }

    fn samples(&self, file: &dyn Source, own_suffix: &str) -> ReadResult<StoredSamples> {
        let (header, mut fields) = (self.main.header, after_byte_order_mark(file)?);
        let count = (self.main.len as u64 >> header.sample_shift) + 1;
        let what = format!("the {count} samples that the {own_suffix} file calls for");
        let range = fields.skip(count, header.width, &what)?;
        fields.expect_end(&what)?;
        let coding = match header.width {
            4 => SampleCoding::U32,
            _ => SampleCoding::U64,
        };
        Ok(StoredSamples::new(self.part + 1, range, coding))
    }
}

fn survey(survey: &mut Survey, dialect: Dialect, width: usize) -> Result<()> {
    let is_hisat2 = dialect == Dialect::Hisat2;
    let mut halves = Vec::new();
    for part in [FORWARD, MIRROR]
        .into_iter()
        .take(if is_hisat2 { 1 } else { 2 })
    {
        halves.extend(survey.read(part, |file| Half::read(file, part, dialect, width))?);
    }
    let stretches = survey.read(STRETCHES, |file| Stretches::read(file, width))?;
    let mut claims = Vec::from_iter(halves.iter().map(|half| (half.part, Some(half.main.len))));
    claims.push((
        STRETCHES,
        stretches.as_ref().map(|stretches| stretches.bases),
    ));
    // The genome's size gives its length to within 3, which settles a tie.
    let genome_bytes = survey.source(GENOME).map(Source::size);
    let mut lengths = claims.iter().filter_map(|claim| claim.1);
    claims.push((
        GENOME,
        lengths.find(|len| Some(len.div_ceil(4)) == genome_bytes),
    ));
    if let Some(len) = survey.agree_on_length(&claims) {
        halves.retain(|half| half.main.len == len);
        for half in &halves {
            let suffix = survey.suffix(half.part);
            let samples = survey.read(half.part + 1, |file| half.samples(file, suffix))?;
            survey.bwts.push(half.stored(samples));
        }
        let genome = survey.read(GENOME, |file| genome(file, len))?;
        survey.genomes.extend(genome);
        let stretches = stretches.filter(|stretches| stretches.bases == len);
        enter_records(survey, &halves, stretches, dialect)?;
    }
    if is_hisat2 {
        let version = halves.first().map(|half| half.main.header.version);
        survey_hisat2(survey, width, version)?;
    }
    Ok(())
}

fn genome(file: &dyn Source, len: usize) -> ReadResult<StoredGenome> {
    let mut fields = Fields::new(file);
    let what = format!("the {len} bases of the other files");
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
    survey: &mut Survey,
    halves: &[Half],
    stretches: Option<Stretches>,
    dialect: Dialect,
) -> Result<()> {
    let by_both = |half: &Half| stretches.as_ref()?.named_by(&half.tables, dialect);
    let backed = halves.iter().find_map(|half| Some((half, by_both(half)?)));
    let (best, sequences) = match (backed, halves.first()) {
        (Some((half, sequences)), _) => (half, Some(sequences)),
        (None, Some(half)) => (half, survey.attribute(half.part, half.tables.sequences())?),
        (None, None) => {
            survey.catalogue =
                stretches.map(|stretches| catalogue(STRETCHES, stretches.sequences()));
            return Ok(());
        }
    };
    // A record without a base puts the fragments of a wholly reversed index in wrong places, where
    // nothing reads them.
    let is_exact = stretches
        .as_ref()
        .is_some_and(|all| !all.has_bare_gaps(dialect));
    let mut dissenters = Vec::new();
    for half in halves.iter().filter(|half| half.part != best.part) {
        let agrees = match half.main.header.is_wholly_reversed() && !is_exact {
            true => half.tables.has_lengths_of(&best.tables),
            false => half.tables.has_layout_of(&best.tables),
        };
        if !agrees {
            dissenters.push(half.part);
        } else if half.tables.names != best.tables.names {
            let message = format!(
                "its names differ from those in {}",
                survey.listed(&[half.part])
            );
            survey.remark(FindingCode::WrongRecords, best.part, message);
        }
    }
    let is_backed = by_both(best).is_some();
    if stretches.is_some() && !is_backed {
        dissenters.push(STRETCHES);
    }
    let Some(sequences) = sequences else {
        return Ok(());
    };
    for part in dissenters {
        let message = format!(
            "its records' lengths or fragments differ from those in {}",
            survey.listed(&[best.part])
        );
        survey.remark(FindingCode::WrongRecords, part, message);
    }
    survey.catalogue = Some(Catalogue {
        gaps_part: Some(if is_backed { STRETCHES } else { best.part }),
        ..catalogue(best.part, sequences)
    });
    Ok(())
}

fn catalogue(part: PartId, sequences: Vec<Sequence>) -> Catalogue {
    Catalogue {
        part,
        sequences,
        gaps_part: Some(part),
        lower_case: None,
    }
}

fn survey_hisat2(survey: &mut Survey, width: usize, version: Option<u64>) -> Result<()> {
    let main_prefix = survey.prefix.with_extension("");
    if survey.prefix.extension().is_some_and(|last| last == "rep")
        && Prefix(&main_prefix).has(survey.suffix(FORWARD))
    {
        let message = "this is a repeat index of hisat2, which is not read";
        survey.remark(FindingCode::Unsupported, None, message);
    }
    if survey
        .remarks
        .iter()
        .any(|remark| remark.code == FindingCode::Unsupported)
    {
        return Ok(());
    }
    // Before 2.1 the file may end without the number of haplotypes.
    let is_short = |file: &dyn Source| file.size() == 4 + width;
    let is_old = version.is_some_and(|version| version < 0x0201_0000);
    survey.read(VARIANTS, |file| {
        local::check_no_variants(file, if is_old && is_short(file) { 1 } else { 2 }, width)
    })?;
    survey.read(VARIANTS + 1, |file| {
        local::check_no_variants(file, 1, width)
    })?;
    // On a slow disk this walk takes seconds, and it could only add to a verdict that is settled.
    if survey.has_problems() {
        return Ok(());
    }
    let Some(size) = survey.read(LOCAL, |file| local::measure(file, width))? else {
        return Ok(());
    };
    let what = format!("the samples that {} calls for", survey.listed(&[LOCAL]));
    survey.read(LOCAL + 1, |file| {
        let mut fields = after_byte_order_mark(file)?;
        fields.skip(size as u64 - 4, 1, &what)?;
        fields.expect_end(&what)
    })?;
    let local = survey.listed(&[LOCAL, LOCAL + 1]);
    survey.not_checked(format!(
        "the contents of the local indexes: {local} need only be whole"
    ));
    Ok(())
}

fn survey_centrifuge(survey: &mut Survey) -> Result<()> {
    if survey.named != Some(FORWARD) {
        let message =
            "of a centrifuge index only the .1.cf file is read; name it to check that alone";
        survey.remark(FindingCode::Unsupported, None, message);
    } else if let Some(half) = survey.read(FORWARD, |file| {
        Half::read(file, FORWARD, Dialect::Bowtie2, 8)
    })? {
        survey.bwts.push(half.stored(None));
        enter_records(survey, &[half], None, Dialect::Bowtie2)?;
        survey.not_checked("the index's other files, which are not read");
    }
    Ok(())
}
