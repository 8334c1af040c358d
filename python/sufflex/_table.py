"""Lazy tables."""

from __future__ import annotations

import copy
import html
import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, SupportsIndex, TypeVar, overload

from . import _native
from ._rows import Copy, Line, Match, Repeat, Template

if TYPE_CHECKING:
    from typing_extensions import Self

Row = TypeVar("Row", bound=NamedTuple)

_SHOWN_ROWS = 10
_SHOWN_WIDTH = 60
_MOST_FETCHED = 4096


# It is no `Sequence`, since Polars would then read it row by row.
class Table(Generic[Row]):
    """Rows that are made when they are read. Each is a named tuple.

    It has a length, and can be iterated, indexed and sliced. `pyarrow.table(table)`,
    `polars.DataFrame(table)` and `table.to_pandas()` take it with no loop in Python.
    """

    def __init__(self, rows: _native.Rows, row_type: type[Row]) -> None:
        self._rows = rows
        self._row_type = row_type
        self._numbers = range(rows.len)

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return self._row_type._fields

    @property
    def total(self) -> int:
        """How many rows there would be with no limit and no slice."""
        return self._rows.total

    def __len__(self) -> int:
        return len(self._numbers)

    def __iter__(self) -> Iterator[Row]:
        left, wanted = self._numbers, _SHOWN_ROWS
        while left:
            tuples = self._rows.tuples(_spelled(left[:wanted]))
            yield from map(self._row_type._make, tuples)
            left, wanted = left[len(tuples) :], min(4 * wanted, _MOST_FETCHED)

    @overload
    def __getitem__(self, key: SupportsIndex) -> Row: ...
    @overload
    def __getitem__(self, key: slice) -> Self: ...
    @overload
    def __getitem__(self, key: str) -> list[Any]: ...
    def __getitem__(self, key: SupportsIndex | slice | str) -> Row | Self | list[Any]:
        """A row by its number, a table by a slice, or a column by its name."""
        if isinstance(key, slice):
            part = copy.copy(self)
            part._numbers = self._numbers[key]
            return part
        if isinstance(key, str):
            if key not in self.columns:
                raise KeyError(f"{key!r} is no column; choose from {', '.join(self.columns)}")
            return list(map(operator.attrgetter(key), self))
        return self._row_type._make(self._rows.tuples((self._number(key), 1, 1))[0])

    def _number(self, row: SupportsIndex) -> int:
        if not -len(self) <= operator.index(row) < len(self):
            raise IndexError(f"there is no row {row} in a table of {len(self)}")
        return self._numbers[row]

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The rows as a stream of Arrow batches."""
        return self._rows.stream(self.columns, _spelled(self._numbers))

    def to_pandas(self) -> Any:
        """The rows as a pandas `DataFrame`. It needs pandas and pyarrow."""
        import pyarrow

        return pyarrow.table(self).to_pandas()

    def _preview(self) -> tuple[list[list[str]], str]:
        rows = [[_shown(value) for value in row] for row in self[:_SHOWN_ROWS]]
        count = f"{len(self):,} row{'' if len(self) == 1 else 's'}"
        first = f"the first {len(rows)} of " if len(rows) < len(self) else ""
        return rows, first + count + (f" ({self.total:,} in all)" if self.total > len(self) else "")

    def __repr__(self) -> str:
        rows, caption = self._preview()
        lines = [list(self.columns), *rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        padded = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
        return "\n".join([*padded, caption])

    def _repr_html_(self) -> str:
        rows, caption = self._preview()
        lines = [("th", list(self.columns)), *(("td", row) for row in rows)]
        style = "text-align: left; white-space: pre-wrap"
        cells = (
            "".join(f'<{tag} style="{style}">{html.escape(cell)}</{tag}>' for cell in line)
            for tag, line in lines
        )
        head, *body = (f"<tr>{line}</tr>" for line in cells)
        # The classes keep a notebook from taking dollar signs for mathematics.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<thead>{head}</thead><tbody>{''.join(body)}</tbody></table><small>{caption}</small>"
        )


def _spelled(numbers: range) -> tuple[int, int, int]:
    return (numbers.start, numbers.step, len(numbers)) if numbers else (0, 1, 0)


def _shown(value: object) -> str:
    """One short line. `repr` makes control characters harmless."""
    if isinstance(value, float):
        return f"{value:.3f}"
    text = repr(value[: _SHOWN_WIDTH + 1] if isinstance(value, str | bytes | list) else value)
    return text if len(text) <= _SHOWN_WIDTH else text[: _SHOWN_WIDTH - 1] + "…"


class Repeats(Table[Repeat]):
    """The table of `Index.repeats`."""

    def occurrences(self, row: SupportsIndex) -> Table[Match]:
        """Every place of the repeat in a row."""
        return Table(self._rows.details(self._number(row)), Match)


class Templates(Table[Template]):
    """The table of `templates`."""

    def lines(self) -> Table[Line]:
        """The id of each line's template."""
        return Table(self._rows.details(0) if self._rows.len else self._rows, Line)


class Dups(Table[Copy]):
    """The table of `dups`, with a row for each copy.

    It also has how many `files` and `lines` were compared, the `duplicated_lines` that lie in any
    copy, and the `removable_lines` that would go if one copy of each group stayed.
    """

    def __init__(self, rows: _native.Rows, counts: list[int]) -> None:
        super().__init__(rows, Copy)
        self.files, self.lines, self.duplicated_lines, self.removable_lines = counts
