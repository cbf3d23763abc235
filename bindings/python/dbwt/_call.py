"""One call into the library: its options, its callbacks and its status."""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, Literal, TypedDict

from ._callbacks import c_callback, signal_poll, stopped_at_exit
from ._errors import BY_STATUS, Error, InvalidArgumentError
from ._native import ffi, lib
from ._word import Word

# Each report takes the GIL, which another thread may hold for 5 ms.
_REPORT_INTERVAL_MS = 50
_MESSAGE_BYTES = 256
_ENGINES = {
    "auto": lib.DBWT_ENGINE_AUTO,
    "contraction": lib.DBWT_ENGINE_CONTRACTION,
    "splay": lib.DBWT_ENGINE_SPLAY,
    "naive": lib.DBWT_ENGINE_NAIVE,
    "runs": lib.DBWT_ENGINE_RUNS,
}

# Pages that are never written then cost nothing.
uncleared: Callable[..., Any] = ffi.new_allocator(should_clear_after_alloc=False)


class Options(TypedDict, total=False):
    """The keywords that every function takes."""

    threads: int
    """The most threads to use. Default: 1."""
    engine: Literal["auto", "contraction", "splay", "naive", "runs"]
    """The algorithm that finds nice positions. All give the same answers."""
    primary_index: bool
    """Count positions and elements from 0, in and out of the call."""
    sentinel_last: bool
    """The sentinel sorts after every symbol, as in bowtie."""
    sentinel: str | bytes | int
    """Of a collection, such as "$". A column that lacks it, or has a smaller symbol, is refused."""
    within: range
    """The positions to search or trace: not empty, and in steps of 1."""
    memory_limit: int
    """The most bytes of scratch memory. Less memory costs passes."""
    memory_budget: int
    """Take up to this many bytes of it, beyond the default, where that saves passes."""
    progress: Callable[[float], object]
    """Is told the fraction done. An exception from it ends the call, and comes out of it."""


def library_version() -> str:
    version: bytes = ffi.string(lib.dbwt_version_string())
    return version.decode()


class Call:
    def __init__(self, options: Options, flags: int = 0) -> None:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        engine, first = options.get("engine", "auto"), int(not options.get("primary_index"))
        if engine not in _ENGINES:
            raise InvalidArgumentError(
                f"unknown engine {engine!r}; there are {', '.join(_ENGINES)}"
            )
        self._raised: BaseException | None = None
        self._message = ffi.new("char[]", _MESSAGE_BYTES)
        self._calls_back = False
        if progress := options.get("progress"):
            self._progress = self.callback("dbwt_progress_callback", progress)
        else:
            self._progress = signal_poll(self._remember)
        self._options = raw = ffi.new("dbwt_options *")
        raw.struct_size = ffi.sizeof("dbwt_options")
        raw.flags = flags | (0 if first else lib.DBWT_PRIMARY_INDEX)
        raw.flags |= lib.DBWT_SENTINEL_LAST if options.get("sentinel_last") else 0
        if (sentinel := options.get("sentinel")) is not None:
            raw.flags |= lib.DBWT_NAMED_SENTINEL
            raw.sentinel_symbol = ord(sentinel) if isinstance(sentinel, str | bytes) else sentinel
        raw.threads = options.get("threads", 1)
        raw.engine = _ENGINES[engine]
        raw.memory_limit = options.get("memory_limit", 0)
        raw.memory_budget = options.get("memory_budget", 0)
        raw.progress, raw.progress_interval_ms = self._progress, _REPORT_INTERVAL_MS
        raw.message, raw.message_size = self._message, _MESSAGE_BYTES
        if (within := options.get("within")) is not None:
            start = max(within.start, first)
            if within.step != 1 or within.stop <= start:
                raise InvalidArgumentError("within must hold a position, and have a step of 1")
            raw.range_start, raw.range_count = start, within.stop - start

    def callback(self, kind: str, function: Callable[..., object]) -> Any:
        """A C callback that drops its context, and cancels the call if `function` raises."""
        self._calls_back = True
        return c_callback(kind, function, self._remember)

    def _remember(self, error: BaseException) -> None:
        self._raised = self._raised or error

    def run(self, function: Callable[..., int], *arguments: object, allow: int = 0) -> bool:
        """True on success and False on the status `allow`. Any other raises."""
        raw = (item._descriptor if isinstance(item, Word) else item for item in arguments)
        if self._calls_back and not self._progress and threading.current_thread().daemon:
            # The interpreter's exit can stop the call only in a callback, and answers may be rare.
            self._progress = self.callback("dbwt_progress_callback", lambda _: None)
            self._options.progress = self._progress
        with stopped_at_exit() if self._calls_back else nullcontext():
            status = function(*raw, self._options)
        if self._raised is not None or status not in (lib.DBWT_OK, allow):
            raise self._raised or BY_STATUS.get(status, Error)(ffi.string(self._message).decode())
        return bool(status == lib.DBWT_OK)


def numbers(items: Any, count: int) -> list[int]:
    unpacked: list[int] = ffi.unpack(items, count)
    return unpacked
