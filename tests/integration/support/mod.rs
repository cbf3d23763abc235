//! What only these tests need: the command, the C compiler and the aligners.

pub mod c_build;
#[cfg(feature = "cli")]
pub mod indexed;
#[cfg(feature = "cli")]
pub mod remedy;
#[cfg(feature = "cli")]
pub mod sandbox;
