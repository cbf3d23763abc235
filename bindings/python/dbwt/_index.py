"""Whole indexes of aligners."""

import os
from dataclasses import dataclass
from itertools import groupby
from typing import Any, Literal, Unpack

from ._call import Call, Options
from ._errors import InvalidArgumentError
from ._native import ffi, lib

Severity = Literal["fault", "obstacle", "warning", "note"]
PathLike = str | bytes | os.PathLike[str] | os.PathLike[bytes]

_SEVERITIES: dict[int, Severity] = {
    lib.DBWT_SEVERITY_FAULT: "fault",
    lib.DBWT_SEVERITY_OBSTACLE: "obstacle",
    lib.DBWT_SEVERITY_WARNING: "warning",
}


@dataclass(frozen=True)
class Finding:
    """One thing that `verify` has to tell."""

    severity: Severity
    """A fault makes the index unsound, and an obstacle keeps it from being judged."""
    code: str
    """The kind of finding, such as "missing". These names never change."""
    file: str | None
    message: str
    remedy: str | None
    """A shell command that mends it."""

    def __str__(self) -> str:
        return f"{self.file}: {self.message}" if self.file else self.message


class _Verdict:
    findings: tuple[Finding, ...]

    @property
    def problems(self) -> tuple[Finding, ...]:
        """The faults and obstacles."""
        return tuple(one for one in self.findings if one.severity in ("fault", "obstacle"))

    @property
    def passed(self) -> bool:
        """Whether no problem was found."""
        return not self.problems

    @property
    def sound(self) -> bool:
        """Whether the full check passed. A quick one cannot tell."""
        return self.passed and all(one.code != "quick" for one in self.findings)

    @property
    def judged(self) -> bool:
        """Whether it is known to be sound, or known not to be."""
        return self.sound or any(one.severity == "fault" for one in self.findings)

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True)
class CheckedIndex(_Verdict):
    """One index, and what was found of it."""

    name: str
    """Its prefix, or the one file that was named."""
    tool: str | None
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class IndexReport(_Verdict):
    """The answer of `verify`. It is true only if it has `passed`."""

    indexes: tuple[CheckedIndex, ...]
    """Never empty: where there is no index, one entry says so."""
    findings: tuple[Finding, ...]
    """Those of all indexes."""


def _encoded(path: PathLike) -> bytes:
    encoded = os.fsencode(path)
    if b"\0" in encoded:
        raise InvalidArgumentError("a path cannot hold a NUL")
    return encoded


def verify(
    path: PathLike,
    reference: PathLike | None = None,
    *,
    quick: bool = False,
    **options: Unpack[Options],
) -> IndexReport:
    """Check every part of each aligner's index at `path`.

    `path` is a prefix, an indexed FASTA, a folder to search, or one file of an index of bwa,
    bwa-mem2, minibwa, GATK, bowtie, bowtie2 or hisat2. With a `reference`, a FASTA that may be in gzip,
    each index must be of that genome. Whatever is wrong with the files is in the report.
    With `quick`, only presence, sizes and headers are checked, which takes a moment.
    """
    found: list[tuple[tuple[int, str, str | None], Finding]] = []

    def collect(raw: Any) -> None:
        index, file = (os.fsdecode(ffi.string(name)) for name in (raw.index, raw.file))
        texts = raw.tool, raw.code, raw.message, raw.remedy
        tool, code, message, remedy = (ffi.string(text).decode() for text in texts)
        severity = _SEVERITIES.get(raw.severity, "note")
        finding = Finding(severity, code, file or None, message, remedy or None)
        found.append(((raw.index_number, index, tool or None), finding))

    def check(*arguments: object) -> int:
        status = lib.dbwt_verify_index(*arguments)
        return int(lib.DBWT_OK if status in (lib.DBWT_NOT_SOUND, lib.DBWT_NOT_JUDGED) else status)

    call, fasta = (
        Call(options, lib.DBWT_QUICK if quick else 0),
        ffi.NULL if reference is None else _encoded(reference),
    )
    deliver = call.callback("dbwt_finding_callback", collect)
    call.run(check, _encoded(path), fasta, deliver, ffi.NULL)
    indexes = (
        CheckedIndex(name, tool, tuple(finding for _, finding in group))
        for (_, name, tool), group in groupby(found, key=lambda pair: pair[0])
    )
    return IndexReport(tuple(indexes), tuple(finding for _, finding in found))
