"""BWTs of several strings."""

from array import array
from typing import NamedTuple, Unpack, overload

from ._call import Call, Options, numbers, uncleared
from ._errors import InvalidArgumentError
from ._native import ffi, lib
from ._release import releasing
from ._word import Buffer, Text, Word, WordLike, as_word, finish_text, unsigned_view

_ALL = (1 << 64) - 1
# Up to this many symbols, room for all strings costs less than a call that asks for the size.
_GUESSED_SYMBOLS = 1 << 28


class Collection(NamedTuple):
    """What `check_collection` found. It is true for a BWT."""

    strings: int
    unreached_rows: int

    def __bool__(self) -> bool:
        return self.unreached_rows == 0


@releasing
def check_collection(column: WordLike, **options: Unpack[Options]) -> Collection:
    """Whether `column` is the BWT of several strings, as ropebwt, sga and grlBWT build it.

    A column includes a sentinel for each string. They are its smallest symbol, such as "$" in DNA.
    With `sentinel="$"`, no other symbol is taken for them.
    """
    found = ffi.new("uint64_t[2]")
    Call(options).run(lib.dbwt_check_collection, as_word(column), found, found + 1)
    return Collection(*numbers(found, 2))


@releasing
def string_lengths(column: WordLike, **options: Unpack[Options]) -> list[int]:
    """The length of each string of a column, or else `NotNiceError`."""
    column, count = as_word(column), ffi.new("uint64_t *")
    counting: Options = {**options, "progress": lambda _: None}
    Call(counting).run(lib.dbwt_string_lengths, column, ffi.NULL, 0, count)
    lengths = uncleared("uint64_t[]", count[0])
    Call(options).run(lib.dbwt_string_lengths, column, lengths, len(lengths), count)
    return numbers(lengths, count[0])


@releasing
def collection_nice_positions(column: WordLike, **options: Unpack[Options]) -> list[int]:
    """The positions where one more sentinel makes `column` the BWT of several strings.

    With `sentinel="$"`, the column need not have any yet. Then these are its nice positions.
    """
    column, call = as_word(column), Call(options)
    positions: list[int] = []
    extend = call.callback(
        "dbwt_positions_callback", lambda *batch: positions.extend(numbers(*batch))
    )
    call.run(lib.dbwt_stream_collection_nice_positions, column, extend, ffi.NULL)
    return positions


@overload
def invert_collection(
    column: str, strings: range | None = None, **options: Unpack[Options]
) -> list[str]: ...
@overload
def invert_collection(
    column: bytes | bytearray, strings: range | None = None, **options: Unpack[Options]
) -> list[bytes]: ...
@overload
def invert_collection(
    column: WordLike, strings: range | None = None, **options: Unpack[Options]
) -> list[Text]: ...
@releasing
def invert_collection(
    column: WordLike, strings: range | None = None, **options: Unpack[Options]
) -> "list[str] | list[bytes] | list[Text]":
    """The strings of a column in order, or else `NotNiceError`.

    `strings` chooses among them. They count from 0, and the range may end past the last.
    """
    column, length = as_word(column), ffi.new("uint64_t *")
    chosen = _first_and_count(strings)
    length[0] = len(column) if strings is None else min(len(column), _GUESSED_SYMBOLS)
    while True:
        text = uncleared("char[]", length[0] * column._width)
        arguments = (column, *chosen, text, length[0], length)
        if Call(options).run(
            lib.dbwt_invert_collection, *arguments, allow=lib.DBWT_OUTPUT_TOO_SMALL
        ):
            return _split(column, bytearray(ffi.buffer(text, length[0] * column._width)))


@releasing
def invert_collection_into(
    column: WordLike, text: Buffer, strings: range | None = None, **options: Unpack[Options]
) -> int:
    """Like `invert_collection`, into a writable buffer whose items are as wide as the column's.

    Each string is followed by the sentinel. Returns the number of symbols written, which for all
    strings is the column's length.
    """
    column, length = as_word(column), ffi.new("uint64_t *")
    view = unsigned_view(text, [column._width])
    output = ffi.from_buffer(view, require_writable=True)
    arguments = (column, *_first_and_count(strings), output, len(view), length)
    Call(options).run(lib.dbwt_invert_collection, *arguments)
    return int(length[0])


def _first_and_count(strings: range | None) -> tuple[int, int]:
    if strings is None:
        return 0, _ALL
    if strings.step != 1 or not 0 <= strings.start <= _ALL:
        raise InvalidArgumentError("strings must start at 0 or later, and have a step of 1")
    return strings.start, max(0, min(strings.stop - strings.start, _ALL))


def _split(column: Word, symbols: bytearray) -> list[Text]:
    text = finish_text(column, symbols)
    if not text:
        return []
    if isinstance(text, str):
        return [*text[:-1].split(text[-1:])]
    if not isinstance(text, array):
        return [*text[:-1].split(text[-1:])]
    strings: list[Text] = []
    start = 0
    while start < len(text):
        end = text.index(text[-1], start)
        strings.append(text[start:end])
        start = end + 1
    return strings
