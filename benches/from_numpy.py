"""Time h of a million binary words of length 20 from NumPy, on one thread."""

import statistics
import timeit
from functools import partial

import numpy as np

import dbwt

WORDS = 1_000_000

print("| Array | ns a word |\n|---|---|")
for name in ("uint8", "int64"):
    words = np.random.default_rng(1).integers(0, 2, (WORDS, 20)).astype(name)
    times = timeit.repeat(partial(dbwt.count_nice_positions, words), number=1, repeat=7)
    print(f"| {name} | {statistics.median(times) * 1e9 / WORDS:.0f} |")
