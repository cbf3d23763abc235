//! Judges a file that holds words or columns, and is no part of an aligner's index.

pub mod conventions;
mod ends;
mod recover;
mod strings;
mod verify;

pub use ends::TextEnds;
pub use recover::{Evidence, Recovery, recover};
pub use strings::{Orders, settle_order, verify_strings};
pub use verify::{Verdict, verify};

pub use super::decode::off_by_one;
