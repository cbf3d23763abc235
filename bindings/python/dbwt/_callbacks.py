"""Python functions as C callbacks, and what those need from the interpreter."""

import atexit
import ctypes
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from ._native import ffi

# How long the interpreter's exit waits for a callback that blocks.
_EXIT_PATIENCE_S = 2.0
_CTYPES: dict[str, Any] = {"double": ctypes.c_double, "size_t": ctypes.c_size_t}

_exiting = threading.Event()
_daemon_calls: set[object] = set()


def c_callback(
    kind: str, function: Callable[..., object], on_error: Callable[[BaseException], None]
) -> Any:
    """A C function that drops its context, and cancels the call if `function` raises."""

    def forward(_context: object, *arguments: object) -> int:
        _leave_if_exiting()
        function(*arguments)
        return 0

    try:
        return ffi.callback(kind, forward, error=1, onerror=lambda _, error, __: on_error(error))
    except MemoryError:
        # cffi wants memory that is both writable and executable, which a hardened process lacks.
        return _through_ctypes(kind, forward, on_error)


def _through_ctypes(
    kind: str, forward: Callable[..., int], on_error: Callable[[BaseException], None]
) -> Any:
    types = ffi.typeof(kind).args

    def guarded(*raw: object) -> int:
        try:
            pairs = zip(types, raw, strict=True)
            return forward(*(ffi.cast(t, x or 0) if t.kind == "pointer" else x for t, x in pairs))
        except BaseException as error:
            on_error(error)
            return 1

    parameters = (ctypes.c_void_p if t.kind == "pointer" else _CTYPES[t.cname] for t in types)
    closure = ctypes.CFUNCTYPE(ctypes.c_int32, *parameters)(guarded)
    address = ctypes.c_void_p.from_buffer(closure).value
    # The destructor does nothing but keep the closure alive.
    return ffi.gc(ffi.cast(kind, address), lambda _: closure)


def signal_poll(on_error: Callable[[BaseException], None]) -> Any:
    """A progress callback in which Python can raise a pending KeyboardInterrupt, or else NULL."""
    if threading.current_thread() is not threading.main_thread():
        return ffi.NULL
    try:
        return ffi.callback(
            "dbwt_progress_callback", lambda *_: 0, error=1, onerror=lambda _, e, __: on_error(e)
        )
    except MemoryError:
        # ctypes would drop the exception. Without a callback it is raised after the call.
        return ffi.NULL


def _leave_if_exiting() -> None:
    if _exiting.is_set() and threading.current_thread().daemon:
        raise SystemExit


@contextmanager
def stopped_at_exit() -> Iterator[None]:
    """For a call with callbacks.

    Once the interpreter shuts down, it ends a daemon thread that asks for the GIL by unwinding its
    stack, which aborts the process inside the library. So such a call is cancelled before that.
    """
    token = object()
    if threading.current_thread().daemon:
        _daemon_calls.add(token)
    try:
        _leave_if_exiting()
        yield
    finally:
        _daemon_calls.discard(token)


@atexit.register
def _stop_daemon_calls() -> None:
    _exiting.set()
    deadline = time.monotonic() + _EXIT_PATIENCE_S
    while _daemon_calls and time.monotonic() < deadline:
        time.sleep(0.005)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_daemon_calls.clear)
