//! A second Rust library in the same program, which allocates and unwinds.

#[unsafe(no_mangle)]
pub extern "C" fn other_catches_its_panic() -> i32 {
    let outcome = std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(1)));
    outcome.is_err().into()
}
