//! Paths as words of a POSIX shell.

use std::fmt::{Display, Write};
use std::path::Path;

use crate::formats::shown::displayed;

/// Whether a command that names this path survives being printed, and put into JSON.
pub(super) fn is_printable(path: &Path) -> bool {
    path.to_str()
        .is_some_and(|text| !text.contains(char::is_control))
}

/// A printable path as one word, which no program takes for a flag.
pub(super) fn quoted(path: &Path) -> impl Display {
    displayed(move |f| {
        let text = path.to_str().unwrap_or_default();
        let start = if text.starts_with('-') { "./" } else { "" };
        let is_plain =
            |character: char| character.is_ascii_alphanumeric() || "_-+./:@,".contains(character);
        if !text.is_empty() && text.chars().all(is_plain) {
            return write!(f, "{start}{text}");
        }
        write!(f, "'{start}")?;
        for character in text.chars() {
            match character {
                '\'' => f.write_str(r"'\''"),
                _ => f.write_char(character),
            }?;
        }
        f.write_char('\'')
    })
}
