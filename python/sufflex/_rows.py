"""The rows of each table.

`document` numbers the documents from 0, and `start` and `end` are a slice of that one as it was
given. A text is a `str`, or `bytes` or a list of ids if the documents were. It is as the index
holds it, so with LF for line ends and composed characters.
"""

from typing import Any, Literal, NamedTuple

# A column named `count` hides the method of that name, which mypy takes for a mistake.
# mypy: disable-error-code="assignment"


class Match(NamedTuple):
    """One place. `distance` is the number of edits, if the search allowed any."""

    document: int
    start: int
    end: int
    strand: Literal["+", "-"]
    distance: int | None
    text: Any


class Follower(NamedTuple):
    """A unit that comes next, and how often. Of a token, `text` is its id."""

    text: Any
    count: int


class Repeat(NamedTuple):
    """A string that occurs twice or more, at its first place."""

    length: int
    count: int
    documents: int
    document: int
    start: int
    end: int
    text: Any


class TandemRepeat(NamedTuple):
    """A run of adjacent copies of `motif`. The place is that of the whole run."""

    length: int
    period: int
    copies: int
    document: int
    start: int
    end: int
    motif: Any


class Kmer(NamedTuple):
    """A string of k units, at its first place."""

    count: int
    documents: int
    document: int
    start: int
    end: int
    text: Any


class UniqueSubstring(NamedTuple):
    """A string that occurs once, while every shorter part of it occurs again."""

    length: int
    document: int
    start: int
    end: int
    text: Any


class Passage(NamedTuple):
    """Two stretches that are alike but for small changes. `identity` runs from 0 to 1."""

    matched: int
    identity: float
    document: int
    start: int
    end: int
    other_document: int
    other_start: int
    other_end: int
    strand: Literal["+", "-"]
    text: Any
    other_text: Any


class Template(NamedTuple):
    """A kind of line, with `<*>` for what varies, and the first line of that kind."""

    id: int
    count: int
    share: float
    document: int
    line: int
    template: Any
    example: Any


class Line(NamedTuple):
    """The id of one line's template. Lines count from 1."""

    document: int
    line: int
    id: int


class Overlap(NamedTuple):
    """What a corpus holds of one test document, and the first place of its longest match."""

    document: int
    length: int
    covered: int
    share: float
    longest: int
    other_document: int | None
    other_start: int | None
    other_end: int | None
    other_name: str | None


class Copy(NamedTuple):
    """One copy of a clone. Groups, lines and columns count from 1, and ends are included."""

    group: int
    kind: Literal["exact", "renamed", "near"]
    tokens: int
    copies: int
    document: str
    start_line: int
    end_line: int
    start_column: int
    end_column: int
    text: str
