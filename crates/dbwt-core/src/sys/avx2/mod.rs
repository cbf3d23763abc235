//! Kernels for AVX2. `engine::leaf`, `word::lf` and `retain` have their portable twins.

mod bit_planes;
mod block_alphabet;
mod bwa;
mod leaf;
mod retain;
mod words;

pub(crate) use bit_planes::BitPlaneLines;
pub(crate) use block_alphabet::AlphabetBlocks;
pub(crate) use leaf::open_cycles;
pub(super) use retain::{gather_outside, retain_outside};
