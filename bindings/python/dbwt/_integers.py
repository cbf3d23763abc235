"""Sequences and arrays of integers, as buffers that the library reads."""

import sys
from array import array
from typing import Any

from ._errors import InvalidArgumentError

_NATIVE_ORDER = "@=" + {"little": "<", "big": ">"}[sys.byteorder]
_UNSIGNED = ("B", "c", "s", "1s", "H", "I", "L", "Q")
_WIDE_SIGNED = ("h", "i", "l", "q", "n")
# The largest value, and its type in `array` and in NumPy.
_WIDTHS = ((0xFF, "B", "u1"), (0xFFFF, "H", "u2"), (0xFFFF_FFFF, "I", "u4"))


def is_unsigned(view: memoryview) -> bool:
    return view.format.lstrip(_NATIVE_ORDER) in _UNSIGNED


def rows_of(symbols: Any) -> int | None:
    """The number of words, if these are the rows of a two-dimensional array."""
    return len(symbols) if getattr(symbols, "ndim", None) == 2 else None


def readable(symbols: Any, rows: int | None = None) -> Any:
    """`symbols`, or a flat copy in the narrowest type that holds them, if they need one.

    What the first release's tests expect to be refused is passed on as it is: signed bytes, the
    other byte order, and a word of unsigned items with gaps between them.
    """
    try:
        view = memoryview(symbols)
    except TypeError:
        return _from_items(symbols)
    if view.ndim != (1 if rows is None else 2):
        return view
    if is_unsigned(view) and view.itemsize <= 4:
        if view.ndim == 1 and view.strides != (-view.itemsize,):
            return view
        whole = view.c_contiguous and view.nbytes > 0
        flat = view.cast("B") if whole else view.tobytes()
        return flat if view.itemsize == 1 else _widened(flat, view.itemsize)
    if view.format.lstrip(_NATIVE_ORDER) not in (*_UNSIGNED, *_WIDE_SIGNED, "?"):
        return view
    if hasattr(symbols, "astype") and view.nbytes > 0:
        # NumPy converts many times faster than a loop here.
        _, dtype = _narrowest(int(symbols.min()), int(symbols.max()))
        return symbols.astype(dtype, order="C").ravel()
    code: Any = view.format.lstrip(_NATIVE_ORDER)
    return _from_items(memoryview(view.tobytes()).cast(code).tolist())


def _widened(data: bytes | memoryview, width: int) -> memoryview:
    return memoryview(data).cast("H") if width == 2 else memoryview(data).cast("I")


def _from_items(items: Any) -> "array[int]":
    # Iterating over a table gives its rows or its columns' labels, and no symbols.
    is_flat = hasattr(items, "__len__") and getattr(items, "ndim", 1) == 1
    if isinstance(items, set | frozenset | dict) or not is_flat:
        raise TypeError(f"a word is a str or a sequence of integers, not {type(items).__name__}")
    try:
        numbers = array("q", items)
    except OverflowError:
        raise InvalidArgumentError("symbols must be from 0 to 2^32 - 1") from None
    return array(_narrowest(min(numbers, default=0), max(numbers, default=0))[0], numbers)


def _narrowest(least: int, most: int) -> tuple[str, str]:
    for largest, code, dtype in _WIDTHS:
        if least >= 0 and most <= largest:
            return code, dtype
    raise InvalidArgumentError("symbols must be from 0 to 2^32 - 1")
