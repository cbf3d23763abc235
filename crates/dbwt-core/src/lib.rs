//! The algorithms of [dbwt](https://docs.rs/dbwt), which re-exports all that is stable here.
//!
//! | To find | Read |
//! |---|---|
//! | The paper's results: cycles, bounds, pseudo-cycles, the trace and the census | `paper/` |
//! | The search for nice positions | `nice.rs`, then `engine/` |
//! | The inverse and the transform | `inverse/`, `transform/`, `rotation.rs` |
//! | BWTs of several strings | `collection/` |
//! | What they all run on: LF tables, and many walks at once | `word/`, `walk/` |
//! | Every choice between code paths | `strategy/` |

// Only `sys` is exempt.
#![deny(unsafe_code)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("dbwt needs a 64-bit target");

mod batch;
mod collection;
mod confirm;
mod engine;
mod error;
#[doc(hidden)]
pub mod internal;
mod inverse;
mod nice;
mod options;
mod paper;
mod rotation;
mod runtime;
mod strategy;
mod sys;
mod transform;
mod walk;
mod word;
mod workspace;
mod workspace_bound;

pub use batch::count_nice_positions;
pub use collection::positions::{collection_nice_positions, stream_collection_nice_positions};
pub use collection::{
    Collection, Strings, check_collection, invert_collection, string_lengths, with_strings,
};
pub use error::{Error, Result};
pub use inverse::samples::{sample_inverse_suffix_array, sample_suffix_array};
pub use inverse::{Text, invert, invert_in_place, with_text};
pub use nice::{
    is_nice, max_nice_positions, nice_positions, nice_positions_into, stream_nice_positions,
};
pub use options::{Engine, Numbering, Options, Sentinel};
pub use paper::bounds::{Bounds, bounds};
pub use paper::census::{Census, CensusRow, CensusTable, census, census_by_word};
pub use paper::cycles::{permutation_sign, standard_permutation, stream_bad_cycles, stream_cycles};
pub use paper::pseudo::{PseudoCycle, check_pseudo_cycle, stream_pseudo_cycles, witness};
pub use paper::trace::{Change, Step, cycle_counts, trace};
pub use rotation::{
    Rotation, invert_rotations, invert_rotations_in_place, rotation_power, rotation_preimage,
    with_rotation,
};
pub use runtime::WorkspaceSize;
// For the command's `--verbose`.
#[doc(hidden)]
pub use strategy::Event;
pub use transform::{
    transform, transform_in_place, transform_rotations, transform_rotations_in_place,
};
pub use word::symbol::Symbol;
pub use word::{MAX_LEN, MAX_RUNS, MAX_RUNS_LEN, Word};
pub use workspace::{Task, workspace_size};
pub use workspace_bound::{Encoding, workspace_bound};

#[cfg(test)]
extern crate self as dbwt;
#[cfg(test)]
#[path = "../../../tests/common/mod.rs"]
mod common;
