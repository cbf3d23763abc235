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

// Only `sys` and `ffi` are exempt.
#![deny(unsafe_code)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("dbwt needs a 64-bit target");

/// cbindgen:ignore
mod census;
mod collection;
mod confirm;
mod cycles;
mod engine;
mod error;
// Public for the tests and fuzzers; include/dbwt.h is its documentation.
#[doc(hidden)]
pub mod ffi;
// Public for the command line and the fuzzers, and no part of the stable interface.
/// cbindgen:ignore
#[doc(hidden)]
pub mod formats;
// Public for the command line; what is stable of it is exported below.
/// cbindgen:ignore
#[doc(hidden)]
pub mod index;
mod inverse;
mod nice;
mod options;
mod rotation;
mod runtime;
/// cbindgen:ignore
mod strategy;
mod sys;
mod transform;
/// cbindgen:ignore
mod walk;
/// cbindgen:ignore
mod word;
mod workspace;

pub use census::{Census, CensusRow, CensusTable, census};
pub use collection::{
    Collection, Strings, check_collection, invert_collection, string_lengths, with_strings,
};
pub use cycles::bounds::{Bounds, bounds};
pub use cycles::pseudo::{PseudoCycle, check_pseudo_cycle, stream_pseudo_cycles, witness};
pub use cycles::trace::{Change, Step, cycle_counts, trace};
pub use cycles::{permutation_sign, standard_permutation, stream_bad_cycles, stream_cycles};
pub use error::{Error, Result};
pub use formats::code::{FindingCode, Severity};
pub use index::{CheckedIndex, Finding, IndexReport, Soundness, verify_index};
pub use inverse::{Text, invert, with_text};
pub use nice::{
    is_nice, max_nice_positions, nice_positions, nice_positions_into, stream_nice_positions,
};
pub use options::{Engine, Numbering, Options, Sentinel};
pub use rotation::{Rotation, invert_rotations, rotation_power, rotation_preimage, with_rotation};
pub use runtime::WorkspaceSize;
// For the command's `--verbose`.
#[doc(hidden)]
pub use strategy::Event;
pub use transform::{transform, transform_rotations};
pub use word::symbol::Symbol;
pub use word::{MAX_LEN, MAX_RUNS, MAX_RUNS_LEN, Word};
pub use workspace::{Task, workspace_size};

#[cfg(test)]
extern crate self as dbwt;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
