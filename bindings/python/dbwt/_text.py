"""From words to texts and back."""

from collections.abc import Callable
from typing import NamedTuple, Unpack, overload

from ._call import Call, Options
from ._native import ffi, lib
from ._release import releasing
from ._word import Buffer, Text, WordLike, as_word, finish_text, new_text, unsigned_view


class Transformed(NamedTuple):
    """A BWT without its sentinel, and where that belongs."""

    word: Text
    position: int


@overload
def invert(word: str, position: int, **options: Unpack[Options]) -> str: ...
@overload
def invert(word: bytes | bytearray, position: int, **options: Unpack[Options]) -> bytes: ...
@overload
def invert(word: WordLike, position: int, **options: Unpack[Options]) -> Text: ...
@releasing
def invert(word: WordLike, position: int, **options: Unpack[Options]) -> Text:
    """The text whose BWT is `word` with the sentinel at `position`, or else `NotNiceError`."""
    return _decode(lib.dbwt_invert, word, position, options)


@overload
def invert_rotations(word: str, position: int, **options: Unpack[Options]) -> str: ...
@overload
def invert_rotations(
    word: bytes | bytearray, position: int, **options: Unpack[Options]
) -> bytes: ...
@overload
def invert_rotations(word: WordLike, position: int, **options: Unpack[Options]) -> Text: ...
@releasing
def invert_rotations(word: WordLike, position: int, **options: Unpack[Options]) -> Text:
    """Undo `transform_rotations`: the rotation in the row at `position`, or else `NotNiceError`."""
    return _decode(lib.dbwt_invert_rotations, word, position, options)


def _decode(function: Callable[..., int], word: WordLike, position: int, options: Options) -> Text:
    word = as_word(word)
    text = new_text(word)
    Call(options).run(function, word, position, ffi.from_buffer(text), len(word))
    return finish_text(word, text)


@releasing
def invert_into(word: WordLike, position: int, text: Buffer, **options: Unpack[Options]) -> None:
    """Like `invert`, into a writable buffer whose items are as wide as the word's."""
    word = as_word(word)
    view = unsigned_view(text, [word._width])
    output = ffi.from_buffer(view, require_writable=True)
    Call(options).run(lib.dbwt_invert, word, position, output, len(view))


def _rewrite(function: Callable[..., int], word: WordLike, options: Options) -> tuple[Text, int]:
    word, number = as_word(word), ffi.new("uint64_t *")
    output = new_text(word)
    Call(options).run(function, word, ffi.from_buffer(output), len(word), number)
    return finish_text(word, output), number[0]


@releasing
def transform(text: WordLike, **options: Unpack[Options]) -> Transformed:
    """The BWT of `text` followed by the sentinel."""
    return Transformed(*_rewrite(lib.dbwt_transform, text, options))


@releasing
def transform_rotations(text: WordLike, **options: Unpack[Options]) -> Transformed:
    """The last column of the sorted rotations of `text`, and the first row that is `text`."""
    return Transformed(*_rewrite(lib.dbwt_transform_rotations, text, options))


@releasing
def rotation_power(word: WordLike, **options: Unpack[Options]) -> int:
    """0 if `word` is no rotation BWT, 1 if it is that of a primitive word, k for a k-th power."""
    word, power = as_word(word), ffi.new("uint64_t *")
    Call(options).run(lib.dbwt_rotation_preimage, word, ffi.NULL, 0, power)
    return int(power[0])


@releasing
def rotation_preimage(word: WordLike, **options: Unpack[Options]) -> "Text | None":
    """The smallest text whose rotation BWT is `word`, if there is one."""
    text, power = _rewrite(lib.dbwt_rotation_preimage, word, options)
    return text if power else None
