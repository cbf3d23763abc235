//! What a reader has to say, and the settings under which the file might be read otherwise.
//!
//! The library does not know how a user names a setting, so the command adds its flags.

use std::fmt;

use super::format::Format;

/// Something that the caller can tell a reader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Format(Format),
    AnyFormat,
    Sentinel(u8),
    AnySentinel,
    Rotations,
    Block,
    Collection,
    StreamLimit,
}

/// A setting, and words that say what it is for, such as "to keep every byte".
pub type Choice = (Setting, &'static str);

pub(crate) const RAW_BYTES: Choice = (
    Setting::Format(Format::Raw),
    "to take each byte as a symbol",
);
pub(crate) const OTHER_FORMAT: Choice = (Setting::AnyFormat, "if it is something else");

#[derive(Clone, Debug)]
pub struct Message {
    pub text: String,
    pub choices: &'static [Choice],
}

impl Message {
    pub(crate) fn new(text: impl Into<String>, choices: &'static [Choice]) -> Self {
        Self {
            text: text.into(),
            choices,
        }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
