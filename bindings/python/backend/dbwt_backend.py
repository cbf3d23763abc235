"""Builds the wheel with maturin, and adds the `dbwt` command, which maturin cannot put beside cffi.

As a script, `dbwt_backend.py WHEEL COMMAND` adds a command that is already built.
"""

import base64
import hashlib
import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import maturin

os.environ["MATURIN_NO_MISSING_BUILD_BACKEND_WARNING"] = "1"

build_sdist = maturin.build_sdist
get_requires_for_build_sdist = maturin.get_requires_for_build_sdist
get_requires_for_build_wheel = maturin.get_requires_for_build_wheel
get_requires_for_build_editable = maturin.get_requires_for_build_editable
prepare_metadata_for_build_wheel = maturin.prepare_metadata_for_build_wheel
prepare_metadata_for_build_editable = maturin.prepare_metadata_for_build_editable


def build_command() -> Path:
    environment = dict(os.environ)
    if not shutil.which("cargo"):
        # maturin has then asked for this package, and built the library with its Rust.
        from puccinialin import setup_rust

        environment |= setup_rust()
    cargo = ["cargo", "build", "--release", "--locked", "--bin", "dbwt"]
    messages = subprocess.check_output(
        [*cargo, "--message-format=json-render-diagnostics"], env=environment
    )
    programs = (json.loads(line).get("executable") for line in messages.splitlines())
    return Path(next(filter(None, programs)))


def add_command(wheel: Path, command: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        *entries, (record, listing) = sorted(
            ((entry, archive.read(entry)) for entry in archive.infolist()),
            key=lambda pair: pair[0].filename.endswith(".dist-info/RECORD"),
        )
    package = record.filename.removesuffix(".dist-info/RECORD")
    script = zipfile.ZipInfo(f"{package}.data/scripts/dbwt{'.exe' * (command.suffix == '.exe')}")
    script.external_attr = 0o100755 << 16
    program = command.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(program).digest()).rstrip(b"=").decode()
    listing = f"{script.filename},sha256={digest},{len(program)}\n".encode() + listing
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, contents in [(script, program), *entries, (record, listing)]:
            archive.writestr(entry, contents, zipfile.ZIP_DEFLATED)


def _with_command(build: Callable[..., str]) -> Callable[..., str]:
    def hook(wheel_directory: str, *arguments: Any, **keywords: Any) -> str:
        name = build(wheel_directory, *arguments, **keywords)
        add_command(Path(wheel_directory, name), build_command())
        return name

    return hook


build_wheel = _with_command(maturin.build_wheel)
build_editable = _with_command(maturin.build_editable)

if __name__ == "__main__":
    add_command(Path(sys.argv[1]), Path(sys.argv[2]))
