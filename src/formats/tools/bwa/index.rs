//! A whole bwa index, and its .sa file.

use std::io::Write;
use std::ops::Range;

use super::genome::{self, GenomeFiles};
use super::{Header, has_signature, rewrite};
use crate::error::Result;
use crate::formats::aligner::{
    Arrangement, Derived, IndexSpec, Part, PartId, Prefix, SampleCoding, StoredBwt, StoredSamples,
    Survey, claimed_len,
};
use crate::formats::code::FindingCode;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::source::{Source, load};
use crate::formats::tools::bwa_mem2;
use crate::word::packed::Layout;

const BWT: PartId = 0;
const SA: PartId = 1;
/// bwa index samples every 32nd row, and has no flag to change that.
const USUAL_SHIFT: u32 = 5;

pub(crate) const INDEX: IndexSpec = IndexSpec {
    tool: "bwa",
    parts: &genome::parts_after(
        Part::required(".bwt").restored(BWT, |derived, output| {
            rewrite(derived.file, derived.primary_index, output)
        }),
        Part::required(".sa").restored(BWT, write_samples),
    ),
    claims,
    survey,
    letters: genome::LETTERS,
    build: "bwa index -p {prefix} {fasta}",
};

/// Other tools write files named .bwt and .sa too, and bwa-mem2 shares the rest.
fn claims(prefix: &Prefix<'_>) -> bool {
    let (own, shared) = INDEX.parts[..genome::ALT].split_at(genome::PAC);
    let (own, shared) = (prefix.count(own), prefix.count(shared));
    prefix.has_such(".bwt", |file| has_signature(file) || file.size() == 0)
        || prefix.has_such(".sa", |file| SampleFile::read(file).is_ok())
        || shared > 0 && own + shared > 1 && !(bwa_mem2::INDEX.claims)(prefix)
}

fn survey(survey: &mut Survey) -> Result<()> {
    let header = survey.read(BWT, Header::read)?;
    let samples = survey.read(SA, SampleFile::read)?;
    let files = GenomeFiles::read(survey, survey.source(SA).is_none())?;
    let own = [
        (BWT, header.map(|header| header.len)),
        (SA, samples.as_ref().map(|samples| samples.len)),
    ];
    let len = files.settle(survey, &own)?;
    let Some(header) = header.filter(|header| Some(header.len) == len) else {
        return Ok(());
    };
    if header.layout == Layout::BwaPacked {
        // bwa writes the .sa last, so beside one this is no build that was stopped.
        let code = match survey.source(SA) {
            Some(_) => FindingCode::Mismatch,
            None => FindingCode::Unfinished,
        };
        let message = "it has no counts, as before `bwa bwtupdate`, and bwa cannot align with it";
        survey.remark(code, BWT, message);
    }
    let samples = samples.filter(|samples| samples.len == header.len);
    survey.bwts.push(StoredBwt {
        part: BWT,
        len: header.len,
        arrangement: Arrangement::BothStrands,
        load: Box::new(move |file, control| {
            let bytes = control.within(0.0, 0.7, |c| load(file, 0..file.size(), 0, c))?;
            header.record(bytes, control)
        }),
        sample_shift: samples.as_ref().map_or(USUAL_SHIFT, |file| file.shift),
        samples: samples.map(|file| StoredSamples {
            primary_index: Some(file.primary_index),
            disagreement: (file.totals != header.totals)
                .then(|| "its totals are not those of the BWT".into()),
            ..StoredSamples::new(SA, file.range, SampleCoding::U64AfterFirst)
        }),
        lookup_table: None,
    });
    Ok(())
}

struct SampleFile {
    primary_index: u64,
    totals: [u64; 4],
    len: usize,
    shift: u32,
    range: Range<usize>,
}

impl SampleFile {
    fn read(file: &dyn Source) -> ReadResult<Self> {
        let mut fields = Fields::new(file);
        let [primary_index, totals @ .., interval, len] = fields.integers::<7>(8, "the header")?;
        // bwa writes an int as eight bytes.
        let interval = interval as u32;
        if !interval.is_power_of_two() {
            flaw!(Malformed, "its interval, {interval}, is no power of two");
        }
        let range = fields.skip(len / u64::from(interval), 8, "the samples")?;
        fields.expect_end("the samples")?;
        Ok(Self {
            primary_index,
            totals,
            len: claimed_len(len)?,
            shift: interval.ilog2(),
            range,
        })
    }
}

fn write_samples(derived: &Derived<'_>, output: &mut dyn Write) -> ReadResult<()> {
    let Header { totals, len, .. } = Header::read(derived.file)?;
    let header = [derived.primary_index].into_iter().chain(totals);
    for field in header.chain([1 << derived.sample_shift, len as u64]) {
        output.write_all(&field.to_ne_bytes())?;
    }
    Ok(output.write_all(bytemuck::cast_slice(&derived.samples[1..]))?)
}
