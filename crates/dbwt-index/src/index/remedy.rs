//! The one command that mends all that is wrong with an index.
//!
//! It will be run unread, so it only adds files: a new index goes into a new folder. The exception
//! is `recover --in-place`, which keeps what it replaces under another name.

use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use dbwt_core::Result;

use super::against::Standing;
use super::find::{Found, exactly_at};
use super::judge::Judgement;
use super::restore::{is_restorable, sharers};
use super::shell::{is_printable, quoted};
use crate::formats::aligner::{Builder, OpenedIndex, Parts, Prefix, remark};
use crate::formats::code::{FindingCode, Severity};
use crate::formats::fallible::{extended, owned, text};
use crate::formats::reference::Fasta;
use crate::formats::shown::displayed;
use crate::formats::tools::bisulfite::CONVERSIONS;

/// Leaves only headers and letters, in lines that end alike.
const TIDY: &str = r"LC_ALL=C tr '\r' '\n' | LC_ALL=C sed -e 's/^[^!-~]*//' -e '/^[;#]/d' -e 's/^[^>]*>/>/' -e '/^>/!s/[[:space:]]//g' -e '/^$/d'";

/// What a new index is built from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Reference,
    /// The genome that the old index still gives.
    Index,
}

pub(super) struct Remedies<'a> {
    found: &'a Found,
    fasta: Option<&'a Fasta>,
    /// `None` if only the headers were read.
    judgement: Option<&'a Judgement>,
    /// Names this index and no other, and brings no other reference along.
    subject: PathBuf,
}

impl<'a> Remedies<'a> {
    /// `None` if no printed command could name the same files.
    pub(super) fn new(
        found: &'a Found,
        opened: &OpenedIndex,
        fasta: Option<&'a Fasta>,
        judgement: Option<&'a Judgement>,
    ) -> Result<Option<Self>> {
        let fasta = fasta
            .filter(|_| judgement.is_none_or(|judgement| judgement.reference != Standing::None));
        let can_be_named =
            |fasta: &Fasta| fasta.is_on_disk() && fasta.paths.iter().all(|path| is_printable(path));
        if !is_printable(&found.prefix)
            || opened.is_unpacked()
            || found.primary_index.is_some()
            || !fasta.is_none_or(can_be_named)
        {
            return Ok(None);
        }
        let prefix = &*found.prefix;
        let is_clear = (!prefix.exists() || prefix.is_file() && fasta.is_some())
            && exactly_at(prefix)?.len() == 1;
        let part = (0..opened.spec.parts.len())
            .map(|part| opened.path(part))
            .find(|path| path.is_file());
        let subject = owned(part.filter(|_| !is_clear).unwrap_or(prefix))?;
        Ok(Some(Self {
            found,
            fasta,
            judgement,
            subject,
        }))
    }

    /// For the faults, or else for the parts in gzip. Words that go with it become findings.
    pub(super) fn command(&self, opened: &mut OpenedIndex) -> Result<Option<String>> {
        if opened.has(FindingCode::Compressed) {
            return unpack(opened).map(Some);
        }
        if opened
            .findings
            .iter()
            .any(|finding| finding.severity() == Severity::Obstacle)
        {
            return Ok(None);
        }
        if opened
            .faults()
            .all(|fault| fault.code == FindingCode::ReferenceDiffers)
        {
            remark!(
                opened,
                Advice,
                None,
                "the index agrees with itself, so either it or the FASTA may be the one to keep; \
                 dbwt extract {} writes its genome",
                quoted(&self.subject)
            );
            return Ok(None);
        }
        let bwts: Parts = match self.judgement {
            Some(judgement) => judgement
                .genome
                .iter()
                .flat_map(|genome| &genome.bwts)
                .map(|bwt| bwt.0)
                .collect(),
            None => opened.bwts.iter().map(|bwt| bwt.part).collect(),
        };
        if opened.is_length_tied && self.judgement.is_none()
            || !opened
                .faults()
                .all(|fault| is_restorable(opened, fault, bwts))
        {
            return self.rebuild(opened);
        }
        let recover = text!("dbwt recover {} --in-place", self.arguments())?;
        remark!(
            opened,
            Advice,
            None,
            "recover writes only the faulty parts, and keeps each file that it replaces as NAME.replaced"
        );
        if self.judgement.is_some() && sharers(self.found, opened)?.is_empty() {
            return Ok(Some(recover));
        }
        match self.rebuild(opened)? {
            Some(rebuild) => text!("{recover} || {{ {rebuild}; }}").map(Some),
            None => Ok(Some(recover)),
        }
    }

    fn references(&self) -> &[PathBuf] {
        self.fasta.map_or(&[], |fasta| &fasta.paths)
    }

    fn reference_flags(&self) -> impl Display {
        displayed(|f| {
            self.references()
                .iter()
                .try_for_each(|path| write!(f, " -r {}", quoted(path)))
        })
    }

    fn arguments(&self) -> impl Display {
        displayed(|f| match self.references() {
            [only] if *only == self.subject => quoted(only).fmt(f),
            _ => write!(f, "{}{}", quoted(&self.subject), self.reference_flags()),
        })
    }

    fn origin(&self, opened: &OpenedIndex) -> Option<Origin> {
        let (catalogue, prefix) = (opened.catalogue.as_ref(), Prefix(&opened.prefix));
        let is_whole = catalogue.is_some_and(|catalogue| catalogue.is_whole());
        let may_be_converted = CONVERSIONS
            .iter()
            .any(|conversion| conversion.may_have_made(catalogue, prefix));
        let is_own_fasta = matches!(self.references(), [only] if only == prefix.0);
        let has_plain_fasta = self.fasta.is_some() && (is_own_fasta || !may_be_converted);
        let Some(judgement) = self.judgement else {
            let has_genome =
                !opened.bwts.is_empty() || !opened.genomes.is_empty() && self.fasta.is_some();
            let is_settled = is_whole
                && has_genome
                && !opened.is_length_tied
                && !opened.has(FindingCode::WrongRecords);
            return (is_settled.then_some(Origin::Index))
                .or(has_plain_fasta.then_some(Origin::Reference));
        };
        let is_extractable = is_whole && judgement.doubt().is_none();
        match judgement.reference {
            Standing::Matches if has_plain_fasta => Some(Origin::Reference),
            Standing::HasTheBases if !is_extractable => Some(Origin::Reference),
            _ => is_extractable.then_some(Origin::Index),
        }
    }

    pub(super) fn rebuild(&self, opened: &mut OpenedIndex) -> Result<Option<String>> {
        let (Some(builder), Some(name)) = (opened.builder, self.found.prefix.file_name()) else {
            return Ok(None);
        };
        let Some(origin) = self.origin(opened) else {
            remark!(
                opened,
                Advice,
                None,
                "a new index takes the FASTA that this one was built from; give that as the reference to get a command"
            );
            return Ok(None);
        };
        let folder = new_folder(&self.found.prefix, builder.label)?;
        let (prefix, genome) = (
            extended(&folder, &["/".as_ref(), name])?,
            Prefix(&folder).path("/genome.fa")?,
        );
        let command = text!(
            "{}",
            displayed(|f| {
                write!(f, "mkdir {} && ", quoted(&folder))?;
                let is_gzip = |file| self.fasta.is_some_and(|fasta| fasta.is_gzip(file));
                let is_tidy = self.fasta.is_some_and(Fasta::is_tidy);
                // bowtie and its descendants split a path at its commas, and hisat2 reads no gzip.
                match (origin, self.references()) {
                    (Origin::Index, _) => write!(
                        f,
                        "dbwt extract {} -o {}",
                        self.arguments(),
                        quoted(&genome)
                    )?,
                    (_, [path]) if is_tidy && is_gzip(0) => {
                        write!(f, "gzip -dc < {} > {}", quoted(path), quoted(&genome))?
                    }
                    (_, [path])
                        if is_tidy && !path.as_os_str().as_encoded_bytes().contains(&b',') =>
                    {
                        return build(opened, builder, path, &prefix, f);
                    }
                    (_, paths) => {
                        f.write_str("{ ")?;
                        for (file, path) in paths.iter().enumerate() {
                            write!(
                                f,
                                "{} < {}; echo; ",
                                if is_gzip(file) { "gzip -dc" } else { "cat" },
                                quoted(path)
                            )?;
                        }
                        write!(f, "}} | {TIDY} > {}", quoted(&genome))?
                    }
                }
                write!(f, " && (CDPATH= cd {} && ", quoted(&folder))?;
                build(opened, builder, Path::new("genome.fa"), Path::new(name), f)?;
                f.write_str(")")?;
                // A pipe hides the failure of its first command.
                match origin {
                    Origin::Reference => write!(
                        f,
                        " && dbwt verify -q {}{}",
                        quoted(&prefix),
                        self.reference_flags()
                    ),
                    Origin::Index => Ok(()),
                }
            })
        )?;
        remark!(
            opened,
            Advice,
            None,
            "a rebuild makes a new index of {} in {}, with default options: an index records neither \
             its builder's options nor its inputs. To swap it in, move the old files away, and the new \
             ones into their place",
            if origin == Origin::Index {
                "the genome that this one still gives"
            } else {
                "the reference"
            },
            quoted(&folder)
        );
        Ok(Some(command))
    }
}

fn new_folder(prefix: &Path, label: &str) -> Result<PathBuf> {
    let mut folder = Prefix(prefix).path(&text!(".{label}.rebuilt")?)?;
    for number in 2.. {
        if folder.symlink_metadata().is_err() {
            break;
        }
        folder = Prefix(prefix).path(&text!(".{label}.rebuilt{number}")?)?;
    }
    Ok(folder)
}

fn build(
    opened: &OpenedIndex,
    builder: Builder,
    fasta: &Path,
    prefix: &Path,
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    for (number, word) in builder.command.split(' ').enumerate() {
        match word {
            "{fasta}" => write!(f, " {}", quoted(fasta)),
            "{prefix}" => write!(f, " {}", quoted(prefix)),
            "{flags}" => {
                let parts = opened.spec.parts.iter().enumerate();
                let present =
                    parts.filter(|&(part, _)| opened.path(part).symlink_metadata().is_ok());
                present
                    .filter_map(|(_, part)| part.flag)
                    .try_for_each(|flag| write!(f, " {flag}"))
            }
            _ => write!(f, "{}{word}", if number == 0 { "" } else { " " }),
        }?;
    }
    Ok(())
}

fn unpack(opened: &OpenedIndex) -> Result<String> {
    let compressed = opened
        .findings
        .iter()
        .filter(|finding| finding.code == FindingCode::Compressed);
    let paths = compressed
        .filter_map(|finding| finding.file.as_deref())
        .map(quoted);
    let steps = displayed(|f| {
        paths
            .clone()
            .try_for_each(|path| write!(f, " && gzip -dc < {path}.gz > {path}"))
    });
    // With -C, a redirection never replaces a file.
    text!("(set -C{steps})")
}
