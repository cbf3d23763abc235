"""Samples of the suffix array and of its inverse, from the BWT alone."""

from array import array
from collections.abc import Callable
from typing import Unpack

from ._call import Call, Options
from ._errors import InvalidArgumentError
from ._native import ffi, lib
from ._release import releasing
from ._word import WordLike, as_word


@releasing
def sample_suffix_array(
    word: WordLike, position: int, interval: int = 32, **options: Unpack[Options]
) -> "array[int]":
    """The offset of the suffix in each row that is a multiple of `interval`, or else `NotNiceError`.

    Rows and offsets count from 0, over all n + 1 suffixes of the text whose BWT is `word` with the
    sentinel at `position`.
    """
    return _sample(lib.dbwt_sample_suffix_array, word, position, interval, options)


@releasing
def sample_inverse_suffix_array(
    word: WordLike, position: int, interval: int = 32, **options: Unpack[Options]
) -> "array[int]":
    """Like `sample_suffix_array`: the row of the suffix at each multiple of `interval`."""
    return _sample(lib.dbwt_sample_inverse_suffix_array, word, position, interval, options)


def _sample(
    function: Callable[..., int], word: WordLike, position: int, interval: int, options: Options
) -> "array[int]":
    if interval < 1:
        raise InvalidArgumentError("the interval must be at least 1")
    word = as_word(word)
    samples = array("Q", [0]) * (len(word) // interval + 1)
    with ffi.from_buffer("uint64_t[]", samples) as output:
        Call(options).run(function, word, position, interval, output, len(samples))
    return samples
