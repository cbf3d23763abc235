//! Why a file could not be read: something about the file, or about the call.

use std::{fmt, io};

use super::code::{FindingCode, Severity};
use super::message::{Choice, Message};
use crate::error::Error;

#[derive(Debug)]
pub enum ReadError {
    /// About the file. In the check of an index it becomes a finding, and the check goes on.
    Flaw(FindingCode, Message),
    /// Ends the call.
    Stopped(Error),
}

pub type ReadResult<T> = Result<T, ReadError>;

impl ReadError {
    pub(crate) fn flaw(code: FindingCode, text: fmt::Arguments<'_>) -> Self {
        Self::Flaw(code, Message::new(text.to_string(), &[]))
    }

    pub fn code(&self) -> FindingCode {
        match self {
            Self::Flaw(code, _) => *code,
            Self::Stopped(_) => FindingCode::Unreadable,
        }
    }

    /// Whether the file is of its format, and broken. After any other error it may well be sound.
    pub fn is_damage(&self) -> bool {
        self.code().severity() == Severity::Fault
    }

    pub(crate) fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        match self {
            Self::Flaw(code, why) => Self::Flaw(code, Message::new(reword(why.text), why.choices)),
            stopped => stopped,
        }
    }

    /// With these choices, unless it has some.
    pub(crate) fn offering(mut self, choices: &'static [Choice]) -> Self {
        if let Self::Flaw(
            _,
            Message {
                choices: own @ [], ..
            },
        ) = &mut self
        {
            *own = choices;
        }
        self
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
        Self::flaw(FindingCode::Unreadable, format_args!("{error}"))
    }
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidWord(why) => Self::flaw(FindingCode::Malformed, format_args!("{why}")),
            other => Self::Stopped(other),
        }
    }
}

/// Returns a flaw with this code and message, and with any choices after `offering`.
macro_rules! flaw {
    ($code:ident, offering $choices:expr, $($message:tt)*) => {
        return Err($crate::formats::error::ReadError::flaw(
            $crate::formats::code::FindingCode::$code,
            format_args!($($message)*),
        ).offering($choices))
    };
    ($code:ident, $($message:tt)*) => {
        return Err($crate::formats::error::ReadError::flaw(
            $crate::formats::code::FindingCode::$code,
            format_args!($($message)*),
        ))
    };
}
pub(crate) use flaw;
