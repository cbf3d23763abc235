# shellcheck shell=bash
# aarch64 Linux under qemu-user, and what can be checked of macOS, Windows and musl from here.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
quietly() { "$@" > "$work/log" 2>&1 || { cat "$work/log" && return 1; }; }
export RUSTC=$DBWT_TOOLS/cross/rustc CARGO_TARGET_DIR=$PWD/target/cross

echo "-- aarch64: the kernels and the engines"
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
# Those two take minutes under emulation, and reach no kernel that the others do not.
cargo test --locked --package dbwt-core --target aarch64-unknown-linux-gnu --lib -- sys:: engine:: \
    --skip every_variant_in_every_encoding --skip promised_stack

echo "-- aarch64: CMake, and the C and C++ tests"
quietly cmake -S . -B "$work/build" --toolchain cmake/aarch64-linux.toolchain.cmake -DDBWT_BUILD_COMMAND=OFF
CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 quietly cmake --build "$work/build" --parallel
readelf -h "$work/build/lib/libdbwt.so.1" | grep AArch64
# guest and process look at the process, which here is qemu's. One linkage will do for the slow ones.
ctest --test-dir "$work/build" --output-on-failure --parallel "$(nproc)" --exclude-regex '^(guest|process)_|^(contract|binding|embedding)_static'

echo "-- macOS and Windows: types only"
RUSTC_BOOTSTRAP=1 RUSTFLAGS='-D warnings' cargo check --locked --package dbwt -Zbuild-std \
    --target aarch64-apple-darwin --target x86_64-pc-windows-msvc

echo "-- macOS and musl: what CMake chooses"
choose() {
    rm -rf "$work/platform"
    quietly cmake -S tests/cmake -B "$work/platform" "$@"
    mapfile -t choices < "$work/platform/choices"
}
choose -DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_SYSTEM_PROCESSOR=arm64
[ "${choices[*]:0:3}" = "aarch64-apple-darwin -Wl,-install_name,@rpath/libdbwt.1.dylib @rpath/libdbwt.1.dylib" ]
choose -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=x86_64 -DCMAKE_C_COMPILER=musl-gcc
# shellcheck disable=SC2086 # The flags are meant to be split.
rustc - --crate-name dbwt --crate-type cdylib --print file-names --target "${choices[0]}" ${choices[3]} < /dev/null |
    grep -x libdbwt.so
