//! Every choice between code paths, and every threshold behind one.
//!
//! The functions here are pure: they take a few numbers and a [`Tuning`], and name a path. The
//! engines ask, run what is named, and report it as an [`Event`]. No choice changes an answer.
//!
//! | File | Chooses |
//! |---|---|
//! | `engine` | The engine for a word, and again for each contracted instance |
//! | `lf` | The table that answers LF |
//! | `planner` | The windows that cover the live rows |
//! | `windows` | The memory for windows, and how each is stored |
//! | `walks` | The order in which a pass takes its walks, and how many splitters it has |
//! | `inverse` | One pass or two, and the splitters of each |
//! | `transform` | The sorter for each level of the recursion |
//! | `kernels` | Between two versions of an inner loop |

mod engine;
mod event;
mod inverse;
pub(crate) mod kernels;
mod lf;
mod planner;
mod shape;
#[cfg(any(test, fuzzing))]
mod testing;
#[cfg(test)]
mod tests;
mod transform;
mod tuning;
mod walks;
mod windows;

pub use engine::Engine;
pub(crate) use engine::*;
pub use event::Event;
pub(crate) use event::Observer;
pub(crate) use inverse::*;
pub(crate) use lf::*;
pub(crate) use planner::*;
pub(crate) use shape::{Encoding, WordShape};
pub(crate) use transform::*;
pub(crate) use tuning::Tuning;
pub(crate) use walks::*;
pub(crate) use windows::*;
