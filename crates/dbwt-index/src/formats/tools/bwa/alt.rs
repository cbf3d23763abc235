//! The .alt file: SAM, of which bwa reads only the names, to know its ALT contigs.

use dbwt_core::Result;

use crate::formats::aligner::{Catalogue, OpenedIndex, PartId, Prefix, remark};
use crate::formats::fallible::set;
use crate::formats::shown::{shown, shown_name};

const NO_ALT: &str = "bwa will use no ALT contig";

pub(super) fn warn(opened: &mut OpenedIndex, part: PartId, catalogue: &Catalogue) -> Result<()> {
    let Some(text) = opened.read(part, |file| file.text(0..file.size()))? else {
        let beside_fasta = Prefix(&opened.prefix)
            .without(".64")
            .map(|stem| Prefix(stem).path(".alt"))
            .transpose()?;
        if opened
            .path(part)
            .metadata()
            .is_ok_and(|file| file.len() == 0)
        {
            remark!(opened, UnusedAlt, part, "it is empty, so {NO_ALT}");
        } else if let Some(other) = beside_fasta.filter(|other| other.exists()) {
            remark!(
                opened,
                UnusedAlt,
                part,
                "bwa looks for this name and not for {}, so {NO_ALT}",
                shown(&other)
            );
        }
        return Ok(());
    };
    let mut names = set(catalogue.sequences.len())?;
    names.extend(catalogue.sequences.iter().map(|sequence| sequence.name()));
    let first_fields = text
        .split(|&byte| byte == b'\n')
        .filter_map(|line| line.split(|byte| b"\t\r".contains(byte)).next());
    let mut listed = first_fields.filter(|name| !matches!(name, [] | [b'@', ..]));
    remark!(
        opened,
        NotChecked,
        None,
        "the alignments in the .alt file, of which bwa reads only the names"
    );
    if !listed.clone().any(|name| names.contains(name)) {
        remark!(
            opened,
            UnusedAlt,
            part,
            "it names no record of the index, so {NO_ALT}"
        );
    }
    if let Some(name) = listed.find(|name| !names.contains(name)) {
        remark!(
            opened,
            UnknownRecord,
            part,
            "it lists {}, which is no record of the index",
            shown_name(name)
        );
    }
    Ok(())
}
