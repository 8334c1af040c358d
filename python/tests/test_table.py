from typing import Any

import pandas
import polars
import pyarrow
import pytest

import sufflex
from sufflex import Index

PROSE = " ".join(f"word{number}" for number in range(60))
CODE = "def f(x):\n" + "".join(f"    if x > {n}:\n        x = g(x) + {n}\n" for n in range(9))
TEXT = Index.from_texts(["mississippi", "é missile"])
TOKENS = Index.from_tokens([1, 2, 1, 2, 3])
TABLES: list[sufflex.Table[Any]] = [
    TEXT.find("iss"),
    TEXT.find("absent"),
    TEXT.following("i"),
    TEXT.repeats(min_length=1),
    TEXT.repeats(min_length=1)[::-2],
    TEXT.tandem_repeats(min_length=2),
    TEXT.kmers(2),
    TEXT.unique_substrings(),
    TOKENS.repeats(min_length=1),
    TOKENS.following([2]),
    Index.from_texts(b"\xff\0\xff\0").repeats(min_length=1),
    sufflex.overlap([PROSE, "none"], [PROSE]),
    sufflex.passages(PROSE, PROSE),
    sufflex.templates("a 1\na 2\nb"),
    sufflex.templates("a 1\na 2\nb").lines(),
    sufflex.dups({"a.py": CODE, "b.py": CODE}),
]


@pytest.mark.parametrize("table", TABLES)
def test_arrow_has_the_same_rows(table: sufflex.Table[Any]) -> None:
    rows = [row._asdict() for row in table]
    assert len(rows) == len(table) and (rows or table is TABLES[1])
    assert pyarrow.table(table).to_pylist() == rows
    assert polars.DataFrame(table).to_dicts() == rows
    assert table.to_pandas().shape == (len(rows), len(table.columns))


def test_a_table_of_many_batches() -> None:
    table = Index.from_texts("a" * 40_000).find("a")
    assert pyarrow.table(table)["start"].to_pylist() == table["start"] == list(range(40_000))
    assert pyarrow.table(table[::-2])["start"].to_pylist() == list(range(39_999, 0, -2))
    assert (table[-1].start, table[10:][5].start, len(table[5:5])) == (39_999, 15, 0)


def test_rows_are_made_only_when_they_are_read() -> None:
    # All its rows' text would take 20 GB.
    table = Index.from_texts("a" * 200_000).repeats(min_length=1)
    assert len(table) == 199_999 and len(next(iter(table)).text) == 199_999
    assert repr(table).endswith("the first 10 of 199,999 rows")


def test_a_users_text_is_shown_as_text() -> None:
    table = Index.from_texts("<b>\x1b[2J</b> " * 2).repeats(min_length=5, limit=1)
    assert "<b>" not in table._repr_html_() and "&lt;b&gt;" in table._repr_html_()
    assert "\x1b" not in repr(table)


def test_columns_of_frames_are_inputs() -> None:
    texts = ["one two", "two"]
    for column in (pandas.Series(texts), polars.Series(texts), pyarrow.array(texts)):
        assert Index.from_texts(column).find("two")["document"] == [0, 1]
