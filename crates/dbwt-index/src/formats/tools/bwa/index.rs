//! A whole bwa index, and its .sa file.

use std::io::Write;
use std::ops::Range;

use dbwt_core::Result;
use dbwt_core::internal::Layout;

use super::genome::{self, GenomeFiles};
use super::{Header, has_signature, rewrite};
use crate::formats::aligner::{
    Arrangement, Builder, Derived, IndexSpec, OpenedIndex, Part, PartId, Prefix, SampleCoding,
    StoredBwt, StoredSamples, claimed_len,
};
use crate::formats::code::FindingCode;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::{Grow, text};
use crate::formats::fields::Fields;
use crate::formats::reference::is_fasta;
use crate::formats::source::Source;
use crate::formats::tools::bisulfite::BWA_METH;
use crate::formats::tools::bwa_mem2;

const BWT: PartId = 0;
const SA: PartId = 1;
/// bwa index samples every 32nd row, and has no flag to change that.
const USUAL_SHIFT: u32 = 5;

pub(super) const INDEX: IndexSpec = IndexSpec {
    tool: "bwa",
    parts: PARTS,
    claims,
    read_headers,
    is_read: true,
    prefix_endings: &[".64", BWA_METH],
    letters: genome::LETTERS,
    builder: Some(Builder {
        command: "bwa index -p {prefix} {fasta}",
        label: "bwa",
    }),
};

const PARTS: &[Part] = &genome::parts_after(
    Part::required(".bwt")
        .known_by(has_signature)
        .restored(BWT, |derived, output| {
            rewrite(derived.file, derived.primary_index, output)
        }),
    Part::required(".sa")
        .known_by(SampleFile::has_signature)
        .restored_with_samples(BWT, write_samples),
);

/// Other tools write files named .bwt and .sa too, and bwa-mem2 shares the rest.
fn claims(prefix: Prefix<'_>) -> Result<bool> {
    let (own, shared) = PARTS[..genome::ALT].split_at(genome::PAC);
    if prefix.has_signature(own)? || prefix.has_such(".bwt", |file| file.size() == 0)? {
        return Ok(true);
    }
    // A build that was stopped early leaves only a .pac beside its FASTA.
    let (own, shared) = (prefix.present(own)?.len(), prefix.present(shared)?.len());
    Ok(shared > 0
        && (own + shared > 1 || prefix.has(".pac")? && is_fasta(prefix.0)?)
        && !bwa_mem2::claims(prefix)?)
}

fn read_headers(opened: &mut OpenedIndex) -> Result<()> {
    let header = opened.read(BWT, Header::read)?;
    let samples = opened.read(SA, SampleFile::read)?;
    let files = GenomeFiles::read(opened, opened.source(SA).is_none())?;
    let own = [
        (BWT, header.map(|header| header.len)),
        (SA, samples.as_ref().map(|samples| samples.len)),
    ];
    let len = files.settle(opened, own)?;
    let Some(header) = header.filter(|header| Some(header.len) == len) else {
        return Ok(());
    };
    if header.layout == Layout::BwaPacked {
        // bwa writes the .sa last, so beside one this is no build that was stopped.
        let code = match opened.source(SA) {
            Some(_) => FindingCode::Mismatch,
            None => FindingCode::Unfinished,
        };
        let message =
            text!("it has no counts, as before `bwa bwtupdate`, and bwa cannot align with it")?;
        opened.add(code, Some(BWT), message)?;
    }
    let samples = samples.filter(|samples| samples.len == header.len);
    opened.bwts.try_push(StoredBwt {
        part: BWT,
        len: header.len,
        arrangement: Arrangement::BothStrands,
        load: |file, control| Header::read(file)?.load(file, control),
        sample_shift: samples.as_ref().map_or(USUAL_SHIFT, |file| file.shift),
        samples: samples.map(|file| StoredSamples {
            primary_index: Some(file.primary_index),
            disagreement: (file.totals != header.totals)
                .then_some("its totals are not those of the BWT"),
            ..StoredSamples::new(SA, file.range, SampleCoding::U64AfterFirst)
        }),
        lookup_table: None,
    })
}

struct SampleFile {
    primary_index: u64,
    totals: [u64; 4],
    len: usize,
    shift: u32,
    range: Range<usize>,
}

impl SampleFile {
    fn has_signature(file: &dyn Source) -> bool {
        let header = Fields::new(file).integers::<7>(8, "");
        header.is_ok_and(|[_, totals @ .., interval, len]| {
            totals.is_sorted() && totals[3] == len && (interval as u32).is_power_of_two()
        })
    }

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
