//! The engines that find nice positions. `query` runs the one that `strategy` names.
//!
//! All work on an *instance*: m elements, m + 1 rows, a row for each element to map to and one for
//! the sentinel. With the sentinel in row p, a row x < p holds element x and a row x > p holds
//! element x − 1. Row p is nice when that makes one cycle. docs/algorithm.md has the proofs.

mod contraction;
pub(crate) mod counting;
mod instance;
mod interval_maps;
pub(crate) mod leaf;
mod live;
mod memory;
mod naive;
pub(crate) mod pass;
mod query;
mod runs;
pub(crate) mod search;
mod short_cycles;
mod short_words;
pub(crate) mod splay;
mod splicing;
#[cfg(test)]
mod tests;

pub(crate) use query::Query;
pub(crate) use runs::{Returns, walk_lengths};
