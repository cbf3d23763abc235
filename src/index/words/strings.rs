//! Whether a column is a sound BWT of its strings, and in which order of N and T.

use super::Verdict;
use crate::collection::check_collection;
use crate::error::Result;
use crate::formats::{Record, WordFile};
use crate::nice::is_nice;
use crate::options::{Numbering, Options};

/// Checks one record of `file` that holds a column.
pub fn verify_strings(
    file: &WordFile,
    record: &Record,
    options: &mut Options<'_>,
) -> Result<Verdict> {
    let (column, spec) = (record.word(), file.format.spec());
    let found = check_collection(column, options)?;
    let (rows, plural) = (column.len(), if found.strings == 1 { "" } else { "s" });
    let mut verdict = Verdict::default();
    verdict.checked.extend(spec.checked.map(String::from));
    if found.is_bwt() {
        let claim = format!(
            "the {rows} rows are the BWT of {} string{plural}",
            found.strings
        );
        verdict.checked.push(claim);
    } else {
        verdict.faults.push(format!(
            "no string reaches {} of the {rows} rows, so with its {} sentinel{plural} this is no BWT",
            found.unreached_rows, found.strings
        ));
    }
    verdict.unchecked.push(
        "that the strings are the true ones: a changed column can be the BWT of others".into(),
    );
    verdict.unchecked.extend(spec.unchecked.map(String::from));
    Ok(verdict)
}

/// In which orders of its letters a record is a BWT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders {
    pub n_before_t: bool,
    pub t_before_n: bool,
}

/// Tries both orders on a record that [has an open one](Record::has_open_order), and puts T before N
/// if only that fits.
pub fn settle_order(record: &mut Record, options: Options<'_>) -> Result<Orders> {
    let options = &mut options.numbering(Numbering::PrimaryIndex);
    let mut fits = |record: &Record| match record.primary_index {
        Some(index) => is_nice(record.word(), index, options),
        None => check_collection(record.word(), options).map(|found| found.is_bwt()),
    };
    let other = record.in_ropebwt_order()?;
    let orders = Orders {
        n_before_t: fits(record)?,
        t_before_n: fits(&other)?,
    };
    if orders.t_before_n && !orders.n_before_t {
        *record = other;
    }
    Ok(orders)
}
