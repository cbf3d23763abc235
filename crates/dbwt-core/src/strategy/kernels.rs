//! Where an inner loop changes to another version of itself. These are constants, so that the test
//! costs nothing, and short words reach both sides of each.

/// With fewer walks in a group than this, vector code over the whole group is slower than none.
pub(crate) const LEAST_VECTOR_LANES: usize = 12;
/// A block of bytes is compared with at most this many symbols. Its others are counted one by one.
pub(crate) const MOST_COMPARED: usize = 12;
/// With more different symbols than this, all bytes are counted one by one.
pub(crate) const MANY_SYMBOLS: usize = 16;
/// Below this many keys, clearing a radix sort's table costs more than comparing.
pub(crate) const RADIX_LEN: usize = 512;
