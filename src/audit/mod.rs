//! Judges and mends what [`formats`](crate::formats) has read.

mod ends;
mod recover;
mod restore;
mod strings;
mod word;

pub use ends::TextEnds;
pub use recover::{Evidence, Recovery, recover};
pub use restore::{Restoration, RestoredFile, restore};
pub use strings::{Orders, settle_order, verify_strings};
pub use word::{Verdict, verify};

pub use crate::index::decode::off_by_one;
