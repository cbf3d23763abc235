//! Why a file could not be read: something about the file, or about the call.

use std::{fmt, io};

use dbwt_core::Error;
use dbwt_core::internal::files;

use super::code::{FindingCode, Severity};
use super::fallible;
use super::message::{Choice, Message};
use super::shown::displayed;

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
        fallible::format(text).map_or_else(Self::Stopped, |text| {
            Self::Flaw(code, Message::new(text, &[]))
        })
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

    pub(crate) fn prefixed(self, prefix: fmt::Arguments<'_>) -> Self {
        match self {
            Self::Flaw(code, why) => {
                Self::flaw(code, format_args!("{prefix}: {why}")).offering(why.choices)
            }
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
        if error.kind() == io::ErrorKind::OutOfMemory {
            return Self::Stopped(fallible::out_of_memory::<u8>(1));
        }
        let text = displayed(|f| files::describe(&error, f));
        Self::flaw(FindingCode::Unreadable, format_args!("{text}"))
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

/// `None` after a flaw. An error of the call is never taken for one.
pub(crate) fn unless_flawed<T>(outcome: ReadResult<T>) -> Result<Option<T>, Error> {
    match outcome {
        Ok(value) => Ok(Some(value)),
        Err(ReadError::Flaw(..)) => Ok(None),
        Err(ReadError::Stopped(error)) => Err(error),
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
