//! Where things lie in a .1 file, and in a local index of hisat2, which is laid out alike.

use std::ops::Range;

use dbwt_core::internal::Control;

use super::graph::GraphLayout;
use super::header::{Dialect, Header};
use super::sides::Linear;
use crate::formats::aligner::claimed_len;
use crate::formats::error::{ReadResult, flaw};
use crate::formats::fields::Fields;
use crate::formats::record::Record;
use crate::formats::source::Source;

pub(super) enum Body {
    Linear(Linear),
    Graph(GraphLayout),
}

pub(super) struct Main {
    pub(super) header: Header,
    pub(super) len: usize,
    pub(super) lengths: Range<usize>,
    pub(super) fragments: Range<usize>,
    pub(super) body: Body,
    /// Without the final NUL. A local index has none.
    pub(super) names: Range<usize>,
}

impl Main {
    pub(super) fn read(file: &dyn Source, dialect: Dialect) -> ReadResult<Self> {
        let (header, mut fields) = Header::read(file, dialect)?;
        header.check(dialect)?;
        let (main, end) = (Self::after(header, &mut fields, dialect)?, file.size());
        if fields.left() == 0 || file.bytes(end - 1..end)?[0] != 0 {
            flaw!(
                Truncated,
                "the file ends at byte {end}, inside the names of the records"
            );
        }
        Ok(Self {
            names: fields.offset..end - 1,
            ..main
        })
    }

    /// Passes over all between the header and the names.
    pub(super) fn after(
        header: Header,
        fields: &mut Fields<'_>,
        dialect: Dialect,
    ) -> ReadResult<Self> {
        let Header {
            len, rows, nodes, ..
        } = header;
        let is_consistent = match header.is_linear() {
            true => nodes == 0 || nodes - 1 == len,
            false => (1..=rows).contains(&nodes),
        };
        if !is_consistent {
            flaw!(
                Malformed,
                "the header's {len} bases, {rows} rows and {nodes} nodes contradict each other"
            );
        }
        Ok(Self {
            header,
            len: claimed_len(len)?,
            lengths: fields.table(1, header.width, "the table of records")?,
            fragments: fields.table(3, header.width, "the table of fragments")?,
            body: match header.is_linear() {
                true => Body::Linear(Linear::read(&header, fields, dialect)?),
                false => Body::Graph(GraphLayout::read(&header, fields)?),
            },
            names: 0..0,
        })
    }

    pub(super) fn linear(&self) -> Option<&Linear> {
        match &self.body {
            Body::Linear(linear) => Some(linear),
            Body::Graph(_) => None,
        }
    }

    pub(super) fn record(
        &self,
        file: &dyn Source,
        control: &mut Control<'_>,
    ) -> ReadResult<Record> {
        match self.linear() {
            Some(linear) => linear.record(file, control),
            None => flaw!(
                Unsupported,
                "this is a graph index of hisat2, built with --snp, --ss or --exon, and no BWT of a text"
            ),
        }
    }
}
