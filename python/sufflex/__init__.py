"""See what repeats in a text, with an enhanced suffix array.

>>> texts = ["To be, or not to be", "Let it be, or not"]
>>> index = Index.from_texts(texts, unit="word", ignore_case=True)
>>> index.count("to be")
2
>>> longest = index.repeats(min_length=2)[0]
>>> texts[longest.document][longest.start : longest.end]
'be, or not'

Lengths count the index's units, and nothing matches across two documents. Long work releases the
GIL and stops on Ctrl-C.
"""

from ._arrays import lcp_array, suffix_array
from ._index import Index
from ._inputs import InputWarning
from ._jobs import dedup, dups, overlap, passages, templates
from ._native import __version__
from ._rows import (
    Copy,
    Follower,
    Kmer,
    Line,
    Match,
    Overlap,
    Passage,
    Repeat,
    TandemRepeat,
    Template,
    UniqueSubstring,
)
from ._table import Dups, Repeats, Table, Templates

__all__ = [
    "Copy",
    "Dups",
    "Follower",
    "Index",
    "InputWarning",
    "Kmer",
    "Line",
    "Match",
    "Overlap",
    "Passage",
    "Repeat",
    "Repeats",
    "Table",
    "TandemRepeat",
    "Template",
    "Templates",
    "UniqueSubstring",
    "__version__",
    "dedup",
    "dups",
    "lcp_array",
    "overlap",
    "passages",
    "suffix_array",
    "templates",
]
