//! What every call needs beside its algorithm: scratch memory, progress, cancelling and threads.

mod arena;
mod control;
mod scratch;
mod workers;

pub(crate) use arena::Arena;
pub(crate) use control::{Control, POLL_WORK, Progress, Stage};
pub use scratch::WorkspaceSize;
pub(crate) use scratch::{Memory, Need};
pub(crate) use workers::Worker;
