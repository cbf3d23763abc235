"""Sequences, batches, extremal words, explanations and one more sentinel."""

import ctypes
import shutil
import subprocess
import sys
from array import array
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import dbwt

COMMAND = shutil.which("dbwt", path=Path(sys.executable).parent) or shutil.which("dbwt")
WORD = [0, 2, 2, 2, 0, 0]


@pytest.mark.parametrize(
    "word",
    [
        WORD,
        tuple(WORD),
        [symbol << 9 for symbol in WORD],
        [symbol << 30 for symbol in WORD],
        list(np.array(WORD)),
        array("q", WORD),
        (ctypes.c_int * 6)(*WORD),
        np.array(WORD),
        np.array(WORD) << 20,
        np.array(WORD, dtype=np.uint64),
        np.array(WORD, dtype=bool),
        np.array(WORD[::-1])[::-1],
        np.array(WORD[::-1], dtype=np.uint8)[::-1],
        np.array(WORD[::-1], dtype=np.uint16)[::-1],
        np.repeat(WORD, 2)[::2],
    ],
)
def test_any_integers_that_fit(word):
    assert dbwt.nice_positions(word) == [3, 7]


@pytest.mark.parametrize(
    ("word", "error"),
    [
        ([0, -1], ValueError),
        ([1 << 32], ValueError),
        ([1 << 70], ValueError),
        (np.array([-1]), ValueError),
        (np.zeros((2, 2), dtype=int), (TypeError, ValueError)),
        ([0.5], TypeError),
        (["a"], TypeError),
        ({1, 2}, TypeError),
        (7, TypeError),
        (type("Table", (list,), {"ndim": 2})([0, 1]), TypeError),
    ],
)
def test_what_is_no_word(word, error):
    with pytest.raises(error):
        dbwt.nice_positions(word)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.uint32, np.int32, np.int64])
def test_each_row_is_a_word(dtype):
    words = np.random.default_rng(1).integers(0, 2, (300, 9)).astype(dtype)
    for rows in (words, words.T, words[::2, 1:], words[:0], words[:, :0]):
        counts = dbwt.count_nice_positions(rows, threads=2)
        assert list(counts) == [dbwt.count_nice_positions(row.tolist()) for row in rows]
    assert not np.asarray(counts).flags.owndata


def test_extremal_words():
    words = ["".join(letters) for letters in product("xyz", repeat=6)]
    for h in (0, 3, range(1, 3)):
        wanted = h if isinstance(h, range) else [h]
        expected = [word for word in words if dbwt.count_nice_positions(word) in wanted]
        assert list(dbwt.census_words("xyz", 6, h)) == expected
    shards = [dbwt.census_words(2, 3, shard=shard, shards=3) for shard in range(3)]
    assert [word for shard in shards for word in shard] == list(
        map(bytes, product(range(2), repeat=3))
    )
    assert sum(1 for _ in dbwt.census_words(2, 20, 10)) == 108
    with pytest.raises(ValueError, match="overflow"):
        dbwt.census_words(2, 64)


@pytest.mark.skipif(COMMAND is None, reason="needs the command")
@pytest.mark.parametrize(("word", "position"), [("bab", None), ("cédcbbabb", 7), ("ba" * 40, 3)])
def test_explain_gives_what_the_command_does(word, position, capsys):
    def command(*flags):
        at = [] if position is None else ["--position", str(position)]
        arguments = [COMMAND, "explain", "--word", word, *at, *flags]
        return subprocess.run(arguments, capture_output=True, check=True).stdout.decode()

    explanation = dbwt.explain(word, position)
    print(explanation)
    assert capsys.readouterr().out == command()
    assert explanation._repr_svg_() == command("--svg", "-")


def test_one_more_sentinel():
    for column in ("CACA$", "$$CCAA"):
        longer = [column[:row] + "$" + column[row:] for row in range(len(column) + 1)]
        expected = [row + 1 for row, one in enumerate(longer) if dbwt.check_collection(one)]
        assert dbwt.collection_nice_positions(column) == expected
    assert dbwt.collection_nice_positions("annnaa", sentinel="$") == [3, 7]


def test_long_runs_show_shortened_and_say_what_expands_them():
    word = dbwt.Word.runs("ba", [2**41, 3])
    assert repr(word) == "Word.runs('ba', [2199023255552, 3])"
    assert repr(dbwt.Word("ab" * 9)) == "Word('abababababab'..., length 18)"
    assert repr(dbwt.Word([256, 1])) == "Word([256, 1])"
    assert repr(dbwt.Word.packed(b"\0", 3)) == "Word.packed(..., 3, 'packed')"
    for call in (dbwt.bounds, dbwt.cycles, dbwt.transform, lambda word: dbwt.witness(word, 1)):
        with pytest.raises(dbwt.Error, match="expands the word"):
            call(word)
