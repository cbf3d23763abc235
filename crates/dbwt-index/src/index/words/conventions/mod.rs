//! The ways in which people write a BWT down, and the search for those that fit a word.
//!
//! A record's *column* is its symbols as the file had them, with the marker if there is one. A column
//! whose marker sorts by its own code is simply the BWT of the rotations of the text and its marker.

mod interpretation;
mod rivals;

pub use interpretation::{Convention, Interpretation, Order};
pub use rivals::{Numbers, Rivals, Tally};
