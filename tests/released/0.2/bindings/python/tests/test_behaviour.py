"""What makes the binding native: buffers, exceptions, the GIL and Ctrl-C."""

import mmap
import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from array import array

import numpy as np
import pydivsufsort
import pytest

import dbwt

ANNNAA = [0, 3, 3, 3, 0, 0]
# 2^60 positions are nice, so a search of this word ends only when it is stopped.
ENDLESS = dbwt.Word.runs(b"ba", [1 << 61, 1])


@pytest.mark.parametrize(
    "word",
    [
        "annnaa",
        "é漢漢漢éé",
        b"annnaa",
        bytearray(b"annnaa"),
        memoryview(b"xannnaa")[1:],
        array("H", ANNNAA),
        np.array(ANNNAA, dtype=np.uint8),
        np.array(ANNNAA, dtype=np.uint32) << 30,
        np.frombuffer(b"annnaa", dtype="S1"),
        dbwt.Word.packed(b"\xfc\x00", 6),
        dbwt.Word.packed(array("I", [0x3F000000]), 6, "bwa_packed"),
        dbwt.Word.runs("ana", [1, 3, 2]),
        dbwt.Word.runs(b"ana", np.array([1, 3, 2], dtype=np.uint64)),
        dbwt.Word.runs(b"ana", np.array([1, 3, 2], dtype=np.int32)),
    ],
)
def test_every_kind_of_word(word):
    assert dbwt.nice_positions(word) == [3, 7]


def test_a_text_has_its_words_type():
    assert dbwt.invert("é漢漢漢éé", 7) == "漢é漢é漢é"
    assert dbwt.invert(np.array(ANNNAA, dtype=np.uint16), 7) == array("H", [3, 0] * 3)
    text = np.zeros(6, dtype=np.uint8)
    dbwt.invert_into(b"annbaa", np.int64(5), text)
    assert text.tobytes() == b"banana"


def test_buffers_are_not_copied_and_not_kept(tmp_path):
    path = tmp_path / "word"
    path.write_bytes(b"a" * 20_000_000)
    with path.open() as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        for word in [np.zeros(len(mapped), dtype=np.uint8), path.read_bytes(), mapped]:
            tracemalloc.start()
            assert dbwt.count_nice_positions(word) == 1
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            assert peak < 100_000


def test_an_error_leaves_an_mmap_free_to_close():
    with pytest.raises(dbwt.NotNiceError), mmap.mmap(-1, 6) as mapped:
        dbwt.invert(mapped, 1)


def test_empty_buffers():
    for word in [array("I"), np.zeros(0, dtype=np.uint16), dbwt.Word.runs(b"", [])]:
        assert dbwt.nice_positions(word) == [1]


def test_the_output_of_pydivsufsort():
    text = np.random.default_rng(1).integers(0, 256, 300_000, dtype=np.uint8)
    index, word = pydivsufsort.bw_transform(text)
    assert index in dbwt.nice_positions(word, primary_index=True, threads=2)
    assert not dbwt.is_nice(word, index + 1, primary_index=True)
    assert dbwt.invert(word, index, primary_index=True) == text.tobytes()
    assert dbwt.transform(text, primary_index=True) == (word.tobytes(), index)


def test_options():
    assert dbwt.nice_positions("annnaa", within=range(7), engine="splay") == [3]
    assert dbwt.nice_positions("annnaa", within=range(3, 99), primary_index=True) == [6]
    reports = []
    dbwt.nice_positions("annnaa", progress=reports.append)
    assert (reports[0], reports[-1]) == (0, 1)


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_budget_is_used():
    def peak_bytes(budget):
        program = (
            "import dbwt, random;"
            "word = bytes(random.choices(b'ACGT', k=10_007)) * 1000;"
            f"dbwt.count_nice_positions(word, engine='contraction', memory_budget={budget});"
            "print(open('/proc/self/status').read().split('VmPeak:')[1].split()[0])"
        )
        return 1024 * int(subprocess.check_output([sys.executable, "-c", program]))

    assert 15_000_000 < peak_bytes(30_000_000) - peak_bytes(0) < 30_000_000


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: dbwt.invert("annbaa", 4), dbwt.NotNiceError, "does not make"),
        (lambda: dbwt.invert_rotations("banana", 4), dbwt.NotNiceError, "any text's rotations"),
        (lambda: dbwt.invert_rotations("nnbaaa", 7), ValueError, "from 1 to the word's length"),
        (lambda: dbwt.is_nice("annbaa", 8), ValueError, "position must be"),
        (lambda: dbwt.nice_positions("ab" * 99, memory_limit=1), MemoryError, r"\d+ bytes"),
        (lambda: dbwt.nice_positions("a", engine="fast"), ValueError, "unknown engine"),
        (lambda: dbwt.nice_positions("a", thread=2), TypeError, "'thread'"),
        (lambda: dbwt.nice_positions("a", within=range(1)), ValueError, "must hold"),
        (lambda: dbwt.nice_positions(np.zeros(3)), TypeError, "unsigned"),
        (lambda: dbwt.nice_positions(np.zeros(3, dtype=np.int8)), TypeError, "unsigned"),
        (lambda: dbwt.nice_positions(np.zeros(3, dtype=">u2")), TypeError, "native"),
        (lambda: dbwt.nice_positions(np.zeros(6, dtype=np.uint8)[::2]), ValueError, "contiguous"),
        (lambda: dbwt.invert_into(b"a", 2, b"x"), BufferError, "writable"),
        (lambda: dbwt.Word.packed(b"\0", 5), ValueError, "do not hold"),
        (lambda: dbwt.is_nice(dbwt.Word.runs(b"ab", [1 << 63] * 2), 1), ValueError, "2\\^62"),
        (lambda: dbwt.census(2, 64), ValueError, "overflow"),
    ],
)
def test_errors(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_an_exception_from_a_callback_stops_the_call():
    def stop(batch):
        raise LookupError(batch[:2])

    with pytest.raises(LookupError, match="2, 4"):
        dbwt.stream_nice_positions(ENDLESS, stop)


def test_ctrl_c_stops_a_call():
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        dbwt.count_nice_positions(ENDLESS)


def test_other_threads_run_during_a_call():
    # With this interval the caller never yields the GIL of its own accord.
    interval, started, ran = sys.getswitchinterval(), threading.Event(), []
    other = threading.Thread(target=lambda: started.wait() and ran.append(True))
    other.start()
    reports = []

    def progress(fraction):
        reports.append(fraction)
        started.set()
        if ran or len(reports) > 200:
            raise InterruptedError

    sys.setswitchinterval(1000)
    try:
        with pytest.raises(InterruptedError):
            dbwt.count_nice_positions(ENDLESS, progress=progress)
    finally:
        sys.setswitchinterval(interval)
    assert len(reports) <= 200
    other.join()
