"""Whole indexes, which bwa builds."""

import random
import subprocess
from pathlib import Path

import pytest

import dbwt


@pytest.fixture
def fasta(tmp_path: Path) -> Path:
    path = tmp_path / "r\N{LATIN SMALL LETTER E WITH ACUTE}f.fa"
    path.write_text(">one\n" + "".join(random.Random(1).choices("ACGT", k=500)) + "\n")
    subprocess.run(["bwa", "index", path], check=True, capture_output=True)
    return path


def test_a_sound_index(fasta: Path) -> None:
    fractions: list[float] = []
    report = dbwt.verify(fasta, threads=2, progress=fractions.append)
    assert (report.sound, report.judged, bool(report), report.problems) == (True, True, True, ())
    assert [(index.name, index.tool) for index in report.indexes] == [(str(fasta), "bwa")]
    assert fractions[-1] == 1


def test_a_fault_names_its_file_and_its_remedy(fasta: Path) -> None:
    Path(f"{fasta}.sa").unlink()
    report = dbwt.verify(bytes(fasta))
    assert (report.sound, report.judged, bool(report)) == (False, True, False)
    (fault,) = report.problems
    assert (fault.severity, fault.code, fault.file) == ("fault", "missing", f"{fasta}.sa")
    assert str(fault.remedy).startswith("dbwt recover ")


def test_another_reference(fasta: Path) -> None:
    other = fasta.with_name("other.fa")
    other.write_text(fasta.read_text().replace("one", "two"))
    assert [one.code for one in dbwt.verify(fasta, other).problems] == ["reference-differs"]


def test_no_index(tmp_path: Path) -> None:
    report = dbwt.verify(tmp_path)
    assert (report.sound, report.judged, report.indexes[0].tool) == (False, False, None)
    with pytest.raises(dbwt.InvalidArgumentError):
        dbwt.verify("a\0b")
