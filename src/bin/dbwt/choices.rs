//! The library's choices of a setting, as the flags that make them.

use dbwt::formats::{Choice, Message, ReadError, Setting};

fn flag(setting: Setting) -> String {
    match setting {
        Setting::Format(format) => format!("--format {}", format.name()),
        Setting::AnyFormat => "--format".into(),
        Setting::Sentinel(byte) => format!("--sentinel {byte}"),
        Setting::AnySentinel => "--sentinel".into(),
        Setting::Rotations => "--rotations".into(),
        Setting::Collection => "`dbwt nice --collection`".into(),
        Setting::Block => "--block".into(),
        Setting::StreamLimit => "--input-limit".into(),
    }
}

/// What ends a message, as in "; use --block to choose it".
fn offer(choices: &[Choice]) -> String {
    let word = |(number, &(setting, purpose)): (usize, &Choice)| {
        let link = match number {
            0 => "; use",
            _ if number + 1 == choices.len() => ", or",
            _ => ",",
        };
        format!("{link} {} {purpose}", flag(setting))
    };
    choices.iter().enumerate().map(word).collect()
}

pub fn with_flags(message: &Message) -> String {
    format!("{message}{}", offer(message.choices))
}

/// The error with its causes, and the flags that might help.
pub fn explained(error: &anyhow::Error) -> String {
    match error.downcast_ref() {
        Some(ReadError::Flaw(_, message)) => format!("{error:#}{}", offer(message.choices)),
        _ => format!("{error:#}"),
    }
}
