//! All that dbwt's other crates use beyond the stable interface. It may change in any release.

pub use crate::collection::count_strings;
pub use crate::confirm::{Claims, MOST_BASES, confirms};
pub use crate::error::proceed;
pub use crate::inverse::{Probe, with_probed_text};
pub use crate::paper::trace::{step_count, trace_into};
pub use crate::runtime::{Control, Job, Worker};
pub use crate::sys::{
    Cpu, Lock, Pages, Shareable, Uncancellable, assume_written, files, prefetch, zeroed_bytes,
};
pub use crate::word::packed::{BLOCK_LEN, Layout, Packed};
pub use crate::word::symbol::prefix;
pub use crate::word::{RunWriter, SymbolStats, Symbols, Window};
