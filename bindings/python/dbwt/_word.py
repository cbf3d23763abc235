"""Python's objects as word descriptors, and buffers for their texts."""

import sys
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

from ._errors import InvalidArgumentError
from ._integers import is_unsigned, readable
from ._native import ffi, lib
from ._release import releasing

# Anything with the buffer protocol, which has no type before Python 3.12.
Buffer: TypeAlias = Any
WordLike: TypeAlias = "str | Word | Sequence[int] | Buffer"
Text: TypeAlias = "str | bytes | array[int]"

_UTF32 = f"utf-32-{sys.byteorder[0]}e"
_BY_WIDTH = {1: lib.DBWT_ENCODING_BYTES, 2: lib.DBWT_ENCODING_U16, 4: lib.DBWT_ENCODING_U32}
_LAYOUTS = {
    "packed": lib.DBWT_ENCODING_PACKED,
    "bwa_packed": lib.DBWT_ENCODING_BWA_PACKED,
    "bwa_blocks": lib.DBWT_ENCODING_BWA_BLOCKS,
}
_SHOWN = 12


def unsigned_view(buffer: Buffer, widths: Iterable[int]) -> memoryview:
    view = memoryview(buffer)
    if not is_unsigned(view) or view.itemsize not in widths:
        bits = " or ".join(str(8 * width) for width in widths)
        raise TypeError(
            f"items must be native unsigned integers of {bits} bits, not {view.format!r}"
        )
    if view.ndim != 1 or not view.c_contiguous:
        raise InvalidArgumentError("a buffer must be contiguous and have one dimension")
    return view


class Word:
    """A word in a compact encoding; see `packed` and `runs`. Plain words need no wrapping."""

    @releasing
    def __init__(self, symbols: WordLike) -> None:
        self._codec: str | None = None
        if isinstance(symbols, str):
            self._codec = "ascii" if symbols.isascii() else _UTF32
            encoded = memoryview(symbols.encode(self._codec, "surrogatepass"))
            symbols = encoded if self._codec == "ascii" else encoded.cast("I")
        view = unsigned_view(readable(symbols), _BY_WIDTH)
        self._width: int = view.itemsize
        self._buffers: list[Any] = [ffi.from_buffer(view)]
        self._descriptor: Any = ffi.new(
            "dbwt_word *",
            [ffi.sizeof("dbwt_word"), _BY_WIDTH[view.itemsize], self._buffers[0], len(view)],
        )

    @classmethod
    @releasing
    def packed(
        cls,
        data: Buffer,
        length: int,
        layout: Literal["packed", "bwa_packed", "bwa_blocks"] = "packed",
    ) -> "Word":
        """`length` symbols from 0 to 3, four to a byte with the first in the low bits.

        bwa's layouts, before and after `bwtupdate`, start at byte 40 of its .bwt file.
        """
        word, needed = cls(memoryview(data).cast("B")), ffi.new("uint64_t *")
        if layout not in _LAYOUTS:
            raise InvalidArgumentError(
                f"unknown layout {layout!r}; there are {', '.join(_LAYOUTS)}"
            )
        if lib.dbwt_encoded_size(_LAYOUTS[layout], length, needed) or needed[0] > len(word):
            raise InvalidArgumentError(f"{len(word)} bytes do not hold {length} symbols")
        word._descriptor.encoding, word._descriptor.length = _LAYOUTS[layout], length
        return word

    @classmethod
    @releasing
    def runs(cls, heads: str | Buffer, lengths: Iterable[int]) -> "Word":
        """Each byte or ASCII character of `heads`, repeated as often as `lengths` says."""
        word = cls(heads)
        try:
            view = unsigned_view(lengths, [8])
        except TypeError:
            view = memoryview(array("Q", iter(lengths)))
        if word._width != 1 or len(view) != len(word):
            raise InvalidArgumentError("each run needs a head of one byte, and a length")
        word._buffers.append(ffi.from_buffer("uint64_t[]", view))
        raw = word._descriptor
        raw.encoding, raw.run_lengths, raw.run_count = (
            lib.DBWT_ENCODING_RUNS,
            word._buffers[1],
            len(view),
        )
        # The library refuses a sum that does not fit.
        raw.length = min(sum(word._buffers[1]), sys.maxsize)
        return word

    def __len__(self) -> int:
        return int(self._descriptor.length)

    def __repr__(self) -> str:
        raw = self._descriptor
        if layout := next((name for name, code in _LAYOUTS.items() if code == raw.encoding), None):
            return f"Word.packed(..., {len(self)}, {layout!r})"
        has_runs = raw.encoding == lib.DBWT_ENCODING_RUNS
        count = raw.run_count if has_runs else len(self)
        more = ", ..." if count > _SHOWN else ""
        start = ffi.buffer(self._buffers[0], min(count, _SHOWN) * self._width)
        symbols = finish_text(self, bytearray(start))
        shown = repr(symbols.tolist() if isinstance(symbols, array) else symbols)
        shown += "..." if more else ""
        if has_runs:
            lengths = ", ".join(str(raw.run_lengths[run]) for run in range(min(count, _SHOWN)))
            return f"Word.runs({shown}, [{lengths}{more}])"
        return f"Word({shown}, length {len(self)})" if more else f"Word({shown})"


def as_word(word: WordLike) -> Word:
    return word if isinstance(word, Word) else Word(word)


def new_text(word: Word) -> bytearray:
    return bytearray(len(word) * word._width)


def finish_text(word: Word, text: bytearray) -> Text:
    if word._codec is not None:
        return text.decode(word._codec, "surrogatepass")
    return bytes(text) if word._width == 1 else array("H" if word._width == 2 else "I", text)
