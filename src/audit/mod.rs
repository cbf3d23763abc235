//! Judges and mends what [`formats`](crate::formats) has read.

mod compare;
mod ends;
mod recover;
mod word;

pub use ends::TextEnds;
pub use recover::{Evidence, Recovery, recover};
pub use word::{Verdict, off_by_one, verify};
