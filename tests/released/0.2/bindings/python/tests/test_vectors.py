"""The answers that every binding shares, and the functions that they do not reach."""

import csv
import doctest
from pathlib import Path

import pytest

import dbwt

with (Path(__file__).parents[3] / "tests/data/vectors.tsv").open() as file:
    VECTORS = list(csv.DictReader(file, delimiter="\t"))


def numbers(field):
    return [int(item) for item in field.split(",") if item != "-"]


def from_hex(field):
    return bytes.fromhex(field.strip("-"))


@pytest.mark.parametrize("row", VECTORS, ids=lambda row: row["word_hex"][:20])
def test_vector(row):
    word, nice = from_hex(row["word_hex"]), numbers(row["nice_positions"])
    order = {"sentinel_last": row["sentinel"] == "last"}
    assert dbwt.nice_positions(word, **order) == nice
    assert dbwt.count_nice_positions(word, **order) == len(nice)
    for position, text in zip(nice, map(from_hex, row["texts_hex"].split(",")), strict=False):
        assert dbwt.invert(word, position, **order) == text
        assert dbwt.transform(text, **order) == (word, position)
    assert dbwt.invert_rotations(*dbwt.transform_rotations(word)) == word
    assert dbwt.rotation_power(word) == int(row["rotation_power"])
    assert list(dbwt.bounds(word)) == numbers(row["bounds"])
    assert dbwt.cycle_counts(word, **order) == numbers(row["cycle_counts"])
    assert dbwt.standard_permutation(word) == numbers(row["permutation"])
    found = dbwt.pseudo_cycles(word, **order)
    for position in range(1, len(word) + 2):
        assert dbwt.is_nice(word, position, **order) == (position in nice)
        assert any(position in cycle.critical_interval for cycle in found) != (position in nice)


def test_the_rest_of_the_paper():
    assert dbwt.cycles("banana") == [[1, 4, 2], [3, 5, 6]]
    assert dbwt.bad_cycles("annnaa", 2) == [[3, 5, 7, 4, 6]]
    assert dbwt.permutation_sign("annnaa", 2) == -1
    assert dbwt.witness("annnaa", 4) == ([3], [5], range(4, 6))
    assert dbwt.witness("annnaa", 3) is None
    assert dbwt.check_pseudo_cycle("cedcbbabb", [3, 5], [8]) == range(6, 9)
    assert dbwt.check_pseudo_cycle("cedcbbabb", [], [8]) is None
    assert dbwt.trace("annnaa")[3] == (4, 2, "split", 6)
    assert dbwt.census(2, 4) == [(3, 0, 0), (6, 2, 2), (1, 1, 1)]
    assert dbwt.transform_rotations("banana") == ("nnbaaa", 4)
    assert dbwt.invert_rotations("nnbaaa", 3, primary_index=True) == "banana"
    assert dbwt.invert_rotations("漢漢éé", 4) == "漢é漢é"
    assert dbwt.rotation_preimage("nnbaaa") == "abanan"
    assert dbwt.rotation_preimage("banana") is None


def test_the_docstring():
    assert doctest.testmod(dbwt) == (0, 2)
