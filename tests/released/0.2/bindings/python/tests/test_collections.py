"""BWTs of several strings, against sorted suffixes."""

import random
from array import array

import numpy as np
import pytest

import dbwt


def column_of(strings):
    suffixes = [(s[i:], k, ("$" + s)[i]) for k, s in enumerate(strings) for i in range(len(s) + 1)]
    return "".join(before for _, _, before in sorted(suffixes))


@pytest.mark.parametrize("seed", range(20))
def test_strings_come_back(seed):
    rng = random.Random(seed)
    letters = "ACGT" if seed % 2 else "é漢A"
    strings = ["".join(rng.choices(letters, k=rng.randrange(6))) for _ in range(seed)]
    column = column_of(strings)
    assert dbwt.check_collection(column) == (seed, 0)
    assert dbwt.string_lengths(column) == [len(string) for string in strings]
    assert dbwt.invert_collection(column, threads=2) == strings
    assert dbwt.invert_collection(column, range(seed // 3, 9)) == strings[seed // 3 : 9]


def test_strings_have_their_columns_type():
    assert dbwt.invert_collection(b"CAC$A$") == [b"AC", b"CA"]
    wide = np.array([9, 8, 9, 7, 8, 7], dtype=np.uint16)
    assert dbwt.invert_collection(wide) == [array("H", [8, 9]), array("H", [9, 8])]
    text = bytearray(4)
    assert dbwt.invert_collection_into(b"CAC$A$", text, range(1, 2)) == 3
    assert text == b"CA$\0"


def test_a_column_that_is_no_bwt():
    found = dbwt.check_collection("$$CCAA")
    assert not found
    assert (found.strings, found.unreached_rows) == (2, 4)
    for function in [dbwt.string_lengths, dbwt.invert_collection]:
        with pytest.raises(dbwt.NotNiceError, match="miss 4 of its rows"):
            function("$$CCAA")


def test_runs_are_not_expanded():
    column = dbwt.Word.runs("A$", [3 << 50, 3])
    assert dbwt.check_collection(column)
    assert dbwt.string_lengths(column) == [1 << 50] * 3


def test_a_range_that_is_longer_than_the_first_guess(monkeypatch):
    monkeypatch.setattr("dbwt._collection._GUESSED_SYMBOLS", 2)
    assert dbwt.invert_collection("CAC$A$", range(1, 5)) == ["CA"]


@pytest.mark.parametrize("strings", [range(3, 4), range(-1, 1), range(0, 2, 2)])
def test_a_bad_range_is_refused(strings):
    with pytest.raises(dbwt.InvalidArgumentError):
        dbwt.invert_collection("CAC$A$", strings)
