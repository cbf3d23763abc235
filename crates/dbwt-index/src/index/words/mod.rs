//! Judges a file that holds words or columns, and is no part of an aligner's index.

pub mod conventions;
mod ends;
mod letter_order;
mod question;
mod recover;
mod verdict;

pub use ends::TextEnds;
pub use letter_order::settle_order;
pub use question::{Alternatives, Fit, Question, Request};
pub use recover::{Evidence, Recovery, recover};
pub use verdict::Verdict;

pub use super::decode::off_by_one;
