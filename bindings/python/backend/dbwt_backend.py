"""Builds the wheel with maturin, and adds the `dbwt` command, which maturin cannot put beside cffi.

As a script, `dbwt_backend.py WHEEL COMMAND [LICENCE]` adds a command that is already built. If that
holds a static glibc, LICENCE is glibc's, and the wheel's metadata then names it.
"""

import base64
import hashlib
import json
import os
import re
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


def add_command(wheel: Path, command: Path, glibc_licence: Path | None = None) -> None:
    with zipfile.ZipFile(wheel) as archive:
        files = {entry.filename: (entry, archive.read(entry)) for entry in archive.infolist()}
    record = next(name for name in files if name.endswith(".dist-info/RECORD"))
    package = record.removesuffix(".dist-info/RECORD")

    def add(name: str, contents: bytes, mode: int = 0o644) -> None:
        entry = zipfile.ZipInfo(name)
        entry.external_attr = (0o100000 | mode) << 16
        files[name] = (entry, contents)

    script = f"{package}.data/scripts/dbwt{'.exe' * (command.suffix == '.exe')}"
    add(script, command.read_bytes(), 0o755)
    if glibc_licence:
        add(f"{package}.dist-info/licenses/LICENSE-GLIBC", glibc_licence.read_bytes())
        metadata = f"{package}.dist-info/METADATA"
        add(metadata, _with_glibc(files[metadata][1]))
    del files[record]
    listing = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, (_, data) in files.items()]
    add(record, "".join([*listing, f"{record},,\n"]).encode())
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, contents in files.values():
            archive.writestr(entry, contents, zipfile.ZIP_DEFLATED)


def _with_glibc(metadata: bytes) -> bytes:
    amended, count = re.subn(
        rb"(?m)^License-Expression: (.*)$",
        rb"License-Expression: (\1) AND LGPL-2.1-or-later\nLicense-File: LICENSE-GLIBC",
        metadata,
        count=1,
    )
    if count == 0:
        raise ValueError("the wheel's metadata has no License-Expression")
    return amended


def _digest(contents: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(contents).digest()).rstrip(b"=").decode()


def _with_command(build: Callable[..., str]) -> Callable[..., str]:
    def hook(wheel_directory: str, *arguments: Any, **keywords: Any) -> str:
        name = build(wheel_directory, *arguments, **keywords)
        add_command(Path(wheel_directory, name), build_command())
        return name

    return hook


build_wheel = _with_command(maturin.build_wheel)
build_editable = _with_command(maturin.build_editable)

if __name__ == "__main__":
    add_command(*map(Path, sys.argv[1:]))
