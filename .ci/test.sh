# shellcheck shell=bash
cargo test --locked
cargo test --locked --test released
