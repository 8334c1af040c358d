"""The index, and its questions."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _inputs, _native
from ._arrays import Integers, unsigned
from ._inputs import PathName, Texts
from ._options import Building, Keep, ReadingAndBuilding, Repeating, Resources, Searching
from ._rows import Follower, Kmer, Match, Passage, Repeat, TandemRepeat, UniqueSubstring
from ._table import Repeats, Table

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pattern: TypeAlias = str | bytes | Integers


class Index:
    """Documents with their suffix array and LCP array. Threads may share one.

    Make it with `from_texts`, `from_paths`, `from_sequences`, `from_tokens` or `open`.
    """

    def __init__(self, native: _native.Index) -> None:
        if not isinstance(native, _native.Index):
            raise TypeError("use Index.from_texts, from_paths, from_sequences, from_tokens or open")
        self._native = native

    @classmethod
    def _build(
        cls, corpus: _native.Corpus, names: Iterable[str] | None, options: Mapping[str, Any]
    ) -> Index:
        if names is not None:
            corpus = corpus.with_names([str(name) for name in _inputs.listed(names)])
        return cls(_native.Index.build(corpus, dict(options), False))

    @classmethod
    def from_texts(
        cls, texts: Texts, *, names: Iterable[str] | None = None, **options: Unpack[Building]
    ) -> Index:
        """Indexes one `str` or `bytes`, or each of many as a document.

        `unit` is "char" (the default for `str`), "byte", "word", "line" or "template".
        `ignore_case` folds case, and `within` keeps repeats inside a "line", "sentence" or
        "paragraph". `threads` limits the build, and so does `max_memory`, in bytes.
        """
        return cls._build(_inputs.of_texts(_inputs.listed(texts)), names, options)

    @classmethod
    def from_paths(
        cls, paths: PathName | Iterable[PathName], **options: Unpack[ReadingAndBuilding]
    ) -> Index:
        """Indexes files and folders, whose compression, encoding and format go by content.

        `field` takes a field or column of JSON, CSV or Parquet rows, and `id_field` names them.
        `format`, `encoding` and `alphabet` override the guesses. `glob`, `hidden`, `no_ignore` and
        `follow` choose among a folder's files. `both_strands` adds the reverse strand of DNA.
        The other options are those of `from_texts`. A guess gives an `InputWarning`.
        """
        reading, building = _inputs.split_reading(options)
        reading["max_memory"] = building.get("max_memory")
        return cls._build(_inputs.read(_inputs.listed(paths), reading)[0], None, building)

    @classmethod
    def from_sequences(
        cls,
        sequences: Texts,
        *,
        alphabet: Literal["dna", "protein"] = "dna",
        names: Iterable[str] | None = None,
        **options: Unpack[Building],
    ) -> Index:
        """Indexes bare residues, in either case. `both_strands` adds the reverse strand of DNA."""
        corpus = _native.Corpus.of_sequences(_inputs.listed(sequences), alphabet)
        return cls._build(corpus, names, options)

    @classmethod
    def from_tokens(
        cls,
        documents: Integers | Iterable[Integers],
        *,
        names: Iterable[str] | None = None,
        **options: Unpack[Resources],
    ) -> Index:
        """Indexes one sequence of token ids, or each of many. An id must be below 2**20.

        Patterns are then sequences of ids too, and places count tokens.
        """
        for name in options.keys() - Resources.__annotations__:
            raise TypeError(f"unexpected keyword argument '{name}'")
        many: Any = [documents]
        if not (
            isinstance(documents, np.ndarray) and documents.ndim == 1 and documents.dtype != "O"
        ):
            many = _inputs.listed(documents)
            many = [many] if many and isinstance(many[0], int | np.integer) else many
        corpus = _native.Corpus.of_tokens([unsigned(tokens, "token ids") for tokens in many])
        return cls._build(corpus, names, options)

    @classmethod
    def open(cls, path: PathName, *, in_memory: bool = False) -> Index:
        """Maps an index that `save` or `sufflex index` wrote, in next to no time.

        No program may change the file in place while it is mapped. With `in_memory` it is read and
        checked at once, and not needed afterwards.
        """
        native, note = _native.Index.open(path, in_memory)
        notes = [note] if note else []
        if not native.corpus.has_offsets:
            notes.append(f"{path} is of format version 1, so places count bytes of cleaned text")
        _inputs.warn(notes)
        return cls(native)

    def save(self, path: PathName) -> None:
        """Writes the index, text included, to one file, whole or not at all."""
        self._native.save(path)

    def verify(self) -> None:
        """Raises `ValueError` unless the checksums hold and the tables are those of the text."""
        self._native.verify()

    @property
    def unit(self) -> str:
        """What lengths count: "char", "byte", "word", "line", "template" or "token"."""
        return self._native.unit

    @cached_property
    def names(self) -> list[str]:
        """The name of each document."""
        return self._native.corpus.names()

    def text(self, document: int) -> Any:
        """A document as the index holds it: with LF for line ends, and composed characters."""
        return self._native.corpus.text(range(len(self._native.corpus))[document])

    def __len__(self) -> int:
        """How many suffixes there are: one for each unit, on each indexed strand."""
        return len(self._native)

    def __contains__(self, pattern: Pattern) -> bool:
        return self.count(pattern) > 0

    def __repr__(self) -> str:
        documents = len(self._native.corpus)
        return f"<sufflex.Index unit={self.unit!r} documents={documents} suffixes={len(self)}>"

    def __reduce__(self) -> Any:
        raise TypeError("an Index cannot be pickled; save it, and open it in each process")

    def count(self, pattern: Pattern, **options: Unpack[Searching]) -> int:
        """How often a pattern occurs, overlaps included. In an index of words it is a phrase.

        `ignore_case` and `both_strands` are as the index was built, unless they are given.
        `regex` reads the pattern as Rust's `regex` crate does, and `word` keeps whole words.
        `mismatches` allows substitutions, `edits` insertions and deletions too, and `iupac` reads
        the ambiguity codes of DNA.
        """
        return self._native.count(pattern, options)

    def count_each(
        self, patterns: Iterable[Pattern], **options: Unpack[Searching]
    ) -> NDArray[np.int64]:
        """The `count` of each pattern, which is several times faster than one by one."""
        if isinstance(patterns, str | bytes):
            raise TypeError("give many patterns, or call count for one")
        many = patterns.tolist() if isinstance(patterns, np.ndarray) else _inputs.listed(patterns)
        return self._native.count_each(many, options)

    def find(
        self, pattern: Pattern, *, limit: int | None = None, **options: Unpack[Searching]
    ) -> Table[Match]:
        """The places of a pattern in the order of the documents, with the options of `count`."""
        return Table(self._native.find(pattern, {**options, "limit": limit}), Match)

    def following(self, pattern: Pattern, *, limit: int | None = None) -> Table[Follower]:
        """The units that come next after a pattern, with their counts, the commonest first.

        An empty pattern gives every unit. The end of a document is no unit.
        """
        most = None if limit is None else _whole("limit", limit)
        return Table(self._native.following(pattern, most), Follower)

    def repeats(self, **options: Unpack[Repeating]) -> Repeats:
        """The strings that occur twice or more, the longest first.

        `min_length`, `max_length`, `min_count`, `min_documents` and the regex `matching` choose
        among them. `kind` is "maximal", "supermaximal" or "all", and `sort` is "length", "count",
        "coverage", "position" or "surprise". `distinct` leaves out the rows that add little to
        those above, and `limit` keeps the first.
        """
        return Repeats(self._native.repeats(options), Repeat)

    def longest_repeats(self, **options: Unpack[Repeating]) -> Repeats:
        """The longest of the `repeats`, and every tie."""
        return Repeats(self._native.longest_repeats(options), Repeat)

    def repeated_ranges(self, *, keep: Keep = "none", **options: Unpack[Repeating]) -> Table[Match]:
        """The stretches that `repeats` cover; with `keep="first"`, only what was seen before."""
        return Table(self._native.repeated_ranges(keep, options), Match)

    def tandem_repeats(
        self,
        *,
        min_period: int | None = None,
        max_period: int | None = None,
        **options: Unpack[Repeating],
    ) -> Table[TandemRepeat]:
        """The runs of adjacent copies. Lengths are of a whole run, and `min_count` of copies."""
        periods = {"min_period": min_period, "max_period": max_period}
        return Table(self._native.tandem_repeats({**options, **periods}), TandemRepeat)

    def kmers(
        self,
        k: int,
        *,
        min_count: int = 1,
        sort: Literal["count", "text"] = "count",
        limit: int | None = None,
    ) -> Table[Kmer]:
        """The different strings of `k` units, with their counts; canonical on both strands."""
        options = {"min_count": min_count, "sort": sort, "limit": limit}
        return Table(self._native.kmers(_whole("k", k), options), Kmer)

    def unique_substrings(
        self,
        *,
        min_length: int | None = None,
        max_length: int | None = None,
        sort: Literal["position", "length"] = "position",
        limit: int | None = None,
    ) -> Table[UniqueSubstring]:
        """The strings that occur once, while every shorter part of them occurs again."""
        options = {"min_length": min_length, "max_length": max_length, "sort": sort, "limit": limit}
        return Table(self._native.unique_substrings(options), UniqueSubstring)

    def passages(
        self, *, min_length: int | None = None, max_gap: int | None = None, limit: int | None = None
    ) -> Table[Passage]:
        """As `sufflex.passages` within one input, by the unit of this index."""
        options = {"min_length": min_length, "max_gap": max_gap, "limit": limit}
        return Table(self._native.passages(None, options), Passage)

    def suffix_array(self) -> NDArray[np.int64]:
        """The position of each suffix, in sorted order.

        Positions count units through all documents, with one position between neighbours.
        """
        return self._native.suffix_array()

    def lcp_array(self) -> NDArray[np.int64]:
        """How many units each suffix shares with the one before it; 0 for the first."""
        return self._native.lcp_array()

    def statistics(self) -> dict[str, int | float]:
        """Figures about the documents and the index."""
        return self._native.statistics()


def _whole(name: str, value: int) -> int:
    if not 0 <= operator.index(value) < 2**64:
        raise ValueError(f"{name} must lie between 0 and 2**64 - 1")
    return value
