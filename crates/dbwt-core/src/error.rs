//! Why a call gave no answer.

use std::fmt;
use std::ops::ControlFlow;

/// The result of a call into this library.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer. Each variant has a status in the C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An argument or option is out of range.
    InvalidArgument(&'static str),
    /// The word's data contradict its encoding.
    InvalidWord(&'static str),
    /// The input is past a limit of the library.
    TooLarge(&'static str),
    /// An output buffer is too short.
    OutputTooSmall {
        /// The number of items that it has to hold.
        needed: u64,
    },
    /// The workspace or the memory limit is below the call's minimum.
    WorkspaceTooSmall {
        /// The minimum, in bytes.
        needed: u64,
    },
    /// An allocation failed.
    OutOfMemory {
        /// The size of the smallest allocation that would have served, in bytes.
        needed: u64,
    },
    /// A callback asked to stop.
    Cancelled,
    /// The sentinel at this position does not make the word a BWT.
    NotNice,
    /// A bug in this library.
    Internal,
    /// The word is not the BWT of any text's rotations.
    NotRotations,
    /// The column is not the BWT of any collection of strings.
    NotCollection {
        /// The rows that no string reaches.
        unreached_rows: u64,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidArgument(why) | Self::InvalidWord(why) | Self::TooLarge(why) => {
                f.write_str(why)
            }
            Self::OutputTooSmall { needed } => {
                write!(f, "the output buffer must hold {needed} items")
            }
            Self::WorkspaceTooSmall { needed } => {
                write!(f, "too little memory allowed: this needs {needed} bytes")
            }
            Self::OutOfMemory { needed } => write!(f, "out of memory: this needs {needed} bytes"),
            Self::Cancelled => f.write_str("cancelled"),
            Self::NotNice => f.write_str("the sentinel there does not make the word a BWT"),
            Self::NotRotations => f.write_str("the word is not the BWT of any text's rotations"),
            Self::NotCollection { unreached_rows } => write!(
                f,
                "the column is not the BWT of any strings: they miss {unreached_rows} of its rows"
            ),
            Self::Internal => f.write_str("internal error; this is a bug in dbwt"),
        }
    }
}

/// Turns a callback's wish to stop into an error.
#[doc(hidden)]
pub fn proceed(wish: ControlFlow<()>) -> Result<()> {
    wish.continue_value().ok_or(Error::Cancelled)
}

impl std::error::Error for Error {}
