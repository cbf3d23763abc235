"""Long answers as arrays of 8 bytes an item, which `numpy.asarray` takes without a copy."""

from array import array
from typing import Unpack

from ._call import Call, Options
from ._native import ffi, lib
from ._release import releasing
from ._theory import position_or_none
from ._word import WordLike, as_word


def _zeros(count: int) -> "array[int]":
    return array("Q", [0]) * count


@releasing
def nice_positions_array(word: WordLike, **options: Unpack[Options]) -> "array[int]":
    """Like `nice_positions`."""
    word, call, positions = as_word(word), Call(options), array("Q")
    append = call.callback(
        "dbwt_positions_callback",
        lambda batch, count: positions.frombytes(ffi.buffer(batch, count * positions.itemsize)),
    )
    call.run(lib.dbwt_stream_nice_positions, word, append, ffi.NULL)
    return positions


@releasing
def standard_permutation_array(
    word: WordLike, position: int | None = None, **options: Unpack[Options]
) -> "array[int]":
    """Like `standard_permutation`."""
    word = as_word(word)
    entries = _zeros(len(word) + (position is not None))
    with ffi.from_buffer("uint64_t[]", entries) as output:
        at = position_or_none(position)
        Call(options).run(lib.dbwt_standard_permutation, word, at, output, len(entries))
    return entries


@releasing
def cycle_counts_array(word: WordLike, **options: Unpack[Options]) -> "array[int]":
    """Like `cycle_counts`."""
    word, call, count = as_word(word), Call(options), ffi.new("uint64_t *")
    call.run(lib.dbwt_cycle_counts, word, ffi.NULL, 0, count)
    counts = _zeros(count[0])
    with ffi.from_buffer("uint64_t[]", counts) as output:
        call.run(lib.dbwt_cycle_counts, word, output, len(counts), count)
    return counts
