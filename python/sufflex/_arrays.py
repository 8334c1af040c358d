"""The suffix array and the LCP array by themselves."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

Integers: TypeAlias = Sequence[int] | NDArray[np.integer[Any]]
Letters: TypeAlias = str | bytes | bytearray | memoryview | Integers


def suffix_array(data: Letters, *, threads: int | None = None) -> NDArray[np.uint32]:
    """The starts of the suffixes of `data`, in sorted order.

    `data` is bytes, a `str`, or integers of any width and sign. Bytes and contiguous arrays of up
    to 32 bits with no negative value are read where they are, and must not change meanwhile.

    >>> suffix_array(b"banana").tolist()
    [5, 3, 1, 0, 4, 2]
    """
    return _native.suffix_array(_letters(data), threads)


def lcp_array(
    data: Letters, suffixes: Integers, *, threads: int | None = None
) -> NDArray[np.uint32]:
    """For each of `suffixes`, how many letters it shares with the one before; 0 for the first.

    `suffixes` must be the `suffix_array` of `data`.

    >>> lcp_array(b"banana", suffix_array(b"banana")).tolist()
    [0, 1, 3, 0, 0, 2]
    """
    return _native.lcp_array(_letters(data), unsigned(suffixes, "suffixes"), threads)


def unsigned(values: Integers, what: str) -> NDArray[np.uint32]:
    """The same values in 32 bits."""
    array = _integers(values, what)
    if not _fits(array):
        raise ValueError(f"{what} must lie between 0 and 2**32 - 1")
    return array.view(np.uint32) if array.itemsize == 4 else array.astype(np.uint32)


def _letters(data: Letters) -> NDArray[np.unsignedinteger[Any]]:
    """Unsigned integers of up to 32 bits that are in the same order as `data`."""
    if isinstance(data, str):
        if not data.isascii():
            return np.frombuffer(data.encode("utf-32-le", "surrogatepass"), "<u4")
        data = data.encode()
    array = _integers(data, "data")
    if not _fits(array):
        return np.unique(array, return_inverse=True)[1].astype(np.uint32)
    return array.astype(np.uint32) if array.itemsize > 4 else array.view(f"u{array.itemsize}")


def _integers(values: Letters, what: str) -> NDArray[np.integer[Any]]:
    array = np.asarray(memoryview(values) if isinstance(values, bytes) else values)
    if array.ndim == 1 and array.size == 0:
        return np.empty(0, np.uint32)
    if array.ndim == 0 or array.dtype.kind not in "iu":
        found = type(values).__name__ + (f" of {array.dtype}" if array.ndim else "")
        raise TypeError(f"{what} must be a sequence of integers, not {found}")
    if array.ndim > 1:
        raise ValueError(f"{what} must have one dimension, not {array.ndim}")
    return np.require(array, array.dtype.newbyteorder("="), ["C", "A"])


def _fits(array: NDArray[np.integer[Any]]) -> bool:
    if array.dtype.kind == "i" and array.min() < 0:
        return False
    return array.itemsize <= 4 or int(array.max()) < 2**32
