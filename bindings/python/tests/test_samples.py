"""Suffix array samples, against sorted suffixes."""

import pytest

import dbwt


@pytest.mark.parametrize("text", ["", "banana", b"mississippi" * 9, "é漢Aé漢"])
@pytest.mark.parametrize("interval", [1, 3, 4, 1000])
def test_samples_are_those_of_the_sorted_suffixes(text, interval):
    offsets = sorted(range(len(text) + 1), key=lambda offset: text[offset:])
    rows = [offsets.index(offset) for offset in range(len(offsets))]
    word, position = dbwt.transform(text)
    assert list(dbwt.sample_suffix_array(word, position, interval)) == offsets[::interval]
    assert list(dbwt.sample_inverse_suffix_array(word, position, interval)) == rows[::interval]


def test_refusals():
    with pytest.raises(dbwt.NotNiceError):
        dbwt.sample_suffix_array("annbaa", 4, 2)
    with pytest.raises(dbwt.InvalidArgumentError):
        dbwt.sample_inverse_suffix_array("annbaa", 5, 0)
