"""The binding inside an interpreter that exits, is hardened, or wants its buffers back."""

import inspect
import mmap
import pickle
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest

import dbwt

PRELUDE = """
import dbwt, threading, time
ENDLESS = dbwt.Word.runs(b"ba", [1 << 61, 1])
"""


def run(program: str) -> subprocess.CompletedProcess[str]:
    command = [sys.executable, "-c", PRELUDE + program]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    "call",
    [
        "dbwt.count_nice_positions(ENDLESS)",
        "dbwt.count_nice_positions(ENDLESS, progress=lambda _: time.sleep(0.05))",
        "dbwt.stream_nice_positions(ENDLESS, len)",
    ],
)
def test_the_interpreter_exits_while_a_daemon_thread_is_in_a_call(call: str) -> None:
    outcome = run(f"""
class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.5)
time.lingering = Lingering()
threading.Thread(target=eval, args=[{call!r}, dict(globals(), Lingering=0)], daemon=True).start()
del Lingering
time.sleep(0.2)
""")
    assert (outcome.returncode, outcome.stderr) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="calls prctl")
def test_without_memory_that_is_writable_and_executable() -> None:
    outcome = run("""
import ctypes
PR_SET_MDWE = 65
if ctypes.CDLL(None).prctl(PR_SET_MDWE, *map(ctypes.c_ulong, [1, 0, 0, 0])):
    raise SystemExit(77)
reports = []
print(dbwt.nice_positions("annnaa"), dbwt.nice_positions_array("annnaa", progress=reports.append))
print(reports[-1], len(dbwt.pseudo_cycles("annnaa")))
dbwt.stream_nice_positions(ENDLESS, lambda batch: 1 / 0)
""")
    if outcome.returncode == 77:
        pytest.skip("needs Linux 6.3")
    assert outcome.stdout == "[3, 7] array('Q', [3, 7])\n1.0 4\n"
    assert outcome.stderr.endswith("ZeroDivisionError: division by zero\n")


def functions_of_a_word() -> list[str]:
    functions = (name for name in dbwt.__all__ if inspect.isfunction(getattr(dbwt, name)))
    return [
        name
        for name in functions
        if {"word", "text", "column"} & inspect.signature(getattr(dbwt, name)).parameters.keys()
    ]


@pytest.mark.parametrize("name", functions_of_a_word())
def test_no_error_keeps_an_mmap_from_closing(name: str) -> None:
    function = getattr(dbwt, name)
    assert pickle.loads(pickle.dumps(function)) is function
    required = [
        parameter.name
        for parameter in inspect.signature(function).parameters.values()
        if parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD
    ]
    others = {"position": 1, "consumer": len, "left": [], "right": []}
    for options, error in [({"engine": "none"}, ValueError), ({"progress": len}, TypeError)]:
        with pytest.raises(error), mmap.mmap(-1, 6) as word, mmap.mmap(-1, 6) as text:
            function(word, *(others.get(other, text) for other in required[1:]), **options)


@pytest.mark.parametrize(
    "call",
    [
        lambda mapped: dbwt.invert_into(b"annbaa", 4, mapped),
        lambda mapped: dbwt.Word.packed(mapped, 99),
        lambda mapped: dbwt.Word.runs(mapped, [1]),
        lambda mapped: dbwt.invert(dbwt.Word.packed(mapped, 6), 1),
    ],
)
def test_nor_does_one_from_a_word_or_an_output(call) -> None:
    with pytest.raises(dbwt.Error), mmap.mmap(-1, 6) as mapped:
        call(mapped)


def test_arrays_agree_with_lists() -> None:
    for word in ["", "annnaa", "banana", "b" * 99 + "a"]:
        assert dbwt.nice_positions_array(word).tolist() == dbwt.nice_positions(word)
        assert dbwt.cycle_counts_array(word).tolist() == dbwt.cycle_counts(word)
        for position in [None, 1]:
            expected = dbwt.standard_permutation(word, position)
            assert dbwt.standard_permutation_array(word, position).tolist() == expected


@pytest.mark.parametrize("function", [dbwt.nice_positions_array, dbwt.standard_permutation_array])
def test_numpy_takes_an_array_of_8_bytes_an_item_without_a_copy(function) -> None:
    word = b"b" * 1_000_000 + b"a"
    tracemalloc.start()
    answer = function(word)
    view = np.asarray(answer)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (view.dtype, view.ctypes.data) == (np.uint64, answer.buffer_info()[0])
    assert 500_000 < len(answer) < peak / 8 < 1.1 * len(answer)
