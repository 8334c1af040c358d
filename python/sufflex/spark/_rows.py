"""A user's DataFrame as a corpus: checked, and dealt into shards that follow each other in order.

A row's shard depends only on its key and on bounds that are fixed before the work starts. So a
task that is run again, on whatever partitions, sees the same shard.
"""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from pyspark.sql import Column, DataFrame, Window, types
from pyspark.sql import functions as sql

OrderBy: TypeAlias = str | Sequence[str]

# About this many rows of each shard are sampled, to place its bounds.
SAMPLES = 64
# What a row weighs besides its text, so that no shard gets too many short ones.
ROW_BYTES = 64
KEY_TYPES = (
    types.NumericType,
    types.StringType,
    types.DateType,
    types.TimestampType,
    types.TimestampNTZType,
)


@dataclass(frozen=True)
class Shards:
    """`rows` has each shard in a partition of its own, and the columns `shard` and `route`."""

    rows: DataFrame
    count: int


def quoted(path: list[str]) -> str:
    return ".".join("`" + part.replace("`", "``") + "`" for part in path)


def field(frame: DataFrame, name: str) -> Column:
    """The column of exactly this name, or else the field that the name is a path to."""
    if not isinstance(frame, DataFrame):
        raise TypeError(f"a Spark DataFrame is needed, not {type(frame).__name__}")
    if name in frame.columns:
        return sql.col(quoted([name]))
    kind: types.DataType = frame.schema
    for part in name.split("."):
        if not isinstance(kind, types.StructType) or part not in kind.names:
            known = ", ".join(frame.columns) or "none"
            raise ValueError(f"there is no column {name!r}; the columns are: {known}")
        kind = kind[part].dataType
    return sql.col(quoted(name.split(".")))


def text_field(frame: DataFrame, name: str) -> Column:
    column = field(frame, name)
    kind = frame.select(column).schema[0].dataType
    if not isinstance(kind, types.StringType):
        raise TypeError(f"column {name!r} holds {kind.simpleString()}, not string")
    # Without its collation, a string compares as its bytes do.
    return column.cast("string")


class Rows:
    """`frame` has the columns `text`, those that `keys` names, and any `others`."""

    def __init__(self, frame: DataFrame, column: str, order_by: OrderBy, *others: Column) -> None:
        self.column = column
        self.order_by = [order_by] if isinstance(order_by, str) else list(order_by)
        if not self.order_by:
            raise ValueError("order_by names no column")
        self.keys = [f"key{number}" for number in range(len(self.order_by))]
        keys = [
            _key_field(frame, name).alias(key)
            for name, key in zip(self.order_by, self.keys, strict=True)
        ]
        self.frame = frame.select(text_field(frame, column).alias("text"), *keys, *others)

    def check(self) -> None:
        """Fails unless each row has a key of its own. It reads only the keys."""
        rows = self.frame.groupBy(*self.keys).agg(sql.count("*").alias("rows"))
        self._refuse(self._faults(rows.withColumn("is_valid", sql.lit(True))).collect())

    def sharded(self, size: int) -> Shards:
        """Checks the rows, and deals them into shards of about `size` bytes."""
        bounds = self._bounds(size)
        count = len(bounds) + 1
        rows = self.frame.withColumn("shard", self._shard_of(bounds))
        labels = _constants([str(label) for label in routes(np.arange(count))], types.IntegerType())
        return Shards(routed(rows.withColumn("route", sql.get(labels, "shard")), count), count)

    def _bounds(self, size: int) -> list[list[str]]:
        """The first key of each shard but the first, as strings. Nothing else is collected."""
        weight = sql.coalesce(sql.octet_length("text"), sql.lit(0)).cast("long") + ROW_BYTES
        rows = self.frame.groupBy(*self.keys).agg(
            sql.count("*").alias("rows"),
            sql.bool_and(sql.expr("text IS NULL OR is_valid_utf8(text)")).alias("is_valid"),
            sql.sum(weight).alias("weight"),
        )
        step = max(1, size // SAMPLES)
        is_sampled = sql.pmod(sql.xxhash64(*self.keys), sql.lit(step)) < sql.col("weight")
        is_fault = self._is_fault()
        # One filter and one window serve both ends, so that the corpus is read once.
        weight = sql.greatest("weight", sql.lit(step))
        order = Window.partitionBy("is_fault").orderBy(*self.keys)
        start = sql.sum(weight).over(order) - weight
        rows = rows.where(is_sampled | is_fault).withColumn("is_fault", is_fault)
        rows = rows.withColumn("part", sql.when(~sql.col("is_fault"), sql.floor(start / size)))
        rows = rows.withColumns(
            {"place": sql.row_number().over(order), "before": sql.lag("part").over(order)}
        )
        is_first_fault = sql.col("is_fault") & (sql.col("place") == 1)
        wanted = rows.where(is_first_fault | (sql.col("part") > sql.col("before")))
        found = wanted.select(*self._report(), "is_fault", "place").collect()
        self._refuse([row for row in found if row.is_fault])
        return [row.key for row in sorted(found, key=lambda row: row.place)]

    def _shard_of(self, bounds: list[list[str]]) -> Column:
        """A binary search, which keeps the keys' order even if a bound lost digits as a string."""
        if not bounds:
            # The optimizer would take a constant out of the grouping.
            return sql.pmod(sql.hash(*self.keys), sql.lit(1))
        arrays = {
            key: _constants([bound[number] for bound in bounds], self.frame.schema[key].dataType)
            for number, key in enumerate(self.keys)
        }

        def advance(passed: Column, step: Column) -> Column:
            bound = [
                sql.get(values, passed + step - 1).alias(key) for key, values in arrays.items()
            ]
            is_past = (passed + step <= len(bounds)) & (sql.struct(*bound) <= sql.struct(*arrays))
            return sql.when(is_past, passed + step).otherwise(passed)

        steps = [sql.lit(1 << power) for power in reversed(range(len(bounds).bit_length()))]
        return sql.aggregate(sql.array(*steps), sql.lit(0), advance)

    def _is_fault(self) -> Column:
        has_null = reduce(or_, map(sql.isnull, self.keys))
        return has_null | (sql.col("rows") > 1) | ~sql.col("is_valid")

    def _faults(self, rows: DataFrame) -> DataFrame:
        return rows.where(self._is_fault()).orderBy(*self.keys).limit(1).select(*self._report())

    def _report(self) -> list[Column]:
        key = sql.array(*(sql.col(key).cast("string") for key in self.keys))
        return [key.alias("key"), sql.col("rows")]

    def _refuse(self, faults: list[types.Row]) -> None:
        for fault in faults:
            pairs = list(zip(self.order_by, fault.key, strict=True))
            for name in (name for name, value in pairs if value is None):
                raise ValueError(f"a row has no place in the order: its {name!r} is null")
            key = " and ".join(f"{name} = {value}" for name, value in pairs)
            if fault.rows > 1:
                raise ValueError(
                    f"the order must be unique, but {fault.rows} rows have {key}; "
                    "order by one more column"
                )
            raise ValueError(f"column {self.column!r} is not valid UTF-8 where {key}")


def _key_field(frame: DataFrame, name: str) -> Column:
    column = field(frame, name)
    kind = frame.select(column).schema[0].dataType
    if not isinstance(kind, KEY_TYPES):
        raise TypeError(
            f"rows are ordered by numbers, strings, dates or times, "
            f"and column {name!r} holds {kind.simpleString()}"
        )
    return column.cast("string") if isinstance(kind, types.StringType) else column


def _constants(values: list[str], kind: types.DataType) -> Column:
    """An array that reaches the JVM in one call, where `lit` makes one for each value."""
    separator = f"<{secrets.token_hex(4)}>"
    return sql.split(sql.lit(separator.join(values)), separator).cast(types.ArrayType(kind))


def check_size(shard_size: int) -> None:
    # Spark hands a shard to Python as one Arrow batch, which holds under 2 GiB.
    if not isinstance(shard_size, int) or not 1 <= shard_size <= 1 << 30:
        raise ValueError(f"a shard's size must lie between 1 byte and 1 GiB, not {shard_size!r}")


def routed(frame: DataFrame, count: int) -> DataFrame:
    # Where two bare shuffles meet, the planner replaces both by its own. The sort hides them.
    return frame.repartition(count, "route").sortWithinPartitions("route")


def routes(numbers: NDArray[np.integer]) -> NDArray[np.int32]:
    """The values that Spark's hash, Murmur3 with the seed 42, takes to `numbers`.

    So shard n lands in partition n: tasks are even, and a result comes out in order.
    """

    def divide(values: NDArray[np.integer], factor: int) -> NDArray[np.integer]:
        return values * np.uint32(pow(factor, -1, 1 << 32))

    state: NDArray[np.integer] = numbers.astype(np.uint32)
    state = divide(state ^ state >> 16, 0xC2B2AE35)
    state = divide(state ^ state >> 13 ^ state >> 26, 0x85EBCA6B)
    state = divide((state ^ state >> 16 ^ 4) - np.uint32(0xE6546B64), 5)
    state = divide((state >> 13 | state << 19) ^ 42, 0x1B873593)
    return divide(state >> 15 | state << 17, 0xCC9E2D51).view(np.int32)
