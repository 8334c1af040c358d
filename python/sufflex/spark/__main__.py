"""dedup, overlap and index of sufflex on Apache Spark.

On this machine:  python -m sufflex.spark dedup corpus.parquet -o clean
On a cluster:     spark-submit --master URL "$(python -m sufflex.spark path)" dedup ...
"""

import argparse
import json
import re
import signal
import sys
import time
from typing import Any

from py4j.protocol import Py4JJavaError  # type: ignore[import-untyped]
from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

# spark-submit runs this file as a script, which has no package to be relative to.
from sufflex.spark import _files, dedup, index, overlap, session
from sufflex.spark._cluster import cluster

UNITS = ["char", "byte", "word", "line"]
# The flags that go to a function as they are.
OPTIONS = "min_length keep snap min_keep unit ignore_case within shard_size name_column test_column"


def size(text: str) -> int:
    found = re.fullmatch(r"(\d+(?:\.\d+)?)([kmg]?)(i?b)?", text.lower())
    if not found:
        raise ValueError(text)
    return int(float(found[1]) * 1024 ** " kmg".index(found[2] or " "))


def parser() -> argparse.ArgumentParser:
    whole = argparse.ArgumentParser(
        prog="python -m sufflex.spark",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    commands = whole.add_subparsers(dest="command", required=True)

    def job(name: str, summary: str) -> Any:
        add = commands.add_parser(name, help=summary, description=summary).add_argument
        if name == "overlap":
            add("test", metavar="TEST", help="the test rows, which must fit in memory")
        add("paths", metavar="PATH", nargs="+", help="files or folders of rows")
        add("-o", "--output", metavar="FOLDER", required=True, help="the folder to write")
        add("--field", default="text", help="the column with the text [default: text]")
        usual = " [default: the order of the files]" if name == "dedup" else ""
        order = f"a unique column that orders the rows; may be repeated{usual}"
        add("--order-by", metavar="FIELD", action="append", required=not usual, help=order)
        add("--input-format", choices=_files.FORMATS, help="[default: by the files' names]")
        add("--schema", help="the columns to read, as 'id long, text string'; saves a pass on JSON")
        add("--master", metavar="URL", help="[default: that of spark-submit, or this machine]")
        add("--unit", choices=UNITS, help="the symbol that lengths count")
        add("-i", "--ignore-case", action="store_true", help="fold case")
        if name != "index":
            add("--min-length", metavar="N", type=int, help="the fewest units that count")
            add("--format", choices=_files.FORMATS, help="[default: by -o, else as the input]")
        if name != "overlap":
            add("--shard-size", metavar="SIZE", type=size, help="the text of a task, such as 64M")
        return add

    add = job("dedup", "write the rows again without their repeated text")
    add("--keep", choices=["first", "none"], help="which copy stays [default: first]")
    add("--snap", choices=["word", "line"], help="shrink each cut to whole words or lines")
    add("--min-keep", metavar="N", type=int, help="also cut under N units left between two cuts")
    add = job("overlap", "say how much of each test row occurs in a corpus")
    add("--test-field", dest="test_column", metavar="FIELD", help="[default: that of --field]")
    add = job("index", "save an index in shards, in a folder that all machines share")
    add("--id-field", dest="name_column", metavar="FIELD", help="[default: that of --order-by]")
    add("--within", choices=["line", "sentence", "paragraph"], help="where a repeat must end")

    add = commands.add_parser("cluster", help="run a master and workers on 127.0.0.1").add_argument
    add("--workers", metavar="N", type=int, default=2, help="[default: 2]")
    add("--cores", metavar="N", type=int, default=1, help="of each worker [default: 1]")
    add("--memory", metavar="SIZE", default="2g", help="of each worker [default: 2g]")
    add("--minutes", metavar="N", type=float, default=30, help="then it stops [default: 30]")
    commands.add_parser("path", help="print this command's file, for spark-submit")
    return whole


def run(spark: SparkSession, flags: argparse.Namespace) -> None:
    given = {name: getattr(flags, name, None) for name in OPTIONS.split()}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    form = flags.input_format or _files.format_of(spark, flags.paths)
    frame = _files.read(spark, flags.paths, form, flags.schema)
    if flags.command == "index":
        return index(frame, flags.output, flags.field, order_by=flags.order_by, **options)
    if flags.command == "overlap":
        form = _files.format_by_name(flags.test) or flags.input_format or ""
        form = form or _files.format_of(spark, [flags.test])
        test = _files.read(spark, [flags.test], form)
        result = overlap(test, frame, flags.field, order_by=flags.order_by, **options)
    elif flags.order_by:
        result = dedup(frame, flags.field, order_by=flags.order_by, **options)
    else:
        placed, places = with_places(frame)
        result = dedup(placed, flags.field, order_by=places, **options).drop(*places)
    _files.write(result, flags.output, flags.format or _files.format_by_name(flags.output) or form)


def with_places(frame: DataFrame) -> tuple[DataFrame, list[str]]:
    """Adds columns that order the rows by their file's name, and then as they stand in it."""
    metadata = frame.metadataColumn("_metadata")
    places = {
        "_sufflex_file": metadata["file_path"],
        "_sufflex_block": metadata["file_block_start"],
        # One task reads a block from its start to its end, so this grows along it.
        "_sufflex_row": sql.monotonically_increasing_id(),
    }
    return frame.withColumns(places), list(places)


def serve(flags: argparse.Namespace) -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with cluster(flags.workers, flags.cores, flags.memory, flags.minutes) as started:
        told = {"master": started.url, "workers": started.workers, "logs": str(started.folder)}
        print(json.dumps(told), flush=True)
        while started.is_wanted():
            time.sleep(0.2)


def main() -> int:
    flags = parser().parse_args()
    try:
        if flags.command == "path":
            print(__file__)
        elif flags.command == "cluster":
            serve(flags)
        else:
            with session(flags.master) as spark:
                run(spark, flags)
    except KeyboardInterrupt:
        return 130
    except Py4JJavaError as error:
        print(f"sufflex: {error.java_exception.getMessage()}", file=sys.stderr)
        return 2
    except (OSError, PySparkException, RuntimeError, TypeError, ValueError) as error:
        print(f"sufflex: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
