//! Other tools' BWT files, and the checker of aligners' indexes, for [dbwt](https://docs.rs/dbwt),
//! which re-exports all that is stable here.
//!
//! `formats/` reads, and knows the tools. `index/` judges, and names none.

#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod formats;
#[doc(hidden)]
pub mod index;

pub use formats::code::{FindingCode, Severity};
pub use index::{CheckedIndex, Finding, IndexReport, Soundness, check_index_quickly, verify_index};
