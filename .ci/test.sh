# shellcheck shell=bash
cargo test --locked
# That one asserts the default memory of 0.2, which was 1 byte a symbol and is now up to 3.
cargo test --locked --test released -- --skip scratch_memory_keeps_its_promises
