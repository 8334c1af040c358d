"""From what a caller holds to a corpus."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from . import _native
from ._options import Reading

PathName: TypeAlias = str | os.PathLike[str]
Texts: TypeAlias = str | bytes | Iterable[str] | Iterable[bytes]
# Where either may stand, a `str` is a text, and a path is a `pathlib.Path`.
Input: TypeAlias = Texts | os.PathLike[str] | Iterable[os.PathLike[str]]


class InputWarning(UserWarning):
    """Something was guessed about a file, or left out of a folder."""


def listed(given: Any) -> list[Any]:
    """One item or many, as a list."""
    if isinstance(given, str | bytes | bytearray | os.PathLike):
        return [given]
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        raise TypeError(f"give the values or one column of this {type(given).__name__}")
    for method in ("to_pylist", "to_list"):
        if hasattr(given, method):
            return list(getattr(given, method)())
    return list(given)


def all_of(items: list[Any], kind: Any, wanted: str) -> list[Any]:
    for number, item in enumerate(items):
        if not isinstance(item, kind):
            raise TypeError(f"document {number} is {type(item).__name__}, not {wanted}")
    return items


def are_paths(items: list[Any]) -> bool:
    if not any(isinstance(item, os.PathLike) for item in items[:1]):
        return False
    all_of(items, os.PathLike, "a path like the first")
    return True


def of_texts(texts: list[Any]) -> _native.Corpus:
    if texts and isinstance(texts[0], bytes | bytearray):
        return _native.Corpus.of_bytes(all_of(texts, bytes | bytearray, "bytes like the first"))
    return _native.Corpus.of_texts(all_of(texts, str, "str"))


def read(
    paths: list[Any], reading: Mapping[str, Any], depth: int = 1
) -> tuple[_native.Corpus, list[int]]:
    """The corpus, and how many documents each path gave it."""
    if not paths:
        raise ValueError("no path was given")
    corpus, counts, notes = _native.Corpus.read(paths, dict(reading))
    warn(notes, depth + 1)
    return corpus, counts


def of_input(items: list[Any], reading: Mapping[str, Any]) -> _native.Corpus:
    if are_paths(items):
        return read(items, reading, depth=2)[0]
    refuse_reading(reading)
    return of_texts(items)


def refuse_reading(reading: Mapping[str, Any]) -> None:
    for name in reading:
        if name not in Reading.__annotations__:
            raise TypeError(f"unexpected keyword argument '{name}'")
        if reading[name]:
            raise TypeError(f"{name} is for files; a str is a text here, so give a pathlib.Path")


def split_reading(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options for reading files, and the others."""
    reading = {name: value for name, value in options.items() if name in Reading.__annotations__}
    return reading, {name: value for name, value in options.items() if name not in reading}


def warn(notes: Iterable[str], depth: int = 1) -> None:
    """`depth` counts the package's own calls, so that a warning shows the user's line."""
    for note in notes:
        warnings.warn(note, InputWarning, stacklevel=depth + 2)
