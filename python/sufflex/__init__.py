"""See what repeats in a text, with an enhanced suffix array."""

from ._arrays import lcp_array, suffix_array
from ._native import __version__

__all__ = ["__version__", "lcp_array", "suffix_array"]
