//! What a tool declares about each file of its index.

use std::io::Write;

use super::bases::Bases;
use crate::formats::error::ReadResult;
use crate::formats::source::Source;

/// A part's place in the list of its index's parts.
pub(crate) type PartId = usize;

/// A set of parts.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Parts(u32);

impl Parts {
    pub(crate) fn insert(&mut self, part: PartId) {
        self.0 |= 1 << part;
    }

    pub(crate) fn contains(self, part: PartId) -> bool {
        self.0 >> part & 1 == 1
    }

    pub(crate) fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = PartId> + Clone {
        (0..u32::BITS as usize).filter(move |&part| self.contains(part))
    }
}

impl FromIterator<PartId> for Parts {
    fn from_iter<I: IntoIterator<Item = PartId>>(parts: I) -> Self {
        Self(parts.into_iter().fold(0, |bits, part| bits | 1 << part))
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(crate) suffix: &'static str,
    pub(crate) is_optional: bool,
    /// Whether a file starts as this part does. It allocates only to say no.
    pub(crate) signature: fn(&dyn Source) -> bool,
    pub(crate) restorer: Option<Restorer>,
    /// What makes the tool build an optional part.
    pub(crate) flag: Option<&'static str>,
}

impl Part {
    pub(crate) const fn required(suffix: &'static str) -> Self {
        Self {
            suffix,
            is_optional: false,
            signature: |_| false,
            restorer: None,
            flag: None,
        }
    }

    pub(crate) const fn optional(suffix: &'static str) -> Self {
        Self {
            is_optional: true,
            ..Self::required(suffix)
        }
    }

    pub(crate) const fn known_by(self, signature: fn(&dyn Source) -> bool) -> Self {
        Self { signature, ..self }
    }

    pub(crate) const fn restored(self, from: PartId, write: Writer) -> Self {
        Self {
            restorer: Some(Restorer {
                from,
                write,
                has_samples: false,
            }),
            ..self
        }
    }

    pub(crate) const fn restored_with_samples(self, from: PartId, write: Writer) -> Self {
        Self {
            restorer: Some(Restorer {
                from,
                write,
                has_samples: true,
            }),
            ..self
        }
    }
}

type Writer = fn(&Derived<'_>, &mut dyn Write) -> ReadResult<()>;

/// Writes a part again, byte for byte as its tool does, given the symbols of a BWT.
#[derive(Clone, Copy)]
pub(crate) struct Restorer {
    /// The part that has the BWT.
    pub(crate) from: PartId,
    pub(crate) write: Writer,
    /// Whether it needs [`Derived::samples`], which cost a pass over the BWT.
    pub(crate) has_samples: bool,
}

/// All that follows from the symbols of a BWT.
pub(crate) struct Derived<'a> {
    /// The file that has them.
    pub(crate) file: &'a dyn Source,
    pub(crate) primary_index: u64,
    pub(crate) genome: &'a Bases,
    pub(crate) sample_shift: u32,
    /// The suffix array in every row that is a multiple of 2^`sample_shift`.
    pub(crate) samples: &'a [u64],
}
