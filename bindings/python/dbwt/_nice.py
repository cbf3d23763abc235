"""Nice positions."""

from array import array
from collections.abc import Callable, Sequence
from typing import Any, Unpack, overload

from ._call import Call, Options, numbers, uncleared
from ._errors import InvalidArgumentError
from ._integers import readable, rows_of
from ._native import ffi, lib
from ._release import releasing
from ._word import Buffer, Word, WordLike, as_word

# A larger answer takes a second search.
_FIRST_CAPACITY = 1 << 24


@releasing
def nice_positions(word: WordLike, **options: Unpack[Options]) -> list[int]:
    """The positions where inserting the sentinel makes `word` a BWT, in ascending order."""
    word, call, count = as_word(word), Call(options), ffi.new("uint64_t *")
    capacity = min(max_nice_positions(len(word)), _FIRST_CAPACITY)
    while True:
        positions = uncleared("uint64_t[]", capacity)
        arguments = word, positions, capacity, count
        if call.run(lib.dbwt_find_nice_positions, *arguments, allow=lib.DBWT_OUTPUT_TOO_SMALL):
            return numbers(positions, count[0])
        capacity = count[0]


@overload
def count_nice_positions(
    word: str | bytes | Word | Sequence[int], **options: Unpack[Options]
) -> int: ...
@overload
def count_nice_positions(word: Buffer, **options: Unpack[Options]) -> Any: ...
@releasing
def count_nice_positions(word: WordLike, **options: Unpack[Options]) -> "int | array[int]":
    """The number of nice positions, which the paper calls h.

    Each row of a two-dimensional array is a word. Their counts come from one call, in an array that
    `numpy.asarray` takes without a copy.
    """
    if (rows := rows_of(word)) is None:
        word, count = as_word(word), ffi.new("uint64_t *")
        Call(options).run(lib.dbwt_find_nice_positions, word, ffi.NULL, 0, count)
        return int(count[0])
    if "within" in options:
        raise InvalidArgumentError("within applies to one word, not to many")
    words, counts = Word(readable(word, rows)), array("Q", [0]) * rows
    with ffi.from_buffer("uint64_t[]", counts) as output:
        Call(options).run(lib.dbwt_count_nice_positions, words, ffi.NULL, output, rows)
    return counts


@releasing
def stream_nice_positions(
    word: WordLike, consumer: Callable[[list[int]], object], **options: Unpack[Options]
) -> None:
    """Hand `consumer` the nice positions in ascending batches. Raise from it to stop."""
    word, call = as_word(word), Call(options)
    deliver = call.callback("dbwt_positions_callback", lambda *batch: consumer(numbers(*batch)))
    call.run(lib.dbwt_stream_nice_positions, word, deliver, ffi.NULL)


@releasing
def is_nice(word: WordLike, position: int, **options: Unpack[Options]) -> bool:
    """Whether one position is nice, in one pass over the word."""
    word = as_word(word)
    return Call(options).run(lib.dbwt_test_position, word, position, allow=lib.DBWT_NOT_NICE)


def max_nice_positions(length: int) -> int:
    """The most nice positions that a word of this length can have."""
    return int(lib.dbwt_max_nice_positions(length))
