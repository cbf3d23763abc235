//! The results of "When a Dollar Makes a BWT", beside its search for nice positions.

pub(crate) mod bounds;
pub(crate) mod census;
pub(crate) mod cycles;
pub(crate) mod pseudo;
mod table;
pub(crate) mod trace;

pub(crate) use table::need;
