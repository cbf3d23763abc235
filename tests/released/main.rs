//! The tests of release 0.2's Rust interface, against today's library.
//!
//! Today's tests cover the same ground, so a plain `cargo test` leaves these to `.ci/run test`.
#![allow(clippy::all, clippy::undocumented_unsafe_blocks, dead_code)]

macro_rules! released {
    ($($name:ident = $path:literal,)*) => {$(
        #[rustfmt::skip]
        #[path = $path]
        mod $name;
    )*};
}

released! {
    census = "0.2/tests/census.rs",
    collections = "0.2/tests/collections.rs",
    index_library = "0.2/tests/index_library.rs",
    inverse = "0.2/tests/inverse.rs",
    nice_positions = "0.2/tests/nice_positions.rs",
    rotations = "0.2/tests/rotations.rs",
    theorems = "0.2/tests/theorems.rs",
    transform = "0.2/tests/transform.rs",
    vectors = "0.2/tests/vectors.rs",
    common = "0.2/tests/common/mod.rs",
}
