//! What the headers of an index tell of it.

use super::find::Found;
use crate::formats::code::{FindingCode, Severity};
use crate::formats::error::{ReadError, ReadResult};
use crate::formats::finding::Finding;

pub struct Description {
    /// Without the gaps that its tool leaves out.
    pub bases: u64,
    pub file_bytes: u64,
    /// About what a check takes in all, with its default scratch memory.
    pub check_bytes: u64,
    /// Each one's name and length. A record that the tool keeps no name for is left out.
    pub records: Vec<(Vec<u8>, u64)>,
    /// The faults in its headers.
    pub faults: Vec<Finding>,
}

impl Found {
    /// Fails if the index cannot be read.
    pub fn describe(&self) -> ReadResult<Description> {
        let opened = self.open()?;
        let is_obstacle = |finding: &&Finding| {
            finding.severity() == Severity::Obstacle && finding.code != FindingCode::NoIndex
        };
        if let Some(finding) = opened.findings.iter().find(is_obstacle) {
            return Err(ReadError::flaw(finding.code, format_args!("{finding}")));
        }
        let scratch = opened.bwts.iter().map(|bwt| bwt.len / 3).max().unwrap_or(0);
        let named = opened
            .catalogue
            .iter()
            .flat_map(|all| &all.sequences)
            .filter(|one| one.header.is_some());
        Ok(Description {
            bases: opened.genome_len() as u64,
            file_bytes: opened.file_bytes() as u64,
            check_bytes: (opened.bytes_to_hold() + scratch) as u64,
            records: named
                .map(|one| (one.name().to_vec(), one.len as u64))
                .collect(),
            faults: opened
                .faults()
                .filter(|fault| !opened.excuses(fault))
                .cloned()
                .collect(),
        })
    }
}
