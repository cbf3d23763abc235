//! Finds every position where inserting the sentinel `$` makes a word a Burrows-Wheeler transform:
//! the *nice positions* of Giuliani, Lipták, Masillo and Rizzi, "When a Dollar Makes a BWT".
//!
//! bwa, libsais and libdivsufsort store a BWT as such a word and a *primary index*, which is the
//! position less 1. A nice position is a valid index, but it need not be the true one.
//!
//! ```
//! let options = &mut dbwt::Options::new();
//! assert_eq!(dbwt::nice_positions("annbaa", options)?, [5, 7]);
//!
//! let mut text = [0u8; 6];
//! dbwt::invert("annbaa", 7, &mut text, options)?;
//! assert_eq!(&text, b"nabana");
//! # Ok::<(), dbwt::Error>(())
//! ```
//!
//! Every function takes a [`Word`], in any encoding, and [`Options`].

// Only `sys` and `ffi` may use `unsafe`; every other module forbids it.
#![deny(unsafe_code)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("dbwt needs a 64-bit target");

#[forbid(unsafe_code)]
mod engine;
#[forbid(unsafe_code)]
mod error;
#[forbid(unsafe_code)]
mod inverse;
#[forbid(unsafe_code)]
mod nice;
#[forbid(unsafe_code)]
mod options;
#[forbid(unsafe_code)]
mod runtime;
#[allow(unsafe_code)]
mod sys;
#[forbid(unsafe_code)]
mod word;
#[forbid(unsafe_code)]
mod workspace;

pub use error::{Error, Result};
pub use inverse::{Text, invert, with_text};
pub use nice::{
    is_nice, max_nice_positions, nice_positions, nice_positions_into, stream_nice_positions,
};
pub use options::{Engine, Numbering, Options, Sentinel};
pub use runtime::WorkspaceSize;
pub use word::symbol::Symbol;
pub use word::{MAX_LEN, MAX_RUNS, MAX_RUNS_LEN, Word};
pub use workspace::{Task, workspace_size};

#[cfg(test)]
extern crate self as dbwt;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
