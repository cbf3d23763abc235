//! Lists, cycles and symbols as the paper writes them.

use std::fmt::{Display, Formatter, Result};
use std::ops::RangeInclusive;

use super::report::{SHORT_LEN, Witness};
use crate::formats::Alphabet;

/// Numbers with a separator.
pub(super) struct Joined<'a>(pub &'a [u64], pub &'a str);

impl Display for Joined<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for (index, number) in self.0.iter().enumerate() {
            write!(f, "{}{number}", if index == 0 { "" } else { self.1 })?;
        }
        Ok(())
    }
}

/// As in `(1,4,2)(3,5,6)`.
pub struct Cycles<'a>(pub &'a [Vec<u64>]);

impl Display for Cycles<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        (self.0.iter()).try_for_each(|cycle| write!(f, "({})", Joined(cycle, ",")))
    }
}

/// As in `3` or `3-5`.
pub(super) struct Span<'a>(pub &'a RangeInclusive<u64>);

impl Display for Span<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match (self.0.start(), self.0.end()) {
            (first, last) if first == last => write!(f, "{first}"),
            (first, last) => write!(f, "{first}-{last}"),
        }
    }
}

/// A character, or an escape if a terminal or XML cannot show it.
pub struct Visible(pub char);

impl Display for Visible {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        match self.0 {
            '\u{fffe}' | '\u{ffff}' => write!(f, "{}", self.0.escape_unicode()),
            control if control.is_control() => write!(f, "\\x{:02x}", u32::from(control)),
            plain => write!(f, "{plain}"),
        }
    }
}

pub(super) struct Spelled<'a>(pub Alphabet, pub &'a [u32]);

impl Display for Spelled<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        (self.1.iter()).try_for_each(|&symbol| Visible(self.0.character(symbol)).fmt(f))
    }
}

impl Display for Witness {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str("pseudo-cycle ")?;
        for (name, elements) in [("left", &self.left), ("right", &self.right)] {
            match elements.len() as u64 {
                ..=SHORT_LEN => write!(f, "{name} {{{}}}, ", Joined(elements, ",")),
                count => write!(f, "{name} of {count} elements, "),
            }?;
        }
        write!(f, "critical interval {}", Span(&self.interval))
    }
}

/// The bytes that this takes when it is printed.
pub fn printed_len(item: impl Display) -> usize {
    struct Counter(usize);

    impl std::fmt::Write for Counter {
        fn write_str(&mut self, piece: &str) -> Result {
            self.0 += piece.len();
            Ok(())
        }
    }

    let mut counter = Counter(0);
    // A counter never fails.
    let _ = std::fmt::write(&mut counter, format_args!("{item}"));
    counter.0
}
