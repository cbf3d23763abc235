//! Whether a column of several strings is a BWT.

use std::path::Path;

use dbwt_core::internal::Job;
use dbwt_core::{Collection, Result, Sentinel, check_collection};

use crate::formats::code::FindingCode;
use crate::formats::error::ReadError;
use crate::formats::fallible::{Grow, collect, text};
use crate::formats::finding::Finding;
use crate::formats::{Format, Record, read_column};

/// Of a column that its reader has accepted.
pub(super) fn findings(format: Format, rows: u64, found: Collection) -> Result<Vec<Finding>> {
    let (spec, strings, mut findings) = (format.spec(), found.strings, Vec::new());
    let mut add = |code, message| findings.try_push(Finding::new(code, message));
    let plural = if strings == 1 { "" } else { "s" };
    spec.checked
        .iter()
        .try_for_each(|checked| add(FindingCode::Checked, text!("{checked}")?))?;
    match found.unreached_rows {
        0 => add(
            FindingCode::Checked,
            text!("the {rows} rows are the BWT of {strings} string{plural}")?,
        ),
        unreached => add(
            FindingCode::InvalidBwt,
            text!(
                "no string reaches {unreached} of the {rows} rows, so with its {strings} sentinel{plural} this is no BWT"
            )?,
        ),
    }?;
    let unchecked =
        ["that the strings are the true ones: a changed column can be the BWT of others"];
    for unchecked in unchecked.into_iter().chain(spec.unchecked) {
        add(FindingCode::NotChecked, text!("{unchecked}")?)?;
    }
    Ok(findings)
}

pub(super) fn check_file(
    path: &Path,
    format: Format,
    job: &mut Job<'_, '_>,
) -> Result<Vec<Finding>> {
    let record = match read_column(path, format) {
        Ok(record) => record,
        Err(ReadError::Flaw(code, why)) => return collect([Finding::new(code, why.text)]),
        Err(ReadError::Stopped(error)) => return Err(error),
    };
    let mut check = |record: &Record| {
        job.call(Sentinel::First, |options| {
            check_collection(record.word(), options)
        })
    };
    let mut found = check(&record)?;
    if !found.is_bwt() && record.has_open_order {
        found = Some(check(&record.in_ropebwt_order()?)?)
            .filter(Collection::is_bwt)
            .unwrap_or(found);
    }
    findings(format, record.word().len(), found)
}
