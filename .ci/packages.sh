# shellcheck shell=bash
# Installs dbwt each way that docs/installing.md describes, and runs that page's examples and the
# bindings' tests from outside the checkout. The git URLs see only what is committed.

source=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
prefix="$work/moved"
# A repository of its own, since the checkout may be shallow or on no branch.
git init -q -b main repository
git -C "$source" archive HEAD | tar -x -C repository
git -C repository add -A
git -C repository -c user.name=dbwt -c user.email= commit -qm "The commit under test"
url="file://$work/repository"

# Writes the code block of docs/installing.md that is marked with this file name.
example() {
    awk -v name="$1" '$0 == "```" { on = 0 } on; /^```./ && $2 == name { on = 1 }' "$source/docs/installing.md" > "$1"
    [ -s "$1" ]
}
finds_3_and_7() {
    local output
    output=$("$@")
    if [ "$(tr -cd 0-9 <<< "$output")" != 37 ]; then
        echo "$* printed: $output" >&2
        return 1
    fi
    echo "ok: $*"
}
needs_shared_library() { readelf -d "$1" | grep -F '[libdbwt.so.1]' > /dev/null; }
# For builds that test only the packaging.
unoptimised() { CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 "$@"; }
quietly() { "$@" > "$work/log" 2>&1 || { cat "$work/log" && return 1; }; }

echo "-- CMake: build, test, install, move"
quietly cmake -S "$source" -B build -DCMAKE_BUILD_TYPE=RelWithDebInfo -DCMAKE_INSTALL_LIBDIR=lib
# Fully optimised code takes minutes to build.
CARGO_PROFILE_RELEASE_OPT_LEVEL=1 CARGO_PROFILE_RELEASE_CODEGEN_UNITS=16 quietly cmake --build build --parallel
ctest --test-dir build --output-on-failure
for harness in contract_dbwt process_dbwt guest_dbwt binding_static; do
    valgrind -q --error-exitcode=1 --leak-check=full --fair-sched=yes "build/$harness" "$DBWT_VECTORS"
done
quietly cmake --install build --prefix "$work/first"
mv first "$prefix"
rm -r build
finds_3_and_7 "$prefix/bin/dbwt" nice --word annnaa
ls "$prefix"/share/{man/man1/dbwt-nice.1,bash-completion/completions/dbwt}

echo "-- pkg-config"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
example main.c
example main.cpp
for compile in "cc main.c" "c++ -std=c++17 main.cpp"; do
    # shellcheck disable=SC2046,SC2086 # The flags are meant to be split.
    {
        $compile $(pkg-config --cflags --libs dbwt) -Wl,-rpath,"$prefix/lib" -o shared
        $compile $(pkg-config --cflags --libs dbwt-static) -o static
        quietly $compile -static $(pkg-config --static --cflags --libs dbwt) -o all-static
    }
    for program in shared static all-static; do finds_3_and_7 "./$program"; done
    needs_shared_library shared
    needs_shared_library static && exit 1
done

consume() {
    local directory=$1
    cp main.c main.cpp "$directory"
    quietly cmake -S "$directory" -B "$directory/build" "${@:2}"
    quietly unoptimised cmake --build "$directory/build" --parallel
    for program in "$directory"/build/{c,cpp}_{dbwt,static}; do finds_3_and_7 "$program"; done
    needs_shared_library "$directory/build/cpp_dbwt"
}
echo "-- find_package and FetchContent"
cp -r "$source/tests/consumer" found
consume found -DCMAKE_PREFIX_PATH="$prefix"
cp -r "$source/tests/consumer" fetched
consume fetched -DDBWT_URL="$url" -DDBWT_TAG=main

echo "-- beside another Rust library, and beside libsais"
# Link-time optimisation gives it a second copy of the standard library's symbols.
rustc --edition 2024 --crate-type staticlib -C lto -O found/other.rs
libsais=$(cargo metadata --locked --format-version 1 --manifest-path "$source/Cargo.toml" | grep -o '/[^"]*/libsais-sys-[^/"]*/' | sort -u)
libsais=$(dirname "$(find "$libsais" -name libsais.c)")
cc -c "$libsais/libsais.c" -I "$libsais/../include"
for archives in "libother.a $prefix/lib/libdbwt.a" "$prefix/lib/libdbwt.a libother.a"; do
    # shellcheck disable=SC2086 # Two archives, in either order.
    cc found/host.c -I "$prefix/include" libsais.o $archives -lm -o host
    finds_3_and_7 ./host
done
nm -g --defined-only --format=just-symbols "$prefix/lib/libdbwt.a" | grep -v '^dbwt[_.]\|^$' && exit 1

echo "-- cargo install"
CARGO_TARGET_DIR=$work/target quietly unoptimised cargo install --locked --git "$url" --root installed dbwt
finds_3_and_7 installed/bin/dbwt nice --word annnaa

echo "-- Python"
example main.py
git clone -q "$url" clone
quietly unoptimised "$DBWT_TOOLS/python/bin/python" -m build --sdist --outdir dist clone
for origin in "git+$url" dist/*.tar.gz; do
    python3 -m venv --clear environment
    CARGO_TARGET_DIR=$work/target quietly unoptimised environment/bin/pip install --no-cache-dir "$origin"
    finds_3_and_7 environment/bin/python main.py
    finds_3_and_7 environment/bin/dbwt nice --word annnaa
done

echo "-- what a release ships"
RUSTC=$DBWT_TOOLS/cross/rustc quietly unoptimised clone/release/build shipped
for command in shipped/dbwt-*-linux; do
    readelf -lW "$command" | grep INTERP && exit 1
done
finds_3_and_7 shipped/dbwt-*-x86_64-linux nice --word annnaa
finds_3_and_7 qemu-aarch64 shipped/dbwt-*-aarch64-linux nice --word annnaa
python3 -m zipfile -e shipped/*manylinux*aarch64.whl arm
cmp arm/dbwt-*.data/scripts/dbwt shipped/dbwt-*-aarch64-linux
cp arm/dbwt/_native/*.so arm/libdbwt.so
aarch64-linux-gnu-gcc -I "$source/include" main.c -L arm -ldbwt -Wl,-rpath,"$work/arm" -o arm/main
finds_3_and_7 qemu-aarch64 -L /usr/aarch64-linux-gnu arm/main
grep -qxF 'License-Expression: (MIT OR Apache-2.0) AND LGPL-2.1-or-later' arm/dbwt-*.dist-info/METADATA
ls arm/dbwt-*.dist-info/licenses/LICENSE-{APACHE,MIT,GLIBC}

echo "-- the C archives, where there is no Rust"
mkdir tools
for tool in make cc as ld pkg-config; do ln -s "$(command -v "$tool")" tools; done
for processor in aarch64 x86_64; do
    tar -xf shipped/dbwt-*-c-"$processor"-linux.tar.gz
    unpacked=$(echo "$work"/dbwt-*-c-"$processor"-linux)
    [ "$(readelf -VW "$unpacked/lib/libdbwt.so.1" | grep -o 'GLIBC_[0-9.]*' | sort -V | tail -n 1)" = GLIBC_2.17 ]
    run=(env)
    [ "$processor" = x86_64 ] || run=(qemu-aarch64 -L /usr/aarch64-linux-gnu)
    for package in dbwt dbwt-static; do
        # shellcheck disable=SC2046 # The flags are meant to be split.
        "$processor-linux-gnu-gcc" main.c -Wl,-rpath,"$unpacked/lib" -o "with-$package" \
            $(PKG_CONFIG_PATH=$unpacked/lib/pkgconfig pkg-config --cflags --libs "$package")
        finds_3_and_7 "${run[@]}" "./with-$package"
    done
    needs_shared_library with-dbwt
    nm with-dbwt-static | grep dbwt_verify_index && exit 1
done
cp -r "$source/tests/consumer" unpacked
consume unpacked -DCMAKE_PREFIX_PATH="$unpacked"
cp -r clone/examples/embedding .
PATH=$work/tools make -s -C embedding DBWT="$unpacked" CFLAGS='-O2 -Wall -Wextra -Werror'
# A fifth of E. coli, since this library is not optimised.
head -c 1000000 <(zcat "$DBWT_E_COLI") > genome.fa
quietly bwa index genome.fa
quietly bwa bwt2sa genome.fa.bwt theirs.sa
embedding/bwa_sa genome.fa.bwt ours.sa 2
cmp ours.sa theirs.sa
embedding/block_stage encode < genome.fa > blocks
embedding/block_stage decode < blocks | cmp - genome.fa
# The first block's primary index, off by one.
perl -0777 -pe 'substr($_, 4, 1) ^= "\1"' blocks > corrupt
embedding/block_stage decode < corrupt 2> refusal && exit 1
grep 'does not make the word a BWT' refusal

echo "-- the x86-64 wheel, where there is no Rust"
python3 -m venv --clear environment
without_rust() { PATH=$work/environment/bin "$@"; }
quietly without_rust pip install shipped/*manylinux*x86_64.whl
printf '>one\nGATTACAGGATCCATTAGACCA\n' > ref.fa
quietly bwa index ref.fa
without_rust dbwt verify ref.fa
without_rust python -c 'import dbwt; assert dbwt.verify("ref.fa").sound'
: > ref.fa.sa
without_rust dbwt verify --quiet ref.fa && exit 1
without_rust python -c 'import dbwt; assert not dbwt.verify("ref.fa").sound'
quietly environment/bin/pip install pytest numpy pydivsufsort
for tests in clone clone/tests/released/0.?; do
    environment/bin/pytest -q -p no:cacheprovider "$tests/bindings/python/tests"
done

echo "-- the notebook and the Snakefile"
quietly environment/bin/pip install --no-compile matplotlib nbclient ipykernel snakemake
with_wheel() { PATH=$work/environment/bin:$PATH "$@"; }
quietly with_wheel jupyter execute --output="$work/executed" clone/examples/words.ipynb
grep -q 'image/svg+xml' executed.ipynb
grep -q 'image/png' executed.ipynb
workflow=(snakemake --snakefile clone/examples/Snakefile --cores 2 --config fasta=ref.fa length=12)
quietly with_wheel "${workflow[@]}"
with_wheel dbwt census --alphabet 2 --length 12 | cmp - census.tsv
grep 'sound' index/verified.txt
# Two records of one name are only a warning, and the gate stays shut.
printf '>one\nACCAGATTACA\n' >> ref.fa
with_wheel "${workflow[@]}" > refusal 2>&1 && exit 1
grep 'warning' logs/verify.txt
[ ! -e index/verified.txt ]

echo "-- R"
example main.R
quietly R CMD build clone/bindings/r
quietly R CMD check --no-manual dbwt_*.tar.gz
grep -x 'Status: OK' dbwt.Rcheck/00check.log || { cat "$work/log" && exit 1; }
mkdir r-library
quietly R CMD INSTALL --library=r-library dbwt_*.tar.gz
R_LIBS=r-library finds_3_and_7 Rscript main.R

echo "-- Java"
example Main.java
javac --release 17 -Xlint:all,-path -Werror -cp "$JNA" -d classes clone/bindings/java/src/main/java/dbwt/*.java
jar --create --file dbwt.jar -C classes .
java=(java -cp "dbwt.jar:$JNA" -Djna.library.path="$prefix/lib")
finds_3_and_7 "${java[@]}" Main.java
"${java[@]}" clone/bindings/java/src/test/java/dbwt/DbwtCheck.java "$DBWT_VECTORS"
"${java[@]}" clone/bindings/java/src/test/java/dbwt/HostCheck.java

echo "-- Rust"
quietly cargo new --vcs none user
(cd user/src && example main.rs)
quietly cargo add --manifest-path user/Cargo.toml --git "$url" --no-default-features dbwt
finds_3_and_7 cargo run -q --manifest-path user/Cargo.toml
