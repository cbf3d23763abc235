//! What an index of hisat2 has beyond bowtie2's, and its variants.

use dbwt_core::Result;

use super::header::{Main, after_byte_order_mark};
use super::index::{FORWARD, GENOME};
use super::local;
use crate::formats::aligner::{
    Arrangement, BaseChange, OpenedIndex, PartId, Parts, Prefix, count_bases, remark,
};
use crate::formats::code::FindingCode;
use crate::formats::fallible::extended;
use crate::formats::fields::Fields;
use crate::formats::shown::displayed;
use crate::formats::source::Source;

/// In place of a mirror index, each with a second file after it.
const LOCAL: PartId = 4;
const VARIANTS: PartId = 6;

/// `main` is the .1 file, if that could be read.
pub(super) fn read_headers(
    opened: &mut OpenedIndex,
    width: usize,
    main: Option<&Main>,
) -> Result<()> {
    if let Some(stem) = Prefix(&opened.prefix).without(".rep")
        && extended(stem, &[opened.suffix(FORWARD).as_ref()])?.exists()
    {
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
    if main.is_none()
        && [VARIANTS, VARIANTS + 1].iter().any(|&part| {
            opened
                .source(part)
                .is_some_and(|file| has_variants(file, width))
        })
    {
        opened.builder = None;
        remark!(
            opened,
            Advice,
            None,
            "the index was a graph, built with --snp, --ss or --exon, so a FASTA alone does not build it again"
        );
        return Ok(());
    }
    // Before 2.1 the file may end without the number of haplotypes.
    let is_short = |file: &dyn Source| file.size() == 4 + width;
    let may_be_old = main.is_none_or(|main| main.header.version < 0x0201_0000);
    opened.read(VARIANTS, |file| {
        local::check_no_variants(
            file,
            if may_be_old && is_short(file) { 1 } else { 2 },
            width,
        )
    })?;
    opened.read(VARIANTS + 1, |file| {
        local::check_no_variants(file, 1, width)
    })?;
    // On a slow disk this walk takes seconds, and it could only add to a verdict that is settled.
    if opened.has_problems() {
        return Ok(());
    }
    let Some(size) = opened.read(LOCAL, |file| local::measure(file, width))? else {
        return Ok(());
    };
    let local = opened.the_file(LOCAL);
    let what = displayed(|f| write!(f, "the samples that {local} calls for"));
    opened.read(LOCAL + 1, |file| {
        let mut fields = after_byte_order_mark(file)?;
        fields.skip(size as u64 - 4, 1, &what)?;
        fields.expect_end(&what)
    })?;
    let local = opened.listed(Parts::from_iter([LOCAL, LOCAL + 1]));
    remark!(
        opened,
        NotChecked,
        None,
        "the contents of the local indexes: {local} need only be whole"
    );
    Ok(())
}

fn has_variants(file: &dyn Source, width: usize) -> bool {
    let count =
        after_byte_order_mark(file).and_then(|mut fields: Fields<'_>| fields.integers(width, ""));
    count.is_ok_and(|[count]| count > 0 && count <= file.size() as u64)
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
    let start = main.side_range.start;
    let mut in_bwt = [0; 4];
    if let Some(bytes) = opened.read(FORWARD, |file| file.bytes(start..start + 32))? {
        count_bases(&bytes, &mut in_bwt);
    }
    // The totals alone may be damaged. The sentinel and the padding are stored as A.
    let lacks = |base: usize| match base {
        0 => main.totals[0] == 0 && (in_bwt[0] <= 1 || main.len < 128),
        _ => main.totals[base] == main.totals[base - 1] && in_bwt[base] == 0,
    };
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
