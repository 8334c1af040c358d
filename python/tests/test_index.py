import random
import unicodedata
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import sufflex
from sufflex import Index


def places(documents: list[Any], pattern: Any) -> list[tuple[int, int, int]]:
    return [
        (number, start, start + len(pattern))
        for number, document in enumerate(documents)
        for start in range(len(document))
        if document[start : start + len(pattern)] == pattern
    ]


KINDS: dict[str, tuple[list[Any], Callable[[list[Any]], Any], Callable[[Any], Index]]] = {
    "str": (["a", "é", "😀", "\0", "\ufeff"], "".join, Index.from_texts),
    "bytes": ([0, 13, 10, 195, 255], bytes, Index.from_texts),
    "dna": (list("ACGT"), "".join, Index.from_sequences),
    "tokens": ([0, 10, 0x400, 0x428, 2**20 - 1], list, Index.from_tokens),
}


@pytest.mark.parametrize("kind", KINDS)
def test_searches_agree_with_a_scan(kind: str) -> None:
    letters, join, build = KINDS[kind]
    draw = random.Random(3)
    for _ in range(30):
        documents = [join(draw.choices(letters, k=draw.randrange(1, 40))) for _ in range(3)]
        patterns = [join(draw.choices(letters, k=draw.randrange(1, 4))) for _ in range(5)]
        index = build(documents)
        assert index.count_each(patterns).tolist() == [len(places(documents, p)) for p in patterns]
        for pattern in patterns:
            expected = places(documents, pattern)
            assert index.count(pattern) == len(expected)
            assert [row[:3] for row in index.find(pattern)] == expected
            assert all(row.text == pattern for row in index.find(pattern))
            after = [documents[number][end : end + 1] for number, _, end in expected]
            units = Counter(unit[0] if kind == "tokens" else unit for unit in after if unit)
            ordered = sorted(units.items(), key=lambda item: (-item[1], item[0]))
            assert list(map(tuple, index.following(pattern))) == ordered
        for repeat in index.repeats(min_length=2):
            assert documents[repeat.document][repeat.start : repeat.end] == repeat.text
            assert repeat.count == len(places(documents, repeat.text))


def test_places_are_slices_of_text_that_was_cleaned() -> None:
    texts = ["\ufeffone\r\nCafe\u0301 noir 😀\r\n", "", "😀\rcafé,  NOIR"]
    index = Index.from_texts(texts, unit="word", ignore_case=True)
    found = [texts[row.document][row.start : row.end] for row in index.find("café noir")]
    assert found == ["Cafe\u0301 noir", "café,  NOIR"]
    assert index.find("café noir")[0].text == unicodedata.normalize("NFC", found[0])
    assert (index.count("CAFÉ"), index.count("CAFÉ", ignore_case=False)) == (2, 0)


def test_the_options_of_a_search() -> None:
    index = Index.from_texts("grey, gray, Greyhound")
    assert index.count("grey", ignore_case=True) == 2
    assert index.count("grey", mismatches=1, word=True) == 2
    assert index.count("[Gg]r[ae]y", regex=True) == 3
    assert index.find("grey", edits=1)["distance"] == [0, 1, 1]
    assert "hound" in index and "cat" not in index


def test_sequences_have_names_and_strands() -> None:
    index = Index.from_sequences(["aacgu", "TTNAC"], names=["x", "y"], both_strands=True)
    found = [(index.names[row.document], row.start, row.strand) for row in index.find("AA")]
    assert found == [("x", 0, "+"), ("y", 0, "-")]
    assert (index.count("AA"), index.count("AA", both_strands=False)) == (2, 1)
    assert index.text(0) == "AACGT"
    assert Index.from_sequences("mkv*", alphabet="protein").count("KV") == 1


def test_tokens_come_in_any_shape() -> None:
    matrix = np.array([[1, 2, 3], [2, 3, 4]])
    assert Index.from_tokens(matrix).count_each(matrix[:, 1:]).tolist() == [2, 1]
    for one in (matrix.ravel(), [1, 2, 3, 2, 3, 4]):
        index = Index.from_tokens(one)
        assert (index.count(np.array([2, 3])), len(index), index.unit) == (2, 6, "token")
    assert Index.from_tokens([]).count([1]) == 0
    assert Index.from_tokens([0x400]).count([0x428], ignore_case=True) == 0


def test_the_other_questions() -> None:
    index = Index.from_texts("mississippi")
    assert index.longest_repeats()["text"] == ["issi"]
    assert index.longest_repeats().occurrences(0)["start"] == [1, 4]
    assert index.repeated_ranges(min_length=4)["text"] == ["ississi"]
    assert index.repeated_ranges(min_length=4, keep="first")["text"] == ["issi"]
    assert index.tandem_repeats(min_length=4)[0] == (7, 3, 2, 0, 1, 8, "iss")
    assert index.kmers(1, limit=2)["text"] == ["i", "s"]
    assert index.unique_substrings(max_length=1)["text"] == ["m"]
    assert np.array_equal(index.suffix_array(), sufflex.suffix_array("mississippi"))
    assert index.lcp_array().max() == index.statistics()["max_lcp"] == 4


@pytest.mark.parametrize("in_memory", [False, True])
def test_a_saved_index_opens(tmp_path: Path, command: Callable[..., str], in_memory: bool) -> None:
    Index.from_tokens([[5, 6], [7, 5, 6]], names=["a", "b"]).save(tmp_path / "tokens.sfx")
    tokens = Index.open(tmp_path / "tokens.sfx", in_memory=in_memory)
    tokens.verify()
    assert (tokens.find([5, 6])["start"], tokens.names) == ([0, 1], ["a", "b"])

    (tmp_path / "a.txt").write_bytes("é\r\nend".encode("utf-16"))
    command("index", tmp_path / "a.txt", "-o", tmp_path / "a.sfx")
    index = Index.open(tmp_path / "a.sfx", in_memory=in_memory)
    if in_memory:
        (tmp_path / "a.sfx").write_bytes(b"")
    assert index.find("end")[0][:3] == (0, 3, 6)


def test_an_index_of_the_first_format_says_what_places_count(repository: Path) -> None:
    with pytest.warns(sufflex.InputWarning, match="version 1"):
        assert len(Index.open(repository / "tests/formats/v1-text.sfx").repeats(min_length=1))


def test_a_guess_about_a_file_is_a_warning_on_the_callers_line(tmp_path: Path) -> None:
    (tmp_path / "a.txt").write_bytes("déjà vu, déjà lu".encode("latin-1"))
    with pytest.warns(sufflex.InputWarning, match="use `encoding`") as caught:
        assert Index.from_paths(tmp_path / "a.txt").count("déjà") == 2
    assert caught[0].filename == __file__


ANY: Any = Index
TEXT: Any = Index.from_texts("banana")
MISTAKES: list[tuple[Callable[[], object], type[Exception], str]] = [
    (lambda: ANY.from_texts(["a", None]), TypeError, "document 1 is NoneType"),
    (lambda: ANY.from_texts({"a": "b"}), TypeError, "one column"),
    (lambda: ANY.from_texts("\ud800"), UnicodeEncodeError, "surrogate"),
    (lambda: ANY.from_texts("a", unit="words"), ValueError, "choose from char, byte, word"),
    (lambda: ANY.from_texts("a", colour=1), TypeError, "'colour'"),
    (lambda: ANY.from_texts("a", both_strands=True), ValueError, "^`both_strands` needs DNA"),
    (lambda: ANY.from_texts("a" * 99_999, max_memory=1000), MemoryError, "`max_memory` is 1000"),
    (lambda: ANY.from_texts(["a", "b"], names=["x"]), ValueError, "2 in all, not 1"),
    (lambda: ANY.from_sequences(["AC", "A\nC"]), ValueError, "sequence 1: .* offset 1"),
    (lambda: ANY.from_tokens([2**20]), ValueError, "1,048,575"),
    (lambda: ANY.from_tokens([-1]), ValueError, "token ids"),
    (lambda: ANY.from_tokens([1]).count("a"), TypeError, "ids"),
    (lambda: ANY.from_paths("no such file"), FileNotFoundError, "no such file"),
    (lambda: ANY.from_paths([__file__, "no such file"]), FileNotFoundError, "no such file"),
    (lambda: ANY.open(__file__), ValueError, "not a saved index"),
    (lambda: TEXT.count(""), ValueError, "empty"),
    (lambda: TEXT.count(5), TypeError, "str or bytes, not int"),
    (lambda: TEXT.count("( --x", regex=True), ValueError, "--x"),
    (lambda: TEXT.count_each("ban"), TypeError, "many patterns"),
    (lambda: TEXT.repeats(min_length=-1), ValueError, "min_length"),
    (lambda: TEXT.repeats(limit="3"), TypeError, "limit"),
    (lambda: TEXT.kmers(0), ValueError, "`k=1` or more"),
    (lambda: TEXT.find("a")[3], IndexError, "no row 3"),
    (lambda: TEXT.save("no such folder/a.sfx"), FileNotFoundError, "no such folder"),
]


@pytest.mark.parametrize("mistake, kind, words", MISTAKES)
def test_a_mistake_is_an_ordinary_exception(
    mistake: Callable[[], object], kind: type[Exception], words: str
) -> None:
    with pytest.raises(kind, match=words):
        mistake()
