//! The choices of the transform.

use super::{Tuning, is_wide};

/// Whether the suffix array of `len` symbols needs entries of 64 bits. Their top bit is a flag.
pub(crate) fn sorts_wide(tuning: &Tuning, len: usize) -> bool {
    len >= 1 << 31 || is_wide(tuning, len)
}

/// Whether a text of integers is sorted with tables of its buckets, if there is room for those.
/// Small buckets cost a mispredicted branch or two each.
pub(crate) fn sorts_with_tables(len: usize, alphabet: usize) -> bool {
    len >= 4 * alphabet
}

/// The entries beside a suffix array of bytes: room for tables where every other suffix is an LMS
/// suffix, as in UTF-16. They take less than 256 KiB.
pub(crate) fn spare_entries(len: usize) -> usize {
    len.min(65_000)
}
