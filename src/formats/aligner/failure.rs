//! Why a part could not be read: something about the file, or about the call.

use std::io;

use crate::error::Error;
use crate::formats::ReadError;
use crate::formats::code::{FindingCode, Severity};

#[derive(Debug)]
pub(crate) enum Failure {
    /// Becomes a finding, and the check goes on.
    Flaw(FindingCode, String),
    /// Ends the call.
    Stopped(Error),
}

pub(crate) type Checked<T> = Result<T, Failure>;

macro_rules! flaw {
    ($code:ident, $($message:tt)*) => {
        return Err($crate::formats::aligner::Failure::Flaw(
            $crate::formats::code::FindingCode::$code,
            format!($($message)*),
        ))
    };
}
pub(crate) use flaw;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Stopped(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Flaw(FindingCode::Unreadable, error.to_string())
    }
}

impl From<Failure> for ReadError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Flaw(FindingCode::Unsupported, why) => Self::Unsupported(why),
            Failure::Flaw(code, why) if code.severity() == Severity::Fault => Self::Damaged(why),
            Failure::Flaw(_, why) => Self::Unreadable(why),
            Failure::Stopped(error) => error.into(),
        }
    }
}
