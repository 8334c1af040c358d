"""The command's paths, read and written by Spark."""

import re

from pyspark.sql import DataFrame, SparkSession

FORMATS = ["parquet", "jsonl", "csv", "tsv", "orc"]
ENDINGS = {name: name for name in FORMATS} | {"json": "jsonl", "ndjson": "jsonl"}
# Spark's own defaults are not the CSV that other programs write: they lose spaces and line ends.
TABLE = {"header": "true", "multiLine": "true", "escape": '"'}
SPACES = {"ignoreLeadingWhiteSpace": "false", "ignoreTrailingWhiteSpace": "false"}
SOURCES = {
    "parquet": ("parquet", {}),
    "orc": ("orc", {}),
    "jsonl": ("json", {"ignoreNullFields": "false"}),
    "csv": ("csv", TABLE | SPACES),
    "tsv": ("csv", TABLE | SPACES | {"sep": "\t"}),
}


def format_by_name(path: str) -> str | None:
    found = re.search(r"\.(\w+?)(\.(gz|bz2|zst|zstd|lz4|snappy|deflate))?/?$", path.lower())
    return ENDINGS.get(found[1]) if found else None


def format_of(spark: SparkSession, paths: list[str]) -> str:
    """By the names of the paths, or else by those of the files in them."""
    formats = set(map(format_by_name, paths))
    if None in formats:
        formats = set(map(format_by_name, spark.read.text(paths).inputFiles()))
    found = formats.pop() if len(formats) == 1 else None
    if found is None:
        raise ValueError(
            f"{', '.join(paths)}: the files' names do not tell one format; give --input-format"
        )
    return found


def read(spark: SparkSession, paths: list[str], form: str, schema: str | None = None) -> DataFrame:
    source, options = SOURCES[form]
    # By default, Spark makes nulls of a damaged row, and takes one file's columns for those of all.
    strict = {"mode": "FAILFAST", "mergeSchema": "true", "enforceSchema": "false"}
    reader = spark.read.format(source).options(**options, **strict)
    if source == "json" and not schema:
        # The pass that learns the columns would not name a damaged row's file. The next one does.
        return reader.schema(spark.read.json(paths, mode="DROPMALFORMED").schema).load(paths)
    return (reader.schema(schema) if schema else reader).load(paths)


def write(frame: DataFrame, path: str, form: str) -> None:
    source, options = SOURCES[form]
    frame.write.format(source).options(**options).save(path)
