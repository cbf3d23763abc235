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

// Only `ffi` is exempt.
#![deny(unsafe_code)]

// Public for the command, and no part of the stable interface.
#[doc(hidden)]
pub mod explain;
// Public for the tests and fuzzers; include/dbwt.h is its documentation.
#[doc(hidden)]
pub mod ffi;

pub use dbwt_core::{
    Bounds, Census, CensusRow, CensusTable, Change, Collection, Encoding, Engine, Error, MAX_LEN,
    MAX_RUNS, MAX_RUNS_LEN, Numbering, Options, PseudoCycle, Result, Rotation, Sentinel, Step,
    Strings, Symbol, Task, Text, Word, WorkspaceSize, bounds, census, census_by_word,
    check_collection, check_pseudo_cycle, collection_nice_positions, count_nice_positions,
    cycle_counts, invert, invert_collection, invert_in_place, invert_rotations,
    invert_rotations_in_place, is_nice, max_nice_positions, nice_positions, nice_positions_into,
    permutation_sign, rotation_power, rotation_preimage, sample_inverse_suffix_array,
    sample_suffix_array, standard_permutation, stream_bad_cycles, stream_collection_nice_positions,
    stream_cycles, stream_nice_positions, stream_pseudo_cycles, string_lengths, trace, transform,
    transform_in_place, transform_rotations, transform_rotations_in_place, with_rotation,
    with_strings, with_text, witness, workspace_bound, workspace_size,
};
pub use dbwt_index::{
    CheckedIndex, Finding, FindingCode, IndexReport, Severity, Soundness, check_index_quickly,
    verify_index,
};
// Public for the command and the fuzzers, and no part of the stable interface.
#[doc(hidden)]
pub use {dbwt_core::Event, dbwt_index::formats, dbwt_index::index};
