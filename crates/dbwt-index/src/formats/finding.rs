//! What a check has to tell, of an index or of a word.

use std::fmt;
use std::path::PathBuf;

use super::code::{FindingCode, Severity};
use super::shown::shown;

/// One thing that a check has to tell.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Its kind, for programs to go by.
    pub code: FindingCode,
    /// The file that it is about, if it is about one.
    pub file: Option<PathBuf>,
    /// In English. The wording may change.
    pub message: String,
    /// A POSIX shell command that mends it, and loses nothing. docs/indexes.md has the rules.
    pub remedy: Option<String>,
    /// Which part of its index the file is.
    pub(crate) part: Option<usize>,
}

impl Finding {
    #[doc(hidden)]
    pub fn new(code: FindingCode, message: String) -> Self {
        Self {
            code,
            file: None,
            message,
            remedy: None,
            part: None,
        }
    }

    /// What it means for its index.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}

/// The file and the message.
impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", shown(file))?;
        }
        f.write_str(&self.message)
    }
}
