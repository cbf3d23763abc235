//! Safe wrappers around what the processor and the operating system offer.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
mod cpu;
#[cfg(feature = "formats")]
mod mapping;
mod memory;
mod threads;

pub(crate) use cpu::{Cpu, equal_mask, prefetch};
#[cfg(feature = "formats")]
pub(crate) use mapping::map_file;
pub(crate) use memory::{Shareable, zeroed_bytes};
pub(crate) use threads::{MAX_THREADS, with_helpers};
