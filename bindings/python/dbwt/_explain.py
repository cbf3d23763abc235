"""Why each position is nice or not, as text and as a picture."""

from dataclasses import dataclass
from typing import Unpack

from ._call import Call, Options, uncleared
from ._errors import InvalidArgumentError, OutOfMemoryError
from ._native import ffi, lib
from ._release import releasing
from ._theory import position_or_none
from ._word import Word, WordLike, as_word

# A longer answer takes a second call.
_FIRST_CAPACITY = 1 << 17


@dataclass(frozen=True, repr=False)
class Explanation:
    """Prints as `dbwt explain` does. A notebook shows its picture."""

    text: str
    svg: str | None
    """None for a word of runs that is too long to expand."""

    def __repr__(self) -> str:
        return self.text.removesuffix("\n")

    def _repr_svg_(self) -> str | None:
        return self.svg


@releasing
def explain(word: WordLike, position: int | None = None, **options: Unpack[Options]) -> Explanation:
    """The permutation, the bounds, and each position with its text or with what rules it out.

    With a position, it adds that one's witness and the permutation with the sentinel there.
    """
    word, at = as_word(word), position_or_none(position)
    text = _printed(word, at, lib.DBWT_EXPLAIN_TEXT, options)
    try:
        return Explanation(text, _printed(word, at, lib.DBWT_EXPLAIN_SVG, options))
    except (InvalidArgumentError, OutOfMemoryError):
        return Explanation(text, None)


def _printed(word: Word, position: int, form: int, options: Options) -> str:
    call, length = Call(options), ffi.new("uint64_t *", _FIRST_CAPACITY)
    while True:
        text = uncleared("char[]", length[0])
        arguments = word, position, form, text, len(text), length
        if call.run(lib.dbwt_explain, *arguments, allow=lib.DBWT_OUTPUT_TOO_SMALL):
            return bytes(ffi.buffer(text, length[0])).decode()
