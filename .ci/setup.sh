# shellcheck shell=bash
# Installs what the other steps need.

packages=(
    build-essential cmake pkg-config git valgrind parallel bsdutils python3-venv
    bwa bowtie bowtie2 hisat2 sga samtools libbwa-dev zlib1g-dev libdivsufsort-dev libsdsl-dev
    clang-format clang-tidy shellcheck checkstyle
    r-base-core r-base-dev r-cran-lintr default-jdk-headless libjna-java
    qemu-user g++-aarch64-linux-gnu libedit2 libxml2 libz3-4
)
as_root() { if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi; }
as_root apt-get update -qq
as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${packages[@]}" > /dev/null
if ! { cargo fmt --version && cargo clippy --version; }; then
    rustup component add rustfmt clippy
fi

mkdir -p "$DBWT_TOOLS"
# shellcheck source=.ci/cross-rust.sh
. .ci/cross-rust.sh
cd "$DBWT_TOOLS" || exit
# Unpacked rather than installed, since slim systems drop /usr/share/doc.
if [ ! -e "$DBWT_E_COLI" ]; then
    apt-get download -qq bowtie-examples 2> /dev/null
    dpkg -x bowtie-examples_*.deb bowtie-examples
fi
python3 -m venv python
python/bin/pip install -q build cffi 'mypy==1.18.*' 'ruff==0.14.*' types-cffi
