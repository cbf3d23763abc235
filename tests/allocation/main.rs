//! The tests that count allocations or make them fail, and so have an allocator of their own.

#[path = "../common/allocator.rs"]
mod allocator;
#[path = "../common/mod.rs"]
mod common;
#[path = "../integration/support/mod.rs"]
#[allow(dead_code)]
mod support;

mod collections;
mod explain;
mod index_files;
mod memory_budget;
mod resilience;
mod verify_index;
