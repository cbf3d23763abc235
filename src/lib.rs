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

/// cbindgen:ignore
#[forbid(unsafe_code)]
mod census;
#[forbid(unsafe_code)]
mod cycles;
#[forbid(unsafe_code)]
mod engine;
#[forbid(unsafe_code)]
mod error;
// Public for the tests and fuzzers; include/dbwt.h is its documentation.
#[doc(hidden)]
#[allow(unsafe_code)]
pub mod ffi;
// Public for the command line and the fuzzers, and no part of the stable interface.
#[cfg(feature = "formats")]
#[doc(hidden)]
#[forbid(unsafe_code)]
pub mod formats;
#[forbid(unsafe_code)]
mod inverse;
#[forbid(unsafe_code)]
mod nice;
#[forbid(unsafe_code)]
mod options;
#[forbid(unsafe_code)]
mod rotation;
#[forbid(unsafe_code)]
mod runtime;
#[allow(unsafe_code)]
mod sys;
#[forbid(unsafe_code)]
mod transform;
/// cbindgen:ignore
#[forbid(unsafe_code)]
mod word;
#[forbid(unsafe_code)]
mod workspace;

pub use census::{Census, CensusRow, CensusTable, census};
pub use cycles::bounds::{Bounds, bounds};
pub use cycles::pseudo::{PseudoCycle, check_pseudo_cycle, stream_pseudo_cycles, witness};
pub use cycles::trace::{Change, Step, cycle_counts, trace};
pub use cycles::{permutation_sign, standard_permutation, stream_bad_cycles, stream_cycles};
pub use error::{Error, Result};
pub use inverse::{Text, invert, with_text};
pub use nice::{
    is_nice, max_nice_positions, nice_positions, nice_positions_into, stream_nice_positions,
};
pub use options::{Engine, Numbering, Options, Sentinel};
pub use rotation::{rotation_power, rotation_preimage};
pub use runtime::WorkspaceSize;
pub use transform::{transform, transform_rotations};
pub use word::symbol::Symbol;
pub use word::{MAX_LEN, MAX_RUNS, MAX_RUNS_LEN, Word};
pub use workspace::{Task, workspace_size};

#[cfg(test)]
extern crate self as dbwt;
#[cfg(test)]
#[path = "../tests/common/mod.rs"]
mod common;
