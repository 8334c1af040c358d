"""The installed Python package beside pydivsufsort and infini-gram. It stops if an answer differs.

    pip install . pydivsufsort infini-gram
    python benches/python.py [arrays] [counts] [--megabytes N]

The texts are those that corpora/fetch.sh puts in $SUFFLEX_CORPORA.
"""

import argparse
import os
import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pydivsufsort
from infini_gram.engine import InfiniGramEngine
from numpy.typing import NDArray

import sufflex

CORPORA = Path(os.environ.get("SUFFLEX_CORPORA", Path.home() / ".cache/sufflex-corpora"))
# infini-gram puts this token before each document.
SEPARATOR = 0xFFFF
DOCUMENT_TOKENS = 1000
PATTERNS = 10_000

Result = TypeVar("Result")


def timed(work: Callable[[], Result], runs: int) -> tuple[float, Result]:
    """The least time of some runs, and the last one's result."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def text_of(name: str, size: int) -> NDArray[np.uint8]:
    return np.fromfile(CORPORA / name, np.uint8, size)


def tokens_of(text: NDArray[np.uint8]) -> NDArray[np.uint16]:
    """An id for each word. The 50,000 ids are shared out in turn, as words first appear."""
    ids: dict[bytes, int] = {}
    words = text.tobytes().split()
    return np.array([ids.setdefault(word, len(ids) % 50_000) for word in words], np.uint16)


def our_arrays(data: NDArray[Any], threads: int | None) -> tuple[Any, Any]:
    suffixes = sufflex.suffix_array(data, threads=threads)
    return suffixes, sufflex.lcp_array(data, suffixes, threads=threads)


def their_arrays(data: NDArray[Any]) -> tuple[Any, Any]:
    suffixes = pydivsufsort.divsufsort(data)
    return suffixes, pydivsufsort.kasai(data, suffixes)


def arrays(size: int) -> None:
    print("| SA + LCP | Letters | pydivsufsort | sufflex | Times as fast | On one thread |")
    print("|---|--:|--:|--:|--:|--:|")
    texts: dict[str, NDArray[Any]] = {
        name: text_of(name, size) for name in ("english", "dna", "sources")
    }
    texts["word ids"] = tokens_of(texts["english"])
    ratios = []
    for name, data in texts.items():
        theirs, (suffixes, lcp) = timed(partial(their_arrays, data), 2)
        ours, found = timed(partial(our_arrays, data, None), 2)
        alone, _ = timed(partial(our_arrays, data, 1), 2)
        # Its LCP values are between a suffix and the next.
        assert np.array_equal(found[0], suffixes) and np.array_equal(found[1][1:], lcp[:-1]), name
        ratios.append(theirs / ours)
        print(
            f"| {name} | {len(data):,} | {theirs:.2f} s | {ours:.2f} s "
            f"| {theirs / ours:.1f} | {theirs / alone:.1f} |"
        )
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f}\n")


def infini_gram_of(documents: NDArray[np.uint16], folder: Path) -> InfiniGramEngine:
    """Its index of these tokens. Its own indexer takes only text, for a downloaded tokenizer."""
    joined = np.insert(documents, 0, SEPARATOR, axis=1).astype("<u2")
    joined.tofile(folder / "tokenized.0")
    (np.arange(len(joined), dtype="<u8") * joined[0].nbytes).tofile(folder / "offset.0")
    # It orders suffixes by their bytes, and keeps their offsets in as few bytes as will do.
    offsets = 2 * pydivsufsort.divsufsort(joined.byteswap().ravel()).astype("<u8")
    width = ((joined.nbytes - 1).bit_length() + 7) // 8
    offsets.view(np.uint8).reshape(-1, 8)[:, :width].tofile(folder / "table.0")
    # In memory and with no prefetching from disk, it is at its fastest.
    depths = {"ds_prefetch_depth": 0, "sa_prefetch_depth": 0, "od_prefetch_depth": 0}
    settings: dict[str, Any] = {"eos_token_id": 0, "load_to_ram": True, **depths}
    return InfiniGramEngine(str(folder), **settings)


def count_all(count: Callable[[Any], Any], patterns: list[list[int]]) -> list[Any]:
    return list(map(count, patterns))


def counts(size: int) -> None:
    tokens = tokens_of(text_of("english", size))
    documents = tokens[: len(tokens) - len(tokens) % DOCUMENT_TOKENS].reshape(-1, DOCUMENT_TOKENS)
    index, random = sufflex.Index.from_tokens(documents), np.random.default_rng(1)
    print(
        f"| Counting in {documents.size:,} tokens | infini-gram | `count` | Times as fast ", end=""
    )
    print("| `count_each` | Times as fast |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        engine = infini_gram_of(documents, Path(folder))
        for length in (1, 2, 5, 13):
            starts = random.integers(len(tokens) - length, size=PATTERNS)
            patterns = [tokens[start : start + length].tolist() for start in starts]
            theirs, expected = timed(partial(count_all, engine.count, patterns), 2)
            single, found = timed(partial(count_all, index.count, patterns), 2)
            batch, all_found = timed(partial(index.count_each, patterns), 2)
            assert found == all_found.tolist() == [answer["count"] for answer in expected], length
            each = [f"{seconds / PATTERNS * 1e6:.2f} µs" for seconds in (theirs, single, batch)]
            print(
                f"| {length}-grams | {each[0]} | {each[1]} | {theirs / single:.1f} "
                f"| {each[2]} | {theirs / batch:.1f} |"
            )


def main() -> None:
    parts = {"arrays": arrays, "counts": counts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help="arrays or counts; the default is both")
    parser.add_argument("--megabytes", type=float, default=40, help="how much of each text")
    arguments = parser.parse_args()
    for name in arguments.parts or parts:
        parts[name](int(arguments.megabytes * 1e6))


if __name__ == "__main__":
    main()
