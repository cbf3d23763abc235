"""Keeps an exception from holding on to the caller's buffers."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from ._errors import OutOfMemoryError

# Python's own error has no message.
_NO_ROOM = "no memory for the answer: this function expands the word, or lists all its positions"

_Parameters = ParamSpec("_Parameters")
_Result = TypeVar("_Result")


def releasing(function: Callable[_Parameters, _Result]) -> Callable[_Parameters, _Result]:
    """For each public function that takes a buffer.

    A traceback keeps our frames and the views in them. An mmap with a view cannot close, and the
    BufferError from its `with` would hide the real error.
    """

    @wraps(function)
    def wrapper(*arguments: _Parameters.args, **keywords: _Parameters.kwargs) -> _Result:
        try:
            return function(*arguments, **keywords)
        except BaseException as error:
            del arguments, keywords
            entry, is_ours = error.__traceback__, False
            while entry and (entry := entry.tb_next):
                if is_ours := entry.tb_frame.f_globals.get("__package__") == __package__:
                    entry.tb_frame.clear()
            if is_ours and type(error) is MemoryError:
                raise OutOfMemoryError(_NO_ROOM) from None
            raise

    return wrapper
