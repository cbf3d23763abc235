# shellcheck shell=bash
# Each language's formatter, linter and type checker.

cargo fmt --check --all
cargo fmt --check --manifest-path fuzz/Cargo.toml
cargo clippy --locked --all-targets -- -D warnings
cargo clippy --locked --no-default-features -- -D warnings
RUSTFLAGS='--cfg fuzzing' cargo clippy --locked --manifest-path fuzz/Cargo.toml -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps --no-default-features --package dbwt

mapfile -t c_files < <(git ls-files '*.c' ':!tests/released')
mapfile -t cpp_files < <(git ls-files '*.cpp' ':!tests/released')
clang-format --dry-run --Werror "${c_files[@]}" "${cpp_files[@]}" include/dbwt.hpp tests/c/harness.h
clang-tidy --quiet "${c_files[@]}" -- -std=c99 -D_GNU_SOURCE -Iinclude -isystem /usr/share/R/include
clang-tidy --quiet "${cpp_files[@]}" -- -std=c++17 -Iinclude

"$DBWT_TOOLS"/python/bin/ruff format --check
"$DBWT_TOOLS"/python/bin/ruff check
"$DBWT_TOOLS"/python/bin/mypy

Rscript -e 'found <- lintr::lint_package("bindings/r"); print(found); quit(status = length(found) > 0)'
checkstyle -c bindings/java/checkstyle.xml bindings/java/src
shellcheck .ci/run .ci/env .ci/*.sh fuzz/run release/build release/c-archive bindings/r/configure bindings/r/cleanup
