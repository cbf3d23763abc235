//! bowtie and the tools that descend from it: bowtie2, hisat2 and centrifuge. Their .1 files are
//! dialects of one layout, in which the sentinel sorts last.

mod graph;
mod header;
mod hisat2;
mod index;
mod layout;
mod parts;
mod records;
mod sides;
mod stretches;

use self::header::{Dialect, Header};
use self::layout::Main;
use crate::formats::error::ReadResult;
use crate::formats::record::Record;
use crate::formats::source::{Source, read_word};
use crate::formats::spec::{Reader, Spec};

pub(crate) const BOWTIE: Spec = Spec {
    suffixes: &[".1.ebwt", ".1.ebwtl"],
    signature: |data| dialect_of(&data) == Some(Dialect::Bowtie),
    checked: Some("the file's size, and its stored counts against its symbols"),
    unchecked: Some("the lookup table, and the index's other files"),
    indexes: index::BOWTIE,
    ..Spec::new(
        "bowtie",
        Reader::Binary(|bytes, _| read(&bytes, Dialect::Bowtie)),
    )
};

pub(crate) const BOWTIE2: Spec = Spec {
    name: "bowtie2",
    suffixes: &[".1.bt2", ".1.bt2l", ".1.cf"],
    signature: |data| dialect_of(&data) == Some(Dialect::Bowtie2),
    reader: Reader::Binary(|bytes, _| read(&bytes, Dialect::Bowtie2)),
    indexes: index::BOWTIE2,
    ..BOWTIE
};

pub(crate) const HISAT2: Spec = Spec {
    name: "hisat2",
    suffixes: &[".1.ht2", ".1.ht2l"],
    signature: |data| dialect_of(&data) == Some(Dialect::Hisat2),
    reader: Reader::Binary(|bytes, _| read(&bytes, Dialect::Hisat2)),
    indexes: index::HISAT2,
    ..BOWTIE
};

fn read(file: &dyn Source, dialect: Dialect) -> ReadResult<Vec<Record>> {
    read_word(|control| Main::read(file, dialect)?.record(file, control))
}

fn dialect_of(file: &dyn Source) -> Option<Dialect> {
    let Ok((header, _)) = Header::read(file, Dialect::Bowtie) else {
        return Header::read(file, Dialect::Hisat2)
            .is_ok()
            .then_some(Dialect::Hisat2);
    };
    // bowtie2 always writes 2 here, and bowtie does if it is told to. Then the rest has to decide.
    let is_bowtie = header.lines_per_side != 2
        || Main::read(file, Dialect::Bowtie).is_ok()
            && !Main::read(file, Dialect::Bowtie2)
                .is_ok_and(|main| main.linear().is_some_and(|bwt| bwt.starts_at_zero(file)));
    Some(if is_bowtie {
        Dialect::Bowtie
    } else {
        Dialect::Bowtie2
    })
}
