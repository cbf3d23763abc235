//! What a call reports of the paths that it takes. Tests read it back, and `dbwt --verbose` prints it.

use std::fmt;

use super::{LfKind, PassMethod, WordEngine};

/// Receives a call's events as they happen, on the calling thread.
pub(crate) type Observer<'a> = dyn Fn(Event) + 'a;

/// A choice that a call has made, or its outcome. This is no part of the stable interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Event {
    /// The engine that searches `rows` rows of a word of `len` symbols.
    Search {
        engine: WordEngine,
        len: usize,
        rows: usize,
    },
    /// The table that answers LF for a word, and the bytes that it takes.
    Lf { kind: LfKind, bytes: usize },
    /// The search for short cycles has left so many windows to contract.
    ShortCycles { windows: usize },
    /// A contraction of `len` elements to a window of `elements` begins.
    Pass {
        method: PassMethod,
        len: usize,
        elements: usize,
    },
    /// A contracted instance of `len` elements goes to the run engine.
    ToRuns { len: usize, intervals: usize },
    /// An instance of `len` elements is searched by splicing.
    Splicing { len: usize },
    /// So many walks begin, in the order that prefetches each read.
    InterleavedWalks { walks: usize, threads: usize },
    /// So many walks begin, in the order that reads the LF table nearly in sequence.
    BucketedWalks {
        walks: usize,
        threads: usize,
        in_flight: usize,
    },
    /// The inverse walks the word once or twice.
    Inverse { passes: usize },
    /// The inverse in place walks once, and leaves the suffix array in its LF array.
    InverseByLabels,
    /// The last event of a call that had scratch memory: its bytes, and the most in use at once.
    Scratch { provided: usize, peak: usize },
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Search { engine, len, rows } => {
                write!(
                    f,
                    "plan: engine {engine:?}, symbols {len}, positions {rows}"
                )
            }
            Self::Lf { kind, bytes } => write!(f, "plan: LF table {kind:?}, bytes {bytes}"),
            Self::ShortCycles { windows } => write!(f, "short cycles: windows left {windows}"),
            Self::Pass {
                method,
                len,
                elements,
            } => {
                write!(f, "pass: {method:?}, elements {len} to {elements}")
            }
            Self::ToRuns { len, intervals } => {
                write!(f, "run engine: elements {len}, intervals {intervals}")
            }
            Self::Splicing { len } => write!(f, "splicing: elements {len}"),
            Self::InterleavedWalks { walks, threads } => {
                write!(f, "walks: {walks} interleaved, threads {threads}")
            }
            Self::BucketedWalks {
                walks,
                threads,
                in_flight,
            } => {
                write!(
                    f,
                    "walks: {walks} bucketed, threads {threads}, in flight {in_flight}"
                )
            }
            Self::Inverse { passes } => write!(f, "plan: inverse, passes {passes}"),
            Self::InverseByLabels => write!(f, "plan: inverse, by labels in the LF array"),
            Self::Scratch { provided, peak } => {
                write!(f, "peak scratch: {peak} of {provided} bytes")
            }
        }
    }
}
