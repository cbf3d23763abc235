//! What an index of hisat2 has beyond bowtie2's: local indexes, and perhaps a graph of variants.

mod local;
mod variants;
mod windows;

use dbwt_core::Result;
use dbwt_core::internal::{Control, Lock};

use self::variants::Variants;
use self::windows::LocalIndexes;
use super::graph::Graph;
use super::header::{Dialect, after_byte_order_mark};
use super::layout::{Body, Main};
use super::parts::{FORWARD, GENOME};
use crate::formats::aligner::{
    Arrangement, BaseChange, Bases, OpenedIndex, PartId, Parts, Prefix, count_bases, remark,
};
use crate::formats::code::FindingCode;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fallible::extended;
use crate::formats::shown::displayed;
use crate::formats::source::{Source, integer, load};

/// In place of a mirror index.
const LOCAL: PartId = 4;
const LOCAL_SAMPLES: PartId = 5;
const VARIANTS: PartId = 6;
const VARIANT_NAMES: PartId = 7;

fn may_be_old(main: Option<&Main>) -> bool {
    main.is_none_or(|main| main.header.version < 0x0201_0000)
}

/// `main` is the .1 file, if that could be read.
pub(super) fn read_headers(
    opened: &mut OpenedIndex,
    width: usize,
    main: Option<&Main>,
) -> Result<()> {
    if let Some(stem) = Prefix(&opened.prefix).without(".rep")
        && extended(stem, &[opened.suffix(FORWARD).as_ref()])?.exists()
    {
        opened
            .findings
            .retain(|finding| finding.code != FindingCode::Unsupported);
        remark!(
            opened,
            Unsupported,
            None,
            "this is a repeat index of hisat2, which is not read"
        );
    }
    recognise_3n(opened, main)?;
    if opened.has(FindingCode::Unsupported) {
        return Ok(());
    }
    let is_graph = main.map(|main| main.linear().is_none());
    let count = opened.read(VARIANTS, |file| {
        match Variants::read(file, width, may_be_old(main))?.count {
            count @ 1.. if is_graph == Some(false) => flaw!(
                Mismatch,
                "it counts {count} variants, but the index is linear and has none"
            ),
            0 if is_graph == Some(true) => {
                flaw!(Mismatch, "it counts no variant, but the index is a graph")
            }
            count => Ok(count),
        }
    })?;
    let expected = count.or((is_graph == Some(false)).then_some(0));
    opened.read(VARIANT_NAMES, |file| {
        variants::check_count_of_names(file, width, expected)
    })?;
    if is_graph.unwrap_or(count.is_some_and(|count| count > 0)) {
        opened.builder = None;
        if opened.faults().next().is_some() {
            remark!(
                opened,
                Advice,
                None,
                "the index was a graph, built with --snp, --ss or --exon, so a FASTA alone does not build it again"
            );
        }
    }
    if is_graph == Some(true) {
        remark!(
            opened,
            PathsNotChecked,
            None,
            "the graph's paths and samples: that it has its variants and no others, and places them rightly"
        );
    }
    // On a slow disk this walk takes seconds, and it could only add to a verdict that is settled.
    if opened.has_problems() && opened.is_large() {
        return Ok(());
    }
    if let Some(size) = opened.read(LOCAL, |file| {
        Ok(LocalIndexes::read(file, width)?.samples_size)
    })? {
        let local = opened.the_file(LOCAL);
        let what = displayed(|f| write!(f, "the samples that {local} calls for"));
        opened.read(LOCAL_SAMPLES, |file| {
            let mut fields = after_byte_order_mark(file)?;
            fields.skip(size as u64 - 4, 1, &what)?;
            fields.expect_end(&what)
        })?;
    }
    if main.is_some() {
        opened.check_further = Some(check_contents);
    }
    Ok(())
}

fn check_contents(
    opened: &mut OpenedIndex,
    genome: Option<&Bases>,
    control: &mut Control<'_>,
) -> Result<bool> {
    let Some(main) = opened.read_unflawed(FORWARD, |file| Main::read(file, Dialect::Hisat2))?
    else {
        return Ok(false);
    };
    let (width, mut start) = (main.header.width, 0.0);
    let genome = genome.filter(|genome| genome.len() == main.len);
    if let Body::Graph(layout) = &main.body {
        start = 0.3;
        let graph = control.within(0.0, start, |control| {
            opened.read(FORWARD, |file| {
                let sides = load(file, layout.sides.clone(), 0, control)?;
                Graph::checked(layout, sides, file, |work| control.tick(work)).map(drop)
            })
        })?;
        opened.read_unflawed(FORWARD + 1, |file| check_range_of_samples(file, &main))?;
        let entries = opened.read_unflawed(VARIANTS, |file| {
            Variants::read(file, width, may_be_old(Some(&main)))?.check(
                file,
                genome,
                main.header.len,
            )
        })?;
        let names =
            opened.read_unflawed(VARIANT_NAMES, |file| variants::check_names(file, width))?;
        if graph.is_some() {
            remark!(
                opened,
                Checked,
                None,
                "the counts, nodes and lookup table of the graph in {}",
                opened.the_file(FORWARD)
            );
        }
        if entries.and(names).is_some() {
            remark!(
                opened,
                Checked,
                None,
                "the variants are in order and in range, and each has a name"
            );
        }
    }
    match genome.filter(|_| !opened.has(FindingCode::WrongRecords)) {
        Some(genome) => control.within(start, 1.0, |control| {
            check_local_indexes(opened, &main, genome, control)
        }),
        None => Ok(false),
    }
}

/// A graph's sample is all ones, or a place in the genome, which an insertion may shift a little.
fn check_range_of_samples(file: &dyn Source, main: &Main) -> ReadResult<()> {
    let width = main.header.width;
    let is_far = |sample: &[u8]| {
        integer(sample) / 2 > main.len as u64 && sample.iter().any(|&byte| byte != u8::MAX)
    };
    file.for_chunks(4..file.size(), width, |offset, chunk| {
        match chunk.chunks(width).position(is_far) {
            Some(index) => flaw!(
                WrongSamples,
                "the sample at byte {} is past the genome's end",
                offset + width * index
            ),
            None => Ok(()),
        }
    })
}

/// Whether all are of the genome.
fn check_local_indexes(
    opened: &mut OpenedIndex,
    main: &Main,
    genome: &Bases,
    control: &mut Control<'_>,
) -> Result<bool> {
    let Some(catalogue) = opened.catalogue.take() else {
        return Ok(false);
    };
    let locals = opened.read_unflawed(LOCAL, |file| {
        let locals = LocalIndexes::read(file, main.header.width)?;
        locals.check_windows(file, &catalogue).map(|()| locals)
    });
    opened.catalogue = Some(catalogue);
    let (Some(locals), Some(file)) = (locals?, opened.source(LOCAL)) else {
        return Ok(false);
    };
    let text = opened
        .bwts
        .first()
        .map_or(&Arrangement::Forward, |bwt| &bwt.arrangement)
        .text_of(genome)?;
    let sample_file = opened
        .source(LOCAL_SAMPLES)
        .filter(|file| file.size() == locals.samples_size);
    // The earliest flaw of each of the two files.
    let flaws = Lock::new([None, None]);
    let each = locals
        .all
        .iter()
        .filter_map(|local| Some((local, local.main.as_ref()?)));
    control.share(genome.len(), each, |(local, main), worker| {
        let outcome = match (local::check(local, main, file, &text), sample_file) {
            (Ok(samples), Some(file)) => {
                local::check_samples(local, main, &samples, file).map_err(|flaw| (1, flaw))
            }
            (outcome, _) => outcome.map(drop).map_err(|flaw| (0, flaw)),
        };
        if let Err((which, flaw)) = outcome {
            let slot = &mut flaws.lock()[which];
            if slot
                .as_ref()
                .is_none_or(|(offset, _)| local.offset < *offset)
            {
                *slot = Some((local.offset, flaw));
            }
        }
        worker.tick(main.len)
    })?;
    let [of_indexes, of_samples] = flaws
        .into_inner()
        .map(|flaw| flaw.map_or(Ok(()), |(_, flaw)| Err(flaw)));
    let has_samples = sample_file.is_some() && of_samples.is_ok() && main.linear().is_some();
    opened.attribute(LOCAL_SAMPLES, of_samples)?;
    if opened.attribute(LOCAL, of_indexes)?.is_none() {
        if main.linear().is_none() && opened.has(FindingCode::WrongGenome) {
            remark!(
                opened,
                WrongGenome,
                GENOME,
                "the local indexes are not of its bases: one of them is damaged"
            );
        }
        return Ok(false);
    }
    let parts = Parts::from_iter(
        [LOCAL]
            .into_iter()
            .chain(has_samples.then_some(LOCAL_SAMPLES)),
    );
    remark!(
        opened,
        Checked,
        None,
        "the local indexes in {} are of the genome",
        opened.listed(parts)
    );
    Ok(true)
}

/// HISAT-3N's BWT has one base read as another, which its prefix names. Its .4 file has all four.
fn recognise_3n(opened: &mut OpenedIndex, main: Option<&Main>) -> Result<()> {
    let code = |letter: &u8| {
        b"ACGT"
            .iter()
            .position(|base| base == letter)
            .map(|code| code as u8)
    };
    let named = match opened.prefix.as_os_str().as_encoded_bytes() {
        [.., b'.', b'3', b'n', b'.', from, to] => code(from).zip(code(to)),
        _ => None,
    };
    if named.is_some() {
        opened.builder = None;
    }
    let Some(main) = main else {
        return Ok(());
    };
    let Some(linear) = main.linear() else {
        if named.is_some() {
            remark!(
                opened,
                Unsupported,
                None,
                "this is a graph index of HISAT-3N, which is not read"
            );
        }
        return Ok(());
    };
    let mut lacking = [false; 4];
    for (base, lacks) in lacking.iter_mut().enumerate() {
        *lacks = opened.read(FORWARD, |file| linear.lacks(base, file))? == Some(true);
    }
    let lacks = |base: usize| lacking[base];
    if let (Some((from, to)), Some(bwt)) = (
        named.filter(|&(from, _)| lacks(from.into())),
        opened.bwts.first_mut(),
    ) {
        let change = BaseChange { from, to };
        bwt.arrangement = Arrangement::Converted(change);
        remark!(
            opened,
            Checked,
            None,
            "as an index of HISAT-3N, whose BWT has {change}"
        );
        return Ok(());
    }
    let mut counts = [0; 4];
    opened.read(GENOME, |file| {
        count_bases(&file.bytes(0..(file.size() - 1).min(1 << 16))?, &mut counts);
        Ok(())
    })?;
    // One base in twenty is more than damage would put there.
    if (0..4).any(|base| lacks(base) && 20 * counts[base] > counts.iter().sum()) {
        remark!(
            opened,
            Unsupported,
            FORWARD,
            "its BWT lacks a base that {} has, as in an index of HISAT-3N, which is read only under \
             a prefix such as x.3n.CT",
            opened.the_file(GENOME)
        );
    }
    Ok(())
}
