"""All words of one length: how many have each h, and which."""

from collections.abc import Iterator
from typing import NamedTuple, Unpack

from ._call import Call, Options
from ._errors import InvalidArgumentError
from ._native import ffi, lib

# The words whose h is found at once.
_BLOCK_WORDS = 1 << 22


class CensusRow(NamedTuple):
    """Words that are no rotation BWT, that of a primitive word, and that of a power."""

    not_bwt: int
    primitive: int
    power: int


def census(
    alphabet: int, length: int, *, shard: int = 0, shards: int = 1, **options: Unpack[Options]
) -> list[CensusRow]:
    """For each h, the words with h nice positions: of all, or of one shard, counted from 0."""
    rows = ffi.new("dbwt_census_row[]", lib.dbwt_max_nice_positions(min(length, 64)) + 1)
    Call(options).run(lib.dbwt_census, alphabet, length, shard, shards, rows, len(rows))
    return [CensusRow(row.not_bwt, row.primitive, row.power) for row in rows]


def census_words(
    alphabet: int | str,
    length: int,
    h: int | range | None = None,
    *,
    shard: int = 0,
    shards: int = 1,
    **options: Unpack[Options],
) -> Iterator[str | bytes]:
    """The words with `h` nice positions, in lexicographic order, at the speed of `census`.

    An alphabet is a str of ascending letters, and then words are str. Or it is a number, and then
    they are bytes from 0 on.
    """
    size = len(alphabet) if isinstance(alphabet, str) else alphabet
    if isinstance(alphabet, str) and list(alphabet) != sorted(set(alphabet)):
        raise InvalidArgumentError("an alphabet's letters must ascend")
    if not 0 <= shard < shards:
        raise InvalidArgumentError("a shard's index must be below the number of shards")
    call = Call(options)
    # A census that is refused is so now, and not at the first word.
    call.run(lib.dbwt_census_by_word, size, length, 0, ffi.NULL, 0)
    wanted = h if isinstance(h, range) else range(256) if h is None else range(h, h + 1)
    marks = bytes(count in wanted for count in range(256))
    start, stop = (size**length * boundary // shards for boundary in (shard, shard + 1))

    def words() -> Iterator[str | bytes]:
        for first in range(start, stop, _BLOCK_WORDS):
            counts = bytearray(min(_BLOCK_WORDS, stop - first))
            output = ffi.from_buffer("uint8_t[]", counts)
            call.run(lib.dbwt_census_by_word, size, length, first, output, len(counts))
            chosen, index = counts.translate(marks), -1
            while (index := chosen.find(1, index + 1)) >= 0:
                word = _digits(first + index, size, length)
                yield "".join(alphabet[s] for s in word) if isinstance(alphabet, str) else word

    return words()


def _digits(number: int, base: int, length: int) -> bytes:
    digits = bytearray(length)
    for place in reversed(range(length)):
        number, digits[place] = divmod(number, base)
    return bytes(digits)
