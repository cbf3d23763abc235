//! Why a file could not be read: something about the file, or about the call.

use std::{fmt, io};

use super::code::{FindingCode, Severity};
use crate::error::Error;

#[derive(Debug)]
pub enum ReadError {
    /// About the file. In the check of an index it becomes a finding, and the check goes on.
    Flaw(FindingCode, String),
    /// Ends the call.
    Stopped(Error),
}

pub type ReadResult<T> = Result<T, ReadError>;

impl ReadError {
    /// Whether the file is of its format, and broken. After any other error it may well be sound.
    pub fn is_damage(&self) -> bool {
        matches!(self, Self::Flaw(code, _) if code.severity() == Severity::Fault)
    }

    pub(crate) fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        match self {
            Self::Flaw(code, why) => Self::Flaw(code, reword(why)),
            stopped => stopped,
        }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flaw(_, why) => why.fmt(f),
            Self::Stopped(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Flaw(FindingCode::Unreadable, error.to_string())
    }
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidWord(why) => Self::Flaw(FindingCode::Malformed, why.into()),
            other => Self::Stopped(other),
        }
    }
}

/// Returns a flaw with this code and message.
macro_rules! flaw {
    ($code:ident, $($message:tt)*) => {
        return Err($crate::formats::error::ReadError::Flaw(
            $crate::formats::code::FindingCode::$code,
            format!($($message)*),
        ))
    };
}
pub(crate) use flaw;
