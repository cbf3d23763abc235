# shellcheck shell=bash
# Unpacks Debian's Rust, with its standard library for aarch64 and the source for other targets,
# into $DBWT_TOOLS/cross. It conflicts with other toolchains, so it is not installed.

cross=$DBWT_TOOLS/cross
[ -x "$cross/rustc" ] && return
mkdir -p "$cross"/{lists/partial,debs}
# Lists of its own, so that the system does not learn of a second architecture.
apt=(-qq -o APT::Architectures::=amd64 -o APT::Architectures::=arm64 -o APT::Sandbox::User=root
    -o Dir::State::Lists="$cross/lists" -o Dir::Cache="$cross/lists" -o Debug::NoLocking=true)
dependency() { apt-cache "${apt[@]}" depends "$1" | grep -o "$2" | head -n 1; }
apt-get "${apt[@]}" update
runtime=$(dependency libstd-rust-web-dev 'libstd-rust-web-[0-9.]\+')
llvm=$(dependency "$runtime" 'libllvm[0-9]\+')
(cd "$cross/debs" && apt-get "${apt[@]}" download rustc-web rust-web-src libstd-rust-web-dev{,:arm64} "$runtime" "$llvm")
for package in "$cross"/debs/*.deb; do dpkg -x "$package" "$cross"; done
rm -r "$cross"/{lists,debs}
cat > "$cross/rustc" << 'SCRIPT'
#!/bin/sh
usr=$(dirname "$0")/usr
LD_LIBRARY_PATH=$usr/lib/x86_64-linux-gnu:$usr/lib exec "$usr/bin/rustc" "$@"
SCRIPT
chmod +x "$cross/rustc"
