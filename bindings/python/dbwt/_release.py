"""Keeps an exception from holding on to the caller's buffers."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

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
            entry = error.__traceback__
            while entry and (entry := entry.tb_next):
                if entry.tb_frame.f_globals.get("__package__") == __package__:
                    entry.tb_frame.clear()
            raise

    return wrapper
