"""The rest of the paper: cycles, bounds, pseudo-cycles and the trace."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple, Unpack

from ._call import Call, Options, numbers, uncleared
from ._native import ffi, lib
from ._release import releasing
from ._word import WordLike, as_word

_Change = Literal["start", "merge", "split"]
_CHANGES: dict[int, _Change] = {
    lib.DBWT_CHANGE_START: "start",
    lib.DBWT_CHANGE_MERGE: "merge",
    lib.DBWT_CHANGE_SPLIT: "split",
}


class Bounds(NamedTuple):
    """The paper's c, L and b, and what follows from them for the nice positions."""

    cycles: int
    largest_minimum: int
    bad_pairs: int
    parity: int
    lowest_position: int
    max_nice_positions: int


class PseudoCycle(NamedTuple):
    """Elements that the standard permutation maps onto `left` less 1 and `right`."""

    left: list[int]
    right: list[int]
    critical_interval: range


class Step(NamedTuple):
    """The cycles with the sentinel at one position, and how the move there changed them."""

    position: int
    cycles: int
    change: _Change
    transposed: int


def position_or_none(position: int | None) -> int:
    return int(lib.DBWT_NO_SENTINEL) if position is None else position


@releasing
def standard_permutation(
    word: WordLike, position: int | None = None, **options: Unpack[Options]
) -> list[int]:
    """Each symbol's rank in a stable sort, with the sentinel inserted if `position` is given."""
    word = as_word(word)
    count = len(word) + (position is not None)
    entries = uncleared("uint64_t[]", count)
    Call(options).run(
        lib.dbwt_standard_permutation, word, position_or_none(position), entries, count
    )
    return numbers(entries, count)


@releasing
def permutation_sign(
    word: WordLike, position: int | None = None, **options: Unpack[Options]
) -> int:
    """The sign of `standard_permutation`, 1 or -1."""
    word, sign = as_word(word), ffi.new("int32_t *")
    Call(options).run(lib.dbwt_permutation_sign, word, position_or_none(position), sign)
    return int(sign[0])


def _cycles(
    function: Callable[..., int], word: WordLike, position: int, options: Options
) -> list[list[int]]:
    word, count = as_word(word), ffi.new("uint64_t *")
    room = len(word) + 1
    elements, lengths = uncleared("uint64_t[]", room), uncleared("uint64_t[]", room)
    Call(options).run(function, word, position, elements, room, lengths, room, count)
    remaining = iter(elements)
    return [list(islice(remaining, length)) for length in numbers(lengths, count[0])]


@releasing
def cycles(
    word: WordLike, position: int | None = None, **options: Unpack[Options]
) -> list[list[int]]:
    """The cycles of `standard_permutation`, each from its minimum, in the order of the minima."""
    return _cycles(lib.dbwt_cycles, word, position_or_none(position), options)


@releasing
def bad_cycles(word: WordLike, position: int, **options: Unpack[Options]) -> list[list[int]]:
    """The cycles that lie wholly on one side of the sentinel."""
    return _cycles(lib.dbwt_bad_cycles, word, position, options)


@releasing
def bounds(word: WordLike, **options: Unpack[Options]) -> Bounds:
    """The bounds of section 5 of the paper, in linear time."""
    word, found = as_word(word), ffi.new("dbwt_bounds *")
    Call(options).run(lib.dbwt_find_bounds, word, found)
    return Bounds(*(getattr(found, field) for field in Bounds._fields))


def _interval(found: Any) -> range | None:
    is_found = found.left_count + found.right_count > 0
    return range(found.critical_first, found.critical_last + 1) if is_found else None


def _pseudo_cycle(found: Any, elements: Any) -> PseudoCycle:
    left = numbers(elements, found.left_count)
    right = numbers(elements + found.left_count, found.right_count)
    return PseudoCycle(left, right, _interval(found) or range(0))


@releasing
def witness(word: WordLike, position: int, **options: Unpack[Options]) -> PseudoCycle | None:
    """The minimal pseudo-cycle with the widest interval around `position`; None if that is nice."""
    word, found = as_word(word), ffi.new("dbwt_pseudo_cycle *")
    elements = uncleared("uint64_t[]", len(word))
    Call(options).run(lib.dbwt_witness, word, position, elements, len(word), found)
    return _pseudo_cycle(found, elements) if _interval(found) else None


@releasing
def stream_pseudo_cycles(
    word: WordLike, consumer: Callable[[PseudoCycle], object], **options: Unpack[Options]
) -> None:
    """Hand `consumer` each minimal pseudo-cycle. Raise from it to stop."""
    word, call = as_word(word), Call(options)
    deliver = call.callback(
        "dbwt_pseudo_cycle_callback", lambda *found: consumer(_pseudo_cycle(*found))
    )
    call.run(lib.dbwt_stream_pseudo_cycles, word, deliver, ffi.NULL)


@releasing
def pseudo_cycles(word: WordLike, **options: Unpack[Options]) -> list[PseudoCycle]:
    """The minimal pseudo-cycles, whose intervals cover the positions that are not nice.

    Their total size can be quadratic in the word's length.
    """
    found: list[PseudoCycle] = []
    stream_pseudo_cycles(word, found.append, **options)
    return found


@releasing
def check_pseudo_cycle(
    word: WordLike, left: Sequence[int], right: Sequence[int], **options: Unpack[Options]
) -> range | None:
    """The critical interval if these parts are a pseudo-cycle, else None."""
    word, found = as_word(word), ffi.new("dbwt_pseudo_cycle *")
    parts = list(left), len(left), list(right), len(right)
    Call(options).run(lib.dbwt_check_pseudo_cycle, word, *parts, found)
    return _interval(found)


def _by_position(function: Callable[..., int], item: str, word: WordLike, options: Options) -> Any:
    word, call, count = as_word(word), Call(options), ffi.new("uint64_t *")
    call.run(function, word, ffi.NULL, 0, count)
    items = uncleared(f"{item}[]", count[0])
    call.run(function, word, items, len(items), count)
    return items


@releasing
def cycle_counts(word: WordLike, **options: Unpack[Options]) -> list[int]:
    """The number of cycles with the sentinel at each position."""
    return list(_by_position(lib.dbwt_cycle_counts, "uint64_t", word, options))


@releasing
def trace(word: WordLike, **options: Unpack[Options]) -> list[Step]:
    """The merges and splits as the sentinel moves, as in the paper's worked examples."""
    steps = _by_position(lib.dbwt_trace, "dbwt_step", word, options)
    return [Step(s.position, s.cycles, _CHANGES[s.change], s.transposed) for s in steps]
