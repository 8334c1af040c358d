import os
import tracemalloc
from typing import Any

import numpy as np
import pydivsufsort
import pytest

import sufflex

WIDTHS = ["u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8"]


def naive(letters: Any) -> tuple[list[int], list[int]]:
    suffixes = sorted(range(len(letters)), key=lambda start: letters[start:])
    pairs = zip(suffixes, suffixes[1:], strict=False)
    shared = [len(os.path.commonprefix([letters[a:], letters[b:]])) for a, b in pairs]
    return suffixes, [0, *shared][: len(letters)]


def arrays(data: Any) -> tuple[list[int], list[int]]:
    suffixes = sufflex.suffix_array(data)
    return suffixes.tolist(), sufflex.lcp_array(data, suffixes).tolist()


@pytest.mark.parametrize("width", WIDTHS)
def test_integers_of_every_width_and_sign(width: str) -> None:
    random, limits = np.random.default_rng(1), np.iinfo(width)
    for values in ([0, 1, 2], [limits.min, 0, 5, limits.max]):
        for length in (0, 1, 2, 300):
            data = random.choice(np.array(values, width), length)
            assert arrays(data) == naive(data.tolist())
            assert arrays(data[::2]) == naive(data[::2].tolist())
            assert arrays(data.astype(data.dtype.newbyteorder())) == naive(data.tolist())


@pytest.mark.parametrize("data", [b"", b"a\0a\0", bytearray(b"abab"), "", "añaña😀", [3, -1, 3]])
def test_python_sequences(data: Any) -> None:
    assert arrays(data) == naive(list(data))


@pytest.mark.parametrize("width, letters", [("u1", 4), ("u1", 256), ("u2", 900), ("i4", 70_000)])
def test_the_arrays_are_those_of_pydivsufsort(width: str, letters: int) -> None:
    data = np.tile(np.random.default_rng(2).integers(letters, size=30_000).astype(width), 3)
    expected = pydivsufsort.divsufsort(data)
    # Its LCP values are between a suffix and the next.
    assert arrays(data) == (expected.tolist(), [0, *pydivsufsort.kasai(data, expected)[:-1]])
    assert np.array_equal(sufflex.lcp_array(data, expected), arrays(data)[1])


def test_python_makes_no_copy_of_the_text() -> None:
    texts: list[Any] = [bytes(100_000), np.zeros(100_000, "i4")]
    for data in texts:
        tracemalloc.start()
        sufflex.suffix_array(data)
        assert tracemalloc.get_traced_memory()[1] < 50_000
        tracemalloc.stop()


def test_bad_input_is_refused() -> None:
    wrong: Any
    for wrong in (None, 5, [1.5], ["a"], np.zeros(3)):
        with pytest.raises(TypeError, match="integers"):
            sufflex.suffix_array(wrong)
    with pytest.raises(ValueError, match="one dimension"):
        sufflex.suffix_array(np.zeros((2, 2), int))
    with pytest.raises(ValueError, match="threads"):
        sufflex.suffix_array(b"abc", threads=0)
    for wrong in ([0, 1], [0, 1, 2], [2, 1, -1], [2, 1, 2**40]):
        with pytest.raises(ValueError, match="suffixes"):
            sufflex.lcp_array(b"cba", wrong)
