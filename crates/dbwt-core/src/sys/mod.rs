//! Safe wrappers around what the processor and the operating system offer.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(target_arch = "x86_64")]
mod bwa_lines;
mod cpu;
#[doc(hidden)]
pub mod files;
mod helpers;
mod host;
mod lock;
mod memory;
#[cfg(target_arch = "aarch64")]
pub(crate) mod neon;
mod pages;
mod retain;
mod threads;
mod vector;

#[cfg(target_arch = "x86_64")]
pub(crate) use bwa_lines::BwaLines;
#[cfg(test)]
pub(crate) use cpu::test_on_each_cpu;
pub use cpu::{Cpu, prefetch};
pub(crate) use helpers::{Helpers, MAX_THREADS};
pub use host::Uncancellable;
pub use lock::Lock;
pub use memory::{Shareable, assume_written};
pub use pages::{Pages, zeroed_bytes};
pub(crate) use retain::{gather_outside, retain_outside};
pub(crate) use vector::{equal_mask, sign_mask};
