"""The keyword arguments that several functions share. They are named as the flags are."""

from collections.abc import Sequence
from typing import Literal, TypeAlias, TypedDict

Unit: TypeAlias = Literal["char", "byte", "word", "line", "template"]
Keep: TypeAlias = Literal["first", "none"]


class Resources(TypedDict, total=False):
    threads: int | None
    max_memory: int | None


class Building(Resources, total=False):
    unit: Unit | None
    ignore_case: bool
    both_strands: bool
    within: Literal["line", "sentence", "paragraph"] | None


class Reading(TypedDict, total=False):
    format: Literal[
        "auto", "text", "fasta", "fastq", "genbank", "jsonl", "csv", "tsv", "parquet", "raw"
    ]
    field: str | None
    id_field: str | None
    alphabet: Literal["dna", "protein"] | None
    encoding: str | None
    glob: str | Sequence[str] | None
    hidden: bool
    no_ignore: bool
    follow: bool


class ReadingAndBuilding(Reading, Building, total=False):
    pass


class Searching(TypedDict, total=False):
    regex: bool
    ignore_case: bool | None
    word: bool
    both_strands: bool | None
    mismatches: int
    edits: int | None
    iupac: bool


class Repeating(TypedDict, total=False):
    min_length: int | None
    max_length: int | None
    min_count: int
    min_documents: int
    kind: Literal["maximal", "supermaximal", "all"]
    matching: str | None
    sort: Literal["length", "count", "coverage", "position", "surprise"]
    distinct: bool
    limit: int | None


class Cloning(Reading, total=False):
    min_tokens: int
    min_lines: int
    min_copies: int
    max_gap: int
    language: str | Sequence[str] | None
    tests: Literal["last", "skip", "mixed"]
    all_groups: bool
    across: bool
    include_imports: bool
    include_comments: bool
    include_tables: bool
    include_boilerplate: bool
    include_minified: bool
    include_generated: bool
    max_memory: int | None
