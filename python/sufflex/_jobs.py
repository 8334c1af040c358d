"""The work that needs no index from the caller."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Literal

from . import _inputs, _native
from ._inputs import Input, PathName
from ._options import Building, Cloning, Keep, Reading, ReadingAndBuilding, Unit
from ._rows import Overlap, Passage, Template
from ._table import Dups, Table, Templates

if TYPE_CHECKING:
    from typing_extensions import Unpack


def dedup(
    texts: Iterable[str],
    *,
    min_length: int | None = None,
    keep: Keep = "first",
    snap: Literal["word", "line"] | None = None,
    min_keep: int = 0,
    **options: Unpack[Building],
) -> list[str]:
    """`texts` without the passages that repeat in them, one string for each.

    A repeat is cut if it has `min_length` units: by default 200 characters, 50 words or 5 lines.
    `keep` says which copy stays, `snap` shrinks each cut to whole words or lines, and what is left
    between two cuts goes too if it is shorter than `min_keep`. The other options are those of
    `Index.from_texts`.

    >>> dedup(["Tides turn. Read more!", "Fog lifts! Read more!"], min_length=8)
    ['Tides turn. Read more!', 'Fog lifts!']
    """
    cutting = {"min_length": min_length, "keep": keep, "snap": snap, "min_keep": min_keep}
    return _native.dedup(_inputs.all_of(_inputs.listed(texts), str, "str"), options, cutting)


def overlap(
    test: Input,
    corpus: Input,
    *,
    min_length: int | None = None,
    unit: Unit | None = None,
    ignore_case: bool = False,
    both_strands: bool = False,
    test_field: str | None = None,
    **reading: Unpack[Reading],
) -> Table[Overlap]:
    """How much of each document of `test` occurs in `corpus`: one row for each, in order.

    Each side is texts, or `pathlib.Path`s. The files of the corpus are read a little at a time,
    with the options of `Index.from_paths`; `test_field` is the `field` of the test's files.
    A unit is covered if it lies in a run of `min_length` that the corpus holds, or if its whole
    document is there. The default is 13 words with case folded; once `unit` is given, case counts
    unless it is ignored.
    """
    tested = _inputs.of_input(_inputs.listed(test), {"field": test_field})
    options = {
        "min_length": min_length,
        "unit": unit,
        "ignore_case": ignore_case,
        "both_strands": both_strands,
    }
    others = _inputs.listed(corpus)
    if not _inputs.are_paths(others):
        return Table(_native.overlap(tested, _inputs.of_input(others, reading), options), Overlap)
    rows, notes = _native.overlap_with_files(tested, others, reading, options)
    _inputs.warn(notes)
    return Table(rows, Overlap)


def templates(
    log: Input,
    *,
    sort: Literal["count", "rare", "position"] = "count",
    **reading: Unpack[Reading],
) -> Templates:
    """The kinds of line in a log: one text, a list of lines or texts, or `pathlib.Path`s.

    >>> templates(["took 5 ms", "disk full", "took 12 ms"])["template"]
    ['took <*> ms', 'disk full']
    """
    corpus = _inputs.of_input(_inputs.listed(log), reading)
    return Templates(_native.templates(corpus, {"sort": sort}), Template)


def passages(
    first: Input,
    second: Input | None = None,
    *,
    min_length: int | None = None,
    max_gap: int | None = None,
    limit: int | None = None,
    **options: Unpack[ReadingAndBuilding],
) -> Table[Passage]:
    """The stretches that are alike but for small changes, between two inputs or within one.

    Both are texts, or both are `pathlib.Path`s, and each numbers its own documents from 0.
    Text goes by words with case folded unless `unit` is given, and DNA by both strands.
    A passage has `min_length` matched units (30 words, 100 bases), and ends where over `max_gap`
    in a row match nothing. The other options are those of `Index.from_paths`.
    """
    reading, building = _inputs.split_reading(options)
    ones = _inputs.listed(first)
    both = ones if second is None else ones + _inputs.listed(second)
    if _inputs.are_paths(both):
        corpus, counts = _inputs.read(both, reading)
        documents = sum(counts[: len(ones)])
    else:
        corpus, documents = _inputs.of_input(both, reading), len(ones)
    index = _native.Index.build(corpus, building, True)
    choosing = {"min_length": min_length, "max_gap": max_gap, "limit": limit}
    return Table(index.passages(None if second is None else documents, choosing), Passage)


def dups(
    code: PathName | Iterable[PathName] | Mapping[str, str],
    *,
    match: Literal["exact", "renamed", "near"] = "exact",
    **options: Unpack[Cloning],
) -> Dups:
    """The duplicated code in files and folders, or in a mapping from file names to their text.

    `match` says how alike copies must be. A clone has `min_tokens` (50), `min_lines` (5) and
    `min_copies` (2), and `language` chooses among the files. The other options are named as the
    flags of `sufflex dups`. No `sufflex.toml` is read.
    """
    reading, cloning = _inputs.split_reading(options)
    cloning["likeness"] = match
    if isinstance(code, Mapping):
        _inputs.refuse_reading(reading)
        corpus = _inputs.of_texts(_inputs.all_of(list(code.values()), str, "str"))
        named = corpus.with_names([os.fspath(name) for name in code])
        rows, counts, notes = _native.dups(named, cloning)
    else:
        rows, counts, notes = _native.dups_in_files(_inputs.listed(code), reading, cloning)
    _inputs.warn(notes)
    return Dups(rows, counts)
