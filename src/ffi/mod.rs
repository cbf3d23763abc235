//! The C interface: pointers to slices, errors to statuses, and no algorithm.
//!
//! The comments in this module become include/dbwt.h, whose preamble (tests/header/preamble.txt) states
//! the contract that every function here relies on for its safety.
#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

mod about;
mod arguments;
mod call;
mod collection;
mod explain;
mod index;
mod nice;
mod samples;
mod text;
mod theory;
mod types;

pub use about::*;
pub use collection::*;
pub use explain::*;
pub use index::*;
pub use nice::*;
pub use samples::*;
pub use text::*;
pub use theory::*;
pub use types::*;
