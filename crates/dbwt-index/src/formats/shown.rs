//! Names from outside, as a message may show them. Nothing here allocates.

use std::fmt::{self, Display, Formatter, Write};
use std::path::Path;

/// The bytes that are shown of a record's name, which a file can make as long as it likes.
const LONGEST_NAME: usize = 60;

/// What `write` writes.
pub(crate) fn displayed(write: impl Fn(&mut Formatter<'_>) -> fmt::Result) -> impl Display {
    struct Displayed<F>(F);

    impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Displayed<F> {
        fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
            self.0(f)
        }
    }

    Displayed(write)
}

/// A path with an escape for each control character, and for each byte that is not UTF-8.
pub fn shown(path: &Path) -> impl Display {
    displayed(|f| {
        for chunk in path.as_os_str().as_encoded_bytes().utf8_chunks() {
            for character in chunk.valid().chars() {
                match character.is_control() {
                    true => write!(f, "\\x{:02x}", u32::from(character))?,
                    false => f.write_char(character)?,
                }
            }
            write!(f, "{}", chunk.invalid().escape_ascii())?;
        }
        Ok(())
    })
}

pub(crate) fn shown_name(name: &[u8]) -> impl Display {
    displayed(move |f| match name.len() {
        0 => f.write_str("(no name)"),
        1..=LONGEST_NAME => name.escape_ascii().fmt(f),
        _ => write!(f, "{}...", name[..LONGEST_NAME].escape_ascii()),
    })
}

/// "a", "a and b", or "a, b and c".
pub(crate) fn in_words<T: Display>(items: impl Iterator<Item = T> + Clone) -> impl Display {
    displayed(move |f| {
        let count = items.clone().count();
        items
            .clone()
            .zip(1..)
            .try_for_each(|(item, number)| match number {
                1 => write!(f, "{item}"),
                _ if number == count => write!(f, " and {item}"),
                _ => write!(f, ", {item}"),
            })
    })
}
