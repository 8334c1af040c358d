"""`overlap`: the test texts go to every executor, and the corpus streams past them."""

from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, Window, types
from pyspark.sql import functions as sql

from .._options import Unit
from ._columns import buffers, in_order, native
from ._rows import OrderBy, Rows, text_field

# The test texts are prepared anew for each stretch of the corpus, which is at least this long.
STRETCH = 64 << 20
RUN = ["document", "start", "end", "longest", "row", "other_start", "other_end"]
FIGURES = ["length", "covered", "share", "longest"]


def overlap(
    test: DataFrame,
    corpus: DataFrame,
    column: str = "text",
    *,
    order_by: OrderBy,
    test_column: str | None = None,
    min_length: int | None = None,
    unit: Unit | None = None,
    ignore_case: bool = False,
) -> DataFrame:
    """`test`, with how much of each row's text occurs in `corpus`, as `sufflex.overlap` says.

    The new columns are `length`, `covered`, `share` and `longest`, and the first place of the
    longest match: `other_` and each name in `order_by`, `other_start` and `other_end`. `order_by`
    is unique in the corpus. `test_column` is `column` unless it is given. The test texts must fit
    in the memory of the driver and of each task; the corpus is never shuffled.
    """
    options = {"min_length": min_length, "unit": unit, "ignore_case": ignore_case}
    tested, rows = text_field(test, test_column or column), Rows(corpus, column, order_by)
    keys, places = rows.keys, [f"other_{name}" for name in [*rows.order_by, "start", "end"]]
    names = [name.lower() for name in [*test.columns, *FIGURES, *places]]
    for name in (name for name in names if names.count(name) > 1):
        raise ValueError(f"the result would have two columns named {name!r}; rename one first")

    texts = test.select(tested.alias("text")).dropna().distinct().toArrow()["text"]
    lengths, _ = native().overlap(buffers(texts), buffers(texts[:0]), options)
    rows.check()
    spark = corpus.sparkSession
    shared = spark.sparkContext.broadcast(buffers(texts))
    least = max(STRETCH, 8 * texts.nbytes)

    def search(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        for stretch in _stretches(batches, least):
            stretch = in_order(stretch, keys)
            _, found = native().overlap(shared.value, buffers(stretch["text"]), options)
            runs: dict[str, Any] = dict(zip(RUN, found.reshape(-1, len(RUN)).T, strict=True))
            others = stretch.select(keys).take(runs.pop("row"))
            yield from pa.table(runs | {key: others[key] for key in keys}).to_batches()

    numbers = [types.StructField(name, types.LongType()) for name in RUN if name != "row"]
    schema = types.StructType([*numbers, *rows.frame.select(*keys).schema])
    merged = _merged(rows.frame.mapInArrow(search, schema), keys)
    documents = {"text": texts, "document": pa.array(range(len(texts)), pa.int64())}
    figures = spark.createDataFrame(pa.table(documents | {"length": lengths}))
    figures = figures.join(merged, "document", "left").fillna(0, ["covered", "longest"])
    figures = figures.withColumn("share", sql.col("covered") / sql.greatest("length", sql.lit(1)))

    place = [sql.col("first")[name] for name in [*keys, "other_start", "other_end"]]
    # No column of the test can have the name of a figure, so the text may hide in one.
    figures = figures.select(
        sql.struct("text", "length").alias("length"),
        *FIGURES[1:],
        *(part.alias(name) for part, name in zip(place, places, strict=True)),
    )
    joined = test.join(sql.broadcast(figures), tested == sql.col("length.text"), "left")
    return joined.withColumn("length", sql.col("length.length"))


def _stretches(batches: Iterable[pa.RecordBatch], least: int) -> Iterator[pa.Table]:
    held, size = [], 0
    for batch in batches:
        held.append(batch)
        size += batch.nbytes
        if size >= least:
            yield pa.Table.from_batches(held)
            held, size = [], 0
    if held:
        yield pa.Table.from_batches(held)


def _merged(runs: DataFrame, keys: list[str]) -> DataFrame:
    """For each test text: the size of the union of its runs, and its first longest match."""
    earlier = Window.partitionBy("document").orderBy("start", "end")
    reached = sql.max("end").over(earlier.rowsBetween(Window.unboundedPreceding, -1))
    added = sql.greatest(sql.col("end") - sql.greatest("start", reached), sql.lit(0))
    place = sql.struct(-sql.col("longest"), *keys, "other_start", "other_end")
    return (
        runs.withColumn("added", added)
        .groupBy("document")
        .agg(
            sql.sum("added").alias("covered"),
            sql.max("longest").alias("longest"),
            sql.min(place).alias("first"),
        )
    )
