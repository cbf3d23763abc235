//! Safe wrappers around what the processor and the operating system offer.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
mod cpu;
mod memory;
mod threads;

pub(crate) use cpu::{Cpu, equal_mask, prefetch};
pub(crate) use memory::{Shareable, zeroed_bytes};
pub(crate) use threads::{MAX_THREADS, with_helpers};
