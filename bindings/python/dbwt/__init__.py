"""Find where inserting the sentinel $ makes a word a Burrows-Wheeler transform.

>>> nice_positions("annnaa")
[3, 7]
>>> invert("annbaa", 5)
'banana'

`verify("ref.fa").sound` says whether an aligner's whole index is sound.

A word is a str, a `Word`, or a sequence or array of integers from 0 to 2^32 - 1. Contiguous buffers
of bytes or of unsigned 16- or 32-bit integers are read in place, and must not change meanwhile:
bytes, mmap, a NumPy array. Other integers are copied into the narrowest of those types.
Every symbol is an ordinary one, "$" too. A text comes back as str for a str, as an array for wide
integers, and otherwise as bytes. A list of numbers takes about 40 bytes an item; the functions
that end in `_array` take 8, and `numpy.asarray` shares their memory.

Every function takes the keywords of `Options`, releases the GIL, and stops on Ctrl-C. Positions
count from 1; with `primary_index=True` they count from 0, as libsais and pydivsufsort do.
"""

from ._arrays import cycle_counts_array, nice_positions_array, standard_permutation_array
from ._call import Options, library_version
from ._census import CensusRow, census, census_words
from ._collection import (
    Collection,
    check_collection,
    collection_nice_positions,
    invert_collection,
    invert_collection_into,
    string_lengths,
)
from ._errors import Error, InvalidArgumentError, NotNiceError, OutOfMemoryError
from ._explain import Explanation, explain
from ._index import CheckedIndex, Finding, IndexReport, verify
from ._nice import (
    count_nice_positions,
    is_nice,
    max_nice_positions,
    nice_positions,
    stream_nice_positions,
)
from ._samples import sample_inverse_suffix_array, sample_suffix_array
from ._text import (
    Transformed,
    invert,
    invert_into,
    invert_rotations,
    rotation_power,
    rotation_preimage,
    transform,
    transform_rotations,
)
from ._theory import (
    Bounds,
    PseudoCycle,
    Step,
    bad_cycles,
    bounds,
    check_pseudo_cycle,
    cycle_counts,
    cycles,
    permutation_sign,
    pseudo_cycles,
    standard_permutation,
    stream_pseudo_cycles,
    trace,
    witness,
)
from ._word import Word

__version__: str = library_version()

__all__ = [
    "Bounds",
    "CensusRow",
    "CheckedIndex",
    "Collection",
    "Error",
    "Explanation",
    "Finding",
    "IndexReport",
    "InvalidArgumentError",
    "NotNiceError",
    "Options",
    "OutOfMemoryError",
    "PseudoCycle",
    "Step",
    "Transformed",
    "Word",
    "bad_cycles",
    "bounds",
    "census",
    "census_words",
    "check_collection",
    "check_pseudo_cycle",
    "collection_nice_positions",
    "count_nice_positions",
    "cycle_counts",
    "cycle_counts_array",
    "cycles",
    "explain",
    "invert",
    "invert_collection",
    "invert_collection_into",
    "invert_into",
    "invert_rotations",
    "is_nice",
    "max_nice_positions",
    "nice_positions",
    "nice_positions_array",
    "permutation_sign",
    "pseudo_cycles",
    "rotation_power",
    "rotation_preimage",
    "sample_inverse_suffix_array",
    "sample_suffix_array",
    "standard_permutation",
    "standard_permutation_array",
    "stream_nice_positions",
    "stream_pseudo_cycles",
    "string_lengths",
    "trace",
    "transform",
    "transform_rotations",
    "verify",
    "witness",
]
