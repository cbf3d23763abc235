//! In which order of N and T a record is a BWT. ASCII has N first, and ropebwt has T.

use dbwt_core::{Numbering, Options, Result, check_collection, is_nice};

use crate::formats::{Format, Message, Record, Setting};

/// Tries both orders on a record that [has an open one](Record::has_open_order), puts T before N if
/// only that fits, and says what it took.
pub fn settle_order(record: &mut Record, options: Options<'_>) -> Result<Message> {
    let options = &mut options.numbering(Numbering::PrimaryIndex);
    let mut fits = |record: &Record| match record.primary_index {
        Some(index) => is_nice(record.word(), index, options),
        None => check_collection(record.word(), options).map(|found| found.is_bwt()),
    };
    let other = record.in_ropebwt_order()?;
    record.has_open_order = false;
    Ok(match (fits(record)?, fits(&other)?) {
        (true, false) => Message::new(
            "took N before T, as in ASCII, since only that order gives a BWT",
            &[],
        ),
        (false, true) => {
            *record = other;
            Message::new(
                "took T before N, as ropebwt sorts them, since only that order gives a BWT",
                &[],
            )
        }
        (true, true) => Message::new(
            "both orders of N and T give a BWT; took N before T",
            &[(Setting::Format(Format::Ropebwt), "for text with T before N")],
        ),
        (false, false) => {
            Message::new("neither order of N and T gives a BWT; took N before T", &[])
        }
    })
}
