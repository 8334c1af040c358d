import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import sufflex

Command = Callable[..., str]


def assert_same(table: sufflex.Table[Any], jsonl: str, columns: str) -> None:
    expected = [json.loads(line) for line in jsonl.splitlines()]
    assert expected
    for column in columns.split():
        assert table[column] == [row[column] for row in expected], column


def test_dedup_keeps_the_callers_own_characters() -> None:
    texts = ["Cafe\u0301!\r\nRead more here", "Thé?\r\nRead more here", ""]
    assert sufflex.dedup(texts, min_length=8) == [texts[0], "Thé?", ""]
    assert sufflex.dedup(iter(texts), min_length=8, keep="none") == ["Cafe\u0301!", "Thé?", ""]
    assert sufflex.dedup([]) == []


def test_overlap_of_texts_and_of_files(tmp_path: Path) -> None:
    corpus = ["nothing", "é\r\nThe quick, brown FOX jumps"]
    path = tmp_path / "corpus.jsonl"
    path.write_text("".join(json.dumps({"body": text}) + "\n" for text in corpus))
    test = ["the quick brown fox sleeps", "no"]
    for table in (
        sufflex.overlap(test, corpus, min_length=3),
        sufflex.overlap(test, path, min_length=3, field="body"),
    ):
        assert [row[:6] for row in table] == [(0, 5, 4, 0.8, 4, 1), (1, 1, 0, 0.0, 0, None)]
        assert corpus[1][table[0].other_start : table[0].other_end] == "The quick, brown FOX"
    with pytest.raises(TypeError, match="pathlib.Path"):
        sufflex.overlap(test, str(path), field="body")


def test_templates_are_those_of_the_command(repository: Path, command: Command) -> None:
    log = repository / "corpora/server.log"
    expected = command("templates", log, "--format=jsonl")
    for given in (log, log.read_text()):
        assert_same(sufflex.templates(given), expected, "id count line template")
    lines = command("templates", log, "--rows=lines", "--format=jsonl")
    assert_same(sufflex.templates(log).lines(), lines, "line id")
    assert len(sufflex.templates([]).lines()) == 0


def test_passages_are_those_of_the_command(repository: Path, command: Command) -> None:
    paths = [repository / "corpora/prose.txt", repository / "corpora/retelling.txt"]
    expected = command("passages", *paths, "--min-length=15", "--offsets=chars", "--format=jsonl")
    inputs: list[Any] = [paths, [path.read_text() for path in paths]]
    for first, second in inputs:
        table = sufflex.passages(first, second, min_length=15)
        assert_same(table, expected, "matched start end other_start other_end")
        assert set(table["other_document"]) == {0}


def test_dups_are_those_of_the_command(repository: Path, command: Command) -> None:
    shop = repository / "corpora/shop"
    expected = command("dups", shop, "--no-config", "--match=near", "--format=jsonl")
    with pytest.warns(sufflex.InputWarning, match="skipped 1 file"):
        table = sufflex.dups(shop, match="near")
    assert_same(table, expected, "group kind tokens copies document start_line end_line")
    assert table.files == 3 and 0 < table.removable_lines < table.duplicated_lines < table.lines

    files = {path.name: path.read_text() for path in sorted(shop.glob("*.py"))}
    assert_same(sufflex.dups(files, match="near"), expected, "group start_line end_line")
    with pytest.raises(ValueError, match="`min_copies` must be 2"):
        sufflex.dups(files, min_copies=1)
    with pytest.raises(ValueError, match="choose from"):
        sufflex.dups(files, language="klingon")
