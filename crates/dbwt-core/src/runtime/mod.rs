//! What every call needs beside its algorithm: scratch memory, progress, cancelling and threads.

mod arena;
mod control;
mod job;
mod scratch;
mod workers;

pub(crate) use arena::Arena;
pub use control::Control;
pub(crate) use control::{POLL_WORK, Progress, Stage};
pub use job::Job;
pub use scratch::WorkspaceSize;
pub(crate) use scratch::{Memory, Need};
pub use workers::Worker;
