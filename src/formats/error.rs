//! Why a file gave no word.

use std::{fmt, io};

use crate::error::Error;

#[derive(Debug)]
pub enum ReadError {
    /// The file is of its format, and broken.
    Damaged(String),
    /// It is some tool's file, of a kind or version that is not read. It may well be sound.
    Unsupported(String),
    /// It cannot be read, could be read in two ways, or holds no single word.
    Unreadable(String),
}

pub type ReadResult<T> = Result<T, ReadError>;

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Damaged(why) | Self::Unsupported(why) | Self::Unreadable(why)) = self;
        f.write_str(why)
    }
}

impl std::error::Error for ReadError {}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        Self::Unreadable(error.to_string())
    }
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidWord(why) => Self::Damaged(why.into()),
            other => Self::Unreadable(other.to_string()),
        }
    }
}

impl ReadError {
    pub(crate) fn reworded(self, reword: impl FnOnce(String) -> String) -> Self {
        match self {
            Self::Damaged(why) => Self::Damaged(reword(why)),
            Self::Unsupported(why) => Self::Unsupported(reword(why)),
            Self::Unreadable(why) => Self::Unreadable(reword(why)),
        }
    }
}

macro_rules! damaged {
    ($($message:tt)*) => { return Err($crate::formats::ReadError::Damaged(format!($($message)*))) };
}
macro_rules! unreadable {
    ($($message:tt)*) => { return Err($crate::formats::ReadError::Unreadable(format!($($message)*))) };
}
macro_rules! unsupported {
    ($($message:tt)*) => { return Err($crate::formats::ReadError::Unsupported(format!($($message)*))) };
}
pub(crate) use {damaged, unreadable, unsupported};
